"""Keeping a scene's working in step with its picture, and marking answers to its question.

The modules that make and show the working are loaded when first wanted, to keep the start quick.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Generic, Protocol

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication

from explorer.model.exercises import Exercise, Question, worked
from explorer.model.focus import Focus, Line
from explorer.model.inputs import FieldError
from explorer.model.setups import S, changed
from explorer.pictures.places import PLACES, with_places
from explorer.scenes.bindings import Host
from explorer.scenes.layout import SceneLayout
from explorer.scenes.page import Page
from explorer.widgets.actions import Action
from explorer.widgets.cards import VerdictCard
from explorer.widgets.worker import Worker
from samplers import InputError
from samplers.numbers import Array

if TYPE_CHECKING:
    from explorer.model.solutions import Solution, WorkedLine
    from explorer.widgets.working import WorkingPanel
    from samplers.working import Check

PAUSE = 1.2
"""Seconds of rest after which the working is made unasked, for the exact c or the inverse."""
_NO_WORKING = "There is no working for this picture. Try rejection, inversion or the ziggurat."
_NO_QUESTION = "There is no question here. Try rejection, the sweep of envelopes, or inversion."


def _solve(exercise: Exercise) -> Solution:
    from explorer.model.solutions import solve

    return solve(exercise)


class Explained(Host[S], Protocol[S]):
    """What the working asks of its scene, beyond what a page does."""

    focus: Focus
    error: Exception | None
    answer: Callable[[Array], Array] | None
    layout: SceneLayout

    @property
    def page(self) -> Page[S, object]: ...

    @property
    def is_changing(self) -> bool: ...

    def apply_focus(self) -> None: ...


class Explaining(QObject, Generic[S]):
    failed, said = Signal(str), Signal(str)
    declined = Signal()
    """To open, as there is nothing to show."""

    def __init__(self, scene: Explained[S]) -> None:
        super().__init__()
        self._scene, self._solver, self._marker = scene, Worker(self), Worker(self)
        self.exercise: Exercise | None = None
        self.solution: Solution | None = None
        self.panel: WorkingPanel | None = None
        self._rested, self._is_begun, self._fault = 0.0, False, ""
        self._tried: Check | None = None
        """The wrong answer that is being run."""
        self.actions = {
            "flip": Action("Show or hide the working", "W", self.flip),
            "gradual": Action("Reveal it line by line", "I", self._flip_gradual),
            "next": Action("Next line of the working", "J", partial(self.step, 1)),
            "previous": Action("Previous line", "Shift+J", partial(self.step, -1)),
            "ask": Action("Check my answer", "Shift+C", self._flip_asking),
            "copy": Action("Copy the working as LaTeX", "Ctrl+Shift+T", self._copy),
        }

    @property
    def lines(self) -> Sequence[WorkedLine | Line]:
        return self._scene.focus.lines or (self.solution.lines if self.solution else ())

    @property
    def question(self) -> Question | None:
        return self.exercise.question if self.exercise else None

    def follow(self) -> None:
        """After each drawing or refusal, before any painting: no working outlives its picture."""
        scene, old = self._scene, self.exercise
        self.exercise = scene.page.exercise() if scene.page.made_from and not scene.error else None
        if self.exercise != old:
            self._solver.cancel()
            self.solution, self._rested, self._is_begun, self._fault = None, 0.0, False, ""
            self._forget_answer()
        if scene.focus.working and (self.exercise != old or not old):
            scene.apply_focus()
        self._show_results()

    def tick(self, seconds: float) -> None:
        scene, exercise = self._scene, self.exercise
        if self._is_begun or exercise is None:
            return
        if scene.is_changing or not scene.page.is_thorough or QApplication.mouseButtons().value:
            self._rested = 0.0
            return
        self._rested += seconds
        is_wanted = scene.focus.working and not scene.focus.lines
        if is_wanted or ((exercise.envelope or exercise.is_awaited) and self._rested >= PAUSE):
            self._is_begun = True
            self._solver.submit(partial(_solve, exercise), self._take, self._give_up)

    def _take(self, solution: Solution) -> None:
        self.solution = solution
        self._show_results()
        if self._scene.focus.working:
            self._scene.focus_on(self._scene.focus)
        self._scene.player.touch()

    def _give_up(self, error: Exception) -> None:
        self._fault = f"The working could not be made. {error}"
        self._scene.apply_focus()

    def _show_results(self) -> None:
        page, solution, exercise = self._scene.page, self.solution, self.exercise
        if exercise:
            page.show_inverse(solution.exact_inverse() if solution and exercise.is_awaited else "")
        if card := page.side.findChild(VerdictCard):
            card.show_exact(solution.exact_c(exercise) if solution and exercise else "")

    def applied(self, focus: Focus) -> Focus:
        """Show the panel as `focus` says. Returns it with what the panel hides or lights."""
        question = self.question if focus.working and focus.asking else None
        if self._tried and not question:
            self._forget_answer()
        self._show_panel(focus)
        line = None if question else self._line_in_hand(focus)
        self._mark_places(line)
        if question:
            more = question.hidden_in_a_run if self._tried else question.hidden_at_first
            opened = (*focus.opened, *["proposal"] * (not self._tried and question.result == "c"))
            return replace(focus, hidden=(*focus.hidden, *question.hidden, *more), opened=opened)
        return replace(focus, spotlit=(*line.lights, PLACES)) if line and line.lights else focus

    def _line_in_hand(self, focus: Focus) -> WorkedLine | Line | None:
        shown = self.lines[: focus.revealed]
        return (
            shown[focus.selected - 1]
            if focus.working and 0 < focus.selected <= len(shown)
            else None
        )

    def _mark_places(self, line: WorkedLine | Line | None) -> None:
        marks = None
        if line and not isinstance(line, Line) and line.places:
            marks = partial(with_places, line.places, line.places_on)
        only = self.exercise.plot if self.exercise else ""
        for plot in self._scene.page.plots:
            plot.amend = marks if only in ("", plot.accessibleName()) else None

    def _show_panel(self, focus: Focus) -> None:
        if focus.working and not self.panel:
            from explorer.widgets.working import WorkingPanel

            self.panel = WorkingPanel(self.actions)
            self.panel.chosen.connect(self._choose)
            self.panel.stepped.connect(self.step)
            self.panel.answered.connect(self._mark)
        if self.panel:
            if not focus.working and self.panel.isAncestorOf(
                QApplication.focusWidget() or self.panel
            ):
                self._scene.layout.setFocus()  # or Qt would hand the keys to some button
            self.panel.show_lines(self.lines if focus.working else (), self._note(focus))
            self.panel.show_state(focus, self.question)
            self._scene.layout.show_beside(self.panel, focus.working)
        self.tick(0.0)

    def _note(self, focus: Focus) -> str:
        if focus.lines:
            return ""
        if self.solution and self.exercise:
            return " ".join([self.exercise.note, *self.solution.working.notes]).strip()
        if self._scene.error:
            return "The set-up has a fault. Mend it, or undo, and its working will be here."
        is_coming = self.exercise or not self._scene.page.made_from
        return self._fault or ("Working it out…" if is_coming else _NO_WORKING)

    def _change(self, **fields: object) -> None:
        self._scene.focus_on(self._scene.focus.with_working(**fields))

    def _has_nothing(self) -> bool:
        """If so, it says so, and no empty panel takes the picture's room."""
        scene = self._scene
        if has_nothing := not scene.focus.working and self._note(scene.focus) == _NO_WORKING:
            self.said.emit(_NO_WORKING)
        return has_nothing

    def flip(self) -> None:
        if self._has_nothing():
            self.declined.emit()
            return
        self._stop_asking()
        self._change(working=not self._scene.focus.working, asking=False)

    def _flip_gradual(self) -> None:
        if self._has_nothing():
            return
        focus = self._scene.focus
        first = 1 if focus.revealed is None or not focus.working else None
        self._stop_asking()
        self._change(revealed=first, selected=first or 0, asking=False)

    def _choose(self, number: int) -> None:
        self._change(selected=0 if number == self._scene.focus.selected else number)

    def step(self, way: int) -> None:
        """Going on past the newest line reveals another, and going back from it takes it away."""
        focus, count = self._scene.focus, len(self.lines)
        if not focus.working:
            self._flip_gradual()
        elif count and not (focus.asking and self.question):
            revealed = None if focus.revealed is None else min(focus.revealed, count)
            now = min(focus.selected or revealed or 0, count)
            number = min(max(now + way, 0), count)
            if revealed is not None and now >= revealed:
                revealed = number
            self._change(selected=number, revealed=revealed)

    def _copy(self) -> None:
        from explorer.model.solutions import as_latex

        def done(latex: str) -> None:
            QApplication.clipboard().setText(latex)
            self.said.emit("The working is on the clipboard, as LaTeX.")

        scene, exercise = self._scene, self.exercise
        if scene.focus.lines:
            done(as_latex(scene.focus.lines))
        elif exercise:
            job: Callable[[], str] = lambda: _solve(exercise).working.latex()  # noqa: E731
            self._marker.submit(job, done, lambda error: self.failed.emit(str(error)))
        else:
            self.said.emit(self._note(scene.focus))

    def _flip_asking(self) -> None:
        focus = self._scene.focus
        asking = not (focus.working and focus.asking)
        if asking and not self.question:
            self.said.emit(_NO_QUESTION)
            return
        self._stop_asking()
        self._change(asking=asking, revealed=None, selected=0)
        if self.panel and asking:
            self.panel.answer.clear()
            self.panel.answer.setFocus()

    def _stop_asking(self) -> None:
        """The picture goes back from a wrong answer to the right one."""
        tried, question = self._tried, self.question
        self._forget_answer()
        self._scene.layout.setFocus()
        if tried and question and question.fields:
            self._scene.change(**question.fields(None))

    def _forget_answer(self) -> None:
        self._marker.cancel()
        self._show_answer(None)
        if self.panel:
            self.panel.show_feedback()

    def _show_answer(self, check: Check | None) -> None:
        self._tried = check
        if (function := check.function if check else None) != self._scene.answer:
            self._scene.answer = function
            self._scene.change()

    def _mark(self, text: str) -> None:
        exercise, question, panel = self.exercise, self.question, self.panel
        if not (exercise and question and panel):
            return
        page, setup = self._scene.page, self._scene.setup

        def job() -> tuple[Check, bool]:
            """And whether the answer can be run."""
            check = worked(exercise.subject, exercise.proposal).check(question.result, text)
            with suppress(FieldError, InputError):
                if question.fields and not check.right:
                    page.prepare(changed(setup, question.fields(check.value)), True)
                return check, True
            return check, False

        def refused(error: Exception) -> None:
            panel.show_feedback(
                error.message if isinstance(error, InputError) else str(error), "fault"
            )

        panel.show_feedback("Checking…", "muted")
        self._marker.submit(job, lambda marked: self._marked(text, *marked), refused)

    def _marked(self, text: str, check: Check, can_run: bool) -> None:
        scene, question, panel = self._scene, self.question, self.panel
        assert question and panel
        if check.right:
            self._tried = check  # so that the picture goes to the right answer, wherever it was
            self._flip_asking()
            panel.show_feedback(f"✓ {check.explanation} You gave {text.strip()[:80]}.", "right")
            return
        self._show_answer(check if can_run else None)
        if question.fields:
            scene.change(**question.fields(check.value if can_run else None))
        scene.focus_on(scene.focus)
        if can_run:
            scene.player.play_to(scene.player.heading_for[0], then_play=True)
        outcome = "The picture now runs your answer." if can_run else "It cannot be run."
        panel.show_feedback(f"✕ Not yet. {outcome}", "wrong", check.explanation)
        panel.answer.selectAll()
