"""The app's pictures for scripts and notebooks. Nothing here loads Qt."""

from explorer.notebook.plotting import plot
from explorer.notebook.showing import show

__all__ = ["plot", "show"]
