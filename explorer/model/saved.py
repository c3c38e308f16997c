"""The one file format, for saved states and lessons alike. It is data, and runs nothing."""

from __future__ import annotations

import codecs
import json
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Annotated, Any

from explorer.model import curves
from explorer.model.assets import lesson_files
from explorer.model.bookmarks import Bookmark
from explorer.model.fields import Between, decode, encode
from explorer.model.lessons import Lesson
from explorer.model.migrations import migrated
from explorer.model.writing import writing
from samplers import InputError

FORMAT, VERSION = "sampling-explorer", 2
LARGEST = 256 * 2**20
OWN = "own"


@dataclass(frozen=True)
class Document:
    places: tuple[Bookmark, ...] = ()
    """One for each scene that has been opened, with the one on show first."""
    lesson: Lesson | None = None
    showing: str = ""
    """The lesson under way: `OWN` for the one above, or the name of one that comes with the app."""
    page: Annotated[int, Between(0, 10**6)] = 0


def as_bytes(document: Document) -> bytes:
    fields = {"format": FORMAT, "version": VERSION, **encode(document)}
    if named := curves.for_saving(fields):
        fields["curves"] = named
    return f"{_pretty(fields)}\n".encode(errors="backslashreplace")


def from_bytes(content: bytes) -> Document:
    return _parsed(_text(content))


def write(document: Document, path: Path) -> None:
    content = as_bytes(document)
    if len(content) > LARGEST:
        raise InputError(f"Cannot write {path}: it would be over {LARGEST >> 20} MB.")
    with writing(path) as stream:
        stream.write(content)


def _pretty(value: Any, indent: str = "\n") -> str:
    """One setting to a line, but numbers side by side, so that data do not drown the rest."""
    inner = f"{indent}  "
    if isinstance(value, dict) and value:
        lines = (f'"{key}": {_pretty(item, inner)}' for key, item in value.items())
        return f"{{{inner}{f',{inner}'.join(lines)}{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return f"[{inner}{f',{inner}'.join(_pretty(item, inner) for item in value)}{indent}]"
    if isinstance(value, list) and len(value) > 100:
        rows = (_pretty(value[i : i + 100])[1:-1] for i in range(0, len(value), 100))
        return f"[{inner}{f',{inner}'.join(rows)}{indent}]"
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def is_saved(path: Path) -> bool:
    """Whether to open it as a saved file, and not as data, which never begin as JSON does."""
    try:
        if path.suffix.lower() == ".json" or not path.is_file():
            return path.suffix.lower() == ".json"
        with path.open("rb") as stream:
            start = stream.read(4096)
    except OSError:
        return False
    return bool(re.match(r'\s*\{\s*"', start.decode(json.detect_encoding(start), "replace")))


def read(path: Path) -> Document:
    try:
        if path.exists() and not path.is_file():
            raise InputError("it is not a file.")
        if path.stat().st_size > LARGEST:
            raise InputError(f"it is over the limit of {LARGEST >> 20} MB.")
        return from_bytes(path.read_bytes())
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror or error}.") from None
    except InputError as error:
        raise InputError(f"Cannot open {path.name}: {error.message}") from None


def _text(content: bytes) -> str:
    """Windows editors re-save as UTF-8 with a mark, as UTF-16, or in their code page."""
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in ("utf-16",) if wide else (json.detect_encoding(content), "cp1252"):
        try:
            return content.decode(encoding)
        except UnicodeDecodeError:
            continue
    raise InputError("it is not text.")


def _parsed(text: str) -> Document:
    try:
        fields = json.loads(text)
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"it is damaged, or is not JSON, at {where}.") from None
    except (RecursionError, ValueError):
        raise InputError("it is damaged.") from None
    if not isinstance(fields, dict) or fields.pop("format", None) != FORMAT:
        raise InputError("it was not saved by Sampling Explorer.")
    version = _checked_version(fields.pop("version", None))
    try:
        curves.restore(fields.pop("curves", []))
        document: Document = decode(Document, migrated(fields, version), "file")
    except (InputError, RecursionError) as error:
        raise InputError(f"it is damaged: {str(error).removeprefix('file.')}") from None
    if not (document.places or (document.lesson and document.lesson.steps)):
        raise InputError("it holds no scene and no lesson.")
    return document


def _checked_version(written: object) -> int:
    remedy = f'In a text editor, make it "version": {VERSION}'
    if written is None:
        raise InputError(f"it has no format version. {remedy}.")
    shown = json.dumps(written)[:40]
    if isinstance(written, str):
        raise InputError(f"its version is the text {shown}, not a number. {remedy}, unquoted.")
    if (
        isinstance(written, bool)
        or not isinstance(written, int | float)
        or written < 1
        or written % 1 != 0
    ):
        raise InputError(f"its version is {shown}, not a whole number from 1 up. {remedy}.")
    if written > VERSION:
        raise InputError(
            f"it is from a newer Sampling Explorer (format {shown}, and this one reads up to "
            f"{VERSION}). Update the app to open it."
        )
    return int(written)


@cache
def lesson_titles() -> dict[str, str]:
    """Name -> title, for the lessons that come with the app, in the order of a course."""
    files = lesson_files().items()
    return {name: json.loads(path.read_bytes())["lesson"]["title"] for name, path in files}


def built_in_lesson(name: str) -> Lesson:
    if name not in lesson_files():
        raise InputError(f"There is no lesson '{name}'. Choose from {', '.join(lesson_files())}.")
    lesson = read(lesson_files()[name]).lesson
    assert lesson
    return lesson
