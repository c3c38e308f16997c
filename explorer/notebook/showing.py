"""`show`: a distribution, an envelope or a sampler, in the app's own window."""

from __future__ import annotations

import math
import subprocess
import threading

from explorer import system
from explorer.model import processes, saved
from explorer.model.bookmarks import Bookmark
from explorer.model.inversion import MOST_POINTS
from explorer.model.saved import Document
from explorer.model.sheets import Sheet, SheetColumn
from explorer.notebook.texts import text_of
from samplers import (
    AdaptiveRejection,
    Distribution,
    Envelope,
    Grid,
    InputError,
    Inversion,
    Posterior,
    Recipe,
    Rejection,
    Ziggurat,
)
from samplers.distributions import Table
from samplers.envelopes import likely_proposal, working_proposal
from samplers.methods import Sampler
from samplers.plane import Surface, either
from samplers.teaching import GridStairs, update_of


def show(thing: object) -> subprocess.Popen[bytes]:
    """Open a distribution, an envelope or a sampler in the app, and return at once.

    The window is a process of its own, so a notebook's kernel stays free, and the window outlives
    a script.

    Parameters
    ----------
    thing : Distribution, str, SciPy distribution, callable, Envelope or sampler

    Returns
    -------
    subprocess.Popen
        The window's process: `wait` for it to be closed, or `terminate` it.

    Raises
    ------
    InputError
        If there is no screen, or no scene for `thing`.

    Warns
    -----
    ReadingWarning
        If a density has no text, as a Python function has none, and so is shown as a table of
        points. The warning gives the table's error.

    Examples
    --------
    >>> import explorer, samplers
    >>> window = explorer.show(samplers.Ziggurat("normal(0, 1)", 8))  # doctest: +SKIP
    """
    document = Document((place_of(thing),))
    if obstacle := system.obstacle("explorer.plot draws its picture without one."):
        raise InputError(obstacle)
    saved.from_bytes(saved.as_bytes(document))  # any refusal comes here, and not in the dark
    process = processes.start(document)
    threading.Thread(target=process.wait, daemon=True).start()
    return process


def place_of(thing: object) -> Bookmark:
    if isinstance(thing, Posterior):
        return _posterior(thing)
    if isinstance(thing, Rejection | Envelope):
        return _rejection(thing if isinstance(thing, Envelope) else thing.envelope)
    if not isinstance(thing, Sampler):
        return _alone(either(thing))
    if not isinstance(target := getattr(thing, "target", None), Distribution):
        raise InputError(
            f"show cannot open this {type(thing).__name__}, which draws vectors. "
            "For those, run: sampling-explorer --scene recipes"
        )
    if isinstance(thing, Ziggurat):
        return Bookmark.opening("ziggurat", target=text_of(target), layers=thing.layers)
    if isinstance(thing, Grid):
        return _grid(thing)
    if isinstance(thing, Inversion):
        return Bookmark.opening("inversion", target=text_of(target))
    if isinstance(thing, AdaptiveRejection):
        return Bookmark.opening("envelopes", mode="adaptive", target=text_of(target))
    if isinstance(thing, Recipe):
        return Bookmark.opening("recipes", target=text_of(target), recipe=thing.name)
    return _alone(target)


def _alone(target: Distribution | Surface) -> Bookmark:
    """Under a proposal that suits it, or if there is none, by inversion."""
    text = text_of(target)
    if isinstance(target, Surface):
        return Bookmark.opening("dimensions", target=text, proposal=likely_proposal(target))
    if isinstance(target, Table) or not (proposal := working_proposal(target)):
        return Bookmark.opening("inversion", target=text)
    return Bookmark.opening("rejection", target=text, proposal=proposal)


def _rejection(envelope: Envelope) -> Bookmark:
    proposal = text_of(envelope.proposal, exactly=True)
    is_chosen = abs(envelope.log_c - envelope.log_c_min) > 1e-9 and envelope.c_min < math.inf
    return Bookmark.opening(
        "dimensions" if isinstance(envelope.target, Surface) else "rejection",
        target=text_of(envelope.target, exactly=envelope.c_min == math.inf),
        proposal=proposal,
        log_c=envelope.log_c if is_chosen else None,
    )


def _grid(sampler: Grid) -> Bookmark:
    if (points := len(GridStairs.of(sampler).points)) > MOST_POINTS:
        raise InputError(f"The app shows a grid of up to {MOST_POINTS:,} points, not {points:,}.")
    return Bookmark.opening("inversion", mode="grid", target=text_of(sampler.target), points=points)


def _posterior(sampler: Posterior) -> Bookmark:
    found = update_of(sampler)
    model, data = found.likelihood.model, tuple(found.likelihood.values.tolist())
    columns = (SheetColumn(name, tuple(v.tolist())) for name, v in found.likelihood.columns.items())
    table = (
        Sheet(tuple(columns), next(iter(found.likelihood.columns)))
        if found.likelihood.columns
        else None
    )
    return Bookmark.opening(
        "posterior", prior=text_of(found.prior), likelihood=model.typed, data=data, table=table
    )
