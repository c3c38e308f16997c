"""The envelopes scene's pictures, against the mathematics."""

import math

import numpy as np
import pytest
from scipy import stats

from explorer.model import envelopes
from explorer.model.envelopes import EnvelopesSetup
from explorer.pictures.envelopes.landscape import Landscape, landscape
from explorer.pictures.envelopes.lanes import rates
from explorer.pictures.envelopes.squeeze import refused, under_steps, under_tangents
from explorer.pictures.recording import Recording


def line(drawn, element):
    return drawn.of(element, "line")[0].data


def test_steps_stand_at_the_extremes_of_f_and_each_point_is_of_its_kind():
    setup = EnvelopesSetup("steps", "beta(2, 2)", knots=(0.2, 0.6), squeeze=True)
    model = envelopes.steps(setup, thorough=False)
    model.run.move_to(600)
    drawn = Recording(under_steps(model, 1))
    for element, heights in (("envelope", [0.96, 1.5, 1.44]), ("squeeze", [0, 0.96, 0])):
        x, y = line(drawn, element)
        inside = (x > 0) & (x < 1)
        expected = np.take(heights, np.searchsorted([0.2, 0.6], x[inside]))
        assert y[inside] == pytest.approx(expected, abs=1e-6)
    for colour, kind in (("rejected", 0), ("extra", 1), ("accepted", 2)):
        x, y = drawn.of("points", "markers", colour)[0].data
        under_squeeze = (x > 0.2) & (x < 0.6) & (y <= 0.96)
        assert set(1 * (y <= stats.beta.pdf(x, 2, 2)) + under_squeeze) == {kind}


def test_tangents_and_chords_are_those_of_log_f():
    model = envelopes.adaptive(EnvelopesSetup("adaptive"), thorough=True)
    hull = model.run.hulls[4]
    drawn, at = Recording(under_tangents(model, hull, logarithmic=True)), hull.points
    x, y = line(drawn, "envelope")
    assert y == pytest.approx((stats.norm.logpdf(at) - at * (x[:, None] - at)).min(axis=1))
    x, y = line(drawn, "squeeze")
    assert y == pytest.approx(np.interp(x, at, stats.norm.logpdf(at), -np.inf, -np.inf))


def test_the_marked_stretch_is_where_log_f_bends_upward():
    model = envelopes.adaptive(EnvelopesSetup("adaptive", "t(3)"), thorough=True)
    x, y = line(Recording(refused(model, logarithmic=True)), "bend")
    assert np.abs(x).min() > math.sqrt(3) - 0.05
    assert y == pytest.approx(stats.t.logpdf(x, 3))


def test_the_sweep_follows_the_closed_form_and_marks_where_no_c_works():
    setup = EnvelopesSetup("sweep", "gamma(3, 1)", family="exponential")
    model = envelopes.sweep(setup, thorough=False)
    view = Landscape.around(model, (0,))
    drawn = Recording(landscape(model, view, [*view.swept(model)][-1], model.values))
    rate, c = (data[:-5] for data in line(drawn, "sweep"))
    assert c == pytest.approx(2 / (math.e**2 * rate * (1 - rate) ** 2), rel=0.02)
    assert drawn.of("sweep", "band")[0].data[0][0] == pytest.approx(1, abs=0.02)


def test_the_crude_rate_is_the_normal_tail():
    a, y = line(Recording(rates(2.0)), "crude")
    assert y == pytest.approx(stats.norm.logsf(a) / math.log(10))
