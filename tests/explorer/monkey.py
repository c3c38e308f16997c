"""A seeded user who presses, types, clicks and drags at random."""

import random
import time

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QLineEdit, QPlainTextEdit, QSlider

from explorer.model.assets import gallery

TEXTS = [
    "normal(0, 1)", "gamma(3, 1)", "poisson(4)", "beta(0.5, 0.5)", "cauchy(0, 1)", "t(3)",
    "x(1-x), 0<x<1", "exp(-x^4)", "normal(0, 1), x > 40", "{red: 2, blue: 1}", "bernoulli(0.3)",
    "x+y, 0<x<1, 0<y<1", "exp(-(x-m)^2)", "x, -1<x<1", "normal(0, -1)", "((", "", "<b>x</b>",
    "0", "1", "2", "0.5", "-1", "7", "40", "1e9", "1e-9", "1e999", "nan", "3, 2, 4", "0, 0",
]  # fmt: skip
_NEVER = {"Quit"}
_LEFT = Qt.MouseButton.LeftButton


class Monkey:
    def __init__(self, window, seed):
        self.window, self.random = window, random.Random(seed)
        self.log, self.longest = [], (0.0, "")

    def act(self):
        moves = [self.key] * 8 + [self.click] * 4 + [self.type, self.drag] * 3 + [self.slide] * 2
        move = self.random.choice([*moves, self.example, self.switch])
        start = time.thread_time()
        move()
        self.window._tick()
        QApplication.processEvents()
        for _ in range(4):
            if dialog := QApplication.activePopupWidget() or QApplication.activeModalWidget():
                dialog.close()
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
        group = self.random.choice(
            ["Scene"] * 12 + ["Play"] * 5 + ["Edit", "View", "Lesson", "File"]
        )
        action = self.random.choice([a for a in menus[group] if a.title not in _NEVER])
        self.note("key", action.title)
        self.window.scene.layout.setFocus()
        QTest.keySequence(self.window, action.sequences()[0])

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

    def type(self):
        scene, text = self.window.scene, self.random.choice(TEXTS)
        if edit := self.one_of(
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

    def drag(self):
        if plot := self.one_of(self.window.scene.page.plots):
            start, stop = (
                QPoint(self.random.randint(0, plot.width()), self.random.randint(0, plot.height()))
                for _ in range(2)
            )
            stop = self.random.choice([start, stop])
            self.note("drag", plot.accessibleName(), start.toTuple(), stop.toTuple())
            QTest.mousePress(plot, _LEFT, pos=start)
            QTest.mouseMove(plot, stop)
            QTest.mouseRelease(plot, _LEFT, pos=stop)
