"""`scipy.special`, imported on first use, because importing it takes longer than all the rest."""

from __future__ import annotations

import importlib
from typing import Any


class _Special:
    def __getattr__(self, name: str) -> Any:
        return getattr(importlib.import_module("scipy.special"), name)


sp = _Special()
