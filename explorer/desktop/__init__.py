"""Put this installation where the system lists its apps, for the user alone."""

from __future__ import annotations

import sys
from pathlib import Path

from explorer.desktop import linux, mac, windows


def install() -> Path:
    return {"win32": windows, "darwin": mac}.get(sys.platform, linux).install()
