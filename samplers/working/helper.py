"""Running the algebra in another process, because nothing else can stop SymPy once it has begun."""

from __future__ import annotations

import atexit
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from contextlib import suppress

from samplers.cancel import checkpoint
from samplers.working.problems import Derivation, Problem

TIME_LIMIT = 6.5
"""Seconds for one problem, which leaves time for the numerical working within ten."""
_START_LIMIT = 120
"""A slow start may cost the first problem its exact answer. Ending it would cost every one."""
MODULE = "samplers.working.algebra"
_MOST_HELPERS = 3


class _Helper:
    """One process, started on first use and again after it has been ended."""

    def __init__(self) -> None:
        self.process: subprocess.Popen[bytes] | None = None
        self._is_ready = False

    def start(self) -> subprocess.Popen[bytes]:
        if self.process is not None and self.process.poll() is not None:
            self.end()
        if self.process is None:
            paths = os.pathsep.join(path or os.getcwd() for path in sys.path)
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-m", MODULE],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                # With one hash seed, SymPy takes the same path, and gives the same form, each time.
                env=os.environ | {"PYTHONPATH": paths, "PYTHONHASHSEED": "0"},
                start_new_session=True,  # Ctrl-C is for the parent
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        return self.process

    def solve(self, problem: Problem, deadline: float) -> Derivation | None:
        request, process = pickle.dumps(problem), self.start()
        self._is_ready = self._is_ready or bool(self._exchange(process, b"", _START_LIMIT))
        if not self._is_ready or (seconds := deadline - time.monotonic()) <= 0:
            return None
        reply = self._exchange(process, request, seconds)
        return reply if isinstance(reply, Derivation) else None

    def _exchange(self, process: subprocess.Popen[bytes], request: bytes, seconds: float) -> object:
        assert process.stdin is not None and process.stdout is not None
        timer = threading.Timer(seconds, process.kill)
        timer.daemon = True
        timer.start()
        try:
            process.stdin.write(request)
            process.stdin.flush()
            return pickle.load(process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            self.end()
            return None
        finally:
            timer.cancel()

    def end(self) -> None:
        process, self.process, self._is_ready = self.process, None, False
        if process is not None:
            process.kill()
            with suppress(OSError), process:  # leaving it closes the pipes, and waits
                pass


class _Pool:
    """The helper used last is used next, so a second starts only while the first is busy."""

    def __init__(self) -> None:
        self.helpers = [_Helper() for _ in range(_MOST_HELPERS)]
        self.idle: queue.LifoQueue[_Helper] = queue.LifoQueue()
        for helper in self.helpers:
            self.idle.put(helper)

    def end(self) -> None:
        """A busy helper's pipes are left to its thread: closing one would wait for the reader."""
        for helper in self.helpers:
            if helper in self.idle.queue:
                helper.end()
            elif process := helper.process:
                process.kill()

    def disown(self) -> None:
        """In a forked child: the helpers are the parent's, and must see its pipes close."""
        for process in (helper.process for helper in self.helpers if helper.process):
            process.returncode = 0
            with open(os.devnull, "r+b") as nothing:
                for pipe in filter(None, (process.stdin, process.stdout)):
                    os.dup2(nothing.fileno(), pipe.fileno())
        self.__init__()  # type: ignore[misc]


_POOL = _Pool()
atexit.register(_POOL.end)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_POOL.disown)


def prepare() -> None:
    """Start the algebra's process, and return at once, so that the first `explain` is quick."""
    with suppress(queue.Empty, OSError):
        helper = _POOL.idle.get_nowait()
        try:
            helper.start()
        finally:
            _POOL.idle.put(helper)


class Request:
    """A problem on its way. If abandoned, it runs on to its limit, so the helper stays warm."""

    def __init__(self, problem: Problem, began: float) -> None:
        self._problem, self._deadline = problem, began + TIME_LIMIT
        self._reply: Derivation | None = None
        self._is_wanted = True
        self._thread = threading.Thread(target=self._run, name="algebra", daemon=True)
        self._thread.start()

    @property
    def is_late(self) -> bool:
        return time.monotonic() >= self._deadline

    def _run(self) -> None:
        with suppress(queue.Empty, OSError, RecursionError):
            helper = _POOL.idle.get(timeout=max(self._deadline - time.monotonic(), 0))
            try:
                if self._is_wanted and not self.is_late:
                    self._reply = helper.solve(self._problem, self._deadline)
            finally:
                _POOL.idle.put(helper)

    def reply(self) -> Derivation | None:
        """Wait for it. None if there is no closed form, or none was found in time."""
        try:
            while self._thread.is_alive() and time.monotonic() < self._deadline + 0.5:
                checkpoint()
                self._thread.join(0.02)
            return self._reply
        finally:
            self._is_wanted = False
