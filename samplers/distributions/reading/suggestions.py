"""Advice is tried before it is given: an error keeps only the suggestions that can be read."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from samplers.distributions.reading.variable import TwoDimensions
from samplers.errors import InputError, MissingValueError, Remedy

_MOST_TRIALS = 12
_MOST_FAULTS = 3


@contextmanager
def tried_by(read: Callable[[str], object], text: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if error._remedies:
            working = _Trials(read).working(error, _MOST_FAULTS)
            if not working:
                error._cause = f"{error._cause} {_hint(error)}".strip()
            error.text = text
            error._offering(working)
        raise


def _hint(error: InputError) -> str:
    """What can still be said when no whole text is known to work."""
    if isinstance(error, MissingValueError):
        return f"Add a clause such as ', {error.names[0]}=…'."
    return "" if error.position is None else error._remedies[0].words


@contextmanager
def explained_by(doubts: Iterable[str], other_readings: Iterable[str] = ()) -> Iterator[None]:
    """Add the doubtful readings to a refusal of the whole formula, which they often explain."""
    try:
        yield
    except InputError as error:
        if error.position is None:
            error._cause = " ".join([error._cause, *dict.fromkeys(doubts)])
            error._offering([*map(Remedy, other_readings), *error._remedies])
        raise


class _Trials:
    def __init__(self, read: Callable[[str], object]) -> None:
        self.read = read
        self.tried: set[str] = set()

    def working(self, error: InputError, faults: int) -> list[Remedy]:
        """The remedies that work, or else the first that does once its own fault is mended."""
        works, unfinished = [], []
        for remedy in error._remedies:
            if remedy.text in self.tried or len(self.tried) >= _MOST_TRIALS:
                continue
            self.tried.add(remedy.text)
            if fault := self.fault_in(remedy.text):
                unfinished.append((remedy, fault))
                continue
            works.append(remedy)
            if isinstance(error, MissingValueError):  # its remedies differ only in their numbers
                break
        for remedy, fault in [] if works or faults == 1 else unfinished:
            if further := self.working(fault, faults - 1):
                return [Remedy(r.text, f"{remedy.words} {r.words}".strip()) for r in further]
        return works

    def fault_in(self, text: str) -> InputError | None:
        try:
            self.read(text)
        except InputError as fault:
            return None if type(fault) is TwoDimensions else fault
        return None
