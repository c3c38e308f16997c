import csv
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from scipy import stats

import samplers
from explorer.launch import settle
from explorer.model import recipes, tables
from explorer.model.assets import gallery
from explorer.model.fields import decode
from explorer.model.recipes import MODES, RecipesSetup
from explorer.model.stories.reasons import BY_RECIPE, LETTERS
from samplers.diagnostics import vectors
from samplers.distributions.families.catalogue import FAMILIES
from samplers.methods.recipes.sampler import RECIPES
from tests.samplers import oracles

SHORT = {"games": 20, "repeats": 2000}


def notes(scene):
    return [note.text for note in scene.algorithm.notes]


def test_the_chain_shows_one_draw_s_numbers_and_counts_every_stage(user, tmp_path):
    scene = user.open("recipes", target="exponential(2)", attempts=20_000)
    u, e, x = (float(text.split(" = ")[1]) for text in notes(scene))
    assert (e, x) == pytest.approx((-np.log(u), e / 2), rel=2e-3, abs=1e-4)
    for symbol, truth in ("u", stats.uniform()), ("e", stats.expon()):
        histogram = scene.chain.stages.counts[symbol].tally.histogram
        counts = np.append(histogram.counts[:12], 20_000 - histogram.counts[:12].sum())
        chances = np.diff(truth.cdf(histogram.edges[:13]), append=1)
        assert oracles.counts_p(counts, chances) > oracles.LEVEL
    scene.go_to(50)
    user.press("Right")
    scene.tick(0.8)
    assert (scene.algorithm.lit, len(notes(scene))) == (1, 2)
    list(tables.write(scene.exported(trace=True), tmp_path / "trace.csv"))
    rows = list(csv.DictReader((tmp_path / "trace.csv").read_text().splitlines()))
    assert (len(rows), float(rows[9]["e"])) == (50, 2 * float(rows[9]["x"]))


def test_recipes_are_chosen_and_mistakes_are_explained(user):
    scene = user.open("recipes", target="gamma(2.5, 1)")
    user.click(scene.chain.recipes[1])
    assert "whole number, not 2.5" in scene.chain.note.text()
    assert scene.chain.recipes[0].isChecked()
    user.press("Up")
    assert (scene.run.sampler.name, scene.run.sampler.target.mean()) == ("exponentials", 4)
    spans = [stage.span for stage in scene.model.stages], scene.chain.histogram.frame.x
    user.press("Up")
    assert ([stage.span for stage in scene.model.stages], scene.chain.histogram.frame.x) == spans
    good = scene.model
    user.type(scene.chain.target.edit, "x(1-x), 0<x<1")
    assert "typed by name" in scene.chain.target.message.text()
    assert scene.model is good


def test_the_planes_show_the_sampler_s_own_draws(user):
    scene = user.open("recipes", mode="box-muller")
    for mode in ("box-muller", "polar"):
        rows = scene.run.rows(0, 2000)
        z = scene.model.result(rows)[rows.accepted]
        assert scene.setup.mode == mode
        assert z[:, 0] == pytest.approx(rows.x[rows.accepted])
        assert stats.kstest((z**2).sum(axis=1), stats.chi2(2).cdf).pvalue > oracles.LEVEL
        user.press("V")
    scene.go_to(3000)
    points, chances = scene.model.lattice
    assert chances == pytest.approx(stats.multinomial(10, [0.5, 0.3, 0.2]).pmf(points))
    drawn = scene.run.rows(0, 3000).x
    assert scene.simplex.lattice.tally.counts[5, 3] == np.sum((drawn == [5, 3, 2]).all(axis=1))
    user.press("+")
    assert scene.run.rows(0, 1).x.shape == (1, 4)


def test_a_bad_covariance_is_explained_and_the_cloud_is_sheared(user, monkeypatch):
    scene = user.open("recipes", mode="shear", variances=(1.0, 4.0))
    box = next(s.box for n, s in scene.plane.sliders.items() if n.field == "covariance")
    user.type(box, "3")
    assert "not non-negative definite" in scene.plane.message.text()
    assert scene.model.exact[1][0, 1] == 1.1
    user.type(box, "2")
    scene.go_to(500)
    assert scene.plane.message.isHidden()
    assert ("correlation", "1", "1") in scene.figures.rows
    monkeypatch.setattr("explorer.scenes.recipes.plane._SHEAR_SECONDS", 0.1)
    scene.plane.start()
    z = scene.run.rows(0, 9).z
    assert scene.model.image(z, scene.setup.shear) == pytest.approx(z)
    user.qtbot.waitUntil(lambda: scene.setup.shear == 1)


def test_the_betting_game_is_edited_played_and_cancelled(user):
    scene = user.open("recipes", mode="betting", **SHORT)
    page, boxes = scene.betting, {n.field: box for n, box in scene.betting.boxes.items()}
    assert scene.run.position == 20
    assert dict(page.ruins.rows)["Hedge"] == "0 of 2,000"
    assert page.outcome.ruin[0] == pytest.approx(0.5, abs=0.05)
    user.click(page.strategies.buttons["largest"])
    scene.go_to(1)
    assert notes(scene)[::3] == ["1,000 of 1,000", "0: ruin"]
    user.type(boxes["heads_chance"], "2")
    assert "from 0 to 1" in boxes["heads_chance"].complaint
    user.type(boxes["least_stake"], "5000")
    assert "above the largest" in page.message.text()
    scene.load(RecipesSetup(mode="betting", games=50, repeats=10**7))
    user.qtbot.waitUntil(lambda: page.outcome.repeats > 2000 if page.outcome else False)
    user.qtbot.mouseClick(page.task.stop, Qt.MouseButton.LeftButton)
    assert page.status.text() == f"Cancelled after {page.outcome.repeats:,} repeats"
    assert page.outcome.repeats < 10**7
    assert page.again.isVisible()


def test_any_set_up_gives_a_picture_or_a_message_and_comes_back(user):
    scene = user.open("recipes", attempts=700)
    first = notes(scene), scene.figures.rows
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
        scene.load(RecipesSetup(**fields))
        settle(scene)
        scene.go_to(700)
        user.wait()
        assert bool(scene.error) == refused, fields
        assert scene.modes.buttons[scene.setup.mode].isChecked()
        assert (scene.page.message.isVisible() or scene.chain.target.message.isVisible()) == refused
    assert (notes(scene), scene.figures.rows) == first


def test_every_example_is_told_in_full():
    for group in gallery("recipes").values():
        for title, fields in group.items():
            story = recipes.prepare(replace(decode(RecipesSetup, fields, title), **SHORT), {})
            assert not getattr(story, "note", ""), title
            assert len({stage.place for stage in story.stages}) == len(story.stages), title
    assert BY_RECIPE.keys() == {(family, name) for family in RECIPES for name in RECIPES[family]}
    assert all(len(LETTERS[name]) == len(FAMILIES[name].parameters) for name in RECIPES)


@pytest.mark.parametrize("mode", MODES)
def test_the_code_and_the_specimen_draw_what_the_scene_does(mode):
    setup, names = RecipesSetup(mode=mode, games=2), {"samplers": samplers}
    exec(recipes.as_code(setup), names)
    if mode == "betting":
        assert oracles.share_p(names["x"] < 500, 0.25) > oracles.LEVEL
        with pytest.raises(samplers.InputError, match="no known distribution"):
            recipes.specimen(setup)
        return
    first, target = names["x"].reshape(10_000, -1)[:, 0], recipes.specimen(setup).sampler.target
    assert first.mean() == pytest.approx(target.mean(), abs=0.04 * target.var() ** 0.5)
    assert first.var() == pytest.approx(target.var(), rel=0.07)


def test_the_contours_are_level_lines_of_the_density():
    alpha = np.array([2.0, 3.0, 5.0])
    x, y = vectors.contours(alpha, samplers.Dirichlet(alpha).sample(2000, rng=1))[:, :2].T
    third = y / vectors.CORNERS[2, 1]
    heights = np.sort(stats.dirichlet(alpha).logpdf([1 - x - third / 2, x - third / 2, third]))
    assert np.sum(np.diff(heights) > 0.15) == 4
