"""What differs between Linux, Windows and macOS. A Mac's events are made up here."""

import ast
import errno
import re
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt, QTranslator
from PySide6.QtGui import (
    QFileOpenEvent,
    QFontInfo,
    QFontMetricsF,
    QKeySequence,
    QNativeGestureEvent,
    QPointingDevice,
    QRawFont,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QLabel, QWidget

import explorer
from explorer.application import Finder
from explorer.model import saved
from explorer.model.bookmarks import Bookmark
from explorer.shell.mirror import Mirror
from explorer.theme import theme
from explorer.widgets import keys
from samplers import InputError, files

KEPT_BY_MACOS = "Ctrl+M Ctrl+H Ctrl+Space Ctrl+Tab Ctrl+` Ctrl+, Ctrl+. Ctrl+Shift+Q Ctrl+Shift+3"
ON_A_MACBOOK = r"((Ctrl|Shift|Alt)\+)*(.|Space|Esc|Return|Backspace|Left|Right|Up|Down)"
DIFFERS_ON_A_MAC = r"\b(Ctrl|Shift|Alt)\+|\b(F\d+|Del|PgUp|PgDown|Page Up|Page Down)\b"


@pytest.mark.parametrize(("bold", "ems"), [(False, 5.534), (True, 6.162)])
def test_text_has_one_face_and_one_width_everywhere(qapp, bold, ems):
    """The widths are the sums of the advances in the font files."""
    font = theme.font(13, bold)
    assert (QFontInfo(font).family(), QFontInfo(font).bold()) == ("DejaVu Sans", bold)
    assert all(QRawFont.fromFont(font).supportsCharacter(ord(c)) for c in "θσ∞≤√∫₀²→▸⌘⇧⌥⌫")
    width = QFontMetricsF(font).horizontalAdvance("accepted θ")
    assert width / font.pixelSize() == pytest.approx(ems, abs=0.01)


@pytest.fixture(scope="module")
def strings_with_keys():
    """From the source, which reaches every scene, dialog and message without opening them."""
    found = set()
    for path in Path(explorer.__file__).parent.rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_bytes())))
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        found |= {
            str(n.value) for n in nodes if isinstance(n, ast.Constant) and n not in docstrings
        }
    spellings = {*keys._AS_ENGRAVED.values(), *keys._KEPT_BY_MACOS, keys._NEEDS_FN.pattern}
    spellings |= {*keys._AS_ENGRAVED, "Ctrl+"}
    return sorted(text for text in found - spellings if re.search(DIFFERS_ON_A_MAC, text))


def test_no_message_spells_out_a_key(qapp, strings_with_keys):
    for text in strings_with_keys:
        assert " ".join(QKeySequence(name).toString() for name in text.split()) == text


def test_every_action_has_a_key_on_a_macbook(qapp, strings_with_keys, monkeypatch):
    monkeypatch.setattr(keys, "_ON_A_MAC", True)
    assert len(strings_with_keys) > 40
    for text in strings_with_keys:
        names = [key.toString() for key in keys.sequences(text)]
        assert re.fullmatch(ON_A_MACBOOK, names[0]), text
        assert not set(names) & set(KEPT_BY_MACOS.split()), text


class MacSpelling(QTranslator):
    """Qt takes the names of the modifiers from here, for native text alone."""

    def translate(self, context, text, *_):
        return {"Ctrl": "⌘", "Shift": "⇧", "Alt": "⌥"}.get(text, text)

    def isEmpty(self):
        return False


def test_a_mac_is_told_of_its_own_keys_and_they_work(qapp, make_user, monkeypatch, request):
    monkeypatch.setattr(keys, "_ON_A_MAC", True)
    qapp.installTranslator(spelling := MacSpelling())
    request.addfinalizer(lambda: qapp.removeTranslator(spelling))
    user = make_user()
    user.open("rejection", attempts=0, calm=True)
    window = user.window
    user.press("Alt+Right")
    assert re.fullmatch(r"No lesson is open. ⌘\+?L chooses one.", window.notices.toast.text())
    user.press("Ctrl+M")
    assert window.authoring.editor is None
    window.lessons.start("box")
    user.press("Alt+Right", "Alt+Right", "Alt+Left")
    assert window.lessons.page == 1
    user.press("?")
    texts = [widget.toolTip() for widget in window.findChildren(QWidget)]
    texts += [label.text() for label in window.findChildren(QLabel)]
    assert sum("⌘" in text for text in texts) > 30
    assert [text for text in texts if re.search(DIFFERS_ON_A_MAC, text)] == []


def test_files_from_the_finder_open_even_if_they_come_before_the_window(
    qapp, make_user, tmp_path, monkeypatch
):
    script, early, late = (
        tmp_path / name for name in ("sampling-explorer", "é 1.json", "é 2.json")
    )
    for seed, path in ((11, early), (12, late)):
        saved.write(saved.Document((Bookmark.opening("rejection", seed=seed),)), path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(qapp, "finder", Finder([script.name, "--present"]))
    for path in (early, script):
        qapp.sendEvent(qapp, QFileOpenEvent(str(path)))
    user = make_user()
    user.window.open("rejection")
    qapp.finder.deliver_to(user.window.open_path)
    user.wait()
    assert (user.scene.name, user.scene.setup.seed) == ("rejection", 11)
    qapp.sendEvent(qapp, QFileOpenEvent(str(late)))
    user.wait()
    assert (user.scene.setup.seed, user.window.files.path) == (12, late)


def pinch(widget, spot, growth):
    """Through the window, as a real one arrives."""
    window, there = widget.window(), widget.mapToGlobal(spot)
    places = window.mapFromGlobal(there), window.mapFromGlobal(there), there
    kinds, device = Qt.NativeGestureType, QPointingDevice.primaryPointingDevice()
    steps = kinds.BeginNativeGesture, kinds.ZoomNativeGesture, kinds.EndNativeGesture
    for kind, value in zip(steps, (0, growth, 0), strict=True):
        event = QNativeGestureEvent(kind, device, 2, *places, value, QPointF())
        QApplication.sendEvent(window.windowHandle(), event)


def scroll(plot, spot, x, y, phase=Qt.ScrollPhase.ScrollUpdate):
    """By this many pixels, of which Qt on a Mac makes twice as many eighths of a degree."""
    held = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    turn = QPoint(x, y), QPoint(2 * x, 2 * y)
    QApplication.sendEvent(
        plot, QWheelEvent(spot, plot.mapToGlobal(spot), *turn, *held, phase, True)
    )


def test_the_picture_stays_under_the_fingers_on_a_trackpad(user):
    def width():
        return plot.ranges[0][1] - plot.ranges[0][0]

    plot = user.open("rejection", attempts=0, calm=True).page.plots[0]
    spot, whole = QPointF(300, 100), width()
    x = plot.frame.data((300, 100))[0]
    pinch(plot, spot, 0.25)
    assert (width(), plot.frame.pixel(x, 0)[0]) == pytest.approx((whole / 1.25, 300))
    pinch(plot, spot, -0.2)
    assert width() == pytest.approx(whole)
    scroll(plot, spot, 40, 3)
    scroll(plot, spot, 10, -1, Qt.ScrollPhase.ScrollMomentum)
    scroll(plot, spot, 0, 500, Qt.ScrollPhase.ScrollMomentum)
    assert (width(), plot.frame.pixel(x, 0)[0]) == pytest.approx((whole, 350))
    scroll(plot, QPointF(350, 100), 4, 50)
    assert (width(), plot.frame.pixel(x, 0)[0]) == pytest.approx((whole * 0.998**100, 350))


def test_a_pinch_on_the_lecturers_screen_zooms_what_the_room_sees(user):
    plot, window = user.open("rejection", attempts=0, calm=True).page.plots[0], user.window
    user.qtbot.addWidget(mirror := Mirror(window, window.hall.ink))
    mirror.setGeometry(1400, 0, 640, 360)
    with user.qtbot.waitExposed(mirror):
        mirror.show()
    low, high = plot.ranges[0]
    x = plot.frame.data((300, 100))[0]
    pinch(mirror, plot.mapTo(window, QPointF(300, 100)) / 2, 1.0)
    assert plot.ranges[0] == pytest.approx(((low + x) / 2, (high + x) / 2))


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows refuses a file that is open")
@pytest.mark.parametrize("name", ["état 1.json", "図 1.svg", "tirages (é).csv"])
def test_a_file_that_is_open_elsewhere_is_left_whole_until_it_is_closed(user, tmp_path, name):
    user.open("rejection", attempts=50, calm=True)
    window, path = user.window, tmp_path / name
    save = {
        ".json": window.files.save,
        ".svg": window.exports.save_figure,
        ".csv": lambda path: window.exports.save_table(path, trace=False),
    }[path.suffix]
    path.write_bytes(b"old")
    with path.open("rb"):
        save(path)
        user.wait()
        assert "If another program has it open, close it there." in user.fault()
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (b"old", [path])
    save(path)
    user.wait()
    assert window.notices.toast.text() == f"Saved {name}"
    assert path.stat().st_size > 100


def test_a_scanners_brief_hold_on_a_file_is_waited_out(tmp_path, monkeypatch):
    def replace(source, target, real=Path.replace):
        if sum(waited) < held_for:
            raise PermissionError(errno.EACCES, "Access is denied.")
        return real(source, target)

    def write(content):
        waited.clear()
        with files.replacing(path) as stream:
            stream.write(content)

    path, waited, held_for = tmp_path / "a", [], 0.3
    monkeypatch.setattr(files, "_LOCKS_OPEN_FILES", True)
    monkeypatch.setattr(files, "time", SimpleNamespace(sleep=waited.append))
    monkeypatch.setattr(Path, "replace", replace)
    write(b"first")
    held_for = 60
    with pytest.raises(InputError, match=r"Access is denied\. If another program has it open"):
        write(b"second")
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (b"first", [path])
