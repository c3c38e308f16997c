"""The errors and the warning that the library raises."""

from __future__ import annotations

import inspect
import traceback
import warnings
from collections.abc import Iterable, Sequence
from itertools import takewhile
from typing import NamedTuple, Self


class Remedy(NamedTuple):
    """A whole text to read in place of a faulty one, and the sentence that offers it."""

    text: str
    words: str = ""


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the place.

    Attributes
    ----------
    message : str
        The cause, without the quoted text.
    text : str
        The typed text at fault, or "" when the input was not text.
    position : int or None
        The index in `text` of the character at fault.
    suggestions : tuple of str
        Whole texts that can be read in place of `text`, the likeliest first. Often there is none.

    Examples
    --------
    >>> import samplers
    >>> try:
    ...     samplers.distribution("exq(-x), x>0")
    ... except samplers.InputError as error:
    ...     print(error.position, error.message)
    0 'exq' is not a known function or family. Did you mean 'exp'?
    """

    def __init__(
        self,
        message: str,
        text: str = "",
        position: int | None = None,
        suggestions: Iterable[str] = (),
    ) -> None:
        super().__init__(message)
        self.message = message
        self.text = text
        self.position = position
        self.suggestions = tuple(suggestions)
        self._cause = message
        self._remedies = tuple(map(Remedy, self.suggestions))

    def _offering(self, remedies: Iterable[Remedy]) -> Self:
        """Suggest these texts and no others. The message ends with the words of the first."""
        self._remedies = tuple(remedies)
        self.suggestions = tuple(dict.fromkeys(remedy.text for remedy in self._remedies))
        self.message = " ".join([self._cause, *(r.words for r in self._remedies[:1])]).strip()
        self.args = (self.message,)
        return self

    def __str__(self) -> str:
        if not self.text or self.position is None:
            return self.message
        start = max(0, self.position - 40)
        excerpt = "".join(c if c.isprintable() else " " for c in self.text[start : start + 76])
        return f"{self.message}\n  {excerpt}\n  {' ' * (self.position - start)}^"


class EnvelopeError(InputError):
    """An envelope c·g that does not lie over the target, so its draws would be wrong."""


class MissingValueError(InputError):
    """Names in a formula that have no value. An interface can offer to supply them."""

    names: tuple[str, ...] = ()


class ReadingWarning(UserWarning):
    """Typed text had two readings; the message says which one was taken.

    The same sentence is in the distribution's `notes`.

    Examples
    --------
    >>> import warnings, samplers
    >>> with warnings.catch_warnings(action="ignore", category=samplers.ReadingWarning):
    ...     print(samplers.distribution("N(0, 4)").notes[0])
    In 'N(0, 4)', 4 was read as the standard deviation. For the variance, write var=4.
    """


def warn_of(doubts: Sequence[str]) -> None:
    """Each is laid at the line that called the library, however deep inside it this is."""
    if not doubts:
        return
    here = inspect.currentframe()
    modules = (frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_stack(here))
    depth = sum(1 for _ in takewhile(lambda name: name.partition(".")[0] == "samplers", modules))
    for doubt in doubts:
        warnings.warn(doubt, ReadingWarning, stacklevel=depth + 1)
