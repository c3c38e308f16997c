"""File dialogs that leave the window running while they are open."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QMimeDatabase, Qt
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QMessageBox, QWidget

from explorer.model.writing import writing
from explorer.theme import theme
from explorer.widgets.lectern import lectern
from samplers import InputError

Chosen = Callable[[Path], object]
_SCIENTIFIC = (".npy", ".npz", ".mat", ".rds", ".rdata", ".pkl", ".parquet", ".h5")
"""Formats that a desktop's own list may lack."""


def _dialog(parent: QWidget, title: str, name: str, kinds: str) -> QFileDialog:
    dialog = QFileDialog(QApplication.activeModalWidget() or lectern(parent), title, name, kinds)
    theme.dress(dialog)
    dialog.finished.connect(dialog.deleteLater)
    return dialog


def ask_to_open(parent: QWidget, kinds: str, chosen: Chosen) -> None:
    dialog = _dialog(parent, "Open", "", f"{kinds};;All files (*)")
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    dialog.fileSelected.connect(lambda name: chosen(Path(name)))
    dialog.open()


def ask_whether(parent: QWidget, question: str, verb: str, agreed: Callable[[], object]) -> None:
    """`verb` names the button that agrees. Enter and Esc both cancel."""
    box = QMessageBox(QApplication.activeModalWidget() or lectern(parent))
    theme.dress(box)
    box.setWindowTitle("Sampling Explorer")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(question)
    agree = box.addButton(verb, QMessageBox.ButtonRole.AcceptRole)
    box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Cancel))
    box.finished.connect(lambda _: box.clickedButton() is agree and agreed())
    box.finished.connect(box.deleteLater)
    box.open()


def names_a_format(path: Path) -> bool:
    """`.xlsx` does, but not the end of `beta 2.7`, `week 3.final` or `part 1.a`."""
    if not re.fullmatch(r"\.[a-z]\w+", suffix := path.suffix.lower()):
        return False
    return suffix in _SCIENTIFIC or bool(QMimeDatabase().mimeTypesForFileName(f"a{suffix}"))


def with_ending(path: Path, suffix: str) -> Path:
    """`suffix` takes the place of a format's, and otherwise goes after the whole name."""
    return path.with_name((path.stem if names_a_format(path) else path.name.rstrip(".")) + suffix)


def _suffixes(kinds: str) -> list[str]:
    return re.findall(r"\*(\.\w+)", kinds)


def ask_where(parent: QWidget, name: str, kinds: str, chosen: Chosen) -> None:
    """The path chosen always ends in a suffix of one of the `kinds`, which says what to write."""
    dialog = _dialog(parent, "Save", name, kinds)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)

    def complete(typed: str) -> None:
        dialog.hide()  # or a question would be its child, and go with it
        if Path(typed).suffix.lower() in _suffixes(kinds):
            chosen(Path(typed))
        else:
            _complete(parent, Path(typed), _suffixes(dialog.selectedNameFilter())[0], chosen)

    dialog.fileSelected.connect(complete)
    dialog.open()
    _keep_typed_name(dialog)


def _complete(parent: QWidget, typed: Path, suffix: str, chosen: Chosen) -> None:
    """The dialog has asked only about the name as it was typed."""
    path = with_ending(typed, suffix)
    doubts = [f"This cannot be saved as {typed.suffix}."] if names_a_format(typed) else []
    if taken := os.path.exists(path):
        doubts.append(f"{path.name} already exists.")
    if doubts:
        question = " ".join([*doubts, "Replace it?" if taken else f"Save it as {path.name}?"])
        ask_whether(parent, question, "Replace" if taken else "Save", partial(chosen, path))
    else:
        chosen(path)


def _keep_typed_name(dialog: QFileDialog) -> None:
    """When another kind is selected, Qt's own dialog would turn `beta 2.7` into `beta 2.pdf`."""
    if not (edit := dialog.findChild(QLineEdit, "fileNameEdit")):
        return
    typed = [""]

    def restore(kind: str) -> None:
        stem, dot, _ = typed[-1].rpartition(".")
        suffix = _suffixes(kind)[0]
        if dot and edit.text() == stem + suffix and not names_a_format(Path(typed[-1])):
            edit.setText(typed[-1] + suffix)

    edit.textEdited.connect(lambda text: typed.append(text))
    dialog.filterSelected.connect(restore)


def ask_and_save(
    parent: QWidget, name: str, kinds: str, content: bytes, failed: Callable[[str], object]
) -> None:
    def save(path: Path) -> None:
        try:
            with writing(path) as stream:
                stream.write(content)
        except InputError as error:
            failed(error.message)

    ask_where(parent, name, kinds, save)
