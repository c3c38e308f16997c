"""The helper process: it reads pickled problems, and writes a derivation or None for each."""

from __future__ import annotations

import os
import pickle
import queue
import sys
import threading

from samplers.working.algebra.derivations import derive
from samplers.working.problems import Problem


def _listen(problems: queue.SimpleQueue[Problem]) -> None:
    """The pipe closes when the parent ends, however it ends, and then so must we, even if busy."""
    try:
        while True:
            problems.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def main() -> None:
    replies, sys.stdout = sys.stdout.buffer, sys.stderr
    problems: queue.SimpleQueue[Problem] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(problems,), daemon=True).start()
    while True:
        problem = problems.get()
        try:
            reply = pickle.dumps(derive(problem))
        except Exception:  # whatever SymPy cannot do, the parent does numerically
            reply = pickle.dumps(None)
        replies.write(reply)
        replies.flush()


if __name__ == "__main__":
    main()
