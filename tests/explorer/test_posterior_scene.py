import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication
from scipy import stats

import samplers
from explorer.model import posterior
from explorer.model.assets import gallery
from explorer.model.fields import decode
from explorer.model.playback import Run
from explorer.model.posterior import PosteriorSetup
from explorer.pictures.posterior import beliefs
from explorer.pictures.recording import Recording
from samplers.bayes.likelihood import Likelihood
from samplers.teaching import posterior_range, prior_sweep


@pytest.fixture(autouse=True)
def short_sweeps(monkeypatch):
    monkeypatch.setattr(prior_sweep, "POINTS", 3)


def summary(scene):
    return {name: cells for name, *cells in scene.page.figures.figures.rows}


def test_it_opens_on_the_counts_and_shows_the_real_trace(user):
    scene = user.open("posterior", attempts=5000)
    rows, table = scene.player.run.rows(0, 5000), summary(scene)
    assert (table["mean m"][2], table["accepted"][2]) == ("2.625", "27.1%")
    assert float(table["mean m"][0]) == pytest.approx(rows.x[rows.accepted].mean(), abs=1e-3)
    assert "Gamma(21, 8)" in scene.page.source.text()
    assert scene.page.verdict.badge.text == "✓ Proved"
    picture = Recording(scene.page.histogram.picture)
    for name, x in (("proposals", rows.x), ("histogram", rows.x[rows.accepted])):
        left, right, _, heights = picture.of(name, "boxes")[0].data
        counts = np.histogram(x, [*left, right[-1]])[0]
        assert heights * (right - left) * len(x) == pytest.approx(counts)
    user.press("U", "Right")
    user.play(1.0)
    assert scene.page.attempt.panel.lit == 1


@pytest.mark.parametrize(("likelihood", "letter"), [("poisson", "θ"), ("poisson(m)", "m")])
def test_a_named_prior_is_shown_in_the_unknown(user, likelihood, letter):
    page = user.open("posterior", attempts=0, calm=True, likelihood=likelihood).page
    formula = page.bind.boxes["prior"].typeset.latex.rpartition(" = ")[2]
    assert (formula.count(letter), "x" in formula) == (2, False)


def test_typed_data_and_their_faults(user):
    scene = user.open("posterior", attempts=100)
    user.type(scene.page.data.edit, "c(1, NA, 5)")
    assert "Gamma(8, 3)" in scene.page.source.text()
    assert "1 missing" in scene.page.data.message.text()
    for text, message in [("1, two", "Value 2: 'two'"), ("1, NA, 2.5", "Value 3: 2.5 is not a")]:
        user.type(scene.page.data.edit, text)
        assert message in scene.page.data.message.text()
        assert "Gamma(8, 3)" in scene.page.source.text()
        assert scene.page.verdict.badge.text == "No verdict"
        assert scene.layout.overlay.text().startswith("The last good picture")
    user.type(scene.page.bind.boxes["likelihood"].edit, "uniform(0, theta)")
    assert scene.page.data.message.property("role") == "muted"
    user.type(scene.page.bind.boxes["prior"].edit, "uniform(0, 2)")
    assert "rules these data out" in scene.page.bind.boxes["prior"].message.text()


def test_dots_are_added_moved_and_removed(user):
    scene = user.open("posterior", data=(2.0, 4.0))
    dots, axes = scene.page.dots.plot, scene.page.stage.frame.x
    low = scene.page.dots.dots.heights(dots.frame, 1)[0]
    user.drag(dots, (5, 0.7), (5, 0.7))
    user.drag(dots, (2, low), (1, low))
    user.drag(dots, (4, low), (4, low))
    assert scene.setup.data == (1, 5)
    assert scene.page.data.edit.toPlainText() == "1, 5"
    assert "Gamma(8, 3)" in scene.page.source.text()
    assert scene.page.stage.frame.x == axes
    user.press("Backspace", "Backspace")
    assert summary(scene)["accepted"][2] == "100.0%"


def test_a_file_with_columns_and_a_pasted_column(user, tmp_path):
    (path := tmp_path / "survey.csv").write_text("count;mass\n3;1\n1;2,5\n", encoding="utf-16")
    scene = user.open("posterior", attempts=100)
    scene.page.open_data(path)
    user.wait()
    assert "2 columns hold numbers" in scene.page.data.message.text()
    count, mass = scene.page.data.columns.actions()
    mass.trigger()
    user.wait()
    assert "survey.csv: Row 3: 2.5 is not a whole number" in scene.page.data.message.text()
    count.trigger()
    user.wait()
    assert scene.setup.data == (3, 1)
    QApplication.clipboard().setText("n\r\n" + "2\r\n3\r\n" * 2000)
    user.press("T")
    user.qtbot.keyClick(scene.page.data.edit, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    user.wait()
    assert "Gamma(10002, 4001)" in scene.page.source.text()
    assert scene.page.data.edit.toPlainText() == ""


def test_a_hopeless_prior_offers_auto(user):
    scene = user.open("posterior", prior="gamma(200, 1000)", data=(50.0, 50.0))
    assert "hopeless" in scene.page.advice.words.text()
    assert summary(scene)["mean m"][0] == "–"
    user.click(scene.page.advice.switch)
    user.go_to(2000)
    user.wait()
    assert float(summary(scene)["mean m"][0]) == pytest.approx(300 / 1002, rel=0.01)


def test_the_sweep_and_dragging_along_it(user):
    scene = user.open("posterior", sweep_range=(1.0, 9.0))
    user.press("V")
    result = scene.page.result
    assert result.column("mean") == pytest.approx((19 + np.array(result.values)) / 8)
    user.drag(scene.page.centre, (2, 3), (5, 3))
    assert scene.page.model.belief.update.prior.parameters["shape"] == pytest.approx(5, abs=0.03)
    assert scene.page.result is result
    user.press("Shift+W")
    assert scene.page.swept.text() == "rate ▾"
    assert np.all(np.diff(scene.page.result.column("mean")) < 0)


def test_two_priors(user):
    scene = user.open("posterior", attempts=100)
    user.press("P")
    user.type(scene.page.bind.boxes["prior"].sliders["shape"].box, "5")
    assert scene.page.figures.figures.rows[0] == ("mean m", "3.000", "2.625")
    user.press("S")
    assert scene.page.figures.figures.rows[0] == ("mean m", "2.625", "3.000")


def test_odd_setups_give_pictures_and_loading_undoes_them(user):
    scene = user.open("posterior", attempts=500)
    before = summary(scene), scene.page.histogram.frame.x
    for fields in [
        {"mode": "priors", "pinned": "uniform(-2, -1)"},
        {"mode": "sweep", "prior": "exp(-x), x>0", "likelihood": "exponential", "data": (0.0,)},
        {},
    ]:
        user.window.open("posterior", seed=1, **fields)
        user.wait()
        assert scene.error is None
    user.go_to(500)
    user.wait()
    assert (summary(scene), scene.page.histogram.frame.x) == before
    assert scene.page.data.edit.toPlainText() == "3, 2, 4, 3, 2, 3, 2"


def test_every_example_is_a_setup_whose_data_suit_its_likelihood():
    for group in gallery("posterior").values():
        for fields in group.values():
            setup = decode(PosteriorSetup, fields, "example")
            data = {c.name: c.values for c in setup.table.columns} if setup.table else setup.data
            given = fields["table"]["columns"][0]["values"] if setup.table else fields["data"]
            assert Likelihood(setup.likelihood, data).values.tolist() == given


@pytest.mark.parametrize("repeats", [1, 20])
def test_the_code_draws_what_the_pinned_run_does(repeats):
    setup = PosteriorSetup(data=(3.0, 2.0, 4.0) * repeats)
    names = {"samplers": samplers}
    exec(posterior.as_code(setup), names)
    assert np.array_equal(names["x"], posterior.to_pin(setup).sampler.sample(10_000, rng=1))


def test_giving_up_unreadable_data_brings_the_verdict_back(user):
    scene = user.open("posterior", attempts=100)
    user.type(scene.page.data.edit, "1, two")
    user.press("Esc")
    assert (scene.error, scene.page.verdict.badge.text) == (None, "✓ Proved")
    assert scene.page.data.message.text() == "7 values."


MANY = tuple(np.random.default_rng(1).exponential(2, 3000).tolist())


@pytest.mark.parametrize(
    ("fields", "truth"),
    [
        ({"prior": "gamma(200, 1000)", "data": (50.0, 50.0)}, stats.gamma(300, scale=1 / 1002)),
        ({"likelihood": "exponential", "data": MANY}, stats.gamma(3002, scale=1 / (1 + sum(MANY)))),
        ({"likelihood": "exponential", "data": (0.0,)}, stats.gamma(3)),
    ],
    ids=["hopeless", "much data", "no maximum"],
)
def test_the_copied_call_runs_as_it_stands(fields, truth):
    exec(posterior.as_code(PosteriorSetup(**fields)), names := {"samplers": samplers})
    assert len(names["x"]) == 10_000
    assert stats.kstest(names["x"], truth.cdf).pvalue > 1e-4


def test_a_bare_sampler_is_drawn_under_its_likelihood_and_its_posterior():
    sampler = samplers.Posterior("gamma(2, 1)", "poisson", [3, 2, 4])
    run, span = Run(sampler, 1), posterior_range(sampler.target, sampler.envelope)
    run.move_to(300)

    def scaled(theta):
        return (theta.clip(0) / 3) ** 9 * np.exp(9 - 3 * theta)

    stage = Recording(beliefs.under_the_likelihood(run, sampler.envelope, span))
    x, y = stage.of("likelihood", "line")[0].data
    assert y == pytest.approx(scaled(x), abs=1e-6)
    for colour in ("accepted", "rejected"):
        x, y = stage.of("points", "markers", colour)[0].data
        assert set(y <= scaled(x)) == {colour == "accepted"}
    draws = Recording(beliefs.posterior_draws(run, sampler.target, span, (0, 1)))
    x, y = draws.of("posterior", "line")[0].data
    assert y == pytest.approx(stats.gamma(11, scale=1 / 4).pdf(x), abs=1e-6)
