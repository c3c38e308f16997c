"""What the three systems' entries are made of."""

from __future__ import annotations

import io
from pathlib import Path

from explorer.model.assets import asset
from samplers import InputError
from samplers.files import replacing

NAME = "Sampling Explorer"
ARGUMENTS = "-P -m explorer"
"""Without -P, a folder named `explorer` where the app starts would be run instead."""


def icon(kind: str) -> bytes:
    """As an "ico" or "icns" file, with every size that the format has."""
    from PIL import Image
    from PySide6.QtGui import QImage, QPainter
    from PySide6.QtSvg import QSvgRenderer

    drawn = QImage(1024, 1024, QImage.Format.Format_RGBA8888)
    drawn.fill(0)
    with QPainter(drawn) as painter:
        QSvgRenderer(str(asset("icon.svg"))).render(painter)
    file = io.BytesIO()
    Image.frombytes("RGBA", (1024, 1024), bytes(drawn.constBits())).save(file, kind)
    return file.getvalue()


def put(path: Path, content: bytes) -> Path:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    with replacing(path) as stream:
        stream.write(content)
    return path
