"""run.py, and which systems are asked for Numba."""

import runpy
import subprocess
import sys
from pathlib import Path

import pytest

import run

WHEELS = runpy.run_path(str(Path(__file__).parents[1] / ".ci/wheels.py"))
NO_WHEEL = """\
ERROR: Could not find a version that satisfies the requirement PySide6-Essentials<7,>=6.9.2
ERROR: No matching distribution found for PySide6-Essentials<7,>=6.9.2
"""
NO_NETWORK = """\
  WARNING: Retrying (Retry(total=0)) after connection broken by 'NewConnectionError': /hatchling/
  ERROR: No matching distribution found for hatchling<2,>=1.25
"""


def test_numba_is_left_out_just_where_it_has_no_wheels():
    asked = {
        (name, python): [r for r in WHEELS["requirements"](system, python) if "numba" in r]
        for name, system in WHEELS["SYSTEMS"].items()
        for python in WHEELS["OLDEST"]
    }
    assert [place for place, found in asked.items() if len(found) != 1] == [
        ("windows-arm", "3.11"),
        ("windows-arm", "3.15"),
        ("mac-intel", "3.14"),
        ("mac-intel", "3.15"),
    ]
    assert "<0.63" in asked["mac-intel", "3.13"][0]


@pytest.mark.parametrize(
    ("complaint", "words"),
    [
        (NO_WHEEL, "PySide6-Essentials has no ready-made package for Python 3."),
        (NO_NETWORK, "Check the connection"),
        ("ERROR: No space left on device", "No space left on device"),
    ],
    ids=["no wheel", "no network", "full disk"],
)
def test_a_failed_installation_says_why(tmp_path, monkeypatch, capsys, complaint, words):
    def pip(command, **_):
        assert "--only-binary :all:" in " ".join(command)
        return subprocess.CompletedProcess(command, 1, stderr=complaint)

    monkeypatch.setattr(run, "VENV", tmp_path)
    monkeypatch.setattr(run, "install_system_packages", lambda: None)
    monkeypatch.setattr(run, "_venv_suits", lambda: True)
    monkeypatch.setattr("platform.platform", lambda: "macOS-11.7")
    monkeypatch.setattr(subprocess, "run", pip)
    assert run.main(["--help"]) == 2
    assert words in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []  # so the next run tries again


def test_a_venv_is_kept_only_if_it_is_whole_and_of_this_python(tmp_path, monkeypatch):
    python = tmp_path / run.PYTHON.relative_to(run.VENV)
    monkeypatch.setattr(run, "VENV", tmp_path)
    monkeypatch.setattr(run, "PYTHON", python)
    assert not run._venv_suits()
    venv = pytest.importorskip("venv")  # an embedded Python has none
    venv.create(tmp_path, symlinks=sys.platform != "win32")
    assert not run._venv_suits()
    (next(tmp_path.rglob("site-packages")) / "pip.py").touch()
    assert run._venv_suits()
    monkeypatch.setattr(sys, "version", "3.16.0")
    assert not run._venv_suits()
