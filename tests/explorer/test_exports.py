import shutil
import subprocess

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication, QInputDialog

from explorer.model import tables
from explorer.shell.figure import Figure
from tests.explorer.conftest import pixels

SMOOTH = Qt.TransformationMode.SmoothTransformation


def coarse(image):
    return np.asarray(Image.fromarray(pixels(image)).resize((120, 70), Image.Resampling.BOX), float)


def test_the_figure_looks_as_on_screen_in_every_form(user, tmp_path):
    scene = user.open("rejection", attempts=600)
    figure = Figure.of(scene)
    stage = figure.boxes[scene.page.stage]

    def stage_in(image):
        return coarse(image.scaled(figure.size, mode=SMOOTH).copy(stage))

    screen = coarse(scene.page.stage.grab().toImage())
    user.press("Ctrl+C", "Ctrl+E")
    user.choose_file(tmp_path / "a.png")
    dialog = user.window.findChild(QInputDialog)
    dialog.setIntValue(1800)
    dialog.accept()
    user.wait()
    for name in ("a.svg", "a.pdf"):
        user.press("Ctrl+E")
        user.choose_file(tmp_path / name)
    png, drawn = QImage(str(tmp_path / "a.png")), QImage(figure.size, QImage.Format.Format_RGB32)
    with QPainter(drawn) as painter:
        QSvgRenderer(str(tmp_path / "a.svg")).render(painter, QRectF(drawn.rect()))
    assert png.width() == 1800
    for image in (png, drawn, QApplication.clipboard().image()):
        assert np.abs(stage_in(image) - screen).mean() < 2.5
    user.go_to(0)
    assert np.abs(stage_in(figure.image(900)) - screen).mean() > 4
    assert b"<image" not in (tmp_path / "a.svg").read_bytes()
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("suffix", "command"),
    [("pdf", "pdftoppm -png -r 96 -singlefile {} {}"), ("svg", "rsvg-convert {} -o {}.png")],
)
def test_another_renderer_sees_the_crowd_and_the_axes(user, tmp_path, suffix, command):
    if not shutil.which(command.split()[0]):
        pytest.skip(f"{command.split()[0]} is not installed")
    scene = user.open("rejection", attempts=60_000)
    figure, path = Figure.of(scene), tmp_path / f"a.{suffix}"
    path.write_bytes(getattr(figure, suffix)())
    names = iter([path, tmp_path / "a"])
    subprocess.run([w.format(next(names)) if "{}" in w else w for w in command.split()], check=True)
    theirs, ours = QImage(str(tmp_path / "a.png")), figure.image(figure.size.width())
    assert np.abs(coarse(theirs) - coarse(ours)).mean() < 2.5
    assert axis_ink(theirs, figure, scene.page.stage) > 0.4


def axis_ink(image, figure, plot):
    """How many pixels thick the upright axis is, if it were black."""
    zoom, box = image.width() / figure.size.width(), plot.frame.box
    corner = figure.boxes[plot].topLeft()
    x, y = zoom * (corner.x() + box.left - 1), zoom * (corner.y() + box.top + 3)
    across = pixels(image)[round(y), round(x - 2 * zoom) : round(x + 2 * zoom)]
    return np.sum(1 - across.mean(axis=1) / 255)


def test_axis_lines_grow_with_the_image(user):
    scene = user.open("rejection", attempts=0)
    figure = Figure.of(scene)
    small, large = (figure.image(times * figure.size.width()) for times in (1, 5))
    thin, thick = (axis_ink(image, figure, scene.page.stage) for image in (small, large))
    assert thick == pytest.approx(5 * thin, rel=0.2)


def test_an_animation_fills_up_and_leaves_the_scene_where_it_was(user, tmp_path, monkeypatch):
    monkeypatch.setattr("explorer.shell.animation.FRAMES", 6)
    scene = user.open("rejection", attempts=40)
    user.press("Ctrl+G")
    user.choose_file(tmp_path / "a.gif")
    with Image.open(tmp_path / "a.gif") as gif:
        first = np.asarray(gif.convert("L")).mean()
        gif.seek(gif.n_frames - 1)
        assert (gif.n_frames, gif.width) == (6, 960)
        assert np.asarray(gif.convert("L")).mean() < first - 3
    assert scene.player.run.position == 40


def test_the_draws_and_the_trace_are_those_of_the_picture(user, tmp_path):
    scene = user.open("rejection", attempts=20_000)
    shown = scene.player.run.rows(0, 20_000)
    user.type(scene.page.c.slider.box, "2")
    accepted = shown.u * 2 <= np.exp(shown.log_ratio)
    for key, name in (("Ctrl+D", "draws"), ("Ctrl+Shift+D", "trace")):
        for suffix in (".csv", ".npy"):
            user.press(key)
            user.choose_file(tmp_path / f"{name}{suffix}")
    assert np.array_equal(np.load(tmp_path / "draws.npy"), shown.x[accepted])
    assert np.array_equal(np.loadtxt(tmp_path / "draws.csv", skiprows=1), shown.x[accepted])
    text = np.genfromtxt(tmp_path / "trace.csv", delimiter=",", names=True)
    for trace in (np.load(tmp_path / "trace.npy"), text):
        assert np.array_equal(trace["u"], shown.u)
        assert np.array_equal(trace["accepted"], accepted)


def test_a_cancelled_export_leaves_the_old_file(user, tmp_path):
    scene = user.open("rejection", attempts=10)
    scene.player.run.position = 10**9
    (tmp_path / "a.csv").write_text("old")
    user.window.exports.save_table(tmp_path / "a.csv", trace=True)
    scene.player.run.position = 10
    user.qtbot.waitUntil(lambda: len(list(tmp_path.iterdir())) == 2)
    user.press("Esc")
    user.qtbot.waitUntil(lambda: [path.read_text() for path in tmp_path.iterdir()] == ["old"])


def test_a_run_that_is_judged_again_exports_what_it_shows(user, tmp_path):
    scene = user.open("dimensions", attempts=3000)
    user.type(scene.page.c.slider.box, "4")
    user.window.exports.save_table(tmp_path / "a.npy", trace=False)
    user.wait()
    rows = scene.player.run.rows(0, 3000)
    assert np.array_equal(np.load(tmp_path / "a.npy"), rows.x[4 * rows.u <= rows.x.sum(axis=1)])


@pytest.mark.parametrize("text", ["=1+1", "+SUM(A1)", "@x", " -2+3"])
def test_labels_stay_text_in_a_spreadsheet(tmp_path, text):
    list(tables.write(tables.table_of(np.array([text, "red, or not"])), tmp_path / "a.csv"))
    assert (tmp_path / "a.csv").read_text().splitlines() == ["x", f"'{text}", '"red, or not"']
