"""An entry in the application menu, on desktops that follow freedesktop.org."""

from __future__ import annotations

import os
import re
import sys
from pathlib import Path

from explorer.desktop.parts import ARGUMENTS, put
from explorer.model.assets import asset


def _quoted(argument: str) -> str:
    """An Exec line is unescaped twice: as a string, and then as a command."""
    escaped = re.sub(r'(["`$\\])', r"\\\1", argument)
    return '"' + escaped.replace("\\", "\\\\").replace("%", "%%") + '"'


def install() -> Path:
    data = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share")
    entry = asset("sampling-explorer.desktop").read_text(encoding="utf-8")
    entry = entry.replace("Exec=sampling-explorer", f"Exec={_quoted(sys.executable)} {ARGUMENTS}")
    put(data / "icons/hicolor/scalable/apps/sampling-explorer.svg", asset("icon.svg").read_bytes())
    return put(data / "applications/sampling-explorer.desktop", entry.encode())
