"""The commands under the shells that students have."""

import io
import re
import sys
from contextlib import suppress
from pathlib import Path

import pytest

import explorer.main
from samplers.commands.main import main
from samplers.commands.spelling import spelled
from samplers.formula import value_of
from samplers.working.notation import SYMBOLS

ROOT = Path(__file__).parents[2]


@pytest.fixture
def output(monkeypatch):
    """The bytes that a command sends to a stream which Python opened with this encoding."""

    def run(arguments, platform, encoding, is_console=False):
        sent = io.BytesIO()
        sent.isatty = lambda: is_console
        stream = io.TextIOWrapper(sent, encoding, newline="\n", write_through=True)
        with monkeypatch.context() as patch:
            patch.delenv("PYTHONIOENCODING", raising=False)
            for name in ("stdout", "stderr", "__stdout__", "__stderr__"):
                patch.setattr(sys, name, stream)
            patch.setattr("samplers.commands.terminal.sys", _Sys(platform))
            main(arguments)
        return sent.getvalue()

    return run


class _Sys:
    """`sys` on another platform, for one module: the libraries must not be told."""

    def __init__(self, platform):
        self.platform = platform

    def __getattr__(self, name):
        return getattr(sys, name)


@pytest.mark.parametrize(
    ("platform", "encoding", "is_console", "words"),
    [
        ("win32", "cp1252", False, "x -> inf"),
        ("win32", "utf-8", False, "x -> inf"),
        ("win32", "utf-8", True, "x → ∞"),
        ("linux", "utf-8", False, "x → ∞"),
        ("linux", "latin-1", True, "x -> inf"),
    ],
)
def test_symbols_are_readable_wherever_they_go(output, platform, encoding, is_console, words):
    sent = output(["check", "t(3)", "N(0,1)"], platform, encoding, is_console)
    assert f" as {words}, because".encode() in sent


def test_labels_and_names_are_never_respelled(output):
    assert output(["draw", '{"π ≥ 3": 1}', "-n", "1"], "win32", "cp1252") == "π ≥ 3\n".encode()
    name = "Zoë δεδομένα 数.csv"
    assert name.encode() in output(["draw", name], "win32", "cp1252")


def test_the_single_quotes_that_cmd_hands_on_are_refused(output):
    assert b"Use double quotes" in output(["draw", "'2x,", "0'"], "win32", "cp1252")


@pytest.mark.parametrize(
    ("text", "typed"),
    [
        ("√(2/π)·e^(−x²/2)", "sqrt(2/pi)*e^(-x^2/2)"),
        ("x²e^x ≤ aπx", "x^2 e^x <= a pi x"),
        ("F⁻¹(u₁) ≈ L(θ̂)", "F^(-1)(u_1) ~= L(theta_hat)"),
        ("xᵢ₊₁ = 2⌊λ⌋", "x_(i+1) = 2floor(lambda)"),
    ],
)
def test_spelling(text, typed):
    assert spelled(text) == typed


@pytest.mark.parametrize("text", ["2 + √13", "√2.5·π²", "3¹²e⁻²", "1/√π", "⌈π⌉ × 2 ÷ 3"])
def test_spelling_keeps_the_value(text):
    assert spelled(text).isascii()
    assert value_of(spelled(text)) == value_of(text)


def test_every_symbol_of_the_working_has_a_spelling():
    assert [symbol for symbol in SYMBOLS if not spelled(symbol).isascii()] == []


def test_every_example_means_the_same_in_cmd_powershell_and_bash(capsys):
    for command in ("draw", "check", "explain", "posterior"):
        with suppress(SystemExit):
            main([command, "--help"])
    with suppress(SystemExit):
        explorer.main.main(["--help"])
    pages = [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]
    text = capsys.readouterr().out + "".join(page.read_text(encoding="utf-8") for page in pages)
    command = r"(?:samplers (?:draw|check|explain|posterior)|sampling-explorer|run\.py) "
    examples = re.findall(rf"(?:^ *|`|example: |py |python3 ){command}([^`#\[\n]*)", text, re.M)
    assert len(examples) > 20
    harmless = r'(?:[\w ./=-]|"[^"$`!%\\]*")*'  # no shell expands anything in this
    assert [example for example in examples if not re.fullmatch(harmless, example)] == []
