import copy
from functools import cache

import numpy as np
import pytest
from scipy import stats

from samplers import InputError, Ziggurat
from samplers.methods.ziggurat.sampler import CORE, TAIL
from samplers.methods.ziggurat.tails import NormalTail
from tests.samplers import oracles

# target: (the same in SciPy, its mode)
TARGETS = {
    "normal(0, 1)": (stats.norm(), 0),
    "exponential(1)": (stats.expon(), 0),
    "cauchy(0, 1)": (stats.cauchy(), 0),
    "t(3)": (stats.t(3), 0),
    "gamma(3, 1)": (stats.gamma(3), 2),
    "exp(-abs(x-1)^3)": (stats.gennorm(3, loc=1), 1),
}
every_target = pytest.mark.parametrize("target", TARGETS)


@cache
def coarse(target):
    """Few layers, so that tails and wedges hold much of the mass."""
    return Ziggurat(target, layers=8)


@pytest.mark.parametrize("row", oracles.ANSWERS["ziggurats"], ids=lambda row: str(row["r"]))
def test_reference_ziggurats(row):
    z = Ziggurat(row["target"], row["layers"])
    assert z.r == pytest.approx(row["r"], abs=1e-9)
    assert (z.area, z.acceptance) == pytest.approx((row["area"], row["acceptance"]), rel=1e-8)
    for r, residual in row.get("residual_at", {}).items():
        assert z._halves[0].stack_at(float(r), 6).residual == pytest.approx(residual, abs=1e-9)


@pytest.mark.parametrize("row", oracles.ANSWERS["marsaglia_tail"], ids=lambda row: str(row["r"]))
def test_marsaglias_tail(row):
    tail = NormalTail(coarse("normal(0, 1)")._halves[0], row["r"], sd=1.0)
    trace = tail.trace(100_000, rng=1)
    assert tail.acceptance == pytest.approx(row["acceptance"], rel=1e-9)
    assert oracles.share_p(trace.accepted, row["acceptance"]) > oracles.LEVEL
    truth = stats.truncnorm(row["r"], np.inf)
    assert oracles.fit_p(trace.x[trace.accepted], truth) > oracles.LEVEL
    assert oracles.fit_p(trace.x, truth) < oracles.LEVEL


def tail_p(z, target):
    """The share of draws beyond r, and their spread there."""
    truth, mode = TARGETS[target]
    chances = truth.sf(mode + z.r) * np.array([1, 0.75, 0.5, 0.25, 0.05])
    return oracles.cdf_p(z.sample(100_000, rng=1), truth.isf(chances), 1 - chances)


def body_p(z, target):
    return oracles.fit_p(z.sample(100_000, rng=1), TARGETS[target][0])


@pytest.fixture
def uncompiled(monkeypatch):
    """Faults are planted in the NumPy path, to which the conformance test ties the compiled one."""
    monkeypatch.setattr("samplers.methods.fast.loading.worth_compiling", lambda n: False)


@every_target
def test_tail_and_body_are_right(target):
    assert tail_p(coarse(target), target) > oracles.LEVEL
    assert body_p(coarse(target), target) > oracles.LEVEL
    assert body_p(Ziggurat(target), target) > oracles.LEVEL


@every_target
def test_a_dropped_tail_is_caught(target, uncompiled):
    broken = copy.copy(coarse(target))
    broken._table = broken._table.copy()
    broken._table[:: broken.layers, 1] = 1.0  # the whole base counts as core
    assert tail_p(broken, target) < oracles.LEVEL


@every_target
@pytest.mark.parametrize("fault", [np.ones_like, np.zeros_like, np.logical_not])
def test_a_wrong_wedge_test_is_caught(target, fault, uncompiled):
    sound, broken = coarse(target), copy.copy(coarse(target))
    broken._under_curve = lambda *point: fault(sound._under_curve(*point))
    assert body_p(broken, target) < oracles.LEVEL


@every_target
@pytest.mark.parametrize("shift", [-1, 1])
def test_an_off_by_one_layer_is_caught(target, shift, uncompiled):
    broken = copy.copy(coarse(target))
    broken._bottoms = np.roll(broken._bottoms, shift)
    assert body_p(broken, target) < oracles.LEVEL


@every_target
def test_each_attempt_takes_the_path_that_its_point_calls_for(target):
    z, (truth, mode) = coarse(target), TARGETS[target]
    trace = z.trace(20_000, rng=1)
    assert oracles.share_p(trace.accepted, z.acceptance) > oracles.LEVEL
    assert oracles.counts_p(np.bincount(trace.layer), [1 / 8] * 8) > oracles.LEVEL
    right, heights = trace[trace.x > mode], z._stacks[0].heights
    assert np.array_equal(right.path == TAIL, right.x > mode + z.r)
    body = right[right.path != TAIL]
    y = heights[body.layer] + body.v * np.diff(heights)[body.layer]
    assert np.array_equal(body.accepted, y * truth.pdf(mode) < truth.pdf(body.x))


@pytest.mark.parametrize(
    ("target", "truth", "most"),
    [
        ("uniform(0, 1)", stats.uniform(), 4096),
        ("beta(2, 1)", stats.beta(2, 1), 512),
        ("exp(x), x<2", stats.weibull_max(1, loc=2), 512),
        ("normal(0, 1), -1<x<2", stats.truncnorm(-1, 2), 512),
        ("3-floor(x), 0<x<3", stats.rv_histogram(([3, 2, 1], [0, 1, 2, 3]), density=True), 512),
        ("min(1, 2-abs(x)), -2<x<2", stats.trapezoid(0.25, 0.75, -2, 4), 512),
        ("t(0.5)", stats.t(0.5), 4096),
        (stats.logistic(), stats.logistic(), 512),
    ],
)
def test_any_shape_with_any_number_of_layers(target, truth, most):
    z = Ziggurat(target, 2)
    for sampler in (z, *map(z._with_layers, (3, 255, most))):
        assert oracles.fit_p(sampler.sample(50_000, rng=1), truth) > oracles.LEVEL


@pytest.mark.parametrize(
    ("target", "reason"),
    [
        ("beta(0.5, 2)", "pole at x = 0"),
        ("2/3 normal(0, 1) + 1/3 normal(9, 1)", "rises again near x = (9|8.9)"),
        ("normal(0, 1) + 1e-8 normal(3, 1e-6)", "rises again near x = 3"),
        ("(x<1) + (x>2), 0<x<3", "single mode"),
        ("poisson(3)", "continuous"),
    ],
)
def test_a_density_that_does_not_fit_is_sent_to_auto(target, reason):
    with pytest.raises(InputError, match=f"{reason}.*Use auto"):
        Ziggurat(target)


@pytest.mark.parametrize("layers", [1, 4097, 2.5, "many", True])
def test_bad_layer_counts(layers):
    with pytest.raises(InputError, match="layers"):
        Ziggurat("normal(0, 1)", layers)


@every_target
@pytest.mark.parametrize("layers", [7, 8])
def test_the_cost_counts_every_uniform_and_evaluation(target, layers, counted):
    z = coarse(target)._with_layers(layers)
    trace, uniforms, evaluations = counted(z)
    # The picture gives every point a height, but only a wedge test needs one.
    unused = np.isin(trace.path, (CORE, TAIL)).sum()
    assert z._cost(trace) == (uniforms - unused, evaluations)


@pytest.mark.parametrize(
    ("text", "mean"),
    [
        ("1 + abs(sign(x)), -5<x<5", 0),
        ("1 + (x <= -0.5) + 2 (x >= -0.5) (x^2 >= 0.25), -2<x<0", -31 / 28),
        ("(abs(x) >= x + 2) exp(-x^2/2)", stats.truncnorm(-np.inf, -1).mean()),
    ],
)
def test_a_value_at_one_point_or_an_empty_side_does_not_spoil_the_layers(text, mean):
    x = Ziggurat(text).sample(50_000, rng=1)
    assert abs(x.mean() - mean) < 4 * stats.sem(x)
