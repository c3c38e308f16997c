#!/usr/bin/env python3
"""Run Sampling Explorer from a checkout, on a machine that has only Python 3.11+ and pip.

    python3 run.py [OPTIONS]    open the app
    python3 run.py test [...]   run the tests

The first run makes .venv and installs into it. On Debian and Ubuntu it also installs the
system libraries that Qt needs, asking first if that takes sudo.
"""

from __future__ import annotations

import hashlib
import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

from explorer import system

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install_system_packages() -> None:
    if not sys.platform.startswith("linux"):
        return
    missing = system.missing_packages(x11=True)
    if importlib.util.find_spec("ensurepip") is None:
        missing.append(f"python3.{sys.version_info.minor}-venv")
    if not missing:
        return
    print(f"These system packages are missing: {' '.join(missing)}")
    if not shutil.which("apt-get"):
        print("Those are their names on Debian. Install your system's equivalents.")
        return
    sudo = [] if os.geteuid() == 0 else ["sudo"]
    if sudo and not _agreed("Install them with sudo apt-get? [y/N] "):
        print(f"Not installed. To do it yourself: sudo apt-get install {' '.join(missing)}")
        return
    apt = [*sudo, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get"]
    subprocess.run([*apt, "update", "-qq"], check=False)
    subprocess.run([*apt, "install", "-y", "-qq", "--no-install-recommends", *missing], check=True)


def _agreed(question: str) -> bool:
    try:
        return input(question).strip().lower() in ("y", "yes")
    except EOFError:
        return False


def install_project(extras: str) -> None:
    """Again only when pyproject.toml has changed, or the checkout has moved."""
    stamp = VENV / f"installed{extras}"
    wanted = hashlib.sha256(bytes(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print("Installing into .venv. This takes a minute, once.", flush=True)
    subprocess.run([sys.executable, "-m", "venv", VENV], check=True)
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, "--editable", f".{extras}"], check=True, cwd=ROOT)
    stamp.write_text(wanted)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this script is what an old Python runs first
        print("Sampling Explorer needs Python 3.11 or newer.", file=sys.stderr)
        return 2
    testing = arguments[:1] == ["test"]
    try:
        install_system_packages()
        install_project("[dev]" if testing else "")
        if testing:
            return subprocess.call(
                [PYTHON, "-m", "pytest", "-n", "2", "--dist", "worksteal", *arguments[1:]], cwd=ROOT
            )
        return subprocess.call([PYTHON, "-m", "explorer", *arguments])
    except (subprocess.CalledProcessError, FileNotFoundError) as error:
        print(f"Setting up failed: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
