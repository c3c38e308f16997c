import csv
import io

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

from explorer.model.assets import gallery


def test_a_click_selects_a_layer_and_the_arrows_walk(user):
    scene = user.open("ziggurat", layers=6)
    user.drag(scene.stage, (0.3, 0.95), (0.3, 0.95))
    assert scene.row == 5
    user.press("Down")
    rows = scene.run.rows(0, 2000)
    assert dict(scene.cards.layer.rows)["observed"] == str(np.sum(rows.layer == 4))
    assert dict(scene.cards.layer.rows)["area"] == "0.2409"


@pytest.mark.parametrize("target", ["exp(-x^2/2)", "gamma(3)", "cauchy(0, 1)"])
def test_each_layer_s_paths_match_their_shares(user, target):
    scene = user.open("ziggurat", attempts=400_000, target=target)
    parts, counts = scene.model.anatomy, scene.counts.tally.table
    expected = 400_000 * parts.chance[:, None] * parts.shares
    assert np.all(np.abs(counts - expected) <= 4.5 * np.sqrt(expected))


def test_building_shows_the_residual_and_solves(user):
    scene = user.open("ziggurat", layers=6)
    user.click(scene.modes.buttons["build"])
    user.type(scene.r.box, "2.2")
    assert "0.0760819" in scene.cards.recipe.notes[3].text
    user.drag(scene.stage, (2.2, 0.2), (2.05, 0.2))
    assert scene.stage.trial.residual < 0
    scene._solving.setInterval(0)
    user.click(scene.solve)
    user.qtbot.waitUntil(lambda: not scene._solving.isActive())
    assert scene.stage.trial.r == pytest.approx(2.17605944054792, abs=1e-9)
    assert len(scene.residual.trail) > 5


def test_the_tail_view_runs_marsaglia_s_method_at_any_r(user):
    scene = user.open("ziggurat")
    user.press("V", "V")
    user.type(scene.r.box, "3.9")
    scene.go_to(100_000)
    assert scene.tail_summary.tally.moments.count / 1e5 == pytest.approx(0.944226, abs=0.003)
    user.press("V")
    assert scene.run.sampler is scene.model.sampler


def test_the_layer_table_is_copied_and_saved(user, tmp_path):
    scene = user.open("ziggurat", layers=6)
    user.click(scene.cards.copy)
    user.click(scene.cards.save)
    user.choose_file(tmp_path / "t.csv")
    saved = (tmp_path / "t.csv").read_text()
    assert QApplication.clipboard().text() == saved.replace(",", "\t")
    table = list(csv.DictReader(io.StringIO(saved)))
    assert [float(row["area"]) for row in table] == pytest.approx([0.240941329415319] * 6)
    assert sum(int(row["observed"]) for row in table) == 2000


def test_two_modes_are_refused_beside_the_box(user):
    scene = user.open("ziggurat")
    user.type(scene.boxes["target"].edit, "dnorm(x) + dnorm(x, 5, 1)")
    assert "auto" in scene.boxes["target"].message.text()
    assert scene.run.position == 2000


def test_every_example_plays_and_each_kind_takes_every_mode(user):
    scene = user.open("ziggurat")
    for group in gallery("ziggurat").values():
        for index, fields in enumerate(group.values(), 1):
            scene.open_example(fields)
            user.wait()
            if index == len(group):
                user.press("H", "M", "V", "Up", "V", "Down", "V")
            scene.go_to(1000)
            assert (scene.error, scene.counts.tally.table.sum()) == (None, 1000), fields
