import os
import plistlib
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image
from PySide6.QtCore import QFileInfo
from PySide6.QtGui import QImage

from explorer.desktop import linux, mac, windows
from samplers import InputError

not_on_windows = pytest.mark.skipif(os.name == "nt", reason="needs a POSIX path and shell")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    folder = tmp_path / "Zoë's 数 home"
    folder.mkdir()
    for name in ("HOME", "XDG_DATA_HOME", "APPDATA", "LOCALAPPDATA"):
        monkeypatch.setenv(name, str(folder))
    return folder


def assert_is_our_icon(path):
    with Image.open(path) as file:
        image = file.convert("RGBA")
    assert image.width >= 256
    assert image.getpixel((0, 0))[3] == 0
    assert image.getpixel((image.width // 2, image.height * 15 // 64)) == (255, 179, 71, 255)


@not_on_windows
def test_the_linux_entry_starts_this_installation(home):
    entry = linux.install().read_text(encoding="utf-8")
    assert f'Exec="{sys.executable}" -P -m explorer %f' in entry.splitlines()
    assert not QImage(str(next(home.rglob("sampling-explorer.svg")))).isNull()


@not_on_windows
def test_the_mac_bundle_starts_this_installation(home, monkeypatch):
    python = home / "$python"
    python.write_text('#!/bin/sh\nprintf "%s," "$@"')
    python.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(python))
    contents = mac.install() / "Contents"
    assert contents == home / "Applications/Sampling Explorer.app/Contents"
    described = plistlib.loads((contents / "Info.plist").read_bytes())
    program = contents / "MacOS" / described["CFBundleExecutable"]
    assert subprocess.check_output([program, "a b.json"]) == b"-P,-m,explorer,a b.json,"
    assert_is_our_icon(contents / "Resources" / described["CFBundleIconFile"])


@pytest.mark.skipif(os.name != "nt", reason="Windows makes the shortcut")
def test_the_windows_shortcut_starts_a_python_with_no_console(home):
    shortcut = windows.install()
    assert shortcut == home / "Microsoft/Windows/Start Menu/Programs/Sampling Explorer.lnk"
    target = Path(QFileInfo(str(shortcut)).symLinkTarget())
    assert target.samefile(Path(sys.executable).with_name("pythonw.exe"))
    assert "-P -m explorer".encode("utf-16-le") in shortcut.read_bytes()
    assert_is_our_icon(next(home.rglob("*.ico")))


def test_a_folder_that_cannot_be_made_is_named(home):
    (home / "icons").touch()
    with pytest.raises(InputError, match=r"Cannot write .*icons"):
        linux.install()
