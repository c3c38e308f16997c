import csv
import io
import math

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication
from scipy import stats

from explorer.model import ziggurat
from explorer.model.assets import gallery
from explorer.model.ziggurat import ZigguratSetup
from explorer.model.ziggurat_figures import counts_of
from explorer.pictures.recording import Recording
from explorer.pictures.ziggurat.building import layer_by_layer
from explorer.pictures.ziggurat.drawing import layers_with_draws
from explorer.pictures.ziggurat.stage import Stage

R, V = 2.17605944054792, 0.240941329415319
"""For six layers over exp(−x²/2)."""


def drawn(attempts=0, **fields):
    model = ziggurat.prepare_draws(ZigguratSetup(**fields), True)
    model.run.move_to(attempts)
    return model


def test_a_click_selects_a_layer_and_the_arrows_walk(user):
    page = user.open("ziggurat", layers=6).page
    user.drag(page.stage, (0.3, 0.95), (0.3, 0.95))
    assert user.figures(page.layer)["on show"] == ["layer 5"]
    user.press("Down")
    rows = user.player.run.rows(0, 2000)
    assert user.figures(page.layer)["observed"] == [str(np.sum(rows.layer == 4))]
    assert user.figures(page.layer)["area"] == ["0.2409"]
    user.press("Ctrl+Up")
    assert page.stage.frame.x == page.histogram.frame.x


@pytest.mark.parametrize("target", ["exp(-x^2/2)", "gamma(3)", "cauchy(0, 1)"])
def test_each_layer_s_paths_match_their_shares(target):
    model = drawn(target=target)
    counts_of(model.run, model.layers)
    model.run.move_to(400_000)
    expected = 400_000 * model.layers.chance[:, None] * model.layers.shares
    assert np.all(np.abs(counts_of(model.run, model.layers) - expected) <= 4.5 * np.sqrt(expected))


def test_points_stand_at_their_true_x_on_the_right_side_of_f():
    model = drawn(3000, target="gamma(3, 1)")
    seen = Recording(layers_with_draws(model.run, Stage(model.layers, False)))
    for colour in ("accepted", "target", "fault"):
        x, y = seen.of("points", "markers", colour)[0].data
        assert len(x) > 10
        assert np.all((y < stats.gamma(3).pdf(x)) == (colour != "fault"))


def test_the_base_is_drawn_as_a_rectangle_of_area_v():
    model = drawn(layers=6)
    seen = Recording(layers_with_draws(model.run, Stage(model.layers, False)))
    x, y = seen.of("base width", "line")[0].data
    assert (x[0], x[1] * y[1]) == pytest.approx((R, V))


def test_spread_evenly_all_of_256_layers_are_as_thick():
    model = drawn(layers=256, target="gamma(3, 1)")
    seen = Recording(layers_with_draws(model.run, Stage(model.layers, False, "spread")))
    _, _, low, high = seen.of("cores", "boxes")[0].data
    assert high - low == pytest.approx(np.ones(512))


def test_the_outline_and_the_magnifier_follow_the_attempt_that_is_acted_out(user):
    page = user.open("ziggurat", attempts=0, layers=6, selected=0).page
    rows, layers = user.player.run.rows(0, 200), page.model.layers
    index = int(np.flatnonzero((rows.path == 1) & (rows.x < 0))[0])
    user.go_to(index)
    user.press("Right")
    lit, marks = [], []
    while user.player.clock.stepping:
        lit.append(page.attempt.panel.lit)
        seen = Recording(page.stage.picture)
        assert seen.of("magnifier", "line")[0].data[1].min() == layers.bottom[rows.layer[index]]
        marks += [stroke.data[0][0] for stroke in seen.of("attempt", "markers")]
        user.scene.tick(0.1)
    assert list(dict.fromkeys(lit)) == [0, 1, 2, 3, 4]
    assert (marks[0], marks[-1]) == pytest.approx((-rows.x[index], rows.x[index]))
    lens = seen.of("magnifier", "markers")[-1]
    assert lens.frame.sees(*np.ravel(lens.data))


@pytest.mark.parametrize(("r", "words"), [(2.4, "too large"), (2.15, "too small"), (R, "right")])
def test_what_is_left_at_the_top_is_a_rectangle(r, words):
    layers = drawn(layers=6).layers
    seen = Recording(layer_by_layer(Stage(layers, True), layers.trial(r), 6))
    v, edge = r * math.exp(-r * r / 2) + math.sqrt(2 * math.pi) * stats.norm.sf(r), r
    for _ in range(4):
        height = math.exp(-edge * edge / 2) + v / edge
        edge = math.sqrt(-2 * math.log(height))
    assert np.ravel(seen.of("top layer", "boxes")[0].data) == pytest.approx([0, edge, height, 1])
    assert words in seen.of("top layer", "text")[0].text


def test_building_goes_layer_by_layer_and_bisection_closes_the_gap(user):
    scene = user.open("ziggurat", layers=6)
    user.click(scene.modes.buttons["build"])
    page = scene.page
    user.press("Right", "Right", "Right")
    assert page.standing == 2
    assert [note.text for note in page.recipe.panel.notes][1::2] == [
        "v = 0.240941",
        "f⁻¹(0.2044) = 1.782",
    ]
    user.press("Left", "Left", "Left")
    user.type(page.r.box, "2.2")
    assert page.standing == 6
    assert "0.0760819" in page.recipe.panel.notes[4].text
    user.drag(page.stage, (2.2, 0.2), (2.05, 0.2))
    assert page.trial.residual < 0
    page.solving.setInterval(0)
    user.click(page.solve)
    user.qtbot.waitUntil(lambda: not page.solving.isActive())
    assert page.trial.r == pytest.approx(R, abs=1e-9)
    assert abs(page.trail[-1][1]) < abs(page.trail[0][1]) / 50


def test_the_tail_view_runs_marsaglia_s_method_at_any_r(user):
    scene = user.open("ziggurat")
    user.press("V", "V")
    user.type(scene.page.r.box, "3.9")
    user.go_to(100_000)
    assert user.player.run.rows(0, 100_000).accepted.mean() == pytest.approx(0.944226, abs=0.003)
    user.press("V")
    assert user.player.run.sampler is scene.page.model.layers.sampler


def test_the_layer_table_is_copied_and_saved(user, tmp_path):
    page = user.open("ziggurat", layers=6).page
    user.press("C", "T")
    user.choose_file(tmp_path / "t.csv")
    saved = (tmp_path / "t.csv").read_text()
    assert QApplication.clipboard().text() == saved.replace(",", "\t")
    table = list(csv.DictReader(io.StringIO(saved)))
    assert [float(row["area"]) for row in table] == pytest.approx([V] * 6)
    assert sum(int(row["observed"]) for row in table) == page.model.run.position == 2000


def test_two_modes_are_refused_beside_the_box(user):
    box = user.open("ziggurat").page.bind.boxes["target"]
    user.type(box.edit, "dnorm(x) + dnorm(x, 5, 1)")
    assert "auto" in box.message.text()
    assert user.player.run.position == 2000


def test_every_example_plays_and_each_kind_takes_every_mode(user):
    scene = user.open("ziggurat")
    for group in gallery("ziggurat").values():
        for index, fields in enumerate(group.values(), 1):
            scene.examples.choose(fields)
            user.wait()
            if index == len(group):
                user.press("H", "M", "S", "V", "Up", "V", "Down", "V")
            user.go_to(1000)
            counts = counts_of(scene.page.model.run, scene.page.model.layers)
            assert (scene.error, counts.sum()) == (None, 1000), fields
