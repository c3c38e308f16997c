import json
import os
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer.model import saved
from explorer.model.fields import encode
from explorer.model.rejection import RejectionSetup
from explorer.window import Window
from samplers import InputError

FORMATS = Path(__file__).with_name("formats")
FIRST = (FORMATS / "version-1.json").read_text(encoding="utf-8")


def picture(user):
    user.scene.layout.setFocus()
    user.wait()
    return [plot.grab().toImage() for plot in user.scene.page.plots if plot.isVisible()]


def test_a_saved_file_gives_the_same_picture(user, tmp_path):
    scene = user.open("rejection", attempts=1234, target="t(3)", proposal="cauchy(0, 1)", seed=7)
    user.press("Down", "Ctrl+Up", "Ctrl+Right", "K", "Ctrl+S")
    user.choose_file(tmp_path / "lecture")
    before, setup = picture(user), scene.setup
    user.type(scene.page.bind.boxes["target"].edit, "normal(0, 1)")
    user.press("Ctrl+8", "Del", "Ctrl+O")
    user.choose_file(tmp_path / "lecture.json")
    assert (user.scene, scene.setup, scene.player.run.position) == (scene, setup, 1234)
    assert picture(user) == before
    assert user.window.stack.bookmark_of("compare").setup.pins[0].run.setup == setup


def contains(whole, part):
    if isinstance(part, dict):
        return all(contains(whole[key], part[key]) for key in part)
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(contains, whole, part))
    return whole == part


def test_a_file_of_every_format_version_opens_whole(user):
    assert {path.name for path in FORMATS.iterdir()} >= {
        f"version-{n}.json" for n in range(1, saved.VERSION + 1)
    }
    content = json.loads(FIRST)
    del content["format"], content["version"]
    assert contains(encode(saved.read(FORMATS / "version-1.json")), content)
    user.open("rejection", attempts=0)
    user.drop(FORMATS / "version-1.json")
    assert [step.caption[:3] for step in user.window.lessons.own.steps] == ["<b>", "Lay"]
    assert len({place["scene"] for place in content["places"]}) == 8
    for place in content["places"]:
        scene = user.window.open(place["scene"])
        user.wait()
        assert scene.error is None
        assert contains(encode(scene.setup), place["setup"])
        assert scene.bookmark().position == place["position"]


def test_a_file_of_version_2_keeps_its_focus_its_working_and_its_questions(user):
    content = json.loads((path := FORMATS / "version-2.json").read_bytes())
    del content["format"], content["version"]
    assert contains(encode(saved.read(path)), content)
    user.open("rejection", attempts=0)
    user.drop(path)
    assert user.window.lessons.prose.accessibleDescription() == "What next? The green part."
    assert [row.lit for row in user.scene.explaining.panel.rows] == [False, True]
    for place in content["places"]:
        scene = user.window.open(place["scene"])
        user.wait()
        assert contains(encode(scene.bookmark()), place | {"axes": encode(scene.bookmark().axes)})


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_file_re_saved_on_windows_opens(tmp_path, encoding):
    assert not FIRST.isascii()
    (tmp_path / "a.json").write_bytes(FIRST.replace("\n", "\r\n").encode(encoding))
    assert saved.read(tmp_path / "a.json") == saved.read(FORMATS / "version-1.json")


def test_a_file_opens_with_every_whole_number_rewritten_as_a_float(tmp_path):
    (tmp_path / "a.json").write_text(json.dumps(json.loads(FIRST, parse_int=float)))
    assert '"version": 1.0' in (tmp_path / "a.json").read_text()
    assert repr(saved.read(tmp_path / "a.json")) == repr(saved.read(FORMATS / "version-1.json"))


DAMAGE = {
    "line 1, column 1": "",
    "damaged, or is not JSON": FIRST[:900],
    "not saved by Sampling Explorer": "[1, 2]",
    "newer Sampling Explorer": FIRST.replace('"version": 1', '"version": 99'),
    "places[0].setup.bins must be from 2 to 400": FIRST.replace('"bins": 50', '"bins": -1', 1),
    "log_c must be a finite number": FIRST.replace('"log_c": 0.5', '"log_c": NaN', 1),
    "not known: 'colour'": FIRST.replace('"bins": 50', '"colour": 1', 1),
    "scene must be one of": FIRST.replace('"scene": "rejection"', '"scene": "os"', 1),
    "it is damaged.": "[" * 100_000,
    'version is the text "1", not a number': FIRST.replace('"version": 1', '"version": "1"'),
    "version is 1.5, not a whole number": FIRST.replace('"version": 1', '"version": 1.5'),
    "version is true, not": FIRST.replace('"version": 1', '"version": true'),
    "no format version": FIRST.replace('"version": 1,', ""),
    "bins is the text '50'": FIRST.replace('"bins": 50', '"bins": "50"', 1),
    "bins must be a whole number, not 50.5": FIRST.replace('"bins": 50', '"bins": 50.5', 1),
}


def test_a_damaged_file_is_explained_and_changes_nothing(user, tmp_path):
    user.open("rejection", attempts=10)
    before = user.window.files.document()
    for complaint, text in DAMAGE.items():
        (tmp_path / "a.json").write_text(text, encoding="utf-8")
        user.drop(tmp_path / "a.json")
        assert complaint in user.fault()
        assert user.window.files.document() == before


def leaves(value, path=()):
    yield path
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from leaves(value[key], (*path, key))


@settings(derandomize=True, max_examples=150, deadline=None, database=None)
@given(
    st.sampled_from(list(leaves(json.loads(FIRST)))[1:]),
    st.sampled_from([None, True, -1, 10**400, 1e308, "", "x", [], [[]], {}, {"scene": []}]),
)
def test_any_wrong_value_gives_a_document_or_a_message(path, wrong):
    content = holder = json.loads(FIRST)
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = wrong
    try:
        assert saved._parsed(json.dumps(content)).page >= 0
    except InputError as error:
        assert error.message.startswith(("it ", "its "))


def test_a_full_disk_leaves_the_old_file_whole(user, tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    user.open("rejection", attempts=0)
    user.press("Ctrl+S")
    user.choose_file(tmp_path / "a.json")
    before = (tmp_path / "a.json").read_bytes()
    monkeypatch.setattr(os, "fsync", full)
    user.press("N", "Ctrl+S")
    assert "No space left on device. Free some space" in user.fault()
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [before]


def test_the_last_good_state_and_recent_files_outlive_a_crash(make_user, tmp_path, qtbot):
    user = make_user(tmp_path)
    scene = user.open("rejection", attempts=77, target="6x(1-x), 0<x<1")
    user.press("L", "Ctrl+S")
    user.choose_file(tmp_path / "a.json")
    user.type(scene.page.bind.boxes["target"].edit, "6x(1-")
    user.window.files.keep()
    user.wait()
    again = Window(tmp_path)  # while the first has had no chance to close
    qtbot.addWidget(again)
    (place,) = again.files.last_state().places
    assert (place.setup.target, place.position) == ("6x(1-x), 0<x<1", 77)
    assert [action.title[:6] for action in again.files.recent()] == ["a.json"]
    assert again.files.setting("dark") == "yes"
    (tmp_path / "last.json").write_text("{")
    assert again.files.last_state() is None
    assert (tmp_path / "last.unreadable.json").read_text() == "{"


def test_undo_and_redo_cross_scenes_and_skip_mistakes(user):
    scene = user.open("rejection", attempts=10)
    user.type(scene.page.bind.boxes["target"].edit, "beta(2, 2)")
    user.type(scene.page.bind.boxes["target"].edit, "beta(2, ")
    user.press("Esc", "Ctrl+Z")
    assert (scene.page.bind.boxes["target"].edit.text(), scene.error) == ("beta(2, 2)", None)
    user.press("Ctrl+3", "]", "Ctrl+Z")
    assert user.scene.page.model.layers.sampler.layers == 8
    user.press("Ctrl+Z")
    assert (user.scene, scene.setup) == (scene, RejectionSetup())
    user.press("Ctrl+Shift+Z", "Ctrl+Y")
    assert (scene.setup.target, user.scene.page.model.layers.sampler.layers) == ("beta(2, 2)", 16)
