"""The lesson under way: its words above the scene, and the clicker that turns its pages."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame

from explorer.model import saved
from explorer.model.bookmarks import Bookmark
from explorer.model.drafts import Draft
from explorer.model.focus import Focus
from explorer.model.lessons import Lesson, Step
from explorer.model.setups import changed, mode_of
from explorer.scenes.stack import SceneStack
from explorer.shell.notices import Notices
from explorer.widgets.actions import Action
from explorer.widgets.controls import Button, Controls, column, label, row
from explorer.widgets.keys import Key, hint, tip
from explorer.widgets.prose import Passage, Prose
from samplers import InputError

_NEARBY = 20
"""The bar keeps room for the words of this many steps either way, so the picture holds still."""


def no_lesson() -> str:
    return f"No lesson is open. {hint(Key.LESSONS)} chooses one."


def _passage(step: Step, revealed: bool) -> Passage:
    if revealed:
        return [(step.question, "muted"), (step.answer, "ink")]
    return [(step.caption, "ink"), (step.question, "target")]


class LessonBar(QFrame):
    turned = Signal()
    replaced = Signal()
    """The lecturer's lesson, by another."""

    def __init__(self, stack: SceneStack, notices: Notices) -> None:
        super().__init__()
        self._stack, self._notices = stack, notices
        self.draft = Draft(Lesson())
        self.showing, self.page, self.lesson = "", 0, Lesson()
        self.asked: Step | None = None
        """The step whose question the stage was last set for, until it is answered."""
        self._own_focus: dict[str, Focus] = {}
        """How the user had each scene, before the lesson began."""
        self.setObjectName("lesson")
        self.heading, self.prose = label(role="heading"), Prose("The lesson's words")
        self.heading.setMinimumWidth(1)
        self.count = label(role="heading")
        self.back = Button("Back", partial(self.turn, -1), tip("Back", Key.BACK))
        self.forward = Button("Next", partial(self.turn, 1), tip("Onward", Key.ONWARD), "primary")
        buttons = Controls(self.back, self.forward, Button("Close", self.end, "End the lesson"))
        words = column(row((self.heading, 1), self.count), self.prose, spacing=0)
        layout = row((words, 1), buttons, spacing=16)
        layout.setContentsMargins(14, 6, 14, 4)
        self.setLayout(layout)
        self.hide()

    @property
    def own(self) -> Lesson:
        """The lecturer's lesson. Another one put in its place starts a new history of edits."""
        return self.draft.lesson

    @own.setter
    def own(self, lesson: Lesson) -> None:
        self.draft = Draft(lesson)
        self.replaced.emit()

    def choices(self) -> list[Action]:
        titles = saved.lesson_titles().items()
        return [Action(title, "", partial(self.start, name)) for name, title in titles]

    def own_actions(self) -> list[Action]:
        return [
            Action("Onward", Key.ONWARD, partial(self.turn, 1)),
            Action("Back", Key.BACK, partial(self.turn, -1)),
            Action("End the lesson", "Ctrl+W", self.end),
            Action("Play my lesson", "Ctrl+Shift+M", partial(self.start, saved.OWN)),
        ]

    def start(self, name: str, page: int = 0, visit: bool = True) -> None:
        try:
            lesson = self.own if name == saved.OWN else saved.built_in_lesson(name)
        except InputError as error:
            self._notices.report(error)
            return
        if not lesson.steps:
            advice = f"{hint(Key.ADD_STEP)} adds the present picture."
            self._notices.say(f"Your lesson has no steps yet. {advice}")
            return
        if not self.showing and visit:
            self._own_focus = {key: scene.focus for key, scene in self._stack.scenes.items()}
        self.showing, self.lesson = name, lesson
        self._show_page(min(page, len(lesson.pages()) - 1), visit)

    def end(self) -> None:
        if self.showing:
            for name, scene in self._stack.scenes.items():
                scene.focus_on(self._own_focus.get(name, Focus()))
        self.showing = ""
        self.hide()
        self.turned.emit()

    def turn(self, step: int) -> None:
        """Past either end, the clicker goes on into the neighbouring lesson of the course."""
        names = list(saved.lesson_titles())
        if not self.showing:
            self._notices.say(no_lesson())
        elif 0 <= self.page + step < len(self.lesson.pages()):
            self._show_page(self.page + step)
        elif self.showing in names and 0 <= (other := names.index(self.showing) + step) < len(
            names
        ):
            self.start(names[other], 0 if step > 0 else 10**6)
        else:
            self._notices.say(f"This is the {'end' if step > 0 else 'start'} of the lesson.")

    def _show_page(self, page: int, visit: bool = True) -> None:
        self.page, is_onward = page, page == self.page + 1
        index, revealed = self.lesson.pages()[page]
        step = self.lesson.steps[index]
        nearby = self.lesson.steps[max(index - _NEARBY, 0) : index + _NEARBY]
        others = [_passage(each, answered) for each in nearby for answered in (False, True)]
        self.prose.display(_passage(step, revealed), *others)
        self.heading.setText(self.lesson.title[:120])
        self.count.setText(f"{index + 1} / {len(self.lesson.steps)}")
        self.forward.setText("Answer")  # the wider word, so that the lines break alike under both
        self.forward.setMinimumWidth(self.forward.sizeHint().width())
        self.forward.setText("Answer" if step.question and not revealed else "Next")
        self.show()
        self.turned.emit()
        if visit:
            place = step.shown(revealed)
            if revealed and step is self.asked and step.reveal is None:
                place = self._as_handled(place)
            self.asked = step if step.question and not revealed else None
            self._stack.visit(place, glide=is_onward)

    def _as_handled(self, place: Bookmark) -> Bookmark:
        """An answer that only runs the picture leaves a dragged probe where it is."""
        scene = self._stack.scene
        if scene.name != place.scene or mode_of(scene.setup) != mode_of(place.setup):
            return place
        handled = {name: getattr(scene.setup, name) for name in scene.page.probes}
        return replace(place, setup=changed(place.setup, handled))
