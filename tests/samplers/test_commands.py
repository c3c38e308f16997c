import json
import shlex
import subprocess
import sys

import numpy as np
import pytest

import samplers
from samplers.commands.main import main
from samplers.files import replacing


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def command(line):
        try:
            status = main(shlex.split(line))
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return command


@pytest.mark.parametrize(
    ("options", "make"),
    [
        ("", samplers.auto),
        ("--method ziggurat", samplers.Ziggurat),
        ("--proposal t(1) --c 2", lambda target: samplers.Rejection(target, "t(1)", 2)),
    ],
)
def test_draw_prints_the_librarys_draws_in_full(run, options, make):
    status, out, err = run(f"draw N(0,1) -n 1e3 --seed 7 {options}")
    assert (status, err) == (0, "")
    assert list(map(float, out.split())) == make("N(0,1)").sample(1000, rng=7).tolist()


@pytest.mark.parametrize("target", ["gamma(2,1)", "poisson(3)"])
@pytest.mark.parametrize(("name", "load"), [("x.npy", np.load), ("x.csv", np.loadtxt)])
def test_draw_writes_files(run, tmp_path, target, name, load):
    assert run(f"draw {target} -n 20000 --seed 1 --out {name}") == (0, "", "")
    assert np.array_equal(load(name), samplers.auto(target).sample(20_000, rng=1))
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_no_draws(run):
    assert run("draw N(0,1) -n 0") == (0, "", "")
    run("draw poisson(3) -n 0 --out x.npy")
    assert (np.load("x.npy").shape, np.load("x.npy").dtype) == ((0,), np.int64)


def test_notes_stay_out_of_the_output(run):
    status, out, err = run("draw sqrt(1-x^2)")
    assert (status, len(out.split())) == (0, 10)
    assert "natural domain" in err


@pytest.mark.parametrize("target", ["-log(x),0<x<1", "-x+1,0<x<1"])
def test_a_formula_may_start_with_a_minus(run, target):
    assert run(f"draw {target} -n 0")[0] == 0


def test_check_reports_the_smallest_c(run):
    status, out, _ = run("check beta(2.7,6.3) uniform(0,1)")
    assert (status, out.split(":")[0]) == (0, "proved")
    assert "2.66974401" in out
    assert "37.46%" in out


@pytest.mark.parametrize(
    ("arguments", "status", "verdict", "c_min"),
    [
        ("beta(2,2) U(0,1) --c 3/2", 0, "proved", pytest.approx(1.5)),
        ("beta(2,2) U(0,1) --c 1.4", 1, "violated", pytest.approx(1.5)),
        ("t(1) N(0,1)", 1, "unbounded", None),
        ("N(0,1) U(0,1)", 1, "uncovered", None),
    ],
)
def test_check_prints_strict_json(run, arguments, status, verdict, c_min):
    result, out, _ = run(f"check {arguments} --json")
    report = json.loads(out, parse_constant=pytest.fail)
    assert (result, report["verdict"], report["c_min"]) == (status, verdict, c_min)


@pytest.mark.parametrize(
    ("line", "status", "complaint"),
    [
        ("draw t(1) --proposal N(0,1)", 1, "No c works"),
        ("draw N(0,1) --proposal t(1) --c 1", 1, "too small"),
        ("draw exq(x)", 2, "In the target"),
        ("check N(0,1) N(0,-1)", 2, "In the proposal"),
        ("check N(0,1) t(1) --c 0", 2, "above 0"),
        ("draw N(0,1) -n 2.5", 2, "whole number"),
        ("draw N(0,1) -n 1e11", 2, "limit is 1e10"),
        ("draw N(0,1) --seed -1", 2, "seed"),
        ("draw N(0,1) --c 2", 2, "needs a proposal"),
        ("draw N(0,1) --method ziggurat --c 2", 2, "belong to rejection"),
        ("draw beta(2,.1) --proposal beta(1,.05)", 2, "float64"),
        ("draw N(0,1) --out missing/x.csv", 2, "Cannot write"),
        ("", 2, "usage"),
    ],
)
def test_failures_say_why_and_print_no_output(run, line, status, complaint):
    result, out, err = run(line)
    assert (result, out) == (status, "")
    assert complaint in err


@pytest.mark.parametrize("command", ["draw", "check", "posterior"])
def test_help_has_examples_that_run(run, tmp_path, command):
    (tmp_path / "spectrum.csv").write_text("x,y\n0,0\n1,2\n3,0\n")
    (tmp_path / "a.csv").write_text("mass\n1.5\n2.5\n")
    status, out, _ = run(f"{command} --help")
    examples = [line[11:] for line in out.splitlines() if line.startswith("  samplers ")]
    assert (status, "exit status" in out) == (0, True)
    assert examples
    assert all(run(example.replace("1e7", "10"))[0] in (0, 1) for example in examples)


def test_an_interrupted_write_keeps_the_old_file(tmp_path):
    path = tmp_path / "x.csv"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as stream:
        stream.write(b"new")
        raise KeyboardInterrupt
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


def test_a_closed_pipe_ends_the_command_quietly():
    line = [sys.executable, "-m", "samplers", "draw", "N(0,1)", "-n", "500000"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert abs(float(process.stdout.readline())) < 10
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)
