"""What Qt needs from a Linux system. Qt aborts without it, so it is checked first.

Only the standard library is used here: `run.py` imports this before anything is installed.
"""

from __future__ import annotations

import ctypes
import os
import sys

_ALWAYS = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libfontconfig.so.1": "libfontconfig1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libxkbcommon.so.0": "libxkbcommon0",
}
_X11 = {
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}
_WITHOUT_A_SCREEN = "To save a picture without one, add --export OUT.pdf or --screenshot OUT.png."


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def missing_packages(x11: bool) -> list[str]:
    """By their names on Debian and Ubuntu."""
    if not sys.platform.startswith("linux"):
        return []
    needed = _ALWAYS | _X11 if x11 else _ALWAYS
    return [package for library, package in needed.items() if not _loads(library)]


def uses_x11() -> bool:
    if platform := os.environ.get("QT_QPA_PLATFORM"):
        return platform.startswith("xcb")
    return sys.platform.startswith("linux") and not os.environ.get("WAYLAND_DISPLAY")


def _display_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    if xcb.xcb_connection_has_error(connection):
        xcb.xcb_disconnect(connection)
        return False
    return True  # left open: a server with no other client would reset while Qt connects


def obstacle(no_screen: str = _WITHOUT_A_SCREEN) -> str | None:
    """Why no window can open, or None. `no_screen` is what to do for want of a screen."""
    if uses_x11() and not os.environ.get("DISPLAY"):
        return f"There is no screen: neither DISPLAY nor WAYLAND_DISPLAY is set. {no_screen}"
    if missing := missing_packages(uses_x11()):
        return (
            "Qt needs system libraries that are not installed. On Debian or Ubuntu, run:\n"
            f"  sudo apt-get install {' '.join(missing)}"
        )
    if uses_x11() and not _display_answers():
        return f"The screen at DISPLAY={os.environ['DISPLAY']} does not answer. {no_screen}"
    return None
