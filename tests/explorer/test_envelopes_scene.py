import copy
import math

import numpy as np
import pytest
from PySide6.QtCore import Qt

import samplers
from explorer.model import envelopes
from explorer.model.assets import gallery
from explorer.model.envelope_runs import AdaptiveRun, Evaluations, Lockstep
from explorer.model.envelopes import EnvelopesSetup
from explorer.model.fields import decode
from explorer.model.playback import BLOCK

PARABOLA = "6x(1-x), 0<x<1"


def figures(scene):
    return {name: values for name, *values in scene.cards.figures.rows}


def click_at(user, widget, point):
    user.qtbot.mouseClick(widget, Qt.MouseButton.LeftButton, pos=point.toPoint())
    user.wait()


def test_the_race_plays_four_proved_lanes_on_one_clock_and_edits_one(user):
    scene = user.window.open("envelopes")
    user.wait()
    scene.tick(0.3)
    race = scene.page
    assert {run.position for run in scene.run.lanes} == {36}
    assert scene.model.texts[:2] == ["cauchy(0, 1)", "laplace(0, 1)"]
    assert [lane.heading.verdict for lane in race.lanes] == ["✓ proved"] * 4
    assert "c = 1.315  ·  accepts 76.0%" in race.lanes[1].heading.figures
    assert len(race.seconds) == 4
    assert all(1e-9 < seconds < 1e-3 for seconds in race.seconds)

    user.click(race.lanes[1].heading)
    assert race.box.edit.text() == "laplace(0, 1)"
    user.type(race.box.edit, "normal(0, 0.8)")
    assert race.lanes[1].heading.verdict == "✕ unbounded"
    assert scene.cards.times.bars[1].text == "wrong draws"
    model = scene.model
    user.type(race.box.edit, "poisson(3)")
    assert "continuous" in race.box.message.text()
    assert scene.model is model
    user.press("Escape", "W", "Del")
    assert scene.model.texts == [*model.texts[:2], model.texts[3]]
    assert not race.lanes[3].isVisible()


def test_dragging_on_the_sweep_moves_the_envelope_and_a_click_finds_the_best(user):
    scene = user.open("envelopes", mode="sweep", target="gamma(3, 1)", family="exponential")
    page, plot = scene.page, scene.page.landscape
    assert len(plot.logs) >= 100
    user.drag(plot, (0.2, 4), (0.6, 4))
    (rate,) = scene.setup.values
    assert rate == pytest.approx(0.6, abs=0.01)
    assert page.envelope.c == pytest.approx(2 / (math.e**2 * rate * (1 - rate) ** 2))
    assert not page.best.isChecked()
    user.type(page.sliders[0].box, "-1")
    assert "rate must be from" in page.sliders[0].box.complaint
    user.type(page.sliders[0].box, "1.2")
    assert scene.cards.badge.verdict == "unbounded"
    ring = 1 / 3, 27 / 2 / math.e**2
    user.drag(plot, ring, ring)
    assert page.envelope.c == pytest.approx(ring[1])
    assert page.best.isChecked()


def test_the_map_takes_two_parameters_and_the_ranking_gives_reasons(user):
    scene = user.open("envelopes", mode="sweep", family="normal", target="laplace(0, 1), abs(x)<2")
    page = scene.page
    user.press("W")
    assert page.landscape.logs.ndim == 2
    user.drag(page.landscape, (0, 1), (0.5, 1.5))
    assert scene.setup.values == pytest.approx((0.5, 1.5), abs=0.03)

    scene.load(EnvelopesSetup("sweep", "poisson(4)", family="geometric", view="ranking"))
    user.wait()
    bars = {bar.name: bar.text for bar in page.ranking.bars}
    assert next(iter(bars.items())) == ("poisson", "100.0%")
    assert bars["geometric"] == "41.9%"
    assert bars["bernoulli"] == "✕ zero for x > 1"
    click_at(user, page.ranking, page.ranking.box_of(0).center())
    assert scene.model.texts == ["poisson(4)"]


def test_the_ranking_can_be_cancelled(user):
    scene = user.open("envelopes", mode="sweep", family="uniform")
    page = scene.page
    user.qtbot.mouseClick(page.views.buttons["ranking"], Qt.MouseButton.LeftButton)
    user.qtbot.waitUntil(page.task.isVisible)
    user.click(page.task.stop)
    assert page.ranking.bars[-1].text == "not tried: cancelled"
    assert len(page.entries) < 17


def test_knots_are_added_dragged_refined_and_removed(user):
    scene = user.open("envelopes", mode="steps", target=PARABOLA, knots=())
    page, stage = scene.page, scene.page.stage
    assert figures(scene)["accepted"][1] == "66.7%"
    user.drag(stage, (0.3, 0.5), (0.3, 0.5))
    user.drag(stage, (0.3, 0.5), (0.2, 0.5))
    (knot,) = scene.setup.knots
    area = knot * 6 * knot * (1 - knot) + (1 - knot) * 1.5
    assert knot == pytest.approx(0.2, abs=0.005)
    assert math.exp(page.envelope.log_area) == pytest.approx(area)
    user.drag(stage, (0.6, 1.5), (0.6, 1.2))
    assert scene.cards.badge.verdict == "violated"
    user.click(scene.cards.fix)
    assert scene.cards.badge.verdict == "proved"
    user.click(page.refine)
    assert scene.setup.knots[1] > 0.7
    assert math.exp(page.envelope.log_area) < area - 0.1
    user.press("Q")
    saved = np.count_nonzero(~scene.run.rows(0, 2000).evaluated)
    assert saved > 500
    assert figures(scene)["calls saved"][0] == f"{saved:,}"
    user.press("Del")
    assert scene.setup.knots == (knot,)
    stage.clicked.emit(0.9, 0.2)
    stage.redraw()
    stage.grab()  # painted before the new knot's model has come
    user.wait()
    assert scene.setup.knots == pytest.approx((knot, 0.9), abs=0.005)


def test_the_hull_tightens_and_rewinds_and_a_bent_target_is_shown(user):
    scene = user.open("envelopes", 0, mode="adaptive")
    page, first = scene.page, scene.page.logs.pieces
    scene.go_to(10_000)
    assert len(page.plain.pieces) > 40
    assert float(figures(scene)["accepted"][0].rstrip("%")) > 99
    user.press("R", "Right")
    scene.tick(1.3)
    user.wait()
    assert page.logs.pieces is first
    assert scene.cards.algorithm.lit >= 2
    user.type(scene.boxes["target"].edit, "t(3)")
    assert scene.run is None
    assert "bends upward near x = 2.2" in scene.cards.sentence.text()
    user.press("Right", "S")
    assert not scene.page.histogram.isVisible()


def test_conditioning_from_0_to_40(user):
    scene = user.open("envelopes", mode="conditioning", a=0.0)
    page = scene.page
    assert [lane._log_acceptance for lane in scene.model.lanes] == pytest.approx(
        [math.log(0.5), math.log(0.76017345053314)], rel=1e-6
    )
    user.type(page.slider.box, "41")
    assert "0 to 40" in page.slider.box.complaint
    user.drag(page.rates, (10, -100), (40.7, -100))
    assert scene.setup.a == 40
    assert [lane._log_acceptance for lane in scene.model.lanes] == pytest.approx(
        [-804.608442013754, math.log(0.999688327035617)], abs=1e-6
    )
    assert "accepts 3.7e-350" in page.lanes[0].heading.figures
    assert scene.cards.times.bars[0].text == "no draw came"
    assert page.histogram.bins.tally.accepted.counts.sum() > 1900


def test_odd_set_ups_give_a_picture_or_a_message(user):
    scene = user.open("envelopes", 10, mode="steps", target="poisson(4)")
    assert "continuous" in scene.cards.sentence.text()
    user.press("V")
    assert (scene.setup.mode, scene.clock.speed) == ("adaptive", 2)
    for setup in [
        EnvelopesSetup("steps", knots=(0.0, 5e-324, 0.0, 1e300), lifts=(0.01,) * 9),
        EnvelopesSetup("sweep", family="uniform", values=(1.0,), view="map"),
        EnvelopesSetup("sweep", family="gamma", values=(1e300, -1e300)),
        EnvelopesSetup("race", proposals=("uniform(50, 60)",) * 6, lane=3),
    ]:
        scene.load(setup)
        user.wait()
        assert scene.page.model.setup == setup


def test_every_example_is_a_set_up():
    examples = [fields for group in gallery("envelopes").values() for fields in group.values()]
    modes = {decode(EnvelopesSetup, fields, "example").mode for fields in examples}
    assert modes == set(envelopes.MODES)


@pytest.mark.parametrize(
    ("setup", "mean"),
    [
        (EnvelopesSetup("race", PARABOLA, proposals=("uniform(0, 1)",)), 0.5),
        (EnvelopesSetup("steps", "gamma(3, 1)", knots=(1.0, 4.0), squeeze=True), 3),
        (EnvelopesSetup("adaptive", "gamma(3, 1)"), 3),
        (EnvelopesSetup("conditioning", a=2.0), 2.37321553282284),
    ],
)
def test_the_specimen_and_the_code_draw_the_target(setup, mean):
    names = {"samplers": samplers}
    exec(envelopes.as_code(setup), names)
    for x in (names["x"], envelopes.specimen(setup).sampler.sample(10_000, rng=1)):
        assert x.mean() == pytest.approx(mean, abs=4 * x.std() / 100)


def test_an_adaptive_run_is_one_history_however_it_is_reached():
    sampler = samplers.AdaptiveRejection("exponential(1)")  # its hull never fills
    played, jumped = AdaptiveRun(sampler, 5), AdaptiveRun(sampler, 5)
    tangents = played.rows(0, 30 * BLOCK).tangents
    assert np.array_equal(np.diff(tangents), played.rows(0, 30 * BLOCK - 1).evaluated)
    for run in (jumped, copy.copy(played), played):
        assert np.array_equal(run.block(20).x, played.rows(20 * BLOCK, 21 * BLOCK).x)
        assert len(run.hull_at(20 * BLOCK)) == tangents[20 * BLOCK]


def test_lanes_stay_in_step_when_time_runs_out():
    sampler = envelopes.specimen(EnvelopesSetup("steps", PARABOLA)).sampler
    run = Lockstep([sampler, sampler], 1, 0)
    tallies = [lane.follow("calls", Evaluations()) for lane in run.lanes]
    for goal in (3 * BLOCK + 5, 7):
        while run.position != goal or run.is_behind():
            run.move_to(goal, 0.0)
            assert run.lanes[0].position == run.lanes[1].position
        assert [follower.tally.count for follower in tallies] == [goal, goal]
