"""Ask where to save something, and save it whole or not at all."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from samplers.errors import InputError
from samplers.files import replacing


def ask_and_save(parent: QWidget, name: str, kinds: str, content: bytes) -> str | None:
    """What went wrong, if anything did."""
    path, _ = QFileDialog.getSaveFileName(parent, "Save", name, kinds)
    try:
        if path:
            with replacing(Path(path)) as stream:
                stream.write(content)
    except InputError as error:
        return error.message
    return None
