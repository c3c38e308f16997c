import numpy as np
import pytest
from scipy import stats

import samplers
from explorer.model import compare
from explorer.model.compare import CompareSetup, Pin
from samplers.diagnostics.comparison import Sample, measured
from tests.samplers import oracles


def test_pinned_runs_keep_their_targets_and_a_broken_one_fails(user):
    scene = user.open("rejection", attempts=0, target="6x(1-x), 0<x<1")
    user.press("K")
    user.type(scene.page.c.slider.box, "1.1")
    user.press("K", "Ctrl+3", "K", "Ctrl+8")
    right, broken, ziggurat = user.scene.page.model.results
    assert user.scene.setup.target == "exp(-x^2/2)"
    assert broken.name == "Rejection under 1.1·uniform(0, 1), violated"
    assert [entry.sample.p_value < 1e-3 for entry in (right, broken, ziggurat)] == [0, 1, 0]
    assert stats.kstest(ziggurat.sample.x, "norm").pvalue > 1e-3
    assert (right.costs.uniforms, right.costs.evaluations) == pytest.approx((3, 1.5), rel=0.03)
    user.press("Up")
    assert "do not follow f" in user.scene.page.finding.text()
    user.press("Del")
    assert [row[0][:9] for row in user.scene.page.table.rows] == ["Rejection", "Ziggurat,"]


def test_every_method_that_fits_is_run_in_every_view(user):
    scene = user.open("compare", target="poisson(4)", pins=(), draws=500)
    user.click(scene.page.every)
    assert [pin.method for pin in scene.setup.pins] == [
        "rejection", "auto", "inversion", "grid", "recipe"
    ]  # fmt: skip
    pictures = set()
    for key in ("V", "H", "V", "H", "V"):
        user.press(key)
        pictures.add(bytes(scene.page.stage.grab().toImage().constBits()))
    assert len(pictures) == 5


def test_p_values_are_flat_for_a_right_sampler_and_piled_at_zero_for_a_wrong_one(user):
    pins = (Pin(method="rejection"), Pin(method="broken"))
    scene = user.open("compare", pins=pins, draws=5000)
    user.press("P")
    right, wrong = scene.page.p_values
    assert len(right) == 200
    assert stats.kstest(right, "uniform").pvalue > 0.01
    assert np.mean(wrong < 0.05) > 0.9


def test_a_student_s_file_is_tested_against_the_target(user, tmp_path):
    scene = user.open("compare", target="exponential(2)")
    for name, scale in (("right.csv", 0.5), ("rate-for-scale.csv", 2)):
        np.savetxt(tmp_path / name, np.random.default_rng(1).exponential(scale, 2000))
        user.drop(tmp_path / name)
    assert [entry.sample.p_value > 0.01 for entry in scene.page.model.results] == [True, False]
    assert "one time in twenty" in compare.finding(scene.page.model.results[0])


def test_a_pin_that_cannot_run_says_why_and_spoils_no_other():
    pins = (Pin(method="ziggurat"), Pin(method="auto"), Pin(draws=(0.5, -0.1) * 100))
    unfit, good, impossible = compare.prepare(CompareSetup("beta(0.5, 0.5)", pins)).results
    assert (unfit.sample, bool(unfit.fault), len(good.sample.x)) == (None, True, 10_000)
    assert compare.finding(impossible).startswith("100 of the draws")


@pytest.mark.parametrize(
    ("target", "truth"),
    [
        ("cauchy(0, 1)", stats.cauchy()),
        ("uniform(2, 5)", stats.uniform(2, 3)),
        ("exponential(2)", stats.expon(scale=0.5)),
        ("normal(1e6, 0.01)", stats.norm(1e6, 0.01)),
        ("t(0.5)", stats.t(0.5)),
        ("beta(0.5, 0.5)", stats.beta(0.5, 0.5)),
        ("geometric(0.2)", stats.geom(0.2, -1)),
        ("bernoulli(0.5)", stats.bernoulli(0.5)),
        ("discrete_uniform(1, 6)", stats.randint(1, 7)),
    ],
)
def test_the_broken_run_is_wrong_whatever_the_target(target, truth):
    pins = Pin(method="auto"), Pin(method="broken")
    right, broken = compare.prepare(CompareSetup(target, pins, draws=20_000)).results
    assert (
        oracles.fit_p(broken.sample.x, truth) < oracles.LEVEL < oracles.fit_p(right.sample.x, truth)
    )


def test_residuals_ecdf_and_quantiles_agree_with_scipy():
    target, rng = samplers.distribution("gamma(3, 1)"), np.random.default_rng(2)
    x = rng.gamma(3, size=40_000)
    right, wrong = Sample(x, target), Sample(x * 1.08, target)
    inside = [np.mean(np.abs(s.binned((0.2, 9), 200)[1]) < 1.96) for s in (right, wrong)]
    assert inside[0] > 0.91 > 0.75 > inside[1]
    assert right.ecdf == pytest.approx(stats.ecdf(x).cdf.evaluate(right.steps))
    assert (
        np.abs(right.ecdf - right.cdf).max()
        < right.ecdf_band
        < np.abs(wrong.ecdf - wrong.cdf).max()
    )
    assert right.quantiles[0][-1] == pytest.approx(stats.gamma(3).isf(0.5 / len(x)))
    draws, _ = measured(samplers.auto(target), 100, np.random.default_rng(3))
    assert np.array_equal(draws, samplers.auto(target).sample(100, rng=3))
