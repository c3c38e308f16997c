"""Curves that are pasted, dropped or drawn; and the posterior's tables and improper priors."""

import json

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

import samplers
from explorer.model import catalogue, curves, saved
from explorer.model.bookmarks import Bookmark
from explorer.model.posterior import prepare
from explorer.model.scripts import script_for
from explorer.model.sketch import Sketch
from explorer.model.work import described, work_in
from explorer.notebook.showing import place_of
from explorer.widgets.sketch_pad import SketchPad
from samplers import InputError
from samplers.data import from_sequences

TRIANGLE = curves.keep("a peak", from_sequences([0, 1, 3], [0, 2, 0]))


def drawn_by(code):
    exec(code, names := {})
    return names["x"]


def paste(user, edit, text):
    QApplication.clipboard().setText(text)
    edit.setFocus()
    user.press("Ctrl+V")


def test_pasted_columns_become_the_target_and_follow(user):
    before = user.open("rejection", 10).setup.target
    paste(user, user.page.bind.boxes["target"].edit, "nm\tflux\n10\t0\n13\t0\n11\t2\n")
    text = user.scene.setup.target
    assert text.startswith("curve pasted #")
    assert not user.scene.error
    assert user.player.run.sampler.target.mean() == pytest.approx(34 / 3)
    user.press("Ctrl+Z")
    assert user.scene.setup.target == before
    user.press("Ctrl+Y")
    assert user.open("inversion", 10).setup.target == text
    assert not user.scene.error


def test_a_file_dropped_on_the_box_is_read_or_its_row_is_named(user, tmp_path):
    box = user.open("inversion", 10).page.bind.boxes["target"]
    for rows in "0,1\n1,-2\n", "0,1\n1,2\n":
        (path := tmp_path / "lamp.csv").write_text(f"nm,flux\n{rows}")
        user.drop(path, box)
        assert ("Row 3: y is negative" in box.message.text()) == ("-" in rows)
    assert user.scene.setup.target.startswith("curve lamp #")


def test_drawing_with_the_mouse(user):
    user.open("rejection", 10, target="uniform(0, 10)", proposal="uniform(0, 10)")
    user.press("Shift+F")
    pad = user.window.findChild(SketchPad)
    with user.qtbot.waitActive(pad):
        pad.activateWindow()
    user.qtbot.keyClick(pad.plot, "c")
    assert not pad.use.isEnabled()
    user.drag(pad.plot, (2, 0), (8, 0.9))
    user.drag(pad.plot, (9, 0.5), (1, 0.5))
    user.click(pad.undo)
    user.click(pad.use)
    assert user.player.run.sampler.target.mean() == pytest.approx(6, abs=0.06)


def test_a_stroke_replaces_only_the_stretch_that_it_crosses():
    sketch = Sketch((0, 2), np.full(201, 0.5)).stroked((1.5, 1.0), (1.0, 0.0))
    assert sketch.heights[[99, 100, 125, 150, 151]].tolist() == [0.5, 0, 0.5, 1, 0.5]
    assert sketch.stroked((-5, 9), (-1, 9)).heights.tolist() == sketch.heights.tolist()


@pytest.mark.parametrize(
    "text",
    ["1, 2", "{1: 0.2,\n2: 0.5}", "1: 0.2\n2: 0.8", "1 for 0<x<1\n2 for 1<x<3", "3\n4\n5", "x^2"],
)
def test_a_formula_is_not_taken_for_columns(text):
    assert not curves.is_columns(text)


def test_a_saved_file_holds_the_points(tmp_path, monkeypatch):
    places = tuple(Bookmark.opening(scene, target=TRIANGLE) for scene in ("inversion", "ziggurat"))
    saved.write(document := saved.Document(places), path := tmp_path / "a.json")
    assert described(work_in(document)) == "1 curve"
    monkeypatch.setattr(curves, "_kept", {})
    with pytest.raises(InputError, match="not here"):
        curves.density_of(TRIANGLE)
    assert saved.read(path) == document
    assert curves.density_of(TRIANGLE).mean() == pytest.approx(4 / 3)
    fields = json.loads(path.read_text())
    fields["curves"][0]["y"][1] = 3
    path.write_text(json.dumps(fields))
    with pytest.raises(InputError, match="have been changed"):
        saved.read(path)


@pytest.mark.parametrize(
    ("scene", "fields", "language"),
    [
        ("rejection", {"proposal": "uniform(0, 3)"}, "samplers"),
        ("rejection", {"proposal": "uniform(0, 3)"}, "NumPy"),
        ("inversion", {}, "samplers"),
        ("inversion", {}, "NumPy"),
        ("ziggurat", {}, "samplers"),
    ],
)
def test_copied_code_runs(scene, fields, language):
    setup = catalogue.setup_type(scene)(target=TRIANGLE, **fields)
    assert drawn_by(script_for(scene, setup, language)).mean() == pytest.approx(4 / 3, abs=0.025)


def test_the_posterior_takes_saves_and_copies_a_table(user, tmp_path):
    (path := tmp_path / "wards.csv").write_text("ward,y,e\nA,0,300\nB,7,\nC,2,900\nD,5,2100\n")
    page = user.open("posterior", 10, prior="gamma(2, 100)").page
    user.drop(path)
    assert "name columns in the likelihood: y, e" in page.data.message.text()
    user.type(page.bind.boxes["likelihood"].edit, "e ~ binomial(y, p)")
    assert "Row 2: 300, with y = 0" in page.data.message.text()
    user.type(page.bind.boxes["likelihood"].edit, "y ~ poisson(e*lambda)")
    assert page.model.belief.update.conjugate.name == "Gamma(9, 3400)"
    assert page.data.message.text() == "3 values in 'y', with 'e'; 1 missing, left out."
    document = saved.Document((Bookmark("posterior", page.setup),))
    saved.write(document, path := tmp_path / "a.json")
    assert saved.read(path) == document
    assert described(work_in(document)) == "a table of 2 columns"
    x = drawn_by(script_for("posterior", page.setup, "samplers"))
    assert x.mean() == pytest.approx(9 / 3400, rel=0.015)


def test_a_notebook_can_show_a_curve_and_a_table():
    prior = samplers.tabulated([0, 1, 3], [0, 2, 0])
    found = samplers.Posterior(prior, "poisson(e*r)", {"count": [1, 4], "e": [2, 3]})
    (place,) = saved.from_bytes(saved.as_bytes(saved.Document((place_of(found),)))).places
    assert prepare(place.setup, True).belief.posterior.mean() == pytest.approx(found.target.mean())


def test_an_improper_prior_in_every_mode(user):
    fields = {"prior": "flat, x>0", "likelihood": "exponential", "data": (2.0, 5.0, 3.0)}
    for mode in "sweep", "priors", "draws":
        assert not user.open("posterior", 10, mode=mode, **fields).error
    assert "cannot be the proposal" in user.page.advice.words.text()
    x = drawn_by(script_for("posterior", user.page.setup, "samplers"))
    assert x.mean() == pytest.approx(0.4, abs=0.008)
