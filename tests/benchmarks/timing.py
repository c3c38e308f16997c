"""Shared by the benchmarks: interleaved timing, and the rows of the table."""

import time
from pathlib import Path
from typing import NamedTuple


def seconds(action):
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


class Spent(NamedTuple):
    """Seconds. Those on the processor do not count the waits for other programs."""

    wall: float
    thread: float
    """On the processor, in the calling thread."""
    process: float
    """The same, in all threads."""


def spent(action):
    clocks = time.perf_counter, time.thread_time, time.process_time
    starts = [clock() for clock in clocks]
    action()
    return Spent(*(clock() - start for clock, start in zip(clocks, starts, strict=True)))


def race(*actions, repeats=7):
    """The best time of each, taking turns so that a busy moment hits them all alike."""
    for action in actions:
        action()
    rounds = [[seconds(action) for action in actions] for _ in range(repeats)]
    return [min(times) for times in zip(*rounds, strict=True)]


def megabytes():
    """Of this process, in memory. Only Linux has the file."""
    return int(Path("/proc/self/statm").read_text().split()[1]) * 4096 / 1e6


def report(work, figure, goal="", met=None):
    verdict = "" if met is None else "yes" if met else "NO"
    print(f"| {work} | {figure} | {goal} | {verdict} |", flush=True)
