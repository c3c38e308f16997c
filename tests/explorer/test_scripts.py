"""Copied code is run, and its draws are tested against SciPy."""

import math
import shutil
import subprocess

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication
from scipy import stats

from explorer.model.catalogue import SCENES, setup_type
from explorer.model.scripts import script_for
from samplers import InputError
from tests.samplers import oracles

TAIL = stats.truncnorm(5, np.inf)
UNDER = {
    "beta(2.7, 6.3)": ("uniform(0, 1)", stats.beta(2.7, 6.3)),
    "normal(-1, 2)": ("cauchy(-1, 2)", stats.norm(-1, 2)),
    "exp(-x^2/2), x>5": ("exp(-5x), x>5", TAIL),
    "x^2 exp(-x), x>0": ("gamma(2, 0.6)", stats.gamma(3)),
    "poisson(4)": ("geometric(0.2)", stats.poisson(4)),
    "binomial(5, 0.4)": ("discrete_uniform(0, 12)", stats.binom(5, 0.4)),
    "max(1-|x|, 0)": ("laplace(0, 1)", stats.triang(0.5, -1, 2)),
    "exp(-x)-exp(-2x), x>0": ("exponential(1)", stats.exponweib(2, 1)),
}
LOOSELY_UNDER = {  # with a c given, since the algebra would take seconds over theirs
    "exp(-x^2/2)(1+erf(3x/sqrt(2)))": ("t(3)", stats.skewnorm(3)),
    "1/(exp(x)+exp(-x))": ("1/(1+x^2)", stats.hypsecant()),
}
INVERTED = {
    "exponential(2)": stats.expon(scale=0.5),
    "logistic(-1, 2)": stats.logistic(-1, 2),
    "weibull(1.5, 2)": stats.weibull_min(1.5, scale=2),
    "pareto(3, 2)": stats.pareto(3, scale=2),
    "rayleigh(2)": stats.rayleigh(scale=2),
    "beta(0.5, 0.5)": stats.beta(0.5, 0.5),
    "t(2)": stats.t(2),
    "x^2, 0<x<2": stats.powerlaw(3, scale=2),
    "x for 0<x<1; 2-x for 1<x<2": stats.triang(0.5, 0, 2),
    "negative_binomial(3, 0.4)": stats.nbinom(3, 0.4),
    "{2: 1, 0: 1, 1: 2}": stats.binom(2, 0.5),
}
LAYERED = {
    "normal(3, 2)": stats.norm(3, 2),
    "exponential(2)": stats.expon(scale=0.5),
    "exp(-x-exp(-x))": stats.gumbel_r(),  # two tails, each with a table
    "exp(-x^2/2), -1<x<2": stats.truncnorm(-1, 2),  # no tail
}
UPDATED = [
    ({}, stats.gamma(21, scale=1 / 8)),
    ({"prior": "pareto(3, 1)", "likelihood": "uniform(0, theta)"}, stats.pareto(10, scale=4)),
    ({"prior": "gamma(2, 1)", "data": (40.0, 44.0)}, stats.gamma(86, scale=1 / 3)),  # by inversion
]
CASES = [
    *(("ziggurat", {"target": f, "layers": 4}, truth) for f, truth in LAYERED.items()),
    *(("posterior", fields, truth) for fields, truth in UPDATED),
    *(("rejection", {"target": f, "proposal": g}, truth) for f, (g, truth) in UNDER.items()),
    *(
        ("rejection", {"target": f, "proposal": g, "log_c": 2.0}, truth)
        for f, (g, truth) in LOOSELY_UNDER.items()
    ),
    *(("inversion", {"target": f}, truth) for f, truth in INVERTED.items()),
    ("inversion", {"mode": "truncated", "low": 1.0, "high": 3.0}, stats.truncexpon(2, 1)),
    ("inversion", {"mode": "truncated", "target": "N(0, 1)", "low": 5.0}, TAIL),
    ("inversion", {"mode": "grid", "target": "beta(2, 2)", "points": 1000}, stats.beta(2, 2)),
    ("inversion", {"mode": "grid", "target": "beta(2.7, 6.3)"}, None),  # far too coarse
    ("rejection", {"log_c": math.log(1.5)}, None),  # too low, so the test must fail it
]


def run_python(code):
    names = {}
    with np.errstate():
        exec(code, names)
    return names["x"]


def both(scene, **fields):
    return [script_for(scene, setup_type(scene)(**fields), language) for language in ("NumPy", "R")]


@pytest.fixture(scope="module")
def scripts():
    numpy, r = zip(*(both(scene, **fields) for scene, fields, _ in CASES), strict=True)
    return {"NumPy": numpy, "R": r}


def check(samples):
    for (_, fields, truth), x in zip(CASES, samples, strict=True):
        assert len(x) == 10_000
        fits = oracles.fit_p(x, truth or stats.beta(2.7, 6.3)) > oracles.LEVEL
        assert fits == (truth is not None), fields


def test_the_numpy_scripts_draw_from_the_target(scripts):
    codes = scripts["NumPy"]
    assert not any("samplers" in code for code in codes)
    check(map(run_python, codes))


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_the_r_scripts_draw_from_the_target(tmp_path, scripts):
    saving = 'writeLines(format(x, digits = 17), "{}")\nrm(list = ls())\n'
    program = "".join(code + saving.format(i) for i, code in enumerate(scripts["R"]))
    (tmp_path / "all.R").write_text(f"options(warn = 2)\n{program}", encoding="utf-8")
    subprocess.run(["Rscript", "all.R"], cwd=tmp_path, check=True, timeout=100)
    check(np.loadtxt(tmp_path / str(i)) for i in range(len(CASES)))


def test_scripts_use_the_exact_c_and_the_closed_form_inverse():
    numpy, r = both("rejection", target="20x(1-x)^3, 0<x<1")
    assert "log_c = np.log(135 / 64)" in numpy
    assert "log_c <- log(135 / 64)" in r
    assert "135" not in both("rejection", target="20x(1-x)^3, 0<x<1", log_c=1.0)[0]
    numpy, r = both("inversion", target="1/(1+x^2), x>0")
    assert "np.tan(np.pi * u / 2)" in numpy
    assert "tan(pi * u / 2)" in r


def test_a_likelihood_that_a_script_cannot_state_is_refused():
    with pytest.raises(InputError, match="chance of a range"):
        both("posterior", likelihood="poisson, x > 1")


@pytest.mark.parametrize("scene", SCENES)
def test_every_scene_has_a_samplers_call(scene):
    x = run_python(script_for(scene, setup_type(scene)(), "samplers"))
    assert len(np.unique(x)) > 1000


def test_typed_text_stays_in_comments(user):
    user.open("rejection", target="x(1-x)  # coding: rot13\n, 0<x<1")
    user.press("Ctrl+Shift+N")
    code = QApplication.clipboard().text()
    assert [line[0] for line in code.splitlines() if "rot13" in line or "0<x" in line] == ["#"]
    assert oracles.fit_p(run_python(code.encode()), stats.beta(2, 2)) > oracles.LEVEL
    with pytest.raises(InputError, match="copy the samplers call"):
        both("recipes")
