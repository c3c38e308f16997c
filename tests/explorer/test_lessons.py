"""The lessons that come with the app, and how any lesson is played."""

import json
import re
import threading
from dataclasses import replace
from math import exp, pi
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import QByteArray, Qt
from PySide6.QtSvg import QSvgRenderer

import explorer
from explorer.launch import settle
from explorer.model import saved
from explorer.model.assets import lesson_files
from explorer.model.bookmarks import Bookmark
from explorer.model.fields import encode
from explorer.model.focus import Focus, Line
from explorer.model.lessons import HELD_BACK, Lesson, Step
from explorer.model.markup import spans_of
from explorer.model.setups import differences, mode_of
from explorer.pictures.emphasis import focused
from explorer.pictures.recording import Recording
from explorer.shell.lesson_editor import LessonEditor
from explorer.widgets import cards
from explorer.widgets.typeset import svg_of
from samplers import InputError
from tests.explorer import geometry
from tests.explorer.conftest import pixels
from tests.explorer.lesson_facts import PEAK, SECRETS, STATED, ball
from tests.explorer.on_screen import curve, number, on_screen, painted_words, place, share, words

COURSE = {name: saved.built_in_lesson(name) for name in lesson_files()}
RELEASED = [
    *("under-a-curve", "box", "exercise", "better-proposal", "half-normal", "unknown-constants"),
    *("failures", "far-tails", "inversion", "transformations", "ziggurat", "posterior"),
    "dimensions",
]
NUMBER = re.compile(r"\d+(?:\.\d+)?%?")


def places_of(step):
    return [each for each in (step.place, step.reveal) if each]


def words_of(step):
    return f"{step.caption} {step.question} {step.answer}"


def arrive(user):
    """As `user.wait` does, but without painting."""
    user.window.setUpdatesEnabled(False)
    for _ in range(2):
        settle(user.window)
        user.player.touch()
        user.scene.tick(0.0)
        while user.player.is_catching_up and not user.scene.error:
            user.scene.tick(0.0)
    user.window.setUpdatesEnabled(True)


def without_motion(user):
    user.window.open("rejection")
    user.window.look.flip("reduced_motion")
    return user


def play(user, *steps):
    if not user.window.stack.scenes:
        user.window.open("rejection")
    user.window.lessons.own = Lesson("Mine", steps)
    user.window.lessons.start(saved.OWN)
    arrive(user)
    return user.window.lessons


def at(scene="rejection", position=0, focus=Focus(), **fields):  # noqa: B008 - immutable
    return replace(Bookmark.opening(scene, **fields), position=position, playing=False, focus=focus)


# What the lessons say


def test_the_released_lessons_keep_their_names_and_order():
    assert [name for name in COURSE if name in RELEASED] == RELEASED


def stated(lesson):
    for step in lesson.steps:
        setups = [vars(each.setup) for each in places_of(step)]
        texts = ("target", "proposal", "proposals", "values", "layers", "r", "a", "d", "u")
        settings = [setup.get(key) for setup in setups for key in (*texts, "points", "sigma")]
        settings += [f"{exp(setup['log_c']):.9g}" for setup in setups if setup.get("log_c")]
        pins = [pin.run.setup for setup in setups for pin in setup.get("pins", ()) if pin.run]
        settings += [f"{exp(pin.log_c):.9g}" for pin in pins if getattr(pin, "log_c", None)]
        given = {"0", "1", "2", *(f"{float(n):g}" for n in NUMBER.findall(str(settings)))}
        yield from (each for each in NUMBER.findall(words_of(step)) if each not in given)


def test_every_number_in_every_lesson_is_right():
    assert STATED.keys() == COURSE.keys()
    for name, values in STATED.items():
        numbers = list(stated(COURSE[name]))
        assert len(numbers) == len(values), (name, numbers)
        for said, value in zip(numbers, values, strict=True):
            digits = len(said.removesuffix("%").partition(".")[2])
            assert said == f"{value:.{digits}{'%' if '%' in said else 'f'}}", name


def test_a_caption_that_counts_the_attempts_counts_them_right():
    counts = {r"[Tt]en(?! )|Ten ": 10, r"[Aa] thousand": 1000, "One attempt|one point": 1}
    told = [
        (step.place.position, count)
        for lesson in COURSE.values()
        for step in lesson.steps
        for pattern, count in counts.items()
        if re.search(rf"\b({pattern})", step.caption)
    ]
    assert len(told) > 15
    assert all(position == count for position, count in told)


def test_the_words_of_every_lesson_are_short_and_their_mathematics_can_be_typeset():
    for step in (step for lesson in COURSE.values() for step in lesson.steps):
        assert bool(step.question) == bool(step.answer)
        assert len(f"{step.caption if not step.answer else step.answer} {step.question}") < 150
        texts = [words_of(step), *(line.text for line in step.place.focus.lines)]
        for text, kind in (span for each in texts for span in spans_of(each)):
            assert "$" not in text
            assert kind == "words" or "<path" in svg_of(text, inline=kind == "inline")


def test_a_question_is_asked_over_the_picture_that_it_is_about():
    """Its answer may change only the view, and the number that was asked for."""
    for step in (step for lesson in COURSE.values() for step in lesson.steps if step.reveal):
        changes = differences(step.place.setup, step.reveal.setup)
        assert changes <= {"view", "built", "log_c", "values"}, step.question


def test_the_files_hold_only_what_differs_from_the_defaults():
    for name, path in lesson_files().items():
        content = json.loads(path.read_bytes())
        assert content["version"] == saved.VERSION
        steps = content["lesson"]["steps"]
        for written in (step[key] for step in steps for key in ("place", "reveal") if key in step):
            usual = encode(at(written["scene"]))
            parts = [(written.get(key, {}), usual[key]) for key in ("setup", "focus")]
            parts.append((written, usual | {"scene": None}))
            assert not [k for part, old in parts for k in part if part[k] == old[k]], name


def test_a_proof_is_written_out_once(tmp_path):
    def read(*lines):
        steps = [
            {"place": {"scene": "rejection", "setup": {}, "focus": {"lines": each}}}
            for each in lines
        ]
        content = {"format": saved.FORMAT, "version": 2, "lesson": {"steps": steps}}
        (tmp_path / "a.json").write_text(json.dumps(content))
        return [step.place.focus.lines for step in saved.read(tmp_path / "a.json").lesson.steps]

    assert read("as before", [{"text": "a"}], "as before") == [(), (Line("a"),), (Line("a"),)]
    with pytest.raises(InputError, match=r"steps\[0\].place.focus.lines must be a list"):
        read("as befor")


# What they show


def names_in(scene):
    """All that the menus offer to hide or to spotlight."""
    return {
        name
        for spotlight in (False, True)
        for names in scene.page.focusing.names(spotlight).values()
        for name in names
    }


def unknown_names(step, revealed, scene):
    """Those that the step hides, opens, lights or gives, and that its scene does not have."""
    focus = (step.reveal if revealed and step.reveal else step.place).focus
    lit = [name for line in focus.lines[: focus.revealed] for name in line.lights]
    return {*focus.hidden, *focus.opened, *focus.spotlit, *lit, *step.given} - names_in(scene)


def test_a_clicker_plays_the_whole_course_on_a_projector(user):
    bar, found, layouts = user.window.lessons, [], set()
    without_motion(user).window.look.toggle_presenting(full_screen=False)
    bar.start(next(iter(COURSE)))
    for name, lesson in COURSE.items():
        heights = set()
        for page, (index, revealed) in enumerate(lesson.pages()):
            arrive(user)
            step, scene = lesson.steps[index], user.scene
            due = step.shown(revealed)
            assert (bar.showing, bar.page, scene.error) == (name, page, None)
            assert (scene.setup, scene.focus) == (due.setup, due.focus)
            assert due.playing or scene.bookmark().position == due.position
            faults = [f"has no {each!r}" for each in unknown_names(step, revealed, scene)]
            layout = due.scene, mode_of(due.setup), due.focus.opened, due.focus.working
            if layout not in layouts:
                layouts.add(layout)
                faults += geometry.faults(user.window)
            found += [f"{name}, page {page}: {fault}" for fault in faults]
            heights.add(bar.prose.sizeHint().height())
            user.qtbot.keySequence(user.window, "PgDown")
        assert len(heights) == 1, f"the words of {name} move its picture"
    assert not found, "\n".join(found)
    assert "end of the lesson" in user.window.notices.toast.text()


def test_a_misspelt_name_is_found(user):
    focus = Focus(hidden=("histogram", "envelop"), lines=(Line("", ("strip", "stripe")),))
    play(user, step := Step(at(focus=focus)))
    assert unknown_names(step, False, user.scene) == {"envelop", "stripe"}


def test_all_that_is_held_back_is_the_name_of_something():
    modules = Path(explorer.__file__).parent.rglob("*.py")
    source = "".join(p.read_text(encoding="utf-8").lower() for p in modules if p.stem != "lessons")
    assert [name for name in HELD_BACK if f'"{name.lower()}"' not in source] == []


def given_away(user, secrets):
    """As it stands, and with the other plots and cards open."""
    screens = [on_screen(user.scene)]
    user.window.flip_details()
    arrive(user)
    screens.append(on_screen(user.scene))
    return [where for screen in screens for secret in secrets for where in secret(screen)]


def still_secret(user, secrets):
    """The numbers of those that are not to be seen, even with nothing hidden or closed."""
    screen = on_screen(user.scene)
    if unseen := [n for n, secret in enumerate(secrets) if not secret(screen)]:
        user.scene.focus_on(Focus(details=True))
        arrive(user)
        screen = on_screen(user.scene)
    return [n for n in unseen if not secrets[n](screen)]


def test_no_question_shows_its_answer_and_every_answer_does(make_user):
    """The second half shows that each of these secrets can be seen, when it is there."""
    user, found = without_motion(make_user(size=(1600, 1000))), []
    for name, lesson in COURSE.items():
        asked = [page - 1 for page, (_, revealed) in enumerate(lesson.pages()) if revealed]
        for page, secrets in zip(asked, SECRETS[name], strict=True):
            user.window.lessons.start(name, page)
            arrive(user)
            found += [f"{name} {page} shows {where!r}" for where in given_away(user, secrets)]
            user.window.lessons.turn(1)
            arrive(user)
            if unseen := still_secret(user, secrets):
                found.append(f"{name} {page + 1} does not show its secrets {unseen}")
    assert not found, "\n".join(found)


OWN_QUESTIONS = [
    (
        at(position=5000),
        [place(0.24286), number(PEAK), words(r"^2\.5$"), share(1 / PEAK), words("Proved")],
    ),
    (
        at(position=5000, target="sin(x), 0<x<pi", proposal="uniform(0, pi)"),
        [curve(lambda x: np.sin(x) / 2, 0.5, 2.6), share(2 / pi)],
    ),
    (at(position=5000, log_c=0.0), [words("Violated"), words("missed"), words("draws follow")]),
    (at("inversion"), [place(1.6094), words(r"log|\bln")]),
    (at("ziggurat", mode="build", layers=6), [number(2.176), words("r is right")]),
    (at("posterior", 5000), [number(2.625, 0.002), words("^posterior$"), words(r"Gamma\(21")]),
    (at("dimensions", 50000, mode="ball", d=10), [share(ball(10)), words(r"\\Gamma")]),
]


def test_a_lecturers_own_question_gives_nothing_away_unless_told_to(make_user):
    user = make_user(size=(1600, 1000))
    for recorded, secrets in OWN_QUESTIONS:
        step = Step(replace(recorded, focus=Focus(hidden=("points",))), question="Well?")
        play(user, step)
        assert given_away(user, secrets) == [], recorded.setup
        play(user, replace(step, given=HELD_BACK))
        assert still_secret(user, secrets) == [], recorded.setup


def test_a_question_over_the_working_keeps_its_lines_and_the_exact_c_for_the_answer(user):
    recorded = at(position=50, focus=Focus(working=True), target="6x(1-x), 0<x<1")
    secret = words(r"3/2|1\.5")
    play(user, Step(recorded, question="What is c?"))
    assert user.scene.explaining.solution
    assert secret(on_screen(user.scene)) == []
    user.press("PgDown")
    assert len(secret(on_screen(user.scene))) > 3


def test_the_regions_of_the_proofs_are_where_the_mathematics_puts_them(user):
    def drawn(plot, name, verb):
        picture = focused(plot.picture, Focus(opened=(name,)))
        assert not Recording(plot.picture).of(name, verb)
        return Recording(picture).of(name, verb)[0].data

    play(user, Step(at(target="sin(x), 0<x<pi", proposal="uniform(0, pi)")))
    tops = []
    for name in ("strip", "strip under f", "tallest strip"):
        left, right, _, top = np.ravel(drawn(user.page.stage, name, "boxes"))
        assert top == pytest.approx(1 if name == "strip" else np.sin((left + right) / 2))
        tops.append(top)
    assert tops[2] / tops[1] == pytest.approx(2, rel=0.02)

    play(user, Step(at("inversion")))
    assert drawn(user.page.stage, "X ≤ x", "segments")[2] == pytest.approx(-np.log(0.2))
    assert drawn(user.page.stage, "U ≤ F(x)", "segments")[3] == pytest.approx(0.8)

    play(user, Step(at("recipes", mode="box-muller")))
    (u, v), (x, y) = (drawn(plot, "cell", "line") for plot in (user.page.before, user.page.after))
    assert np.exp(-(x * x + y * y) / 2) == pytest.approx(u)
    assert np.arctan2(y, x) / (2 * pi) == pytest.approx(v)


# How they are played


def test_each_step_runs_on_from_the_last_and_a_single_attempt_is_acted_out(user):
    bar = play(user, *(Step(at(position=count)) for count in (0, 1, 10, 1000)))
    for start, end in ((0, 1), (1, 10), (10, 1000)):
        bar.turn(1)
        settle(user.window)
        seen = []
        while user.player.is_catching_up:
            seen.append((user.player.run.position, user.player.clock.acting))
            user.scene.tick(0.1)
        assert (seen[0], user.player.run.position) == ((start, end == 1), end)
        assert len(seen) > 10
        assert seen == sorted(seen)
    bar.turn(-1)
    settle(user.window)
    user.scene.tick(0.1)
    assert user.player.run.position == 10


def test_the_key_figures_follow_a_new_target_though_the_run_is_at_rest(user, monkeypatch):
    gate, blank = threading.Event(), cards._blank_summary
    bar = play(user, *(Step(at(position=9, target=f)) for f in ("beta(2, 2)", "beta(2, 1)")))
    monkeypatch.setattr(cards, "_blank_summary", lambda f: gate.wait(30) and blank(f))
    bar.turn(1)
    user.qtbot.waitUntil(lambda: not user.scene.is_changing)
    while user.player.is_catching_up:
        user.scene.tick(1.0)
    gate.set()
    settle(user.window)
    assert user.page.focusing.key_figures.strip.figures[1][-1] == "50.0%"


def test_a_question_recorded_at_no_attempts_runs_when_it_is_answered(user):
    play(user, Step(at(), question="What will happen?"))
    user.play(0.2)
    assert user.player.run.position == 0
    user.press("PgDown")
    user.play(0.2)
    assert user.player.run.position > 0


def test_dollar_signs():
    assert [tuple(span) for span in spans_of("So $x$: $$ a^2 $$ for $5 or $6")] == [
        *(("So ", "words"), ("x", "inline"), (": ", "words"), (" a^2 ", "displayed")),
        (" for $5 or $6", "words"),
    ]


def test_formulas_get_room_and_nothing_is_clipped(user):
    tall = r"\frac{\sum_{k=1}^n \frac{1}{k}}{\int_0^1 \frac{dx}{x}}"
    captions = [
        r"$\hat\theta$",
        f"So $${tall}$$ too",
        f"$${'x+' * 200}x$$",
        "W" * 600,
        "$$x$$" * 12,
    ]
    for caption in captions:
        prose = play(user, Step(at(), caption)).prose
        settle(user.window)
        ink = pixels(prose.grab().toImage()).max(axis=2) < 215
        assert ink.any(), caption
        assert not (ink[0].any() or ink[-1].any()), caption
        assert prose.height() < user.window.height() / 3
        if tall in caption:
            size = QSvgRenderer(QByteArray(svg_of(tall).encode())).viewBoxF().size()
            middle = ink[:, prose.width() // 4 :]
            assert middle.any(axis=1).sum() > 0.7 * size.height()
            assert np.flatnonzero(middle.any(axis=0)).mean() == pytest.approx(
                prose.width() / 4, abs=9
            )


def test_the_picture_holds_still_as_captions_change(user):
    captions = "Short.", r"Taller: $$\frac{a}{b}$$", "Long. " * 40
    bar, tops = play(user, *(Step(at(), caption) for caption in captions)), set()
    for _ in captions:
        tops.add(user.window.stack.y())
        user.press("PgDown")
    assert (len(tops), bar.page) == (1, 2)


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
    assert "<b>First</b>" in painted_words(student.window.lessons.prose)
