"""Drag u, and follow it across to F and down to x."""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from explorer.model import inversion
from explorer.model.exercises import INVERSE, Exercise
from explorer.model.formatting import figure, rounded
from explorer.model.inversion import InversionModel, InversionSetup, Probe
from explorer.model.setups import Number
from explorer.model.tables import Table
from explorer.model.tallies import Figure
from explorer.pictures.frame import Point, Range
from explorer.pictures.inversion.answer import drawn_by, with_inverse
from explorer.pictures.inversion.draws import draws, grid_errors, uniforms
from explorer.pictures.inversion.stage import Stage, handle_places
from explorer.scenes.log_axis import LogAxis
from explorer.scenes.page import Page, Parts
from explorer.scenes.scene import Scene
from explorer.theme import theme
from explorer.widgets.cards import AttemptCard, Card, FiguresCard, PlotCard
from explorer.widgets.controls import Controls, NumberBox, Part, label, row
from explorer.widgets.hiding import Statement
from explorer.widgets.overhang import Overhang
from explorer.widgets.panels import Figures
from explorer.widgets.plot import Drag, Plot, share_x
from explorer.widgets.typeset import Typeset
from samplers import InputError, distributions
from samplers.distributions import Reading, labels_of, reading_of
from samplers.formula import value_of
from samplers.numbers import show
from samplers.teaching import atoms_in, caveat_of

_U = Number("u", "u")
_SLIGHT = math.log(0.03)
"""A truncation that keeps less than this is too thin to see on the whole F."""


class ExactPage(Page[InversionSetup, InversionModel]):
    title = "Exact"
    quick = ("u", "bins", "log_x")
    probes = ("u",)
    key_figures = ("x", "share kept", "comparisons", "χ² fit to f", "mean")
    prepare = staticmethod(inversion.prepare)
    counts = "bins"
    """The field that the slider in the top row sets."""
    view: Stage

    def build(self) -> Parts:
        bind = self.bind
        self.stage = Plot("From u across to F and down to x", zoomable=True)
        self.stage.grip = self._grip
        self.stage.clicked.connect(self.with_model(self._drag_u))
        self.histogram = Plot("Draws by inversion", zoomable=True)
        share_x(self.stage, self.histogram)
        self.formula = Typeset(2.5, "inverse formula")
        self.method = Statement("inverse formula", "muted", veil="")
        formulas = (
            (bind.target(), 1),
            (Overhang(row((self.formula, 3), (self.method, 2)), height=74, bare_height=44), 1),
        )
        self.u = bind.slider(_U, (0.001, 0.999), letters=6, role="envelope")
        self.u.on_change(lambda u: self._take_over())
        bind.action("Type u", "U", self.u.box.start_typing)
        bind.pair(("Raise u", "Lower u"), "Up Down", lambda way: self._set_u(self._u + 0.02 * way))
        survivor = bind.toggle("survivor", "Survivor", "Invert S = 1 − F instead", "S")
        self.log_x = LogAxis(bind)
        self.count = bind.count(self.counts, factor=2)
        controls = Controls((self.u, 1), survivor, *self._more_controls(), spacing=12)
        body: list[Part] = [
            row(*formulas, spacing=22),
            controls,
            (self.stage, 13),
            (self.histogram, 5),
        ]
        return Parts(
            [self.log_x.toggle, (None, 1), (self.count, 1)],
            body,
            self._build_cards(),
            optional={"the picture of F": self.stage, "histogram": self.histogram},
        )

    def _more_controls(self) -> list[Part]:
        return []

    def _build_cards(self) -> list[Part]:
        self.attempt, self.figures = AttemptCard(), FiguresCard(split=0.4)
        self.caveat = label(wrap=True)
        self.answer = FiguresCard("From u to x", (), 0.5, below=[self.caveat])
        self.answer.must_read = self.caveat
        self.steps = FiguresCard("The search", ("x", "miss"), 0.3, "Newton's steps")
        self.aside = self._build_aside()
        return [self.attempt, self.answer, self.figures, self.steps, (self.aside, 1)]

    def _build_aside(self) -> PlotCard:
        return PlotCard("Histogram of the uniforms", "the uniforms")

    def exercise(self) -> Exercise | None:
        model = self.model
        is_numeric = not model.grid and labels_of(model.target) is None
        is_awaited = model.solves and not (model.survivor or model.ends)
        return Exercise(
            model.target, question=INVERSE if is_numeric else None, is_awaited=is_awaited
        )

    def show_inverse(self, latex: str) -> None:
        latex, method = inversion.formula(self.model, latex)
        self.formula.display(latex, method)
        self.method.setText(method)

    def draw(self, fit: bool) -> None:
        model, setup = self.model, self.setup
        self.play(model.run, fit)
        magnified = model.squeeze.log_share < _SLIGHT if fit else self.view.magnified
        fit |= self.log_x.follow(model.decades if magnified else model.whole_decades, setup.log_x)
        if fit or self.view.model is not model:
            self.view = Stage(model, magnified, self.log_x.span)
            self._show_model()
        stage = self.view.picture(setup.u, self._ends())
        if answer := self.scene.answer:
            stage = with_inverse(stage, self.view, answer)
            drawn = drawn_by(answer, model, self.view.span, setup.bins, self.log_x.is_on)
        else:
            drawn = draws(model, self.view.span, setup.u, setup.bins, self.log_x.is_on)
        self.stage.display(stage, fit)
        self.histogram.display(drawn, fit)

    def _show_model(self) -> None:
        model = self.model
        self.count.setVisible(bool(model.grid) or not isinstance(model.target, distributions.Table))
        self.attempt.follow(model.run, inversion.algorithm(model))
        self.answer.follow(lambda: inversion.answer_figures(model, self.probe))
        self.caveat.setText(caveat_of(model.sampler))
        self.caveat.setVisible(bool(self.caveat.text()))
        self.figures.summarise(model.run, model.quick, partial(inversion.draw_figures, model))
        self.steps.setVisible(model.solves)
        self.steps.follow(lambda: inversion.newton_figures(model, self.probe))
        self.aside.plot.display(grid_errors(model) if model.grid else uniforms(model.run), fit=True)

    @property
    def probe(self) -> Probe:
        return self.model.on_show(self.setup.u)

    @property
    def _u(self) -> float:
        return self.probe.u if self.made_from else self.setup.u

    def _ends(self) -> Range | None:
        return None

    def _take_over(self) -> None:
        """The hand takes over from slow motion, whose next draw would move u away again."""
        player = self.scene.player
        if player.clock.acting or player.clock.inspecting:
            player.clock.pause()
            player.clock.inspecting = False
            player.touch()

    def _set_u(self, u: float) -> None:
        self.bind.set(_U, min(max(round(u, 3), 0.001), 0.999))
        self._take_over()

    def _drag_u(self, x: float, y: float) -> None:
        self._set_u(self.view.squeeze.undone(y))

    def _grip(self, pixel: Point) -> Drag | None:
        frame, reach, (x, y) = self.stage.frame, theme.px(10), pixel
        if not (self.made_from and frame.box.holds(pixel)):
            return None
        corner = frame.pixel(self.probe.x, self.view.squeeze(self.probe.u))
        if abs(corner[1] - y) < reach and x < corner[0] + reach:
            return self._drag_u
        return self._grip_end(x) or (self._drag_u if x < frame.box.left + 2 * reach else None)

    def _grip_end(self, across: float) -> Drag | None:
        return None

    def reading(self, field: str) -> Reading | None:
        is_current = self.made_from and self.made_from.target == self.setup.target
        return reading_of(self.model.whole) if is_current else super().reading(field)

    def count_in_words(self, position: int) -> str:
        return f"{position:,} draw{'s' * (position != 1)}"

    def exported(self, trace: bool) -> Table:
        table = super().exported(trace)
        if (labels := labels_of(self.model.target)) is None:
            return table
        return lambda: ((share, rows | {"x": labels[rows["x"]]}) for share, rows in table())


class GridPage(ExactPage):
    title, counts = "Grid", "points"

    def _build_aside(self) -> PlotCard:
        card, points = (
            PlotCard("Error against the number of grid points", "the grid's error"),
            Number("points", "points"),
        )
        card.plot.always_drags(lambda x, y: self.bind.set(points, 10 ** min(x, 4), sliding=True))
        return card


class TruncatedPage(ExactPage):
    title = "Truncated"

    def _more_controls(self) -> list[Part]:
        self.ends = [NumberBox(name, 7, partial(_read_end, i)) for i, name in enumerate("ab")]
        for side, box in enumerate(self.ends):
            box.entered.connect(
                lambda end, side=side: self.scene.change(**self._with_end(side, end))
            )
        self.bind.action("Type the lower end, a", "T", self.ends[0].start_typing)
        self.bind.action("Type the upper end, b", "Y", self.ends[1].start_typing)
        self.bind.on_show(self._show_ends)
        return [row(label("from a", "muted"), self.ends[0], label("to b", "muted"), self.ends[1])]

    def _build_cards(self) -> list[Part]:
        self.shortcut, self.same_x = (
            Typeset(3, "shortcut formula"),
            Figures("The shortcut's x", split=0.5),
        )
        self._shortcut = Card(
            self.shortcut, self.same_x, title="Memoryless shortcut", name="the shortcut"
        )
        self._shortcut.refresh = self.with_model(lambda: self.same_x.display(self._by_shortcut()))
        cards = super()._build_cards()
        return [*cards[:2], self._shortcut, *cards[2:]]

    def _by_shortcut(self) -> list[Figure]:
        x = self.model.memoryless(self.probe.u)
        return [] if x is None else [("the same x", self.model.named(x))]

    def _show_model(self) -> None:
        super()._show_model()
        self._shortcut.setVisible(has_shortcut := self.model.memoryless(0.5) is not None)
        if has_shortcut:
            self.shortcut.display(
                inversion.shortcut(self.model), "x is a, plus a fresh exponential wait"
            )

    def _show_ends(self, setup: InversionSetup) -> None:
        for box, end in zip(self.ends, self._ends(), strict=True):
            box.display(show(end, 9))

    def _ends(self) -> Range:
        low, high = self.setup.low, self.setup.high
        if low is None and high is None and self.made_from and self.model.ends:
            return self.model.ends
        return -math.inf if low is None else low, math.inf if high is None else high

    def _with_end(self, side: int, end: float) -> dict[str, float | None]:
        """An end that passes the other takes that one away."""
        ends = list(self._ends())
        ends[side] = end
        if ends[0] > ends[1] or (
            ends[0] == ends[1] and not (self.made_from and self.model.searches)
        ):
            ends[1 - side] = math.inf
        low, high = (end if math.isfinite(end) else None for end in ends)
        return {"low": low, "high": high}

    def _grip_end(self, across: float) -> Drag | None:
        frame = self.stage.frame
        gaps = np.abs(frame.pixels(handle_places(self._ends(), frame), 0)[0] - across)
        return partial(self._drag_end, int(gaps.argmin())) if gaps.min() < theme.px(10) else None

    def _drag_end(self, side: int, x: float, y: float) -> None:
        whole, frame, (low, high) = self.model.whole, self.stage.frame, self._ends()
        gap, (start, stop) = frame.width_at(x) / 100 * (not whole.discrete), whole.support()
        first, last = (max(low, start) + gap, stop) if side else (start, min(high, stop) - gap)
        x = min(max(x, first), last)
        if not whole.discrete:
            x = rounded(x, gap, 0)
        elif len(values := atoms_in(whole, (max(first, frame.x[0]), min(last, frame.x[1])))):
            x = float(values[np.argmin(np.abs(values - x))])
        self.scene.slide(**self._with_end(side, x))
        self.stage.display(self.view.picture(self.setup.u, self._ends()))


def _read_end(side: int, text: str) -> float:
    if text.strip().lower().lstrip("+-−") in ("", "inf", "infinity", "∞"):
        return math.inf if side else -math.inf
    if abs(end := value_of(text)) > 1e300:
        raise InputError(f"{figure(end)} is too large. Type inf for no end.")
    return end


class InversionScene(Scene[InversionSetup, InversionModel]):
    name = "inversion"
    pages = {"exact": ExactPage, "truncated": TruncatedPage, "grid": GridPage}
