from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

import samplers
from explorer.model import posterior
from explorer.model.assets import gallery
from explorer.model.fields import decode
from explorer.model.posterior import PosteriorSetup
from samplers.bayes.likelihood import Likelihood
from samplers.teaching import prior_sweep


@pytest.fixture(autouse=True)
def short_sweeps(monkeypatch):
    monkeypatch.setattr(prior_sweep, "POINTS", 3)


def summary(scene):
    return {name: cells for name, *cells in scene.cards.figures.rows}


def test_it_opens_on_the_counts_and_shows_the_real_trace(user):
    scene = user.open("posterior", attempts=5000)
    rows, table = scene.run.rows(0, 5000), summary(scene)
    assert (table["mean m"][2], table["accepted"][2]) == ("2.625", "27.1%")
    assert float(table["mean m"][0]) == pytest.approx(rows.x[rows.accepted].mean(), abs=1e-3)
    assert "Gamma(21, 8)" in scene.cards.source.text()
    assert scene.cards.badge.verdict == "proved"
    bins = scene.histogram.bins.tally
    assert (bins.proposed.total, bins.accepted.total) == (5000, rows.accepted.sum())
    user.press("U", "Right")
    user.play(1.0)
    assert scene.cards.algorithm.lit == 1


def test_typed_data_and_their_faults(user):
    scene = user.open("posterior", attempts=100)
    user.type(scene.data.edit, "c(1, NA, 5)")
    assert "Gamma(8, 3)" in scene.cards.source.text()
    assert "1 missing" in scene.data.message.text()
    for text, message in [("1, two", "Value 2: 'two'"), ("1, NA, 2.5", "Value 3: 2.5 is not a")]:
        user.type(scene.data.edit, text)
        assert message in scene.data.message.text()
        assert "Gamma(8, 3)" in scene.cards.source.text()
    user.type(scene.boxes["likelihood"].edit, "uniform(0, theta)")
    assert scene.data.message.property("role") == "muted"
    user.type(scene.boxes["prior"].edit, "uniform(0, 2)")
    assert "rules these data out" in scene.boxes["prior"].message.text()


def test_dots_are_added_moved_and_removed(user):
    scene = user.open("posterior", data=(2.0, 4.0))
    dots, axes = scene.cards.dots, scene.stage.frame.x
    low = dots._heights()[0]
    user.drag(dots, (5, 0.7), (5, 0.7))
    user.drag(dots, (2, low), (1, low))
    user.drag(dots, (4, low), (4, low))
    assert scene.setup.data == (1, 5)
    assert scene.data.edit.toPlainText() == "1, 5"
    assert "Gamma(8, 3)" in scene.cards.source.text()
    assert scene.stage.frame.x == axes
    user.press("Backspace", "Backspace")
    assert summary(scene)["accepted"][2] == "100.0%"


def test_a_file_with_columns_and_a_pasted_column(user, tmp_path):
    (path := tmp_path / "survey.csv").write_text("count;mass\n3;1\n1;2,5\n", encoding="utf-16")
    scene = user.open("posterior", attempts=100)
    scene.open_data(path)
    user.wait()
    assert "2 columns hold numbers" in scene.data.message.text()
    count, mass = scene.data.columns.actions()
    mass.trigger()
    user.wait()
    assert "survey.csv: Row 3: 2.5 is not a whole number" in scene.data.message.text()
    count.trigger()
    user.wait()
    assert scene.setup.data == (3, 1)
    QApplication.clipboard().setText("n\r\n" + "2\r\n3\r\n" * 2000)
    user.press("T")
    user.qtbot.keyClick(scene.data.edit, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    user.wait()
    assert "Gamma(10002, 4001)" in scene.cards.source.text()
    assert scene.data.edit.toPlainText() == ""


def test_a_hopeless_prior_offers_auto(user):
    scene = user.open("posterior", prior="gamma(200, 1000)", data=(50.0, 50.0))
    assert "hopeless" in scene.cards.advice.text()
    assert summary(scene)["mean m"][0] == "–"
    user.click(scene.cards.switch)
    scene.go_to(2000)
    user.wait()
    assert float(summary(scene)["mean m"][0]) == pytest.approx(300 / 1002, rel=0.01)


def test_the_sweep_and_dragging_along_it(user):
    scene = user.open("posterior", sweep_range=(1.0, 9.0))
    user.press("V")
    result = scene.sweep.result
    assert result.column("mean") == pytest.approx((19 + np.array(result.values)) / 8)
    user.drag(scene.sweep.centre, (2, 3), (5, 3))
    assert scene.model.belief.update.prior.parameters["shape"] == pytest.approx(5, abs=0.03)
    assert scene.sweep.result is result
    user.press("W")
    assert scene.swept.text() == "rate ▾"
    assert np.all(np.diff(scene.sweep.result.column("mean")) < 0)


def test_two_priors(user):
    scene = user.open("posterior", attempts=100)
    user.press("P")
    user.type(scene.boxes["prior"].edit, "gamma(5, 1)")
    assert scene.cards.both.rows[0] == ("mean m", "3.000", "2.625")
    user.press("S")
    assert scene.cards.both.rows[0] == ("mean m", "2.625", "3.000")


def test_odd_setups_give_pictures_and_loading_undoes_them(user):
    scene = user.open("posterior", attempts=500)
    before = summary(scene), scene.histogram.frame.x
    for fields in [
        {"mode": "priors", "pinned": "uniform(-2, -1)"},
        {"mode": "sweep", "prior": "exp(-x), x>0", "likelihood": "exponential", "data": (0.0,)},
        {},
    ]:
        scene.load(replace(PosteriorSetup(), **fields))
        user.wait()
        assert scene.error is None
    scene.go_to(500)
    user.wait()
    assert (summary(scene), scene.histogram.frame.x) == before
    assert scene.data.edit.toPlainText() == "3, 2, 4, 3, 2, 3, 2"


def test_every_example_is_a_setup_whose_data_suit_its_likelihood():
    for group in gallery("posterior").values():
        for fields in group.values():
            setup = decode(PosteriorSetup, fields, "example")
            assert len(Likelihood(setup.likelihood, setup.data).values) == len(fields["data"])


@pytest.mark.parametrize("repeats", [1, 20])
def test_the_code_draws_what_the_specimen_does(repeats):
    setup = PosteriorSetup(data=(3.0, 2.0, 4.0) * repeats)
    names = {"samplers": samplers}
    exec(posterior.as_code(setup), names)
    assert np.array_equal(names["x"], posterior.specimen(setup).sampler.sample(10_000, rng=1))
