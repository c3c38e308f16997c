"""What both commands do about shells: mend the arguments, and keep the output readable."""

from __future__ import annotations

import codecs
import io
import json
import math
import os
import re
import sys
from collections.abc import Sequence

from samplers.commands.spelling import spelled
from samplers.errors import InputError


def shielded(arguments: Sequence[str] | None) -> list[str]:
    """A leading space keeps argparse from taking '-log(x)' for an option."""
    given: list[str] = []
    for argument in sys.argv[1:] if arguments is None else arguments:
        if sys.platform == "win32" and re.match(r"(--\w+=)?'", argument):
            # To drop the quotes would be wrong: cmd has by now turned '2^x' into '2x'.
            raise InputError(
                "Command Prompt does not know single quotes. Use double quotes, as in "
                '"exp(-x^2), x > 0".'
            )
        if given[-2:-1] == ["-n"] and re.fullmatch(r"\d{1,3}( \d{3})+", f"{given[-1]} {argument}"):
            given[-1] += f" {argument}"  # the shell split -n 10 000
        else:
            given.append(argument)
    return [f" {a}" if re.match(r"-(?!-|n[\d=]).*[(^*,/]", a) else a for a in given]


def keep_readable() -> None:
    """Spell symbols in ASCII wherever the reader may not expect UTF-8.

    On Windows no other encoding suits every reader of a pipe or a file: PowerShell and `more`
    expect the console's code page, Notepad expects UTF-8, and Python the system's code page.
    """
    codecs.register_error("spelled", _spell)
    is_unknown = sys.platform == "win32" and not os.environ.get("PYTHONIOENCODING")
    for stream in (sys.__stdout__, sys.__stderr__):
        if stream is None:
            continue
        if stream.encoding.lower().startswith("utf") and (stream.isatty() or not is_unknown):
            stream.reconfigure(errors="backslashreplace")
        else:
            stream.reconfigure(encoding="ascii", errors="spelled")


def keep_verbatim() -> None:
    """From here on the standard output is data, in UTF-8 like a file that `--out` writes."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")


def _spell(error: UnicodeError) -> tuple[bytes, int]:
    """All the rest of the text. What has no spelling, such as the é in a file's name, is UTF-8."""
    assert isinstance(error, UnicodeEncodeError)
    return spelled(error.object)[error.start :].encode(errors="backslashreplace"), len(error.object)


def as_json(report: object) -> str:
    return json.dumps(_finite(report), indent=2)


def _finite(value: object) -> object:
    """JSON has no infinity or NaN, so they are null."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
