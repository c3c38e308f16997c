"""File dialogs that leave the window running while they are open."""

from __future__ import annotations

import re
from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QApplication, QFileDialog, QWidget

from explorer.widgets.theme import theme
from samplers import InputError
from samplers.files import replacing

Chosen = Callable[[Path], object]


def _dialog(parent: QWidget, title: str, name: str, kinds: str) -> QFileDialog:
    dialog = QFileDialog(QApplication.activeModalWidget() or parent.window(), title, name, kinds)
    theme.dress(dialog)
    dialog.finished.connect(dialog.deleteLater)
    return dialog


def ask_to_open(parent: QWidget, kinds: str, chosen: Chosen) -> None:
    dialog = _dialog(parent, "Open", "", f"{kinds};;All files (*)")
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    dialog.fileSelected.connect(lambda name: chosen(Path(name)))
    dialog.open()


def ask_where(parent: QWidget, name: str, kinds: str, chosen: Chosen) -> None:
    """A name typed without a suffix gets that of the kind selected."""
    dialog = _dialog(parent, "Save", name, kinds)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)

    def use_suffix(kind: str) -> None:
        dialog.setDefaultSuffix(re.findall(r"\*\.(\w+)", kind)[0])

    use_suffix(kinds)
    dialog.filterSelected.connect(use_suffix)
    dialog.fileSelected.connect(lambda name: chosen(Path(name)))
    dialog.open()


def ask_and_save(
    parent: QWidget, name: str, kinds: str, content: bytes, failed: Callable[[str], object]
) -> None:
    def save(path: Path) -> None:
        try:
            with replacing(path) as stream:
                stream.write(content)
        except InputError as error:
            failed(error.message)

    ask_where(parent, name, kinds, save)
