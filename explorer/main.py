"""The `sampling-explorer` command. Qt is imported only once the system is known to support it."""

from __future__ import annotations

import argparse
import ctypes
import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path

from explorer import system
from explorer.model.assets import lesson_files
from explorer.model.catalogue import SCENES
from explorer.model.outputs import kind_of
from samplers import InputError
from samplers.commands.terminal import keep_readable, shielded

_WARNING_SIGN = 0x30


def _size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d{3,4})[x×X](\d{3,4})", text)
    if not match or int(match[1]) < 900 or int(match[2]) < 520:
        raise argparse.ArgumentTypeError(
            f"'{text}' is not a size from 900x520 up, such as 1280x720"
        )
    return int(match[1]), int(match[2])


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="sampling-explorer",
        description="Watch how random numbers are drawn from any density.",
        epilog='example: sampling-explorer --target "halfnormal(1)" --proposal "exponential(1)"',
    )
    add = parser.add_argument
    add("file", nargs="?", type=Path, metavar="FILE", help="a saved state or lesson, or data")
    add("--scene", choices=SCENES, metavar="NAME", help=", ".join(SCENES))
    lessons = ", ".join(lesson_files())
    add("--lesson", choices=list(lesson_files()), metavar="NAME", help=lessons)
    add("--target", metavar="T", help='f: a family or a formula, such as "6x(1-x), 0<x<1"')
    add("--proposal", metavar="G", help="g (default: one that suits the target)")
    add("--c", metavar="C", help="the envelope's multiplier (default: the smallest valid one)")
    add("--seed", type=int, metavar="S", help="the same seed gives the same picture")
    add(
        "--draws",
        metavar="N",
        help="pause after this many attempts (default for a picture: 3000)",
    )
    add(
        "--working",
        nargs="?",
        const="0",
        metavar="LINE",
        help="open the working beside the picture, with this line in hand",
    )
    add("--present", action="store_true", help="full screen, with large type and no controls")
    add("--size", type=_size, metavar="WxH", help="the window's size, such as 1920x1080")
    add(
        "--screenshot",
        type=Path,
        metavar="OUT.png",
        help="save the window and exit; needs no screen",
    )
    add(
        "--export",
        type=Path,
        metavar="OUT",
        help="write a figure (.svg .pdf .png .jpg), an animation (.gif) or a lesson (.pdf .html) "
        "and exit; needs no screen",
    )
    add("--export-shares", action="store_true", help=argparse.SUPPRESS)  # for the window's own bar
    add(
        "--install-desktop-entry",
        action="store_true",
        help="add the app to the Start menu, to Applications or to the Linux menu, and exit",
    )
    return parser


def _complain(words: str) -> None:
    if sys.platform == "win32" and sys.stderr is None:  # started from the shortcut, with no console
        ctypes.windll.user32.MessageBoxW(None, words, "Sampling Explorer", _WARNING_SIGN)
    else:
        print(f"sampling-explorer: {words}", file=sys.stderr)


def main(arguments: Sequence[str] | None = None) -> int:
    keep_readable()
    try:
        options = _parser().parse_args(shielded(arguments))
        if options.screenshot or options.export:
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"
        if options.install_desktop_entry:
            from explorer.desktop import install

            print(f"Wrote {install()}")
            return 0
        if options.export and options.screenshot:
            raise InputError("Give --export or --screenshot, but not both.")
        if options.export:
            kind_of(options.export)
        if obstacle := system.obstacle():
            raise InputError(obstacle)
        if sys.platform == "win32":  # or the taskbar shows Python's icon
            ctypes.windll.shell32.SetCurrentProcessExplicitAppUserModelID("SamplingExplorer")
        from explorer.launch import launch

        return launch(options)
    except InputError as error:
        _complain(str(error))
        return 2
    except KeyboardInterrupt:
        return 130
