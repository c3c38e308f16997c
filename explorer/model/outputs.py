"""What a file's suffix asks `--export` for."""

from __future__ import annotations

from pathlib import Path

from explorer.model import saved
from explorer.model.lessons import Lesson
from explorer.model.saved import Document
from samplers import InputError

PDF, HTML, GIF = ".pdf", ".html", ".gif"
_SUFFIXES = ".svg", PDF, ".png", GIF, HTML, ".jpg"
_OTHER_SPELLINGS = {".jpeg": ".jpg", ".htm": HTML}


def kind_of(path: Path) -> str:
    suffix = _OTHER_SPELLINGS.get(path.suffix.lower(), path.suffix.lower())
    if suffix not in _SUFFIXES:
        raise InputError(
            f"Cannot tell what to export as '{path.name}'. End the name in .svg, .pdf, .png or "
            ".jpg for a figure, .gif for an animation, or .pdf or .html for a lesson."
        )
    return suffix


def lesson_to_export(document: Document, path: Path) -> Lesson | None:
    """None if it is the scene on show that is meant."""
    kind, name = kind_of(path), document.showing or saved.OWN
    lesson = document.lesson if name == saved.OWN else saved.built_in_lesson(name)
    if not (lesson and lesson.steps):
        return None
    if kind == HTML or (kind == PDF and document.showing) or (kind == PDF and not document.places):
        return lesson
    if document.places:
        return None
    raise InputError(
        f"A lesson has many pictures, and a {kind} file holds one. Export it as "
        f"{path.with_suffix(PDF).name} or {path.with_suffix(HTML).name}."
    )
