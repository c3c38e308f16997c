import base64
import io
import re
import shutil
import subprocess
from dataclasses import replace
from html.parser import HTMLParser

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QEvent
from scipy import stats

from explorer import launch
from explorer.main import main
from explorer.model import saved
from explorer.model.bookmarks import Bookmark
from explorer.model.focus import Focus, Line
from explorer.model.lessons import Lesson, Step
from explorer.pictures.frame import Box, Frame
from explorer.pictures.stipple import stippled
from explorer.shell.figure import Figure
from explorer.window import Window

BOX = replace(Bookmark.opening("rejection"), position=40, playing=False)
PROOF = (
    Line("Firstly $f \\le h$."),
    Line("Secondly $$P = \\frac1c$$", ("target",)),
    Line("Thirdly."),
)
F_ALONE = Focus(hidden=("envelope", "proposal formula", "key figures"))
LESSON = Lesson(
    "A <b>box</b>",
    (
        Step(
            replace(BOX, position=1, focus=F_ALONE),
            "<script>x</script> & $\\hat\\theta$, $5",
        ),
        Step(BOX, "A box.", "How tall is it?", "Just so tall."),
        Step(replace(BOX, focus=Focus(working=True, lines=PROOF, revealed=2, selected=2)), "Why."),
    ),
)
C = "2.6698"


@pytest.fixture
def export(qapp, tmp_path, monkeypatch, capsys):
    """Runs the command in this process, and returns its code and what it complained of."""
    monkeypatch.setattr(launch, "_share_the_interpreter", lambda app: None)
    monkeypatch.chdir(tmp_path)
    saved.write(saved.Document(lesson=LESSON), tmp_path / "lesson.json")
    yield lambda *arguments: (main(arguments), capsys.readouterr().err)
    for window in qapp.topLevelWidgets():  # or each new theme would restyle them all
        if isinstance(window, Window):
            window.deleteLater()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def words_in(svg):
    return " ".join(re.findall(r">([^<>]*)</text>", svg))


class Outline(HTMLParser):
    """The tags of a page, and its words, with those of its pictures, outside the folds and in."""

    def __init__(self, text):
        super().__init__()
        self.tags, self.addresses, self.words, self._is_folded = set(), [], ["", ""], False
        self.pictures = []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self._is_folded |= tag == "details" and not attributes
        for name, value in attributes:
            if name in ("src", "srcset", "href"):
                self.addresses.append(value)
                self.pictures.append(words_in(base64.b64decode(value.split(",")[1]).decode()))
                self.handle_data(self.pictures[-1])
            elif name in ("alt", "aria-label"):
                self.handle_data(value)

    def handle_endtag(self, tag):
        self._is_folded &= tag != "details"

    def handle_data(self, data):
        self.words[self._is_folded] += data


def test_a_lesson_is_one_page_of_html_with_its_answers_folded(export, tmp_path):
    assert export("lesson.json", "--export", "a.html") == (0, "")
    text = (tmp_path / "a.html").read_text()
    page, (first, asked, proved) = Outline(text), map(Outline, text.split("<section")[1:])
    assert "script" not in page.tags and "A <b>box</b>" in page.words[0]
    assert all(address.startswith("data:image/svg") for address in page.addresses)
    assert "<script>x</script> & \\hat\\theta, $5" in first.words[0] and "svg" in first.tags
    assert "h = c·g" not in first.words[0] and "h = c·g" in asked.words[0]
    assert "Uniform" not in first.words[0] and "Uniform" in asked.words[0]
    assert C not in first.words[0], "c is of an envelope that is not there yet"
    assert first.pictures[0].count("rejected") == 2, "in the legend, and beside the one attempt"
    assert "How tall is it?" in asked.words[0]
    for answer in ("Just so tall.", C, "touch at"):
        assert answer in asked.words[1] and answer not in asked.words[0]
    assert "Secondly" in proved.words[0] and "Thirdly" not in text


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not installed")
def test_a_lesson_is_a_pdf_with_each_answer_on_the_page_after_its_question(export):
    assert export("lesson.json", "--export", "a.pdf") == (0, "")
    text = subprocess.run(["pdftotext", "a.pdf", "-"], capture_output=True, text=True).stdout
    first, asked, answered, proved = (" ".join(page.split()) for page in text.split("\f")[:-1])
    assert "<script>x</script>" in first and "How tall is it?" in asked
    for answer in ("Just so tall.", C):
        assert answer in answered and answer not in asked
    assert "Secondly" in proved and "Thirdly" not in proved


@pytest.mark.skipif(not shutil.which("pdftoppm"), reason="pdftoppm is not installed")
def test_a_formula_is_no_bolder_in_a_pdf_than_in_an_image(user, tmp_path):
    def ink(name):
        with Image.open(tmp_path / name) as image:
            return np.mean(np.array(image.convert("L").resize((2400, 1400)))[:90] < 128)

    figure = Figure.of(user.open("rejection", attempts=0, calm=True))
    (tmp_path / "a.pdf").write_bytes(figure.pdf())
    figure.image(2400).save(str(tmp_path / "b.png"))
    subprocess.run(
        ["pdftoppm", "-png", "-singlefile", "-scale-to", "2400", "a.pdf", "a"], cwd=tmp_path
    )
    assert ink("a.png") == pytest.approx(ink("b.png"), rel=0.2)


def test_a_figure_says_what_it_is_of_and_stays_small_at_a_million(export, tmp_path):
    assert export("--c", "3", "--seed", "4", "--draws", "1e6", "--export", "a.svg") == (0, "")
    svg = (tmp_path / "a.svg").read_text()
    words = words_in(svg)
    for wanted in ("f:", "g:", "c = 3 ", "n = 1,000,000 attempts, seed 4", "height", "rejected"):
        assert wanted in words
    assert not re.search("[↕↔]|not yet tested", words)
    shown, content = re.search(r'<image [^>]*width="([\d.]+)"[^>]*base64,([^"]*)', svg).groups()
    assert Image.open(io.BytesIO(base64.b64decode(content))).width > 1.7 * float(shown)
    assert len(svg) < 300_000


def test_what_follows_an_inset_is_not_clipped_to_it(export, tmp_path):
    export("--scene", "compare", "--export", "a.svg")
    svg = (tmp_path / "a.svg").read_text()
    plot = re.search(r'<clipPath id="(\w+)">\s*<path [^>]*d="([^"]*)', svg)
    clip = re.findall(r"url\(#(\w+)\)", svg[: svg.index(">Rejection, c too small<")])[-1]
    assert re.search(rf'id="{clip}">\s*<path [^>]*d="([^"]*)', svg)[1] == plot[2]


def test_an_animation_ends_at_the_draws_asked_for(export, tmp_path):
    assert export("--scene", "inversion", "--draws", "8", "--export", "a.gif") == (0, "")
    with Image.open(tmp_path / "a.gif") as gif:
        assert gif.n_frames == 4


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--export", "a.docx"], "End the name in .svg"),
        (["--export", "a.png", "--screenshot", "b.png"], "not both"),
        (["lesson.json", "--export", "a.png"], "Export it as a.pdf or a.html"),
        (["--lesson", "box", "--draws", "5", "--export", "a.pdf"], "--draws means nothing"),
        (["--export", "nowhere/a.pdf"], "Its folder is not there"),
        (["--scene", "compare", "--export", "a.gif"], "nothing to animate"),
        (["--scene", "ziggurat", "--target", "poisson(3)", "--export", "a.pdf"], "In the target"),
        (["faulty.json", "--export", "a.pdf"], "Step 2 cannot be shown. In the target"),
        (["words.csv", "--export", "a.pdf"], "choose its column"),
    ],
)
def test_a_refusal_is_in_words_and_writes_nothing(export, tmp_path, arguments, words):
    steps = Step(BOX), Step(Bookmark.opening("rejection", target="x +"))
    saved.write(saved.Document(lesson=Lesson("", steps)), tmp_path / "faulty.json")
    (tmp_path / "words.csv").write_text("a,b\n1,2\n3,4\n5,6\n")
    code, complaint = export(*arguments)
    assert code == 2 and words in complaint
    assert len(list(tmp_path.iterdir())) == 3


def test_the_menu_exports_a_lesson_while_the_window_goes_on(user, tmp_path):
    user.open("inversion", attempts=5)
    exports, user.window.lessons.own = user.window.exports, replace(LESSON, steps=LESSON.steps[:2])
    shares = []
    exports.bar.valueChanged.connect(shares.append)
    user.press("Ctrl+Shift+E")
    user.choose_file(tmp_path / "a.html")
    assert "Just so tall." in (tmp_path / "a.html").read_text()
    assert len([share for share in shares if 0 < share < 1000]) > 0
    assert (user.scene.name, user.player.run.position) == ("inversion", 5)


def test_cancelling_ends_the_process_and_leaves_the_old_file(user, tmp_path, monkeypatch):
    started, start = [], subprocess.Popen
    monkeypatch.setattr(
        subprocess, "Popen", lambda *a, **k: started.append(start(*a, **k)) or started[0]
    )
    user.open("rejection", attempts=0)
    (path := tmp_path / "a.pdf").write_text("old")
    user.window.exports.save_lesson(Lesson("", (Step(replace(BOX, position=10**10)),)), path)
    user.qtbot.waitUntil(lambda: bool(started))
    user.press("Esc")
    user.qtbot.waitUntil(lambda: [each.read_text() for each in tmp_path.iterdir()] == ["old"])
    assert started[0].poll() is not None


def test_a_crowd_is_round_dots_when_thin_and_deeper_where_it_is_thick():
    frame, one = Frame(Box(0, 0, 200, 100), (-4, 4), (0, 1)), np.array([0.5])
    dot = stippled([(one, one, np.array([1]))], ["rejected", "accepted"], frame, 0.4)
    rows, columns = np.nonzero(dot.cells)
    assert {dot.shades[cell][0] for cell in dot.cells[rows, columns]} == {"accepted"}
    assert (columns.mean() + 0.5) / dot.cells.shape[1] == pytest.approx(4.5 / 8, abs=0.002)
    assert 9 < len(rows) < (np.ptp(rows) + 1) * (np.ptp(columns) + 1)
    x, y = stats.norm.rvs(size=10**6, random_state=1), stats.uniform.rvs(size=10**6, random_state=2)
    cells = stippled([(x, y, np.zeros(10**6, int))], ["accepted"], frame, 0.4).cells
    middle, flank = (cells[40:-40, round(share * cells.shape[1])] for share in (0.5, 0.72))
    assert np.ptp(middle) <= 2 and middle.mean() > 1.5 * flank.mean() > 0
