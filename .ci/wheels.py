"""Check that every dependency has a wheel for every system and Python that we claim.

    python .ci/wheels.py [SYSTEM ...]

It downloads a few GB, and runs with the `dev` extra installed.
"""

from __future__ import annotations

import re
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path
from typing import NamedTuple

from packaging.requirements import Requirement


class System(NamedTuple):
    sys_platform: str
    platform_machine: str


SYSTEMS = {
    "windows-x64": System("win32", "AMD64"),
    "windows-arm": System("win32", "ARM64"),
    "mac-intel": System("darwin", "x86_64"),
    "mac-arm": System("darwin", "arm64"),
    "linux-x64": System("linux", "x86_64"),
    "linux-arm": System("linux", "aarch64"),
}
OLDEST = {"3.11": (12, 28), "3.12": (12, 28), "3.13": (12, 28), "3.14": (13, 34), "3.15": (14, 34)}
"""For each Python, the oldest macOS and glibc 2.x that Qt's wheels allow. ARM needs glibc 2.39."""


def tags(system: System, python: str) -> list[str]:
    """pip widens a macOS tag to the older ones by itself, but not a glibc tag."""
    (macos, glibc), machine = OLDEST[python], system.platform_machine.lower()
    if system.sys_platform == "win32":
        return [f"win_{machine}"]
    if system.sys_platform == "darwin":
        return [f"macosx_{macos}_0_{machine}"]
    minors = range(39 if machine == "aarch64" else glibc, 16, -1)
    return [f"manylinux_2_{minor}_{machine}" for minor in minors] + [f"manylinux2014_{machine}"]


def requirements(system: System, python: str) -> list[str]:
    """pip reads markers as for the running machine, whatever --platform says, so we read them."""
    text = (Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8")
    project = tomllib.loads(text)["project"]
    listed = map(Requirement, project["dependencies"] + project["optional-dependencies"]["plot"])
    there = system._asdict() | {"python_version": python}
    return [f"{r.name}{r.specifier}" for r in listed if not r.marker or r.marker.evaluate(there)]


def check(system: System, python: str, folder: str) -> tuple[bool, str]:
    """Whether pip finds them all, and either its choice of Numba and Qt or its complaint."""
    command = [sys.executable, "-m", "pip", "download", "--only-binary", ":all:", "--dest", folder]
    command += [f"--platform={tag}" for tag in tags(system, python)] + ["--python-version", python]
    done = subprocess.run([*command, *requirements(system, python)], capture_output=True, text=True)
    if done.returncode:
        return False, " ".join(re.findall(r"^ERROR: (?!Ignored)(.{,100})", done.stderr, re.M))
    chosen = dict(re.findall(r"(numba|pyside6)\w*-([\d.]+)-", done.stdout.lower()))
    return True, f"Qt {chosen['pyside6']}, Numba {chosen.get('numba', 'left out')}"


def main(names: list[str]) -> int:
    if unknown := set(names) - set(SYSTEMS):
        sys.exit(f"There is no system '{min(unknown)}'. Choose from {', '.join(SYSTEMS)}.")
    failures = 0
    for name in names or SYSTEMS:
        with tempfile.TemporaryDirectory() as folder:
            for python in OLDEST:
                found, words = check(SYSTEMS[name], python, folder)
                print(f"{name:12} {python}  {'ok' if found else 'FAILED'}  {words}", flush=True)
                failures += not found
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
