"""What in a document is its user's own work: a lesson, observations, curves and pins."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from functools import cache
from typing import Any

from explorer.model.assets import gallery, lesson_files
from explorer.model.bookmarks import Bookmark
from explorer.model.catalogue import setup_type
from explorer.model.curves import digest_in, is_supplied
from explorer.model.fields import decode
from explorer.model.saved import Document


class Kind(Enum):
    LESSON = auto()
    OBSERVATIONS = auto()
    PIN = auto()
    TABLE = auto()
    CURVE = auto()


@dataclass(frozen=True)
class Work:
    kind: Kind
    content: Any


def work_in(document: Document) -> list[Work]:
    lesson = document.lesson
    lessons = [Work(Kind.LESSON, lesson)] if lesson and lesson.steps else []
    return lessons + [work for place in document.places for work in work_at(place)]


def work_at(place: Bookmark) -> list[Work]:
    held = (work for work in _held(place.setup) if work not in _supplied(place.scene))
    return [work for work in held if not (work.kind is Kind.CURVE and is_supplied(work.content))]


def without(work: Iterable[Work], other: list[Work]) -> list[Work]:
    return [piece for piece in work if piece not in other]


def described(work: list[Work]) -> str:
    """Such as "the lesson “Week 3” (2 steps), 40 observations and 1 pin"."""
    lessons, data, pins, tables, curves = (
        [w.content for w in work if w.kind is kind] for kind in Kind
    )
    parts = [f"the lesson “{x.title[:30]}” ({_count(len(x.steps), 'step')})" for x in lessons]
    parts += [_count(len(values), "observation") for values in data]
    parts += [f"a table of {_count(len(columns), 'column')}" for columns in tables]
    parts += [_count(len(set(curves)), "curve")] if curves else []
    parts += [_count(len(pins), "pin")] if pins else []
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def _held(setup: object) -> Iterator[Work]:
    if data := getattr(setup, "data", ()):
        yield Work(Kind.OBSERVATIONS, data)
    if table := getattr(setup, "table", None):
        yield Work(Kind.TABLE, table.columns)
    yield from (
        Work(Kind.CURVE, digest) for digest in map(digest_in, vars(setup).values()) if digest
    )
    yield from (Work(Kind.PIN, pin) for pin in getattr(setup, "pins", ()) if pin.run or pin.draws)


@cache
def _supplied(scene: str) -> list[Work]:
    """What comes with the app cannot be lost. Only this scene's model is loaded to find it."""
    examples = [fields for group in gallery(scene).values() for fields in group.values()]
    lessons = [json.loads(path.read_bytes())["lesson"] for path in lesson_files().values()]
    steps = [step for lesson in lessons for step in lesson["steps"]]
    places = [step[key] for step in steps for key in ("place", "reveal") if step.get(key)]
    setups = [{}, *examples, *(place["setup"] for place in places if place["scene"] == scene)]
    return [work for fields in setups for work in _held(decode(setup_type(scene), fields, scene))]
