"""The canvas for matplotlib's Axes: ordinary artists, in data coordinates. A pixel is a point."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib import rcParams
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgb, to_rgba
from matplotlib.font_manager import FontProperties
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.textpath import text_to_path
from matplotlib.ticker import FuncFormatter, MaxNLocator
from matplotlib.transforms import Bbox, TransformedBbox
from numpy.typing import ArrayLike

from explorer.model.colours import DARK, LIGHT, Colour, Palette, Shape
from explorer.pictures.axes import draw_each
from explorer.pictures.canvas import Canvas, Raster
from explorer.pictures.elements import Curve, CurveLabel
from explorer.pictures.frame import Box, Frame, Point, Range
from explorer.pictures.picture import Axis, Key, Picture
from samplers.numbers import Array

_MARKERS = {"dot": "o", "cross": "x", "diamond": "D", "triangle": "^", "ring": "o"}
_MARKERS |= {"bar": "s", "tick": "|"}
_LEGEND_TYPE = 13
_FAR = 1e3
"""Infinite values stop this many frames away."""


def draw_on(ax: Axes, picture: Picture) -> None:
    """With matplotlib's own ticks, titles and legend. What the axes hold already stays in view."""
    picture, was = picture.on_paper(), _ranges_in_use(ax)
    x = _joined(picture.fitted()[0], was[0])
    frame = picture.framed(_box_of(ax), x, _joined(picture.fitted(x)[1], was[1]))
    canvas = MatplotlibCanvas(ax, frame)
    unnamed = (each for each in picture.elements if not isinstance(each, CurveLabel))
    draw_each(canvas, unnamed)  # the legend names the curves
    room = canvas.legend([*_keys_of_curves(picture), *picture.keys])
    own = picture.framed(frame.box, x, picture.fitted(x)[1]).y if was[1] else frame.y
    ax.set_xlim(frame.x)
    ax.set_ylim(_joined((own[0], own[0] + (own[1] - own[0]) / (1 - room)), was[1]))
    if picture.one_scale:
        ax.set_aspect("equal")
    _dress(ax.xaxis, picture.x)
    _dress(ax.yaxis, picture.y)


def _ranges_in_use(ax: Axes) -> list[Range | None]:
    """Those of x and y, if these axes or any that share them have been drawn on."""
    pairs = (ax.get_shared_x_axes(), ax.get_xbound()), (ax.get_shared_y_axes(), ax.get_ybound())
    return [
        bound if any(other.has_data() for other in shared.get_siblings(ax)) else None
        for shared, bound in pairs
    ]


def _joined(span: Range, other: Range | None) -> Range:
    return (min(span[0], other[0]), max(span[1], other[1])) if other else span


def _box_of(ax: Axes) -> Box:
    width, height = (72 * length / ax.figure.dpi for length in ax.bbox.size)
    return Box(0, 0, max(width, 40), max(height, 40))


def _keys_of_curves(picture: Picture) -> list[Key]:
    curves = [e for e in reversed(picture.elements) if isinstance(e, Curve) and e.label]
    return [Key(c.label, "dashes" if c.dashed else "line", c.colour) for c in curves]


def _dress(theirs: Any, axis: Axis) -> None:
    theirs.set_label_text(axis.title)
    if axis.whole:
        theirs.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))
    if words := axis.words:
        theirs.set_major_formatter(FuncFormatter(lambda value, _: _as_text(words(value))))


def _as_text(words: str) -> str:
    """Or matplotlib would read what stands between two dollar signs as mathematics."""
    return words.replace("$", r"\$")


def _palette_for(ax: Axes) -> Palette:
    """Light ink on dark axes. The ground may be transparent, so the user's type decides."""
    return DARK if np.mean(to_rgb(ax.xaxis.label.get_color())) > 0.6 else LIGHT


class MatplotlibCanvas(Canvas):
    def __init__(self, ax: Axes, frame: Frame) -> None:
        small = min(max(frame.box.width / 330, 0.8), 1)
        super().__init__(frame, small * rcParams["font.size"] / 15)
        self.is_fine, self._ax, self._outer = True, ax, frame
        self._palette = _palette_for(ax)
        self._anchor: Point | None = None
        self._order = 2.0

    def _ink(self, colour: Colour, alpha: float = 1) -> tuple[float, float, float, float]:
        return to_rgba(self._palette[colour], alpha * min(self.weight, 1))

    def _data(self, x: ArrayLike, y: ArrayLike) -> Array:
        """Rows of x and y, in the data of the axes, wherever the present frame stands in them."""
        outer = self._outer
        if self.frame != outer:
            x, y = outer.data(self.frame.pixels(x, y))  # type: ignore[arg-type]
        (left, bottom), (right, top) = outer.at(-_FAR, -_FAR), outer.at(_FAR, _FAR)
        x, y = np.fmin(np.fmax(x, left), right), np.fmin(np.fmax(y, bottom), top)
        return np.column_stack([each.ravel() for each in np.broadcast_arrays(x, y)])

    def _add(self, artist: Artist) -> None:
        """Over all that came before it, and just under the user's own lines."""
        self._order += 1e-4
        artist.set(zorder=self._order - 0.1, in_layout=False)
        if isinstance(artist, Line2D):
            self._ax.add_line(artist)
        elif isinstance(artist, LineCollection | PolyCollection):
            self._ax.add_collection(artist, autolim=False)
        elif isinstance(artist, AxesImage):
            self._ax.add_image(artist)
        if self.frame.box != self._outer.box:
            corners = Bbox(self._data(self.frame.x, self.frame.y))
            artist.set_clip_box(TransformedBbox(corners, self._ax.transData))

    def line(
        self,
        x: ArrayLike,
        y: ArrayLike,
        colour: Colour,
        width: float = 3,
        dashed: bool = False,
        alpha: float = 1,
    ) -> None:
        ink, style = self._ink(colour, alpha), "--" if dashed else "-"
        across, up = self._data(x, y).T
        self._add(Line2D(across, up, color=ink, lw=self.px(width), ls=style, marker=""))

    def segments(
        self,
        x0: ArrayLike,
        y0: ArrayLike,
        x1: ArrayLike,
        y1: ArrayLike,
        colour: Colour,
        width: float = 1,
        alpha: float = 1,
    ) -> None:
        ends = np.stack(np.broadcast_arrays(self._data(x0, y0), self._data(x1, y1)), axis=1)
        ink = self._ink(colour, alpha)
        self._add(LineCollection([*ends], colors=[ink], linewidths=self.px(width)))

    def band(
        self,
        x: Array,
        low: ArrayLike,
        high: ArrayLike,
        colour: Colour,
        alpha: float,
        hatched: bool = False,
    ) -> None:
        outline = np.vstack([self._data(x, high), self._data(x, low)[::-1]])
        self._fill([outline], colour, alpha, "////" if hatched else None)

    def boxes(
        self,
        left: ArrayLike,
        right: ArrayLike,
        low: ArrayLike,
        high: ArrayLike,
        colour: Colour,
        alpha: float,
        gap: bool = False,
    ) -> None:
        x0, x1, y0, y1 = np.broadcast_arrays(left, right, low, high)
        x1 = x1 - gap * np.minimum(
            self.px(1) * self.frame.width / self.frame.box.width, (x1 - x0) / 8
        )
        corners = [self._data(*each) for each in ((x0, y0), (x1, y0), (x1, y1), (x0, y1))]
        self._fill([*np.stack(corners, axis=1)], colour, alpha)

    def _fill(
        self, outlines: list[Array], colour: Colour, alpha: float, hatch: str | None = None
    ) -> None:
        face, edge = self._ink(colour, self.deepened(alpha)), self._ink(colour)
        self._add(PolyCollection(outlines, facecolor=face, edgecolor=edge, lw=0, hatch=hatch))

    def markers(
        self,
        x: ArrayLike,
        y: ArrayLike,
        shape: Shape,
        colour: Colour,
        size: float | Array = 6.5,
        alpha: float = 1,
    ) -> None:
        points = self._data(x, y)
        sizes = np.broadcast_to(size, len(points))
        for each in np.unique(sizes).tolist():
            across, up = points[sizes == each].T
            self._add(Line2D(across, up, **self._marked(shape, colour, each, alpha)))

    def _marked(self, mark: str, colour: Colour, size: float, alpha: float = 1) -> dict[str, Any]:
        ink = self._ink(colour, alpha)
        edge = {"ring": 2, "cross": max(size / 6, 1.1), "tick": 1.5}.get(mark, 0)
        return {
            "linestyle": "",
            "color": ink,
            "marker": _MARKERS[mark],
            "markersize": self.px(size) * (0.75 if mark in ("cross", "diamond") else 0.9),
            "markerfacecolor": "none" if mark == "ring" else ink,
            "markeredgecolor": ink,
            "markeredgewidth": self.px(edge),
        }

    def image(self, raster: Raster, x: Range, y: Range) -> None:
        inks = np.array([self._ink(*shade) for shade in raster.shades])
        (left, bottom), (right, top) = self._data(x, y)
        image = AxesImage(self._ax, origin="lower", extent=(left, right, bottom, top))
        image.set_data(np.round(255 * inks).astype(np.uint8)[raster.cells])
        image.set_clip_path(self._ax.patch)
        self._add(image)

    def label(self, x: float, y: float, *rest: Any, **options: Any) -> None:
        """It keeps its distance from its point, in points, however the axes are resized."""
        self._anchor = self.frame.pixel(x, y)
        super().label(x, y, *rest, **options)
        self._anchor = None

    def text(
        self, box: Box, text: str, colour: Colour, size: float, bold: bool, backed: bool = False
    ) -> None:
        across, down = self._anchor or box.centre
        ground = {"boxstyle": "round,pad=0.2", "fc": self._ink("paper", 0.85), "lw": 0}
        note = self._ax.annotate(
            _as_text(text),
            self._outer.data((across, down)),
            (box.centre[0] - across, down - box.centre[1]),
            textcoords="offset points",
            color=self._ink(colour),
            fontproperties=self._font(size, bold),
            ha="center",
            va="center",
            usetex=False,
            bbox=ground if backed else None,
        )
        note.set_in_layout(False)

    def _font(self, size: float, bold: bool = False) -> FontProperties:
        return FontProperties(size=self.px(size), weight="bold" if bold else "normal")

    def measure(self, text: str, size: float, bold: bool) -> Point:
        font, lines = self._font(size, bold), text.split("\n")
        widths = (text_to_path.get_text_width_height_descent(t, font, False)[0] for t in lines)
        return max(widths), 1.2 * self.px(size) * len(lines)

    def legend(self, keys: list[Key]) -> float:
        """Along the top, with the user's own entries. Returns the share of the height it needs."""
        ax, named = self._ax, self._ax.get_legend_handles_labels()[1]
        for key in dict.fromkeys(key._replace(words=_as_text(key.words)) for key in keys):
            if key.words not in named:
                ax.add_line(Line2D([], [], label=key.words, **self._style_of(key)))
        if not (named := ax.get_legend_handles_labels()[1]):
            return 0.0
        em, box = self.px(_LEGEND_TYPE), self._outer.box
        widths = [self.measure(words, _LEGEND_TYPE, False)[0] + 2.8 * em for words in named]
        rows = next(
            (rows for rows in range(1, len(widths)) if _across(widths, rows) < box.width - em),
            len(widths),
        )
        spacing = {
            "handlelength": 1.3,
            "handletextpad": 0.5,
            "columnspacing": 1,
            "borderaxespad": 0.2,
        }
        legend = ax.legend(
            loc="upper right",
            ncols=-(-len(named) // rows),
            fontsize=em,
            edgecolor="none",
            **spacing,
        )
        legend.set_in_layout(False)
        for words in legend.get_texts():
            words.set_usetex(words.get_usetex() and words.get_text().isascii())
        return min(em * (1.45 * rows + 0.2) / box.height, 0.4)

    def _style_of(self, key: Key) -> dict[str, Any]:
        if key.mark in ("line", "dashes"):
            style = "--" if key.mark == "dashes" else "-"
            return {"color": self._ink(key.colour), "lw": self.px(3), "ls": style}
        return self._marked(key.mark, key.colour, *((12, 0.55) if key.mark == "bar" else (9, 1)))


def _across(widths: list[float], rows: int) -> float:
    """The width of a legend, which matplotlib fills column by column."""
    return sum(max(column) for column in np.array_split(widths, -(-len(widths) // rows)))
