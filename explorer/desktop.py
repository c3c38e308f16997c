"""Put the app in the user's application menu, on desktops that follow freedesktop.org."""

from __future__ import annotations

import os
import re
import sys
from pathlib import Path

from explorer.model.assets import asset
from samplers import InputError
from samplers.files import replacing


def _quoted(argument: str) -> str:
    """An Exec line is unescaped twice: as a string, and then as a command."""
    escaped = re.sub(r'(["`$\\])', r"\\\1", argument)
    return '"' + escaped.replace("\\", "\\\\").replace("%", "%%") + '"'


def install() -> Path:
    if sys.platform in ("win32", "darwin"):
        raise InputError("Desktop entries are for Linux. Here, make a shortcut to the command.")
    data = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share")
    entry = asset("sampling-explorer.desktop").read_text(encoding="utf-8")
    entry = entry.replace("Exec=sampling-explorer", f"Exec={_quoted(sys.executable)} -m explorer")
    path = data / "applications/sampling-explorer.desktop"
    icon = data / "icons/hicolor/scalable/apps/sampling-explorer.svg"
    for place, content in ((icon, asset("icon.svg").read_bytes()), (path, entry.encode())):
        try:
            place.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"Cannot write {place}: {error.strerror}.") from None
        with replacing(place) as stream:
            stream.write(content)
    return path
