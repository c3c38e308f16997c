"""Which of a table's columns a likelihood uses, and which of them holds the observations."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from samplers.bayes.model import Model, read_model
from samplers.bayes.names import NothingUnknown
from samplers.bayes.notation import name_for
from samplers.errors import InputError


@dataclass(frozen=True)
class Binding:
    model: Model
    observed: str
    """The heading of the column of observations."""
    known: dict[str, str]
    """The heading for each other name that the model takes from the table."""

    @property
    def headings(self) -> list[str]:
        return list(dict.fromkeys([self.observed, *self.known.values()]))


def bind(text: str, headings: Sequence[str], chosen: str | None = None) -> Binding:
    """Unless a column is `chosen`, it is the one that the text names, or the only one to spare."""
    if not headings:
        raise InputError("The table has no columns.")
    model = model_for(text, tuple(headings), chosen is not None)
    known = {name: heading_of(name, headings) for name in model.columns}
    if chosen is None and model.names_observation:
        chosen = heading_of(model.observation, headings)
    if chosen is None:
        spare = [heading for heading in headings if heading not in known.values()]
        usual = [heading for heading in spare if heading in ("x", "y")]
        if len(spare) != 1 and len(usual) != 1:
            listed = ", ".join(f"{heading!r:.40}" for heading in headings[:12])
            example = f"{name_for(spare[0]) if spare else 'y'} ~ {text.split('~')[-1].strip()[:60]}"
            raise InputError(
                f"Name the column that holds the observations, as in '{example}'. "
                f"There are: {listed}."
            )
        chosen = (usual or spare)[0]
    return Binding(model, chosen, known)


def model_for(text: str, headings: tuple[str, ...], is_chosen: bool) -> Model:
    """With one column of data, any other name is the unknown, whatever the table calls its own."""
    try:
        return read_model(text, headings)
    except NothingUnknown as error:
        if not is_chosen and len(headings) > 1:
            raise
        try:
            return read_model(text)
        except InputError:
            raise error from None


def heading_of(name: str, headings: Sequence[str]) -> str:
    found = [heading for heading in headings if name_for(heading) == name]
    if len(found) > 1 and name not in found:
        raise InputError(f"{name} could be {found[0]!r:.40} or {found[1]!r:.40}. Rename one.")
    return name if name in found else found[0]
