"""The exact working: its answers, its steps, and the forms in which it is shown."""

import json
import math
import re
import shutil
import subprocess
from functools import cache

import numpy as np
import pytest
import sympy
import ziamath
from scipy import special, stats

import samplers
from samplers.commands.main import main
from samplers.envelopes import working_proposal
from samplers.working import Diagnosis, Topic, density_formula
from samplers.working.typed import Answer
from tests.samplers.exercises import MORE, TEXTBOOK

QUARTIC = "20x(1-x)^3, 0<x<1", "uniform(0, 1)"
ALL = [(target, proposal) for target, proposal, _ in TEXTBOOK + MORE]


@cache
def explain(target, proposal=None):
    return samplers.explain(target, proposal)


def lines(working, topic):
    return " ".join(step.text for step in working.steps if step.topic is topic)


def run_numpy(code, **values):
    return eval(code, {"np": np, "special": special, **values})


@pytest.mark.parametrize(("target", "proposal", "answers"), TEXTBOOK + MORE)
def test_answers_are_exact_and_as_short_as_a_textbook(target, proposal, answers):
    working = explain(target, proposal)
    for name, text in answers.items():
        found, wanted = working.exact[name], sympy.sympify(text)
        for u in (sympy.Rational(1, 7), sympy.Rational(5, 8), sympy.Rational(9, 10)):
            assert abs(sympy.N((found - wanted).subs("u", u), 40)) < 1e-30
        assert not found.has(sympy.Float, sympy.I)
        assert sympy.count_ops(found) <= sympy.count_ops(wanted) + 2
    assert not working.notes


@pytest.mark.parametrize(("target", "proposal"), ALL)
def test_text_reads_back_and_code_runs(target, proposal):
    working, f = explain(target, proposal), samplers.distribution(target)
    if proposal is None:
        u, quantile = np.array([0.05, 0.45, 0.9]), working.results["quantile"]
        np.testing.assert_allclose(run_numpy(quantile.numpy, u=u), f.ppf(u), rtol=1e-8)
        assert "Φ" in quantile.text or working.check("quantile", quantile.text).right
    else:
        c = working.results["c"]
        assert run_numpy(c.numpy) == pytest.approx(c.value, rel=1e-12)
        assert working.check("c", c.text).right
        test = run_numpy(working.results["test"].numpy, x=f.ppf([0.1, 0.5, 0.9]))
        assert np.all((test > 0) & (test <= 1 + 1e-12))


def test_the_steps_of_the_first_exercise():
    working = explain(*QUARTIC)
    shown = [step.text for step in working.steps]
    assert "r′(x) = 20(1 − x)²(1 − 4x)" in shown
    assert "c = r(1/4) = 135/64 ≈ 2.1094" in shown
    assert "u ≤ (256/27)·x(1 − x)³" in shown
    assert "64/135 ≈ 47.4%" in lines(working, Topic.ACCEPTANCE)
    points = {step.topic: step.points for step in working.steps if step.points}
    assert points == {
        Topic.DERIVATIVE: (0.25,),
        Topic.CANDIDATES: (0, 0.25, 1),
        Topic.TOUCH: (0.25,),
    }
    assert sum(step.topic is Topic.ALGORITHM for step in working.steps) == 3


def test_a_typed_cdf_is_inverted_as_it_stands():
    working = explain("cdf(x) = 1-exp(-2x^3), x>0")
    assert working.steps[0].text == "F(x) = 1 − e^(−2x³), x > 0"
    assert not lines(working, Topic.AREA) + lines(working, Topic.CDF)
    assert working.results["quantile"].text == "(−ln(1 − u)/2)^(1/3)"
    assert density_formula(samplers.distribution("cdf(x) = x^2, 0<x<1")) is None


def test_a_best_letter_is_exact_even_where_c_has_no_formula_in_it():
    working = explain("x exp(-x^3), x>0", "exponential(a)")
    assert lines(working, Topic.BEST) == "a = (3/2)^(1/3) ≈ 1.1447"
    assert "c_of_letter" not in working.results


def test_c_of_the_letter_says_where_it_is_finite():
    working = explain("x^2 exp(-x)/2, x>0", "exponential(a)")
    spans = [step.span for step in working.steps if step.topic is Topic.C_OF_LETTER]
    assert spans == [(0, 1), (1, math.inf)]
    c = run_numpy(working.results["c_of_letter"].numpy, a=np.array([0.5, 2.0]))
    np.testing.assert_allclose(c, [16 / math.e**2, math.inf])


@pytest.mark.parametrize(
    ("target", "proposal", "shown"),
    [
        ("cauchy(0, 1)", "normal(0, 1)", "lim[x → ∞] r(x) = ∞"),
        ("gamma(1/2, 1)", "exponential(1/2)", "lim[x → 0+] r(x) = ∞"),
        ("exponential(1)", "uniform(0, pi)", "g(x) = 0 < f(x), x > π"),
        ("poisson(2)", "discrete_uniform(0, 10)", "g(x) = 0 < f(x), x ≥ 11"),
    ],
)
def test_failure_is_shown_as_mathematics(target, proposal, shown):
    working = explain(target, proposal)
    assert lines(working, Topic.FAILURE) == shown
    assert working.check("c", "5").diagnosis is Diagnosis.NO_C
    assert len(working.notes) == 1


def test_a_root_with_no_closed_form_is_marked_as_a_decimal():
    working = explain("x sin(x), 0<x<pi", "uniform(0, pi)")
    assert "x cos(x) + sin(x)" in lines(working, Topic.DERIVATIVE)
    assert "x ≈ 2.0288" in lines(working, Topic.DERIVATIVE)
    assert working.exact == {"area": sympy.pi}
    assert not working.results["c"].is_exact
    gamma = explain("gamma(2, 1)")
    assert "1 − (1 + x) e^(−x) = u" in lines(gamma, Topic.QUANTILE)
    assert "quantile" not in gamma.results


def test_what_has_no_formula_is_numerical():
    working = samplers.explain(stats.beta(2, 4), "uniform(0, 1)")
    assert working.exact == {} and "numerical" in working.notes[0]
    assert working.check("c", "135/64").right
    assert "F(blue)" in str(samplers.explain("{red: 2, blue: 1}"))


def test_the_best_letter_can_be_found_numerically():
    # Above k = 1 the tail is too light, though just above it f/g turns up only beyond 1e300.
    working = explain("gamma(3, 1)", "weibull(k, 3)")
    assert working.results["k"].value == pytest.approx(1, abs=1e-4)
    assert working.results["c"].value == pytest.approx(27 / (2 * math.e**2), rel=1e-4)
    assert "k" not in working.exact


@pytest.mark.parametrize(
    ("prior", "model", "data", "peak", "test"),
    [
        ("gamma(2, 1)", "poisson", [3, 2, 4, 3, 2, 3, 2], "19/7", "(7θ/19)¹⁹e^(19 − 7θ)"),
        ("normal(0, 3)", "normal(theta, 2)", [1.2, 0.7, 2.6], "3/2", "(2θ − 3)²"),
        ("pareto(1, 1)", "uniform(0, theta)", [2.5, 1, 3], "3", "27/θ³"),
    ],
)
def test_a_posterior_has_its_exact_peak_and_test(prior, model, data, peak, test):
    working = samplers.explain(samplers.Posterior(prior, model, data))
    assert working.exact["touch"] == sympy.Rational(peak)
    assert test in working.results["test"].text


def test_a_ziggurat_has_its_first_layers_in_numbers():
    working = samplers.explain(samplers.Ziggurat("exp(-x), x>0"))
    r, v = 7.69711747013105, 0.0039496598225815571  # Marsaglia and Tsang (2000)
    second = -math.log(math.exp(-r) + v / r)
    assert f"≈ {second:.6g}" in lines(working, Topic.LAYER)
    assert any(step.points == pytest.approx((second,)) for step in working.steps)


def others():
    posterior = samplers.Posterior("gamma(2, 1)", "poisson", [3, 2, 4])
    table = "{a_b: 2, 50% & $x: 1}"
    return [explain(what) for what in (posterior, samplers.Ziggurat("gamma(3, 1)", 8), table)]


def test_lines_are_typeset_within_a_panel():
    shown = {s.latex for w in [*(explain(*pair) for pair in ALL), *others()] for s in w.steps}
    assert all(latex.isascii() for latex in shown)
    by_command = {
        command: latex for latex in sorted(shown) for command in re.findall(r"\\\w+", latex)
    }
    for latex in {*by_command.values(), *sorted(shown, key=len)[-8:]}:
        assert "\\" not in ziamath.zmath.tex2mml(latex), latex
        assert ziamath.Latex(latex, size=18).getsize()[0] <= 500, latex


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles(tmp_path):
    documents = [w.latex() for w in [*(explain(*pair) for pair in ALL), *others()]]
    preamble, start, _ = documents[0].partition(r"\begin{document}")
    bodies = [d.partition(start)[2].removesuffix(r"\end{document}") for d in documents]
    assert not any("?" in body for body in bodies[:-1])
    (tmp_path / "all.tex").write_text(preamble + start + "\n".join(bodies) + r"\end{document}")
    command = ["pdflatex", "-halt-on-error", "-draftmode", "all.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=60, input=b"")
    assert done.returncode == 0, done.stdout[-600:]


@pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R")
def test_r_code_agrees_with_numpy(tmp_path):
    results = [result for pair in ALL for result in explain(*pair).results.values()]
    calls = "".join(f"cat(format({result.r}, digits = 15), '\\n')\n" for result in results)
    (tmp_path / "all.R").write_text(f"x <- 1; u <- 0.6; a <- 0.4\n{calls}")
    done = subprocess.run(["Rscript", tmp_path / "all.R"], capture_output=True, timeout=60)
    x, u, a = np.array([1, 0.6, 0.4])
    with np.errstate(all="ignore"):
        wanted = [run_numpy(result.numpy, x=x, u=u, a=a) for result in results]
    np.testing.assert_allclose(list(map(float, done.stdout.split())), wanted, rtol=1e-11)


def test_a_notebook_gets_each_line_as_a_display():
    working = explain(*QUARTIC)
    for shown in (working._repr_markdown_(), working._repr_latex_()):
        assert shown.count("$$") == 2 * sum(not step.continues for step in working.steps)
        assert r"$$c = r\left(\frac{1}{4}\right) = \frac{135}{64}" in shown


def test_the_command(capsys):
    assert main(["explain", *QUARTIC]) == 0
    assert "135/64 ≈ 2.1094" in capsys.readouterr().out
    assert main(["explain", "x^2, 0<x<2", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["results"]["quantile"]["text"] == "2u^(1/3)"
    assert main(["explain", "gamma(2, 1)", "exponential(1)", "--latex"]) == 1
    assert capsys.readouterr().out.startswith(r"\documentclass")
    assert main(["explain", "normal(0, 1)", "normal(m, s)"]) == 2
    assert "In the proposal" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("target", "proposal", "complaint"),
    [
        ("exp(-x^2-y^2)", "normal(0, 1)", "one variable"),
        ("poisson(2)", "exponential(a)", "discrete"),
        ("halfnormal(1)", "exponential(c)", "another letter"),
        ("exponential(a)", None, "no value"),
    ],
)
def test_bad_input_is_refused(target, proposal, complaint):
    with pytest.raises(samplers.InputError, match=complaint):
        samplers.explain(target, proposal)


@pytest.mark.parametrize(
    ("family", "text"),
    [
        ("beta(2, 4)", "20x(1 − x)³"),
        ("normal(1, 2)", "e^(−(x − 1)²/8)/(2√(2π))"),
        ("gamma(3, 2)", "4x²e^(−2x)"),
        ("poisson(2)", "e^(−2)·2^x/x!"),
        ("exponential(0.3)", "0.3e^(−0.3x)"),
        ("uniform(-pi, pi)", "1/(2π)"),
    ],
)
def test_a_family_shows_its_density(family, text):
    assert density_formula(samplers.distribution(family)).text == text


@pytest.mark.parametrize(
    "family",
    [
        "beta(1/2,1/2)",
        "beta(2.7,6.3)",
        "normal(-1.5,1.37)",
        "halfnormal(2)",
        "lognormal(1,2)",
        "t(3)",
        "t(2.5)",
        "chi2(3)",
        "f(3,5)",
        "gamma(2.5,0.7)",
        "weibull(1.5,2)",
        "pareto(3,2)",
        "rayleigh(2)",
        "triangular(0,3,1)",
        "laplace(1,2)",
        "cauchy(1,2)",
        "logistic(1,2)",
        "binomial(10,0.3)",
        "negative_binomial(3,0.4)",
    ],
)
def test_the_density_shown_is_the_density(family):
    f = samplers.distribution(family)
    x = f.ppf([0.1, 0.5, 0.9])
    typed = Answer(density_formula(f).text, ("x",))
    np.testing.assert_allclose(typed.values(x), f.pdf(x), rtol=1e-10)


@pytest.mark.parametrize(
    ("target", "proposal"),
    [
        ("normal(0, 1)", "cauchy(0, 1)"),
        ("sin(x), 0<x<pi", "uniform(0, pi)"),
        ("gamma(0.3, 7)", "gamma(0.2, 2)"),
        ("normal(0, 1), x>3", "exponential(2), x >= 3"),
        ("poisson(2)", "geometric(0.2)"),
    ],
)
def test_suggested_proposals_are_round(target, proposal):
    assert working_proposal(samplers.distribution(target)) == proposal


@pytest.mark.parametrize(
    ("target", "shown"), [("beta(2.7, 6.3)", "≈ 2.6698"), ("6x(1-x), 0<x<1", "= 1.5")]
)
def test_the_c_in_the_working_is_valid_when_typed_back(target, shown):
    lines = str(samplers.explain(target, "uniform(0, 1)")).splitlines()
    assert next(line for line in lines if line.strip().startswith("c = ")).endswith(shown)
    assert samplers.check_envelope(target, "uniform(0, 1)", float(shown[2:])).verdict == "proved"
