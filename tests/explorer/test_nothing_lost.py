"""Ordinary actions that could lose a lesson or data, and names that could belie a file."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QComboBox, QFileDialog, QInputDialog, QLineEdit, QMenu, QMessageBox

from explorer import launch, main
from explorer.model import recovery, saved
from explorer.model.bookmarks import Bookmark
from explorer.model.compare import CompareSetup, Pin
from explorer.model.drafts import Draft
from explorer.model.lessons import Lesson, Step
from explorer.model.posterior import PosteriorSetup
from explorer.model.rejection import RejectionSetup
from explorer.model.saved import Document
from explorer.model.work import work_at, work_in
from explorer.shell.lesson_editor import LessonEditor
from explorer.widgets.data_box import DataBox
from samplers import InputError

PLAIN = Bookmark("rejection", RejectionSetup())
TYPED = Bookmark("posterior", PosteriorSetup(data=(4.0, 8.0, 15.0)))
PINNED = Bookmark("compare", CompareSetup(pins=(Pin(name="mine", draws=(0.1, 0.2)),), selected=0))


def lesson(caption):
    return Lesson(caption, (Step(PLAIN, caption),))


def file_of(path, own=None, *places):
    saved.write(Document((PLAIN, *places), own), path)
    return path


@pytest.fixture
def home(tmp_path):
    (tmp_path / "home").mkdir()
    return tmp_path / "home"


@pytest.fixture
def start(make_user, home):
    def started(*arguments):
        user = make_user(home, size=(900, 520))
        options = main._parser().parse_args(["--size", "900x520", *map(str, arguments)])
        launch._open(user.window, options, 0)
        user.wait()
        return user

    return started


def shown(user, kind):
    (widget,) = [widget for widget in user.window.findChildren(kind) if widget.isVisible()]
    return widget


def button_of(user, text):
    return next(b for b in shown(user, QMessageBox).buttons() if b.text().replace("&", "") == text)


def answer(user, text):
    question = shown(user, QMessageBox).text()
    user.click(button_of(user, text))
    user.activate()
    return question


def leave(user):
    user.activate()
    user.qtbot.keySequence(user.window, QKeySequence("Ctrl+Q"))
    assert not user.window.isVisible()


def write_step(user, caption):
    user.activate()
    user.press("Ctrl+Return")
    editor = shown(user, LessonEditor)
    user.qtbot.keyClicks(editor.edits["caption"], caption)
    user.qtbot.keyClick(editor, Qt.Key.Key_Escape)
    user.activate()


def captions(user):
    return [step.caption for step in user.window.lessons.own.steps]


def recoverable(user):
    (menu,) = [menu for menu in user.window.findChildren(QMenu) if menu.title() == "Recover"]
    assert menu.menuAction() in user.window._menus["File"].actions()
    menu.aboutToShow.emit()
    return [action for action in menu.actions() if action.isEnabled()]


def recover(user, words):
    (action,) = [action for action in recoverable(user) if words in action.text()]
    action.trigger()
    user.wait()


def fill_the_disk(monkeypatch, number=errno.ENOSPC):
    def fail(descriptor):
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr(os, "fsync", fail)


def test_a_lesson_outlives_a_start_with_another_file(start, tmp_path):
    user = start()
    write_step(user, "mine")
    leave(user)
    user = start(file_of(tmp_path / "lecture 3.2", lesson("theirs")))
    assert captions(user) == ["theirs"]
    assert "Recover" in user.window.notices.toast.text()
    recover(user, "My lesson")
    assert (captions(user), user.window.files.path) == (["mine"], None)
    assert len(recoverable(user)) == 1  # theirs is in its own file


@pytest.mark.parametrize("arguments", [("--target", "beta(2, 2)"), ("--lesson", "box")])
def test_the_kept_data_outlive_a_start_with_options(start, home, arguments):
    file_of(home / "last.json", lesson("mine"), TYPED, PINNED)
    user = start(*arguments)
    assert captions(user) == ["mine"]
    recover(user, "3 observations and 1 pin")
    assert user.window.files.document().places[1:] == (TYPED, PINNED)


def test_two_windows_keep_a_lesson_each(start, home):
    first, second = start(), start()
    for user, caption in ((first, "one"), (second, "two")):
        write_step(user, caption)
        user.window.files.keep()
        user.wait()
    for user in (first, second):
        leave(user)
    user = start()
    assert captions(user) == ["two"]
    assert [path.name for path in home.glob("*.json")] == ["last.json"]
    recover(user, "My lesson")
    assert captions(user) == ["one"]
    assert len(recoverable(user)) == 2


def test_another_process_holds_its_state_until_it_crashes(start, home):
    kept = file_of(home / "last.json", lesson("theirs")).read_bytes()
    code = (
        "import sys; from PySide6.QtCore import QLockFile; lock = QLockFile(sys.argv[1]); "
        "print(lock.tryLock(0), flush=True); input()"
    )
    command = [sys.executable, "-c", code, home / "last.lock"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as other:
        assert other.stdout.readline().strip() == b"True"
        os.utime(home / "last.lock", (1e9, 1e9))  # it has been open for a long time
        user = start()
        user.window.lessons.own = lesson("mine")
        leave(user)
        assert (home / "last.json").read_bytes() == kept
        other.kill()
    user = start()
    assert captions(user) == ["mine"]
    recover(user, "theirs")
    assert captions(user) == ["theirs"]


def test_opening_sets_aside_only_what_has_no_other_copy(start, tmp_path):
    user = start(file_of(tmp_path / "a.json", lesson("a"), TYPED))
    user.drop(file_of(tmp_path / "b.json", lesson("b"), PINNED))
    assert not recoverable(user)
    (tmp_path / "b.json").unlink()
    user.press("Ctrl+O")
    user.choose_file(tmp_path / "a.json")
    recover(user, "“b” (1 step) and 1 pin")
    assert (captions(user), user.window.stack.bookmark_of("compare")) == (["b"], PINNED)


def test_what_comes_with_the_app_is_not_the_users_work():
    steps = [step for name in saved.lesson_titles() for step in saved.built_in_lesson(name).steps]
    assert not work_in(Document(tuple(step.place for step in steps)))
    assert not work_at(Bookmark("posterior", PosteriorSetup()))
    assert work_at(TYPED)


def test_saving_never_destroys_a_lesson_that_this_window_lacks(start, tmp_path):
    user = start(path := file_of(tmp_path / "a.json"))
    file_of(path, lesson("from another window"))
    user.press("Ctrl+S")
    recover(user, "from another window")
    assert captions(user) == ["from another window"]
    user.drop(file_of(path, lesson("edited")))
    write_step(user, "more")
    user.press("Ctrl+S")
    assert len(recoverable(user)) == 1  # an earlier version is not worth keeping
    user.window.lessons.own = Lesson()
    user.press("Ctrl+S")
    recover(user, "edited")
    assert captions(user) == ["edited", "more"]


def test_the_oldest_work_goes_only_when_the_user_agrees(start, tmp_path, monkeypatch):
    monkeypatch.setattr(recovery, "MOST_SET_ASIDE", 1)
    user, other = start(), file_of(tmp_path / "a.json", lesson("other"))
    for caption, button, count in (("a", None, 1), ("b", "Cancel", 2), ("c", "Delete", 1)):
        user.window.lessons.own = lesson(caption)
        user.drop(other)
        assert button is None or "“a”" in answer(user, button)
        assert len(recoverable(user)) == count
    assert "“c”" in recoverable(user)[0].text()


def test_with_a_full_disk_opening_and_quitting_ask_first(start, tmp_path, monkeypatch):
    user, other = start(), file_of(tmp_path / "a.json", lesson("other"))
    user.window.files._keeper._timer.stop()
    user.window.lessons.own = lesson("mine")
    fill_the_disk(monkeypatch)
    user.drop(other)
    assert "would lose the lesson “mine”" in answer(user, "Cancel")
    user.press("Ctrl+Q")
    assert "would lose the lesson “mine”" in answer(user, "Cancel")
    assert user.window.isVisible()
    assert captions(user) == ["mine"]
    user.press("Ctrl+Q")
    user.qtbot.mouseClick(button_of(user, "Quit anyway"), Qt.MouseButton.LeftButton)
    assert not user.window.isVisible()


def test_a_file_that_cannot_be_written_says_what_to_do(user, tmp_path, monkeypatch):
    user.open("rejection", attempts=0)
    user.drop(path := file_of(tmp_path / "a.json", lesson("old")))
    write_step(user, "new")
    with monkeypatch.context() as patch:
        fill_the_disk(patch, errno.EACCES)
        user.press("Ctrl+S")
        assert "another program has it open" in user.fault()
    path.chmod(0o444)
    user.press("Ctrl+S")
    assert "read-only" in user.fault()
    user.press("Ctrl+Shift+S")
    user.choose_file(tmp_path / "b")
    assert saved.read(path).lesson == lesson("old")
    assert len(saved.read(tmp_path / "b.json").lesson.steps) == 2


def test_a_file_warns_before_it_replaces_typed_observations(qtbot, tmp_path):
    qtbot.addWidget(box := DataBox())
    displaced = []
    box.displacing.connect(lambda: displaced.append(list(box.observations.values)))
    box.show_values([4, 8])
    (tmp_path / "a.csv").write_text("1\n2\n3\n")
    for _ in range(2):
        with qtbot.waitSignal(box.loaded):
            box.open_file(tmp_path / "a.csv")
    box.open_file(file_of(tmp_path / "lecture 3.2"))
    assert "Ctrl+O" in box.message.text()
    assert displaced == [[4, 8]]
    box.worker.close()


def test_every_edit_of_a_lesson_can_be_undone_and_redone(user):
    user.open("rejection", attempts=0)
    write_step(user, "one")
    write_step(user, "two")
    user.press("Ctrl+M")
    editor = shown(user, LessonEditor)
    user.click(editor.up)
    user.click(editor.remove)
    user.click(editor.remove)

    def after(key):
        user.qtbot.keySequence(editor.focusWidget() or editor, QKeySequence(key))
        return captions(user)

    history = [[], ["one"], ["two", "one"], ["one", "two"], ["one", ""], ["one"], [""], []]
    assert [captions(user), *(after("Ctrl+Z") for _ in history[1:])] == history
    assert not editor.undo.isEnabled()
    user.click(editor.redo)
    editor.edits["caption"].setFocus()
    assert [after(key) for key in ("Ctrl+Shift+Z", "Ctrl+Y")] == [["one"], ["one", ""]]
    user.click(editor.undo)
    assert (editor.list.count(), editor.edits["caption"].toPlainText()) == (1, "one")


def test_words_that_are_typed_over_come_back():
    draft = Draft(lesson(""))
    for text in ("a", "ab", "abc", "x"):
        draft.reword("caption", text)
    draft.undo()
    assert draft.lesson.steps[0].caption == "abc"


def test_a_file_holds_what_its_name_says(user, tmp_path):
    user.open("rejection", attempts=20)
    user.press("Ctrl+E")
    dialog = shown(user, QFileDialog)
    dialog.setDirectory(str(tmp_path))
    edit = dialog.findChild(QLineEdit, "fileNameEdit")
    edit.selectAll()
    user.qtbot.keyClicks(edit, "beta 2.7")
    user.qtbot.keyClicks(dialog.findChild(QComboBox, "fileTypeCombo"), "PD")
    user.qtbot.keyClick(edit, Qt.Key.Key_Return)
    user.activate()
    assert (tmp_path / "beta 2.7.pdf").read_bytes().startswith(b"%PDF")
    user.press("Ctrl+E")
    user.choose_file(tmp_path / "fig.JPG")
    shown(user, QInputDialog).setIntValue(200)
    shown(user, QInputDialog).accept()
    user.activate()
    with Image.open(tmp_path / "fig.JPG") as image:
        assert image.format == "JPEG"
    user.press("Ctrl+D")
    user.choose_file(tmp_path / "draws.xlsx")
    assert "cannot be saved as .xlsx" in answer(user, "Save")
    assert sorted(os.listdir(tmp_path)) == ["beta 2.7.pdf", "draws.csv", "fig.JPG"]


def test_an_added_suffix_replaces_a_file_only_when_the_user_agrees(user, tmp_path):
    user.open("rejection", attempts=0)
    (path := tmp_path / "lecture 3.2.json").write_text("old")
    for button in ("Cancel", "Replace"):
        assert path.read_text() == "old"
        user.press("Ctrl+S")
        user.choose_file(tmp_path / "lecture 3.2")
        assert "lecture 3.2.json already exists" in answer(user, button)
    assert saved.read(path).places[0].setup == RejectionSetup()


def test_a_screenshot_is_named_for_what_it_holds(tmp_path):
    assert launch._picture_path(tmp_path / "a.jpg") == tmp_path / "a.jpg"
    launch._picture_path(tmp_path / "beta 2.7").touch()
    with pytest.raises(InputError, match=r"beta 2\.7\.png already exists"):
        launch._picture_path(tmp_path / "beta 2.7")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_a_saved_file_is_known_by_its_content(tmp_path, encoding):
    first = Path(__file__).with_name("formats") / "version-1.json"
    (tmp_path / "a.csv").write_text(first.read_text(encoding="utf-8"), encoding=encoding)
    (tmp_path / "week 3.2").write_text('"x"\n1\n2\n', encoding=encoding)
    assert saved.is_saved(tmp_path / "a.csv")
    assert not saved.is_saved(tmp_path / "week 3.2")
