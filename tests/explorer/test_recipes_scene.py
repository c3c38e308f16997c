import csv
from dataclasses import replace
from typing import get_args

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from scipy import stats

import samplers
from explorer.model import recipes, tables
from explorer.model.assets import gallery
from explorer.model.bookmarks import Bookmark
from explorer.model.fields import decode
from explorer.model.recipes import Mode, RecipesSetup
from explorer.model.recipes.betting import BettingModel
from explorer.model.recipes.chain import ChainModel
from explorer.model.recipes.planes import BoxMullerMap, ShearMap
from explorer.model.recipes.reasons import BY_RECIPE, LETTERS
from explorer.model.tallies import Bins
from explorer.pictures.recipes.planes import after
from explorer.pictures.recipes.stages import stage_cards
from explorer.pictures.recipes.wealth import wealth
from explorer.pictures.recording import Recording
from explorer.scenes.recipes.scene import RecipesScene
from samplers.diagnostics import vectors
from samplers.distributions.families.catalogue import FAMILIES
from samplers.methods.recipes.sampler import RECIPES
from tests.samplers import oracles

SHORT = {"games": 20, "repeats": 2000}


def notes(scene):
    return [note.text for note in scene.page.attempt.panel.notes]


def test_the_chain_shows_one_draw_s_numbers_and_counts_every_stage(user, tmp_path):
    scene = user.open("recipes", target="exponential(2)", attempts=20_000)
    u, e, x = (float(text.split(" = ")[1]) for text in notes(scene))
    assert (e, x) == pytest.approx((-np.log(u), e / 2), rel=2e-3, abs=1e-4)
    for symbol, truth in ("u", stats.uniform()), ("e", stats.expon()):
        stage = next(stage for stage in scene.page.model.stages if stage.symbol == symbol)
        recipe = stage.span, stage.bins, False, stage.values
        histogram = scene.player.run.tally(f"stage {symbol}", Bins, *recipe).histogram
        counts = np.append(histogram.counts[:12], 20_000 - histogram.counts[:12].sum())
        chances = np.diff(truth.cdf(histogram.edges[:13]), append=1)
        assert oracles.counts_p(counts, chances) > oracles.LEVEL
    user.go_to(50)
    user.press("Right")
    scene.tick(0.8)
    assert (scene.page.attempt.panel.lit, len(notes(scene))) == (1, 2)
    list(tables.write(scene.page.exported(trace=True), tmp_path / "trace.csv"))
    rows = list(csv.DictReader((tmp_path / "trace.csv").read_text().splitlines()))
    assert (len(rows), float(rows[9]["e"])) == (50, 2 * float(rows[9]["x"]))


def test_recipes_are_chosen_and_mistakes_are_explained(user):
    scene = user.open("recipes", target="gamma(2.5, 1)")
    user.click(scene.page.recipes[1])
    assert "whole number, not 2.5" in scene.page.note.text()
    assert scene.page.recipes[0].isChecked()
    user.press("Up")
    assert (scene.player.run.sampler.name, scene.player.run.sampler.target.mean()) == (
        "exponentials",
        4,
    )
    spans = [stage.span for stage in scene.page.scaled], scene.page.histogram.frame.x
    user.press("Up")
    assert ([stage.span for stage in scene.page.scaled], scene.page.histogram.frame.x) == spans
    user.press("A")
    assert scene.page.scaled[-1].span[1] > spans[0][-1][1]
    good = scene.page.model
    user.type(scene.page.target.edit, "x(1-x), 0<x<1")
    assert "typed by name" in scene.page.target.message.text()
    assert scene.page.model is good


def test_the_planes_show_the_sampler_s_own_draws(user):
    scene = user.open("recipes", mode="box-muller")
    for mode in ("box-muller", "polar"):
        rows = scene.player.run.rows(0, 2000)
        z = scene.page.model.result(rows)[rows.accepted]
        assert scene.setup.mode == mode
        assert z[:, 0] == pytest.approx(rows.x[rows.accepted])
        assert stats.kstest((z**2).sum(axis=1), stats.chi2(2).cdf).pvalue > oracles.LEVEL
        user.press("V")
    user.go_to(3000)
    points, chances = scene.page.model.lattice
    assert chances == pytest.approx(stats.multinomial(10, [0.5, 0.3, 0.2]).pmf(points))
    drawn = scene.player.run.rows(0, 3000).x
    picture = Recording(scene.page.triangle.picture)
    x, y = picture.of("points", "markers")[0].data
    assert set(zip(np.rint(10 * x - 5 * y / 0.866), np.rint(10 * y / 0.866), strict=True)) == {
        *map(tuple, drawn[:, 1:])
    }
    user.press("+")
    assert scene.player.run.rows(0, 1).x.shape == (1, 4)


def test_a_bad_covariance_is_explained_and_the_cloud_is_sheared(user):
    scene = user.open("recipes", mode="shear", variances=(1.0, 4.0))
    box = scene.page.covariance.box
    user.type(box, "3")
    assert "not non-negative definite" in scene.layout.overlay.text()
    assert scene.page.model.exact.cov[0, 1] == 1.1
    user.type(box, "2")
    user.go_to(500)
    assert scene.layout.overlay.isHidden()
    assert ("correlation", "1", "1") in scene.page.figures.figures.rows
    scene.page.shearing.setDuration(200)
    user.qtbot.keyClick(user.window, "S")
    assert scene.setup.shear == 0
    user.qtbot.waitUntil(lambda: scene.setup.shear == 1)


def test_the_betting_game_is_edited_played_and_cancelled(user):
    scene = user.open("recipes", mode="betting", **SHORT)
    page, boxes = scene.page, scene.page.boxes
    assert scene.player.run.position == 20
    assert dict(page.ruins.figures.rows)["Hedge"] == "0 of 2,000"
    assert page.outcome.ruin[0] == pytest.approx(0.5, abs=0.05)
    user.click(page.strategies.buttons["largest"])
    user.go_to(1)
    assert notes(scene)[::3] == ["1,000 of 1,000", "0: ruin"]
    user.type(boxes["heads_chance"], "2")
    assert "from 0 to 1" in boxes["heads_chance"].complaint
    user.type(boxes["least_stake"], "5000")
    assert "above the largest" in scene.layout.overlay.text()
    user.window.stack.visit(Bookmark("recipes", RecipesSetup("betting", games=50, repeats=10**7)))
    user.qtbot.waitUntil(lambda: page.outcome.repeats > 2000 if page.outcome else False)
    user.qtbot.mouseClick(page.task.stop, Qt.MouseButton.LeftButton)
    assert page.status.text() == f"Cancelled after {page.outcome.repeats:,} repeats"
    assert page.outcome.repeats < 10**7
    assert page.again.isVisible()


def test_any_set_up_gives_a_picture_or_a_message_and_comes_back(user):
    scene = user.open("recipes", attempts=700)
    first = notes(scene), scene.page.figures.figures.rows
    for fields, refused in [
        ({"target": "binomial(0, 1)", "recipe": "nonsense"}, False),
        ({"target": "gamma(0.001)"}, True),
        ({"mode": "multinomial", "weights": (0.0, 1.0)}, False),
        ({"mode": "dirichlet", "alpha": ()}, True),
        ({"mode": "dirichlet", "alpha": (0.01, 1e6, 0.01)}, False),
        ({"mode": "multinomial", "weights": (0.0, 0.0)}, True),
        ({"mode": "shear", "variances": (0.0, 0.0), "covariance": 0.0}, False),
        ({"mode": "betting", "start": 0.01, "games": 1, "repeats": 2, "heads_chance": 0.0}, False),
        ({}, False),
    ]:
        user.window.stack.visit(Bookmark("recipes", RecipesSetup(**fields), 700))
        user.wait()
        assert bool(scene.error) == refused, fields
        assert scene.modes.buttons[scene.setup.mode].isChecked()
        messages = [scene.layout.overlay, *(box.message for box in scene.page.bind.boxes.values())]
        assert any(message.isVisible() for message in messages) == refused
    assert (notes(scene), scene.page.figures.figures.rows) == first


def test_every_example_is_told_in_full():
    for group in gallery("recipes").values():
        for title, fields in group.items():
            setup = replace(decode(RecipesSetup, fields, title), **SHORT)
            model = getattr(RecipesScene.pages[setup.mode], "model_type", BettingModel)(setup)
            stages = getattr(model, "stages", ())
            assert not getattr(model, "note", ""), title
            assert len({stage.place for stage in stages}) == len(stages), title
    assert BY_RECIPE.keys() == {(family, name) for family in RECIPES for name in RECIPES[family]}
    assert all(len(LETTERS[name]) == len(FAMILIES[name].parameters) for name in RECIPES)


@pytest.mark.parametrize("mode", get_args(Mode))
def test_the_code_and_the_pinned_sampler_draw_what_the_scene_does(mode):
    setup, names = RecipesSetup(mode=mode, games=2), {"samplers": samplers}
    exec(recipes.as_code(setup), names)
    if mode == "betting":
        assert oracles.share_p(names["x"] < 500, 0.25) > oracles.LEVEL
        with pytest.raises(samplers.InputError, match="no known distribution"):
            recipes.to_pin(setup)
        return
    first, target = names["x"].reshape(10_000, -1)[:, 0], recipes.to_pin(setup).sampler.target
    assert first.mean() == pytest.approx(target.mean(), abs=0.04 * target.var() ** 0.5)
    assert first.var() == pytest.approx(target.var(), rel=0.07)


def test_the_contours_are_level_lines_of_the_density():
    alpha = np.array([2.0, 3.0, 5.0])
    x, y = vectors.contours(alpha, samplers.Dirichlet(alpha).sample(2000, rng=1))[:, :2].T
    third = y / vectors.CORNERS[2, 1]
    heights = np.sort(stats.dirichlet(alpha).logpdf([1 - x - third / 2, x - third / 2, third]))
    assert np.sum(np.diff(heights) > 0.15) == 4


def test_pointing_at_the_square_rings_the_place_that_it_goes_to(user):
    page = user.open("recipes", mode="box-muller", attempts=0).page
    pixel = QPointF(*page.before.frame.pixel(np.exp(-2), 0.25)).toPoint()
    user.qtbot.mouseMove(page.before, pixel)
    user.wait()
    z = page.after.accessibleDescription().split("z = (")[1].split(")")[0].replace("−", "-")
    assert [float(value) for value in z.split(", ")] == pytest.approx([0, 2], abs=0.05)


@pytest.mark.parametrize("attempts", [3, 5000])
def test_a_stage_s_bars_are_whole_and_on_the_scale_of_its_curve(attempts):
    model = ChainModel(RecipesSetup(target="uniform(2, 5)"))
    model.run.move_to(attempts)
    drawn = Recording(stage_cards(model, model.stages, model.run.moment))
    for bars, curve in zip(
        drawn.of("stage histograms", "boxes"), drawn.of("exact", "line"), strict=True
    ):
        _, _, floor, top = bars.data
        assert curve.data[1] == pytest.approx(top.mean())  # both have area 1
        assert drawn.frame.box.top < top.min() < floor[0]


def test_the_grids_go_where_the_maps_take_them():
    rings = Recording(after(BoxMullerMap(RecipesSetup("box-muller")))).of("grid", "line")
    for u, ring in zip((0.25, 0.5, 0.75), rings, strict=False):
        assert np.hypot(*ring.data) == pytest.approx(stats.rayleigh.isf(u), rel=1e-3)
    model = ShearMap(setup := RecipesSetup("shear"))
    assert np.hypot(*Recording(after(model, 0)).of("grid", "line")[1].data) == pytest.approx(
        2, 1e-3
    )
    normal = stats.multivariate_normal(setup.mean, setup.cov())
    ellipse = np.transpose(Recording(after(model)).of("grid", "line")[1].data)
    assert normal.logpdf(setup.mean) - normal.logpdf(ellipse) == pytest.approx(2, rel=2e-3)


def test_the_hedge_s_paths_gain_one_of_its_two_paybacks():
    model = BettingModel(RecipesSetup("betting", games=1))
    paths = Recording(wealth(model, "hedge", 0, True, None)).of("players", "line")
    assert {round(10 ** path.data[1][-1]) for path in paths} == {1000, 50_000}


def test_an_attempt_that_fades_out_is_that_of_its_own_recipe(user):
    scene = user.open("recipes", attempts=5, calm=True, target="normal(0, 1)")
    old = scene.page.stages.picture
    scene.change(target="exponential(1)")
    user.wait()
    user.go_to(5)
    pins, *_ = Recording(old).of("attempt", "markers")
    assert len(pins.data[0]) == 6  # u₁, u₂, r, θ, z and x
