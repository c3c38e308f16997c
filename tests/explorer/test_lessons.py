"""Every number that a lesson states is worked out here, apart from the app's own code."""

import json
import re
from math import e, exp, log, pi, sin, sqrt

import numpy as np
from PySide6.QtCore import Qt
from scipy import integrate, optimize, special, stats

from explorer.model import saved
from explorer.model.assets import lesson_files
from explorer.shell.lesson_editor import LessonEditor
from explorer.widgets.prose import _MATHEMATICS
from explorer.widgets.typeset import svg_of
from tests.explorer import geometry


def highest(function, low, high):
    """Where, and how high."""
    found = optimize.minimize_scalar(
        lambda x: -function(x), bounds=(low, high), options={"xatol": 1e-9}
    )
    return found.x, -found.fun


def under_exponential(rate):
    return highest(lambda x: stats.halfnorm.pdf(x) / stats.expon.pdf(x, scale=1 / rate), 0, 9)[1]


def beyond(a):
    rate = (a + sqrt(a * a + 4)) / 2
    return (
        stats.norm.sf(a)
        / highest(lambda x: stats.norm.pdf(x) / stats.expon.pdf(x, a, 1 / rate), a, a + 3)[1]
    )


def posterior(prior):
    """The acceptance rate and the mean, for seven Poisson counts that add up to 19."""
    moments = [
        prior.expect(lambda t, k=k: t**k * (t / (19 / 7)) ** 19 * exp(19 - 7 * t), ub=30)
        for k in (0, 1)
    ]
    return moments[0], moments[1] / moments[0]


def facts():
    """For each lesson, its numbers in the order stated; but for 0, 1, 2 and its own settings."""
    beta = stats.beta(2.7, 6.3).pdf
    mode, peak = highest(beta, 0, 1)
    touch, c = highest(lambda x: beta(x) / stats.beta(2, 6).pdf(x), 0, 1)
    hump = highest(lambda x: x**2 * (1 - x) ** 5, 0, 1)[1]
    area = 2 * special.gamma(1.25)
    quartic = highest(lambda x: exp(-(x**4)) / stats.norm.pdf(x, 0, 0.7), 0, 2)[1]
    r, r_256, tail = 2.1760594, 3.6541528853610088, stats.norm.sf
    v = r_256 * exp(-(r_256**2) / 2) + sqrt(2 * pi) * tail(r_256)
    edges = [v / exp(-(r_256**2) / 2), r_256]
    while len(edges) < 256:
        edges.append(sqrt(-2 * log(exp(-(edges[-1] ** 2) / 2) + v / edges[-1])))
    vague, other, firm = map(
        posterior, (stats.gamma(2), stats.lognorm(1, scale=2), stats.gamma(10, scale=0.1))
    )
    far = stats.truncnorm(40, np.inf)
    ball = {d: pi ** (d / 2) / special.gamma(d / 2 + 1) / 2**d for d in (2, 3, 10, 20)}
    return {
        "under-a-curve": [integrate.quad(sin, 0, pi)[0] / pi],
        "box": [4, 1 / 4, mode, peak, peak, 1 / peak],
        "exercise": [*highest(lambda x: 6 * x * (1 - x), 0, 1), 6 / 1.5, 1 / 1.5, 3, 1 / 3],
        "better-proposal": [1 / peak, c, 1 / c, touch],
        "half-normal": [
            1 / under_exponential(0.4), sqrt(2 * e / pi), 1 / under_exponential(1),
            1 / under_exponential(2), 1 / under_exponential(0.5),
        ],
        "unknown-constants": [hump, 1000 * hump, quartic, area / quartic, area],
        "failures": [peak, 2 * tail(2)],
        "far-tails": [tail(2), 4, beyond(2), 1e-6 / tail(5), beyond(5), far.mean()],
        "inversion": [stats.expon.ppf(0.8), stats.poisson(4).mean() + 1],
        "transformations": [stats.beta(2, 6).mean()],
        "ziggurat": [
            r, 2 * tail(r), r * sqrt(2 * pi) * tail(r) * exp(r * r / 2),
            np.sum(np.divide(edges[1:], edges[:-1])) / 256,
        ],
        "posterior": [
            3 + 2 + 4 + 3 + 2 + 3 + 2, 19 / 7, 2 + 19, 1 + 7, vague[1], vague[0], other[1], *firm,
        ],
        "dimensions": [4, ball[2], ball[3], ball[10], 1e-6 / ball[20], 1 / 1.2, 1.2**30],
    }  # fmt: skip


NUMBER = re.compile(r"\d+(?:\.\d+)?%?")


def stated(name):
    for step in json.loads(lesson_files()[name].read_bytes())["lesson"]["steps"]:
        setups = json.dumps([step[key]["setup"] for key in ("place", "reveal") if key in step])
        words = " ".join(step.get(key, "") for key in ("caption", "question", "answer"))
        given = {"0", "1", "2", *NUMBER.findall(setups)}
        yield from (number for number in NUMBER.findall(words) if number not in given)


def test_every_number_in_every_lesson_is_right():
    known = facts()
    assert known.keys() == lesson_files().keys()
    for name, values in known.items():
        numbers = list(stated(name))
        assert len(numbers) == len(values), (name, numbers)
        for number, value in zip(numbers, values, strict=True):
            digits = len(number.removesuffix("%").partition(".")[2])
            assert number == f"{value:.{digits}{'%' if '%' in number else 'f'}}", name


def test_the_mathematics_of_every_lesson_can_be_typeset():
    for name in lesson_files():
        for step in saved.built_in_lesson(name).steps:
            assert bool(step.question) == bool(step.answer)
            words = f"{step.caption} {step.question} {step.answer}"
            assert "$" not in _MATHEMATICS.sub("", words)
            assert all("<path" in svg_of(part, inline=True) for part in _MATHEMATICS.findall(words))


def test_a_clicker_plays_the_whole_course_on_a_projector(user):
    bar, found = user.window.lessons, []
    user.open("rejection", attempts=0)
    user.window.look.toggle_presenting(full_screen=False)
    bar.start(next(iter(lesson_files())))
    user.wait()
    for name in lesson_files():
        for page, (index, revealed) in enumerate(saved.built_in_lesson(name).pages()):
            place = bar.lesson.steps[index].shown(revealed)
            assert (bar.showing, bar.page, user.scene.error) == (name, page, None)
            assert (user.scene.setup, user.scene.bookmark().position) == (
                place.setup,
                place.position,
            )
            found += [f"{name} {page}: {fault}" for fault in geometry.faults(user.window)]
            user.press("PgDown")
    assert not found, "\n".join(found)
    assert "end of the lesson" in user.window.notices.toast.text()


def test_a_lecturer_makes_reorders_saves_and_plays_a_lesson(user, make_user, tmp_path):
    for scene, caption in (("rejection", "<b>First</b> $x^2$"), ("ziggurat", r"Second $\frac{$")):
        user.open(scene, attempts=50)
        user.press("Ctrl+Return")
        (editor,) = [e for e in user.window.findChildren(LessonEditor) if e.isVisible()]
        user.qtbot.keyClicks(editor.edits["caption"], caption)
        if scene == "ziggurat":
            user.qtbot.keyClicks(editor.edits["question"], "Why?")
            user.click(editor.up)
            user.click(editor.save)
            user.choose_file(tmp_path / "mine.json")
        user.qtbot.keyClick(editor, Qt.Key.Key_Escape)
        user.activate()
    user.window.hide()
    student, seen = make_user(), []
    student.open("compare", draws=100)
    student.drop(tmp_path / "mine.json")
    for _ in range(3):
        seen.append((student.scene.name, student.scene.player.run.position))
        student.press("PgDown")
    assert seen == [("ziggurat", 0), ("ziggurat", 50), ("rejection", 50)]
    words = [word[0].text for word in student.window.lessons.prose._words[0]]
    assert words[0] == "<b>First</b>"
