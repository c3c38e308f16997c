#!/usr/bin/env python3
"""Run Sampling Explorer from a checkout, on a machine that has only Python 3.11+ and pip.

    python3 run.py [OPTIONS]    open the app
    python3 run.py test [...]   run the tests

On Windows, write `py` for `python3`. The first run makes .venv and installs wheels into it, so
nothing is compiled. On Debian and Ubuntu it also installs the system libraries that Qt needs,
asking first if that takes sudo.
"""

from __future__ import annotations

import hashlib
import importlib.util
import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

from explorer import system

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
SUPPORTED = """\
Sampling Explorer needs a 64-bit Python from 3.11 to 3.15. Python 3.13 suits the most systems:
Windows 10, macOS 12, Linux with glibc 2.28 (2.39 on ARM), and later. See docs/installing.md."""


class SetUpError(Exception):
    pass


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
    """Again only when pyproject.toml has changed, or the checkout or its Python has moved."""
    stamp = VENV / f"installed{extras}"
    wanted = hashlib.sha256(bytes(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    if stamp.exists() and stamp.read_text() == wanted and PYTHON.exists():
        return
    print("Installing into .venv. This takes a few minutes, once.", flush=True)
    if not _venv_suits():
        subprocess.run([sys.executable, "-m", "venv", "--clear", VENV], check=True)
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    pip += ["--only-binary", ":all:", "--editable", f".{extras}"]
    done = subprocess.run(pip, cwd=ROOT, stderr=subprocess.PIPE, text=True, errors="replace")
    if done.returncode:
        raise SetUpError(why_pip_failed(done.stderr))
    # On Windows, an older Python misreads a letter such as é here. A relative path has none.
    for pointer in VENV.glob("Lib/site-packages/*sampling_explorer.pth"):
        pointer.write_text("../../..")
    stamp.write_text(wanted)


def _venv_suits() -> bool:
    """Whether it is whole and of this Python. It may be the one that is running."""
    if Path(sys.prefix).resolve() == VENV:
        return True
    asking = [str(PYTHON), "-c", "import pip, sys; print(sys.version)"]
    return PYTHON.exists() and (
        subprocess.run(asking, capture_output=True, text=True).stdout.strip() == sys.version
    )


def why_pip_failed(complaint: str) -> str:
    lacking = re.search(
        r"(?:No matching distribution found for|your environment:)\s+([\w.-]+)", complaint
    )
    if not lacking:
        return f"pip says:\n{complaint.strip()}"
    if retries := re.findall(r"Retrying.*", complaint):
        return (
            "The packages could not be downloaded. Check the connection, and run this again.\n"
            f"pip says: {retries[-1]}"
        )
    return (
        f"{lacking[1]} has no ready-made package for Python {platform.python_version()} on this "
        f"system ({platform.platform()}, {sysconfig.get_platform()}).\n{SUPPORTED}"
    )


def main(arguments: list[str]) -> int:
    testing = arguments[:1] == ["test"]
    try:
        if sys.version_info < (3, 11):  # noqa: UP036 - an old Python runs this script first
            raise SetUpError(f"This is Python {platform.python_version()}.\n{SUPPORTED}")
        install_system_packages()
        install_project("[dev]" if testing else "")
        if testing:
            return subprocess.call(
                [PYTHON, "-m", "pytest", "-n", "2", "--dist", "worksteal", *arguments[1:]], cwd=ROOT
            )
        return subprocess.call([PYTHON, "-P", "-m", "explorer", *arguments])
    except (SetUpError, subprocess.CalledProcessError, OSError) as error:
        print(f"Setting up failed. {error}", file=sys.stderr)
        if os.name == "nt" and not arguments:  # after a double click, the console closes with us
            _agreed("Press Enter to close. ")
        return 2
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
