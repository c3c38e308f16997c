"""From a file's columns, those that a likelihood needs."""

from __future__ import annotations

from samplers.bayes.binding import heading_of, model_for
from samplers.bayes.model import read_model
from samplers.data.table import Column, Table


def columns_for(text: str, table: Table, chosen: Column | None = None) -> list[Column]:
    """The observations' column first. None at all, if it has to be chosen and has not been."""
    beside = {column.heading: column for column in table.side_by_side(chosen)}
    fallback = chosen or table.obvious
    if not beside or table.doubt or (chosen and not chosen.position):
        read_model(text)
        return [fallback] if fallback else []
    model = model_for(text, tuple(beside), is_chosen=fallback is not None)
    known = [beside[heading_of(name, list(beside))] for name in model.columns]
    first = chosen
    if first is None and model.names_observation and (model.needs_table or fallback is None):
        first = beside[heading_of(model.observation, list(beside))]
    if first is None and (spare := [column for column in table.choices if column not in known]):
        first = Table(spare).obvious
    return [first, *known] if first else []
