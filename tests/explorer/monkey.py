"""A seeded user who presses, types, clicks and drags at random."""

import random
import time

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QLineEdit,
    QPlainTextEdit,
    QPushButton,
    QSlider,
)

from explorer.model.assets import gallery
from explorer.theme import theme
from explorer.widgets.formula_box import FormulaBox
from explorer.widgets.sketch_pad import SketchPad
from tests.explorer.conftest import first_submenu

TEXTS = [
    "normal(0, 1)", "gamma(3, 1)", "poisson(4)", "beta(0.5, 0.5)", "cauchy(0, 1)", "t(3)",
    "x(1-x), 0<x<1", "exp(-x^4)", "normal(0, 1), x > 40", "{red: 2, blue: 1}", "bernoulli(0.3)",
    "x+y, 0<x<1, 0<y<1", "exp(-(x-m)^2)", "x, -1<x<1", "normal(0, -1)", "((", "", "<b>x</b>",
    "0", "1", "2", "0.5", "-1", "7", "40", "1e9", "1e-9", "1e999", "nan", "3, 2, 4", "0, 0",
    "lognormal(0, 2)", "pareto(1.5)", "-log(1-u)", "sqrt(u)", "sqrt(2e/pi)",
]  # fmt: skip
_NEVER = {"Quit"}
_MENUS = {"Scene": 12, "Play": 5, "Working": 3, "View": 2, "Lesson": 2}
"""How often a key is one of theirs, beside once for any other menu."""
_SIZES = (900, 520), (1024, 768), (1280, 720), (1600, 900)
_LEFT = Qt.MouseButton.LeftButton


class Monkey:
    def __init__(self, window, seed):
        self.window, self.random = window, random.Random(seed)
        self.log, self.longest = [], (0.0, "")

    def act(self):
        """One that finds nothing to act on does not count."""
        often = {self.key: 32, self.click: 16, self.type: 12, self.drag: 12, self.slide: 8}
        often |= dict.fromkeys((self.example, self.switch, self.focus, self.onward), 4)
        often |= dict.fromkeys((self.wheel, self.details, self.work), 3)
        often |= dict.fromkeys((self.draw, self.log_x, self.resize), 1)
        often |= dict.fromkeys((self.write, self.present, self.pen), 1)
        start, count = time.thread_time(), len(self.log)
        while len(self.log) == count:
            self.random.choices([*often], [*often.values()])[0]()
        self.window._tick()
        QApplication.processEvents()
        for _ in range(4):
            if dialog := QApplication.activePopupWidget() or QApplication.activeModalWidget():
                dialog.close()
                self.window.activateWindow()
                QApplication.processEvents()
        if not self.window.isActiveWindow():  # the lesson editor may stay open beside it
            self.window.activateWindow()
            QApplication.processEvents()
        self.longest = max(self.longest, (time.thread_time() - start, str(self.log[-1:])))
        self.linger(self.random.choice([0, 0, 0.02, 0.3]))

    def linger(self, seconds):
        deadline = time.perf_counter() + seconds
        while self.window.scene.busy and time.perf_counter() < deadline:
            time.sleep(0.004)
            QApplication.processEvents()

    def note(self, *what):
        self.log.append((self.window.scene.name, *what))

    def one_of(self, widgets):
        usable = [widget for widget in widgets if widget.isVisible() and widget.isEnabled()]
        return self.random.choice(usable) if usable else None

    def key(self):
        menus = self.window.actions_by_menu()
        (group,) = self.random.choices([*menus], [_MENUS.get(name, 1) for name in menus])
        action = self.random.choice([a for a in menus[group] if a.keys and a.title not in _NEVER])
        self.note("key", action.title)
        self.press(action.sequences()[0])

    def press(self, keys):
        self.window.scene.layout.setFocus()
        QTest.keySequence(self.window, keys)

    def details(self):
        self.note("details")
        self.press("D")

    def onward(self):
        if self.window.lessons.isVisible():
            self.note("lesson")
            self.press(self.random.choice(["PgDown"] * 4 + ["PgUp"]))

    def focus(self):
        """Show, hide or spotlight something, from the menu."""
        self.note("focus")
        self.press("Z")
        if menu := QApplication.activePopupWidget():
            items = self.random.choice([menu, first_submenu(menu) or menu]).actions()
            if items := [item for item in items if item.isCheckable()]:
                item = self.random.choice(items)
                self.log[-1] += (item.text(),)
                item.trigger()

    def work(self):
        """Take a line of the working in hand, or answer its question."""
        panel = self.window.scene.explaining.panel
        if not (panel and panel.isVisible()):
            self.note("working")
            self.press("W")
        elif panel.answer.isVisible():
            self.note("answer")
            self.type(panel.answer)
        elif line := self.one_of(panel.rows):
            self.note("line", line.number)
            QTest.mouseClick(line, _LEFT)

    def draw(self):
        self.note("draw")
        self.press("Shift+F")
        if isinstance(pad := QApplication.activeModalWidget(), SketchPad):
            for _ in range(self.random.randint(1, 3)):
                self.drag(pad.plot)
            QTest.mouseClick(self.random.choice([pad.smooth, pad.undo, pad.use]), _LEFT)
            if pad.isVisible():
                QTest.mouseClick(pad.use, _LEFT)
            self.window.activateWindow()

    def write(self):
        """A few presses and words in the lesson editor."""
        self.note("write")
        self.press(self.random.choice(["Ctrl+Return", "Ctrl+J"]))
        for _ in range(4):
            if editor := self.window.authoring.editor:
                buttons = [b for b in editor.findChildren(QPushButton) if not b.menu()]
                part = self.one_of([*buttons, *editor.edits.values()])
                self.type(part) if part not in buttons else QTest.mouseClick(part, _LEFT)
            if QApplication.activeModalWidget():
                return

    def present(self):
        self.note("present")
        self.press("Esc" if theme.presenting else "F5")

    def pen(self):
        self.note("pen")
        self.press("Shift+P")
        if (ink := self.window.hall.ink).isVisible():
            self.stroke(ink, self.point_on(ink), self.point_on(ink))

    def log_x(self):
        page = self.window.scene.page
        if "log_x" in page.quick and (box := self.one_of(page.findChildren(FormulaBox)[:1])):
            self.note("log x")
            box.enter(self.random.choice(["lognormal(0, 2)", "pareto(1.5)", "gamma(0.2, 1)"]))
            self.press("Shift+X")

    def resize(self):
        self.note("resize", size := self.random.choice(_SIZES))
        self.window.resize(*size)

    def switch(self):
        if self.random.random() < 0.7:
            action = self.random.choice(self.window.actions_by_menu()["Go"])
        else:
            action = self.random.choice(self.window.lessons.choices())
        self.note("go", action.title)
        action.run()

    def example(self):
        scene = self.window.scene
        title, fields = self.random.choice(
            [e for g in gallery(scene.name).values() for e in g.items()]
        )
        self.note("example", title)
        scene.examples.choose(fields)

    def click(self):
        button = self.one_of(self.window.scene.layout.findChildren(QAbstractButton))
        if button and not (hasattr(button, "menu") and button.menu()):
            self.note("click", button.text() or button.accessibleName())
            QTest.mouseClick(button, _LEFT)

    def type(self, edit=None):
        scene, text = self.window.scene, self.random.choice(TEXTS)
        if edit := edit or self.one_of(
            [*scene.layout.findChildren(QLineEdit), *scene.layout.findChildren(QPlainTextEdit)]
        ):
            self.note("type", edit.accessibleName(), text)
            edit.setFocus()
            edit.selectAll()
            QTest.keyClick(edit, Qt.Key.Key_Backspace)
            QTest.keyClicks(edit, text)
            QTest.keyClick(edit, Qt.Key.Key_Return)

    def slide(self):
        if slider := self.one_of(self.window.scene.layout.findChildren(QSlider)):
            value = self.random.choice(
                [0, slider.maximum(), self.random.randint(0, slider.maximum())]
            )
            self.note("slide", slider.accessibleName(), value)
            slider.setValue(value)

    def point_on(self, plot):
        return QPoint(self.random.randint(0, plot.width()), self.random.randint(0, plot.height()))

    def drag(self, plot=None):
        """From a handle, if one of some places has one."""
        if plot := plot or self.one_of(self.window.scene.page.plots):
            places = [self.point_on(plot) for _ in range(self.random.choice([1, 30]))]
            start = next((place for place in places if plot.grip(place.toTuple())), places[0])
            stop = self.random.choice([start, self.point_on(plot)])
            self.note("drag", plot.accessibleName(), start.toTuple(), stop.toTuple())
            self.stroke(plot, start, stop)

    def stroke(self, widget, start, stop):
        QTest.mousePress(widget, _LEFT, pos=start)
        QTest.mouseMove(widget, stop)
        QTest.mouseRelease(widget, _LEFT, pos=stop)

    def wheel(self):
        if plot := self.one_of(self.window.scene.page.plots):
            place, turn = QPointF(self.point_on(plot)), self.random.randint(-900, 900)
            self.note("wheel", plot.accessibleName(), place.toTuple(), turn)
            held = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
            phase = Qt.ScrollPhase.NoScrollPhase
            event = QWheelEvent(place, place, QPoint(), QPoint(0, turn), *held, phase, False)
            QApplication.sendEvent(plot, event)
