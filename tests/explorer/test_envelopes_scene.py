import math

import numpy as np
import pytest
from PySide6.QtCore import Qt

import samplers
from explorer.model import envelopes, following
from explorer.model.assets import gallery
from explorer.model.envelope_runs import AdaptiveRun, Lockstep
from explorer.model.envelopes import EnvelopesSetup
from explorer.model.fields import decode
from explorer.model.playback import BLOCK
from explorer.model.tallies import Bins, proposed_values
from explorer.scenes.envelopes.scene import EnvelopesScene
from samplers.envelopes import verdict_of

PARABOLA = "6x(1-x), 0<x<1"


def log_acceptances(page):
    return [verdict_of(lane.envelope).log_acceptance for lane in page.model.lanes]


def test_the_race_plays_four_proved_lanes_on_one_clock_and_edits_one(user):
    scene = user.open("envelopes", 0)
    user.press("Space")
    scene.tick(0.3)
    race = scene.page
    assert {run.position for run in race.model.run.lanes} == {36}
    assert race.model.texts[:2] == ["cauchy(0, 1)", "laplace(0, 1)"]
    assert [lane.heading.verdict.status for lane in race.lanes] == ["proved"] * 4
    assert "c = 1.3155  ·  accepts 76.0%" in race.lanes[1].heading.figures
    assert len(race.seconds) == 4
    assert all(1e-9 < seconds < 1e-3 for seconds in race.seconds)

    user.click(race.lanes[1].heading)
    assert race.box.edit.text() == "laplace(0, 1)"
    user.type(race.box.edit, "normal(0, 0.8)")
    assert race.lanes[1].heading.verdict.status == "unbounded"
    assert race.times.bars[1].text == "wrong draws"
    model = race.model
    user.type(race.box.edit, "poisson(3)")
    assert "continuous" in race.box.message.text()
    assert race.model is model
    assert not race.lanes[0].heading.isEnabled()
    user.press("Escape", "Shift+W", "Del")
    assert race.model.texts == [*model.texts[:2], model.texts[3]]
    assert not race.lanes[3].isVisible()


def test_dragging_on_the_sweep_moves_the_envelope_and_a_click_finds_the_best(user):
    scene = user.open("envelopes", mode="sweep", target="gamma(3, 1)", family="exponential")
    page, plot = scene.page, scene.page.landscape
    assert len(page.grid.logs) >= 100
    user.drag(plot, (0.2, 4), (0.6, 4))
    (rate,) = scene.setup.values
    assert rate == pytest.approx(0.6, abs=0.01)
    assert page.model.sampler.envelope.c == pytest.approx(2 / (math.e**2 * rate * (1 - rate) ** 2))
    assert not page.best.isChecked()
    user.type(page.sliders[0].box, "-1")
    assert "rate must be from" in page.sliders[0].box.complaint
    user.type(page.sliders[0].box, "1.2")
    assert page.cards.verdict.verdict.status == "unbounded"
    ring = 1 / 3, 27 / 2 / math.e**2
    user.drag(plot, ring, ring)
    assert page.model.sampler.envelope.c == pytest.approx(ring[1])
    assert page.best.isChecked()
    user.qtbot.keySequence(plot, "Shift+W")  # hides the plot, which has the focus
    assert (scene.setup.view, user.window.focusWidget()) == ("ranking", None)
    page.ranking.stop()


def test_the_map_takes_two_parameters_and_the_ranking_gives_reasons(user):
    scene = user.open("envelopes", mode="sweep", family="normal", target="laplace(0, 1), abs(x)<2")
    page = scene.page
    user.press("Shift+W")
    assert page.grid.logs.ndim == 2
    user.drag(page.landscape, (0, 1), (0.5, 1.5))
    assert scene.setup.values == pytest.approx((0.5, 1.5), abs=0.03)

    user.open("envelopes", mode="sweep", target="poisson(4)", family="geometric", view="ranking")
    bars = {bar.name: bar.text for bar in page.ranking.bars}
    assert next(iter(bars.items())) == ("poisson", "100.0%")
    assert bars["geometric"] == "41.9%"
    assert bars["bernoulli"] == "✕ zero for x > 1"
    first = page.ranking.box_of(0).center().toPoint()
    user.qtbot.mouseClick(page.ranking, Qt.MouseButton.LeftButton, pos=first)
    user.wait()
    assert (scene.setup.family, page.model.values) == ("poisson", (4,))


def test_the_ranking_can_be_cancelled(user):
    scene = user.open("envelopes", mode="sweep", family="uniform")
    page = scene.page
    user.qtbot.mouseClick(page.views.buttons["ranking"], Qt.MouseButton.LeftButton)
    user.qtbot.waitUntil(page.ranking.task.isVisible)
    user.click(page.ranking.task.stop)
    assert page.ranking.bars[-1].text == "not tried: cancelled"
    assert len(page.ranking.entries) < 17


def test_knots_are_added_dragged_refined_and_removed(user):
    scene = user.open("envelopes", mode="steps", target=PARABOLA, knots=())
    page, stage = scene.page, scene.page.stage
    assert user.figures(page.figures)["accepted"][1] == "66.7%"
    user.drag(stage, (0.3, 0.5), (0.3, 0.5))
    user.drag(stage, (0.3, 0.5), (0.2, 0.5))
    (knot,) = scene.setup.knots
    area = knot * 6 * knot * (1 - knot) + (1 - knot) * 1.5
    assert knot == pytest.approx(0.2, abs=0.005)
    assert math.exp(page.steps.log_area) == pytest.approx(area)
    user.drag(stage, (0.6, 1.5), (0.6, 1.2))
    assert page.verdict.verdict.status == "violated"
    user.click(page.verdict.fix)
    assert page.verdict.verdict.status == "proved"
    user.click(page.refine)
    assert scene.setup.knots[1] > 0.7
    assert math.exp(page.steps.log_area) < area - 0.1
    user.press("Q")
    saved = np.count_nonzero(~page.model.run.rows(0, 2000).evaluated)
    assert saved > 500
    assert user.figures(page.figures)["calls saved"][0] == f"{saved:,}"
    user.press("Del")
    assert scene.setup.knots == (knot,)
    stage.clicked.emit(0.9, 0.2)
    page.draw(fit=False)
    stage.grab()  # painted before the new knot's model has come
    user.wait()
    assert scene.setup.knots == pytest.approx((knot, 0.9), abs=0.005)


def test_the_hull_tightens_and_rewinds_and_a_bent_target_is_shown(user):
    scene = user.open("envelopes", 0, mode="adaptive")
    page, first = scene.page, scene.page.hull
    user.go_to(10_000)
    assert len(page.hull) > 40
    assert float(user.figures(page.figures)["accepted"][0].rstrip("%")) > 99
    user.press("R", "Right")
    scene.tick(1.3)
    user.wait()
    assert page.hull is first
    assert page.attempt.panel.lit >= 2
    user.type(page.bind.boxes["target"].edit, "t(3)")
    assert user.player.run is None
    assert "bends upward near x = 2.2" in scene.page.reason.text()
    user.press("Right", "S")
    assert not scene.page.histogram.isVisible()


def test_conditioning_from_0_to_40(user):
    scene = user.open("envelopes", mode="conditioning", a=0.0)
    page = scene.page
    assert log_acceptances(page) == pytest.approx(
        [math.log(0.5), math.log(0.76017345053314)], rel=1e-6
    )
    user.type(page.slider.box, "41")
    assert "0 to 40" in page.slider.box.complaint
    user.drag(page.rates, (10, -100), (40.7, -100))
    assert scene.setup.a == 40
    assert log_acceptances(page) == pytest.approx(
        [-804.608442013754, math.log(0.999688327035617)], abs=1e-6
    )
    assert "accepts 3.7e−350" in page.lanes[0].heading.figures
    assert page.times.bars[0].text == "no draw came"
    assert page.histogram.picture.elements[0].counted(page.histogram.frame).counts.sum() > 1900


def test_odd_set_ups_give_a_picture_or_a_message(user):
    scene = user.open("envelopes", 10, mode="steps", target="poisson(4)")
    assert "continuous" in scene.page.reason.text()
    user.press("V")
    assert (scene.setup.mode, user.player.clock.speed) == ("adaptive", 2)
    for setup in [
        EnvelopesSetup("steps", knots=(0.0, 5e-324, 0.0, 1e300), lifts=(0.01,) * 9),
        EnvelopesSetup("sweep", family="uniform", values=(1.0,), view="map"),
        EnvelopesSetup("sweep", family="gamma", values=(1e300, -1e300)),
        EnvelopesSetup("race", proposals=("uniform(50, 60)",) * 6, lane=3),
    ]:
        user.open("envelopes", 10, **vars(setup))
        assert (scene.error, scene.page.made_from) == (None, setup)


def test_a_refused_target_from_another_scene_offers_the_last_one(user, monkeypatch):
    monkeypatch.setattr(following, "FOLLOWERS", ("rejection", "envelopes"))
    scene = user.open("envelopes", 10, mode="adaptive", target="gamma(3, 1)")
    rejection = user.open("rejection", 10)
    user.type(user.page.bind.boxes["target"].edit, "t(3)")
    user.open("envelopes", 10)
    assert "bends upward" in scene.page.reason.text()
    user.click(scene.page.bind.boxes["target"].offer)
    assert (scene.setup.target, scene.page.histogram.isVisible()) == ("gamma(3, 1)", True)
    user.open("rejection", 10)
    assert rejection.setup.target == "t(3)"


def test_sliding_the_target_keeps_the_proposals_and_typing_one_does_not(user):
    scene = user.open("envelopes", 10, target="poisson(4)")
    box, texts = scene.page.bind.boxes["target"], scene.page.model.texts
    next(iter(box.sliders.values())).slid.emit(4.5)
    user.wait()
    assert (scene.setup.target, scene.page.model.texts) == ("poisson(4.5)", texts)
    user.type(box.edit, "poisson(2)")
    assert scene.setup.proposals == ()


def test_a_useless_lane_says_so(user):
    page = user.open("envelopes", 10, proposals=("laplace(0, 1)", "cauchy(0, 1e10)")).page
    said = ["useless" in lane.heading.accessibleName() for lane in page.lanes[:2]]
    assert said == [False, True]


def test_every_example_is_a_set_up():
    examples = [fields for group in gallery("envelopes").values() for fields in group.values()]
    modes = {decode(EnvelopesSetup, fields, "example").mode for fields in examples}
    assert modes == set(EnvelopesScene.pages)


@pytest.mark.parametrize(
    ("setup", "mean"),
    [
        (EnvelopesSetup("race", PARABOLA, proposals=("uniform(0, 1)",)), 0.5),
        (EnvelopesSetup("sweep", "gamma(3, 1)", family="exponential"), 3),
        (EnvelopesSetup("steps", "gamma(3, 1)", knots=(1.0, 4.0), squeeze=True), 3),
        (EnvelopesSetup("adaptive", "gamma(3, 1)"), 3),
        (EnvelopesSetup("conditioning", a=2.0), 2.37321553282284),
    ],
)
def test_the_pinned_sampler_and_the_code_draw_the_target(setup, mean):
    names = {"samplers": samplers}
    exec(envelopes.as_code(setup), names)
    for x in (names["x"], envelopes.to_pin(setup).sampler.sample(10_000, rng=1)):
        assert x.mean() == pytest.approx(mean, abs=4 * x.std() / 100)


def test_an_adaptive_run_is_one_history_however_it_is_reached():
    sampler = samplers.AdaptiveRejection("exponential(1)")  # its hull never fills
    played, jumped = AdaptiveRun(sampler, 5), AdaptiveRun(sampler, 5)
    tangents, x = played.rows(0, 30 * BLOCK).tangents, played.rows(0, 30 * BLOCK).x
    assert np.array_equal(np.diff(tangents), played.rows(0, 30 * BLOCK - 1).evaluated)
    for run in (jumped, played.apart(), played):
        assert np.array_equal(run.rows(20 * BLOCK, 21 * BLOCK).x, x[20 * BLOCK : 21 * BLOCK])
        assert len(run.hull_at(20 * BLOCK)) == tangents[20 * BLOCK]


def test_lanes_stay_in_step_when_time_runs_out():
    sampler = envelopes.to_pin(EnvelopesSetup("steps", PARABOLA)).sampler
    run = Lockstep([sampler, sampler], 1)

    def counts():
        recipe = (0, 1), 2, False, proposed_values
        return [lane.tally("all", Bins, *recipe).histogram.counts.sum() for lane in run.lanes]

    assert counts() == [0, 0]
    for goal in (3 * BLOCK + 5, 7):
        while run.position != goal or run.is_behind():
            run.move_to(goal, 0.0)
            assert run.lanes[0].position == run.lanes[1].position
        assert counts() == [goal, goal]
