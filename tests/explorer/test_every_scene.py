"""What holds in every mode of every scene."""

import warnings

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

import samplers
from explorer.model import catalogue
from explorer.model.catalogue import SCENES
from explorer.pictures.elements import Curve
from explorer.pictures.envelopes.lanes import LEGEND
from explorer.pictures.histogram import Bars
from explorer.pictures.recording import Recording
from explorer.scenes.envelopes.lanes import Legend
from explorer.widgets.panels import Badge
from explorer.widgets.plot import Plot
from tests.explorer.conftest import modes_of, pixels


@np.errstate(invalid="ignore")
def check_picture(plot, shares_a_legend):
    picture = plot.picture
    seen = Recording(picture)
    y_title = picture.y.title or (shares_a_legend and LEGEND.y.title)
    assert picture.x.title or not picture.x.shown, plot.accessibleName()
    assert y_title or not picture.y.shown, plot.accessibleName()
    for element in picture.elements:
        if isinstance(element, Curve) and (lines := seen.of(element.name, "line", element.colour)):
            misses = (
                np.nanmax(np.abs(np.nan_to_num(element.graph.f(s.data[0]) - s.data[1])))
                for s in lines
            )
            assert min(misses) < 1e-9
        if isinstance(element, Bars):
            _, _, _, heights = seen.of(element.name, "boxes", element.colour)[0].data
            counted = element.counted(seen.frame)
            assert heights.max() < seen.frame.y[1]
            assert heights.sum() * counted.width == pytest.approx(
                counted.counts.sum() / max(counted.total, 1)
            )


def check_copied_call(scene):
    names = {"samplers": samplers}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", samplers.ReadingWarning)
        exec(catalogue.as_code(scene.name, scene.setup), names)
    assert len(names["x"])


def check_stale(user, box):
    """After text that cannot be read, all is greyed and named as old, and nothing is copied."""
    plot, good = next(p for p in user.page.plots if p.isVisible()), box.edit.text()
    ink = 255 - pixels(plot.grab().toImage()).min()
    QApplication.clipboard().setText("untouched")
    user.type(box.edit, "exq(")
    assert 255 - pixels(plot.grab().toImage()).min() < 0.4 * ink
    assert user.scene.layout.overlay.text().startswith("The last good picture")
    assert not any(p.isEnabled() for p in user.page.findChildren(Plot))
    assert all(b.text == "No verdict" for b in user.page.side.findChildren(Badge) if b.isVisible())
    user.press("Esc", "Ctrl+Shift+P")
    assert "last good" in user.fault()
    assert QApplication.clipboard().text() == "untouched"
    user.type(box.edit, good)
    assert (user.scene.layout.overlay.isVisible(), plot.isEnabled()) == (False, True)


@pytest.mark.parametrize("name", SCENES)
def test_pictures_are_true_calls_run_and_stale_results_look_stale(user, name):
    for index, fields in enumerate(modes_of(name)):
        scene = user.open(name, attempts=400, **fields)
        for plot in filter(Plot.isVisible, scene.page.plots):
            check_picture(plot, any(map(Plot.isVisible, scene.page.findChildren(Legend))))
        check_copied_call(scene)
        if index == 0:
            check_stale(user, next(iter(scene.page.bind.boxes.values())))
