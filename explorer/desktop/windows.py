"""A shortcut in the Start menu. It runs pythonw.exe, which opens no console."""

from __future__ import annotations

import ctypes
import os
import sys
import uuid
from pathlib import Path

from explorer.desktop.parts import ARGUMENTS, NAME, icon, put
from samplers import InputError

_SHELL_LINK, _I_SHELL_LINK_W, _I_PERSIST_FILE = (
    uuid.UUID(f"{number:08x}-0000-0000-c000-000000000046").bytes_le
    for number in (0x21401, 0x214F9, 0x10B)
)
_QUERY_INTERFACE, _RELEASE, _SAVE = 0, 2, 6
_SET_WORKING_DIRECTORY, _SET_ARGUMENTS, _SET_ICON_LOCATION, _SET_PATH = 9, 11, 17, 20
"""Each method's place in its interface's table."""


def install() -> Path:
    program = Path(sys.executable).with_name("pythonw.exe")
    if not program.exists():
        raise InputError(f"A shortcut needs {program}, which this Python lacks.")
    picture = put(Path(os.environ["LOCALAPPDATA"], "sampling-explorer/icon.ico"), icon("ico"))
    path = Path(os.environ["APPDATA"], "Microsoft/Windows/Start Menu/Programs", f"{NAME}.lnk")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        _save_shortcut(path, program, picture)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    return path


def _save_shortcut(path: Path, program: Path, picture: Path) -> None:
    """Through the shell's own COM object. Qt's QFile.link can give no arguments and no icon."""
    if sys.platform == "win32":
        link, file, ole = ctypes.c_void_p(), ctypes.c_void_p(), ctypes.oledll.ole32

        def call(interface: ctypes.c_void_p, method: int, *arguments: object) -> None:
            ctypes.WINFUNCTYPE(ctypes.HRESULT, *[ctypes.c_void_p] * len(arguments))(method, "")(
                interface, *arguments
            )

        ole.CoInitialize(None)
        ole.CoCreateInstance(_SHELL_LINK, None, 1, _I_SHELL_LINK_W, ctypes.byref(link))
        call(link, _SET_PATH, str(program))
        call(link, _SET_ARGUMENTS, ARGUMENTS)
        call(link, _SET_WORKING_DIRECTORY, str(Path.home()))
        call(link, _SET_ICON_LOCATION, str(picture), 0)
        call(link, _QUERY_INTERFACE, _I_PERSIST_FILE, ctypes.byref(file))
        call(file, _SAVE, str(path), 1)
        call(file, _RELEASE)
        call(link, _RELEASE)
