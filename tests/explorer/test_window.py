import os
import subprocess
import sys

import pytest
from PySide6.QtGui import QColor, QImage

from explorer import system
from explorer.model.colours import DARK, LIGHT


def run(*arguments, **environment):
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    env = {key: value for key, value in os.environ.items() if key not in hidden} | environment
    command = [sys.executable, "-m", "explorer", *map(str, arguments)]
    return subprocess.run(command, env=env, capture_output=True, encoding="utf-8", timeout=100)


def test_a_screenshot_needs_no_screen(tmp_path):
    result = run("--target", "t(3)", "--size", "1000x600", "--screenshot", tmp_path / "a.png")
    assert result.returncode == 0, result.stderr
    image = QImage(str(tmp_path / "a.png"))
    assert (image.width(), image.height()) == (1000, 600)
    colours = [image.pixelColor(x, y).name() for x in range(300, 600) for y in range(250, 350)]
    assert colours.count(LIGHT["accepted"]) > 300


def test_bad_input_exits_with_2_and_writes_nothing(tmp_path):
    result = run("--target", "exq(x)", "--screenshot", tmp_path / "a.png")
    assert (result.returncode, list(tmp_path.iterdir())) == (2, [])
    assert "exq" in result.stderr
    assert "Traceback" not in result.stderr


@pytest.mark.skipif(not sys.platform.startswith("linux"), reason="only Linux can lack a screen")
def test_a_missing_screen_or_library_is_named(monkeypatch):
    result = run()
    assert result.returncode == 2
    assert "no screen" in result.stderr
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setenv("DISPLAY", ":0")
    monkeypatch.setattr(system, "_loads", lambda name: "cursor" not in name)
    assert system.obstacle().endswith("install libxcb-cursor0")


def luminance(name):
    channels = QColor(name).getRgbF()[:3]
    r, g, b = (c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels)
    return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05


@pytest.mark.parametrize("colours", [LIGHT, DARK])
def test_every_colour_of_text_has_contrast(colours):
    inks = {k: v for k, v in colours.items() if k not in ("paper", "panel", "rule")}
    for name, ink in inks.items():
        for ground in (colours["paper"], colours["panel"]):
            dim, bright = sorted([luminance(ink), luminance(ground)])
            assert bright / dim >= 4.5, name
