"""Pasted functions mean what they mean in their own languages, which are run to compare with."""

import math
import shutil
import subprocess
import warnings

import numpy as np
import pytest

from samplers import InputError, Posterior, ReadingWarning, check_envelope, distribution
from tests.samplers.pasted import MATLAB, PYTHON, R

CHANCES = np.linspace(0.03, 0.97, 14)


def assert_proportional(f, x, heights):
    ratios = np.asarray(heights, dtype=float) / f.pdf(x)
    assert ratios == pytest.approx(ratios[0], rel=1e-9)


@pytest.mark.parametrize(("code", "clauses"), PYTHON)
def test_python_agrees_with_python(code, clauses):
    f, names = distribution(code + clauses), {"np": np, "math": math}
    with warnings.catch_warnings(action="ignore"):
        exec(code, names)
    x = f.ppf(CHANCES)
    heights = [float(names["f"](point)) for point in x]
    assert heights == pytest.approx(f.pdf(x) * math.exp(f.log_mass), rel=1e-9)


@pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R")
def test_r_agrees_with_r(tmp_path):
    read = [distribution(code + clauses) for code, clauses in R]
    points = [f.ppf(CHANCES) for f in read]
    script = "".join(
        f"local({{\n{code}\ncat(format(sapply(c{tuple(x.tolist())}, f), digits = 15), '\\n')}})\n"
        for (code, _), x in zip(R, points, strict=True)
    )
    (tmp_path / "all.R").write_text(script.replace("\r", ""))
    run = subprocess.run(
        ["Rscript", tmp_path / "all.R"], capture_output=True, text=True, check=True
    )
    for f, x, line in zip(read, points, run.stdout.splitlines(), strict=True):
        heights = [float(word) for word in line.split()]
        assert heights == pytest.approx(f.pdf(x) * math.exp(f.log_mass), rel=1e-9), f


@pytest.mark.parametrize(("code", "clauses", "meant"), MATLAB)
def test_matlab(code, clauses, meant):
    f = distribution(code + clauses)
    x = f.ppf(CHANCES)
    assert_proportional(f, x, [eval(meant, {**vars(math), "x": point}) for point in x])


@pytest.mark.parametrize(
    ("text", "mean"),
    [
        (R[0][0] + R[0][1], 4 / 7),
        ("function(x) if (x < 1) x else 2 - x, 0<x<2", 1),
        (PYTHON[0][0], 14 / 15),
        ("np.divide(x**3, np.exp(x) - 1), 0<x<10", 3.7600252753035295),
        (MATLAB[0][0], 1),
        (">>> def f(x):\n...     y = x + 1\n...     return y\n... \n>>> ", None),
        ("    import math\n    def f(x):\n        y = x\n        return y, 0<x<3", 2),
        ("import math\n    def f(x):\n        y = x\n        return y\n    0<x<3", 2),
        ("def\xa0f(x):\n\xa0\xa0“““A ramp.”””\n\xa0\xa0y = 3 − x\n\xa0\xa0return y\n0<x<3", 1),
        ("```r\nf <- function(x) {\n  y <- x\n  y\n}\n```\n0<x<3", 2),
        ("> f <- function(x) {\n+   y <- x\n+   y }\n0<x<3", 2),
        ("def f(x, k=1):\n    return x**k\n0<x<1, k=2", 3 / 4),
        ("def f(k, p=0.25):\n    q = 1 - p\n    return p*q**k\nk = 0, 1, ...", 3),
        ("x = np.linspace(0, 1, 9)\ndef f(x):\n    return x\n0<x<3", 2),
        ("m <- 2\ndnorm(x, m) * as.numeric(x > -50)", 2),
        ("if (x < 1) x else 2 - x, 0<x<2", 1),
        ("class Ramp(st.rv_continuous):\n    def _pdf(self, x):\n        return x\n0<x<3", 2),
        ("lambda x: 6x(1-x), 0<x<1", 0.5),
        ("function(x) x for 0<x<3", 2),
    ],
)
def test_means(text, mean):
    if mean is None:
        text, mean = text + "\n0<x<1", 5 / 9
    assert distribution(text).mean() == pytest.approx(mean)


def test_variances():
    assert distribution("(1-x^2) * as.numeric(abs(x) < 1)").var() == pytest.approx(0.2)
    assert distribution("\\(x) exp(-abs(x))").var() == pytest.approx(2)


@pytest.mark.parametrize(
    ("text", "said", "mean"),
    [
        ("lambda x: 2*x^2, 0<x<1", "exclusive or", 3 / 4),
        ("@(x) x % 2, 0<x<2", "starts a comment", 4 / 3),
        ("@(x) x.*(0<x<3)", "do not chain", 2),
        ("def f(x):\n  if 0 < x < 3:\n    return x", "line 2 gives no number", 2),
        ("def f(x):\n  if x <= 0:\n    return -np.inf\n  return np.log(x) - x", "log density", 2),
        ("logf <- function(x) {\n if (x < 0) return(-Inf)\n -x\n}", "logarithm", 1),
        ("g <- function(x) 1\nf <- function(x) x\n0<x<3", "'g' was left out", 2),
        ("function(x) {\n  x\n  + 1\n}\n0<x<3", "sets nothing", 1.5),
        ("a = 1\ndef f(x, a):\n  return x**a\n0<x<3", "set above", 2),
        ("F <- function(x) {\n  y <- x^2\n  y\n}\n0<x<1", "CDF", 2 / 3),
    ],
)
def test_a_guess_is_said(text, said, mean):
    with pytest.warns(ReadingWarning) as caught:
        assert distribution(text).mean() == pytest.approx(mean)
    assert any(said in str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    ("text", "said", "place"),
    [
        (
            "def f(x):\n  s = 0\n  for k in range(3):\n    s += x\n  return s",
            "Line 3: A loop",
            "for",
        ),
        ("def f(x):\n  return sum(x**k for k in (1, 2))", "Line 2: A loop", "(x**k"),
        ("function(x) {\n s <- 0\n while (s < 1) { s <- s + x }\n s\n}", "Line 3: A loop", "while"),
        ("function y = f(x)\ny = 0;\nfor k = 1:3\ny = y + x;\nend\nend", "Line 3: A loop", "for"),
        ("def f(x):\n  y = 'é' and 1; z = foo(x)\n  return z", "Line 2: 'foo' is not", "foo"),
        ("function(x) {\r\n  y <- 2\r\n  y * myfun(x)\r\n}", "Line 3: 'myfun' is not", "myfun"),
        ("function y = f(x)\na = 1;\ny = square(x) + a;\nend", "Line 3: 'square'", "square"),
        ("def f(x):\n  y = 1\n  y += np.max(x, 0)\n  return y", "'np.max' is not", "np.max"),
        ("def f(x):\n  y = 1\n  y += x^2\n  return y\n0<x<1", "Write **", "^"),
        ("def f(x):\n  y = 1\n  y *= (x > 0 & x < 1)\n  return y", "binds tighter", "0 &"),
        ("def f(x):\n  y = x\n  y *= 2\n  return x * y", "changes x too", "y *="),
        ("def f(x):\n  return x * f(x - 1)", "calls itself", "f(x - 1"),
        ("def f(x, e):\n  y = 1\n  y += e * x\n  return y\n0<x<1", "e has no value", "e)"),
        ("def f(x):\n  x += 1\n  return x[x > 0]", "part of an array", "x["),
        ("def f(x):\n  return np.random.normal(x, 1)[0]", "not a known function", "np.r"),
        ("f <- function(x) {\n  a <- 2\n  x^a\n}\n0<x<1, a=3", "twice", "3"),
        ("f <- function(x) {\n  dnorm(x)\n}\ncurve(f, 0, 1)", "what follows", "curve"),
        ("def f(x):\n  y = x\n  return y**a\n0<x<1", "a has no value", "a\n"),
        ("function(x) {\n y <- x\n exp(-y/T)\n}\nx>0", "T has no value", "T"),
        ("function y = f(x)\nif x > 0\ny = 1;", "never closed", "if"),
    ],
)
def test_a_refusal_has_its_place(text, said, place):
    with pytest.raises(InputError) as caught:
        distribution(text)
    error = caught.value
    assert said in error.message
    assert text[error.position :].startswith(place)


@pytest.mark.parametrize(
    "text",
    [
        "lambda x: " + "-" * 15000 + "x",
        "lambda x: " + "+".join(["x"] * 9000),
        "function(x) " + "(" * 5000 + "x",
        "def f(x):\n" + "  x = x*x + x\n" * 200 + "  return x",
        "def f(x):\n" + "  if x > 1:\n    if x > 2: return x\n" * 60 + "  return 1",
        "def f(x):\n  return f(x) + f(x)",
        "def f(x):\n  y = 9**9**9**9\n  y += 1\n  return y",
    ],
    ids=range(7),
)
def test_size_is_limited(text):
    with pytest.raises(InputError):
        distribution(text)


def test_constants_keep_their_names_and_can_be_varied():
    f = distribution("b <- 3\nf <- function(x, a = 2) {\n  y <- x^a\n  y * (1 - x)^b\n}\n0<x<1")
    assert f.parameters == {"a": 2, "b": 3}
    for knob, mean in zip(f._reading.knobs, (3 / 5, 2 / 6), strict=True):
        assert distribution(f"{knob.before}1{knob.after}").mean() == pytest.approx(mean)


def test_it_is_read_wherever_a_formula_is():
    envelope = check_envelope(R[0][0] + R[0][1], "uniform(0, 1)")
    assert (envelope.verdict, envelope.c) == ("proved", pytest.approx(0.6**3 * 0.4**2))
    plane = "def f(x, y):\n    s = x + y\n    return s\n0<x<1, 0<y<1"
    assert check_envelope(plane, "uniform(0, 1)").c == pytest.approx(2)
    likelihood = "function(x, rate) {\n  d <- rate * exp(-rate * x)\n  d\n}"
    assert Posterior("gamma(2, 1)", likelihood, [1, 2]).target.mean() == pytest.approx(1)
