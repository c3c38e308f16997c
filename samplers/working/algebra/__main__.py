"""The helper process: once ready it says so, and writes a derivation or None for each problem."""

from __future__ import annotations

import os
import pickle
import queue
import sys
import threading
from typing import BinaryIO

from samplers.working.algebra.derivations import derive
from samplers.working.problems import Problem


def _take_the_input() -> BinaryIO:
    """On Windows, importing SciPy hangs for as long as a thread is reading the standard input."""
    requests = os.fdopen(os.dup(0), "rb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    return requests


def _listen(requests: BinaryIO, problems: queue.SimpleQueue[Problem]) -> None:
    """The pipe closes when the parent ends, however it ends, and then so must we, even if busy."""
    try:
        while True:
            problems.put(pickle.load(requests))
    finally:
        os._exit(0)


def main() -> None:
    replies, sys.stdout = sys.stdout.buffer, sys.stderr
    problems: queue.SimpleQueue[Problem] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(_take_the_input(), problems), daemon=True).start()
    reply = pickle.dumps("ready")
    while True:
        replies.write(reply)
        replies.flush()
        problem = problems.get()
        try:
            reply = pickle.dumps(derive(problem))
        except Exception:  # whatever SymPy cannot do, the parent does numerically
            reply = pickle.dumps(None)


if __name__ == "__main__":
    main()
