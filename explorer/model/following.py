"""One target across the scenes: what typing or choosing it in one does to the others."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from explorer.model import catalogue
from explorer.model.bookmarks import Bookmark
from explorer.model.formatting import shortened
from explorer.model.inputs import Adjustment, FieldError, density
from explorer.model.setups import S, Setup, changed, retyped
from samplers.distributions import Named

FOLLOWERS = ("rejection", "envelopes", "ziggurat", "inversion", "recipes", "compare")


@dataclass(frozen=True)
class Arrival:
    """Where a scene will be when it is next shown."""

    place: Bookmark
    before: Setup | None = None
    """If its target came from another scene, its own last set-up."""
    adjustment: Adjustment | None = None


def adjusted(scene: str, setup: S, last: Adjustment | None) -> tuple[S, Adjustment | None]:
    """Whatever the `last` adjustment put aside is tried again first."""
    if last:
        setup = changed(setup, {last.field: last.old})
    with suppress(FieldError):  # the scene says what is wrong, when it is shown
        if found := catalogue.adjustment(scene, setup):
            return changed(setup, {found.field: found.new}), found
    return setup, None


def following(text: str, leader: str, now: Mapping[str, Arrival]) -> list[Arrival]:
    """The other scenes with this target. Those not in `now` have yet to be opened."""
    is_named = isinstance(density(text, "target"), Named)
    arrivals = []
    for scene in FOLLOWERS:
        old = now.get(scene) or Arrival(Bookmark.opening(scene))
        own = vars(old.place.setup)["target"]
        if scene == leader or own == text:
            continue
        if scene == "recipes" and not is_named:
            words = f"Recipes are for named families, so {shortened(text, 30)} is not used here."
            arrivals.append(replace(old, adjustment=Adjustment("target", own, own, words)))
            continue
        last = old.adjustment if old.adjustment and old.adjustment.field != "target" else None
        setup, adjustment = adjusted(scene, retyped(old.place.setup, "target", text), last)
        place = replace(old.place, setup=setup, position=0, playing=True, axes=())
        arrivals.append(Arrival(place, old.before or old.place.setup, adjustment))
    return arrivals
