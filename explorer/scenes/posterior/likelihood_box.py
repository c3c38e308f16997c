"""A formula box for the model of one observation."""

from __future__ import annotations

from functools import partial

from PySide6.QtWidgets import QLabel, QMenu

from explorer.theme import theme
from explorer.widgets.formula_box import FormulaBox

_MODELS = {
    "Counts": ("poisson", "binomial(10, p)", "geometric", "negative_binomial(3, p)"),
    "Yes or no": ("bernoulli",),
    "Waiting times": ("exponential", "gamma(2, theta)", "weibull(theta, 1)", "uniform(0, theta)"),
    "Measurements": (
        "normal(theta, 2)",
        "normal(0, sigma)",
        "cauchy(theta, 1)",
        "laplace(theta, 1)",
    ),
    "A formula in x": ("theta x^(theta - 1), 0<x<1",),
}


class LikelihoodBox(FormulaBox):
    def __init__(self) -> None:
        super().__init__("likelihood", "extra", "Likelihood", lines=1.9)
        self.edit.setPlaceholderText("poisson, normal(theta, 2), or a density in x")
        self.edit._families = [text for group in _MODELS.values() for text in group if "(" in text]
        menu = QMenu(self.picker)
        for heading, group in _MODELS.items():
            menu.addAction(heading).setEnabled(False)
            for text in group:
                menu.addAction(f"  {text}", partial(self.enter, text))
        self.picker.setMenu(menu)
        theme.changed.connect(self._colour)
        self._colour()

    def _colour(self) -> None:
        style = f"color: {theme.colours.extra}; font-weight: 700; font-size: {theme.px(15)}px;"
        for name in self.findChildren(QLabel):
            if name.property("role") == "extra":
                name.setStyleSheet(style)
