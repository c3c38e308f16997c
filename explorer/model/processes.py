"""The app in a process of its own, which is handed what it is to open."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from explorer.model import saved
from explorer.model.saved import Document
from explorer.model.writing import writing
from samplers import InputError
from samplers.cancel import checkpoint

PIPED = Path("-")
"""As a file's name, it means the standard input."""
_HOME = str(Path(__file__).resolve().parents[2])


def start(
    document: Document, *options: str, output: IO[bytes] | None = None
) -> subprocess.Popen[bytes]:
    """In a session of its own, so that interrupting a notebook's kernel leaves it open."""
    search = os.pathsep.join(filter(None, [os.environ.get("PYTHONPATH"), _HOME]))
    with tempfile.TemporaryFile() as handed:
        handed.write(saved.as_bytes(document))
        handed.seek(0)
        return subprocess.Popen(
            [sys.executable, "-P", "-m", "explorer", str(PIPED), *options],
            stdin=handed,
            stdout=output or subprocess.DEVNULL,
            stderr=output,
            env=os.environ | {"PYTHONPATH": search, "PYTHONIOENCODING": "utf-8"},
            start_new_session=True,
        )


def export(document: Document, path: Path) -> Iterator[tuple[float, None]]:
    """Yields the share that is done. If cancelled, the process is ended and leaves nothing."""
    # Windows may hold the log for a moment after the process has ended.
    with writing(path) as stream, tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        made, log = Path(folder, f"lesson{path.suffix}"), Path(folder, "log")
        with log.open("wb") as output:
            process = start(document, "--export", str(made), "--export-shares", output=output)
        try:
            while _runs_on(process):
                checkpoint()
                shares = [line for line in log.read_bytes().split() if line.isdigit()]
                yield int(shares[-1]) / 1000 if shares else 0.0, None
        finally:
            process.kill()
            process.wait()
        if process.returncode:
            _, found, cause = log.read_text("utf-8", "replace").rpartition("sampling-explorer: ")
            cause = cause.strip() if found else f"The export stopped (code {process.returncode})."
            raise InputError(f"{path.name} was not written. {cause}")
        stream.write(made.read_bytes())
        checkpoint()
    yield 1.0, None


def _runs_on(process: subprocess.Popen[bytes]) -> bool:
    try:
        process.wait(0.05)
    except subprocess.TimeoutExpired:
        return True
    return False
