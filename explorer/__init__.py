"""Sampling Explorer, the desktop app. `plot` and `show` are public; its modules are not."""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from explorer.notebook import plot, show
else:  # loaded on first use: this package is imported before NumPy is known to be installed

    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module 'explorer' has no attribute {name!r}")
        return getattr(importlib.import_module("explorer.notebook"), name)

    def __dir__():
        return sorted([*globals(), *__all__])


__all__ = ["plot", "show"]
