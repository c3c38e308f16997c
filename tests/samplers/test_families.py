"""Every family's record agrees with its own formula, by quadrature, and with SciPy."""

import math
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import samplers
from samplers import InputError, distribution
from samplers.distributions import EXAMPLES, SPELLINGS, build
from samplers.distributions.families.catalogue import FAMILIES
from samplers.distributions.families.spellings import GENERATORS
from samplers.methods import RECIPES
from samplers.methods.closed_form_quantiles import closed_form

LEVELS = np.array([0.013, 0.21, 0.47, 0.83, 0.991])
every_family = pytest.mark.parametrize("family", FAMILIES.values(), ids=list(FAMILIES))


def uneven_member(family):
    """No parameter is 0 or 1, so that one left out or out of place shows."""
    values = distribution(family.example).parameters
    moved = {"real": lambda v: 1.3 * v + 0.2, "positive": lambda v: 1.7 * v + 0.1}
    return [moved.get(kind, float)(values[name]) for name, (kind, _) in family.parameters.items()]


def call(name, values):
    return f"{name}({', '.join(map(str, values))})"


@every_family
def test_closed_forms_and_draws_agree_with_the_formula(family):
    text = call(family.name, uneven_member(family))
    whole = family.turn.replace("mean", str(uneven_member(family)[0])) or "x < inf"
    named, integrated = build(text), build(f"{text}, {whole}")
    assert type(named) is not type(integrated)
    assert integrated.log_mass == pytest.approx(0, abs=1e-8)
    x = integrated.ppf(LEVELS)
    assert_allclose([named.ppf(LEVELS), named.isf(1 - LEVELS)], [x, x], 1e-7)
    assert_allclose([named.cdf(x), named.sf(x)], [integrated.cdf(x), integrated.sf(x)], 1e-7, 1e-14)
    for ours, expected in ((named.mean(), integrated.mean()), (named.var(), integrated.var())):
        assert ours == pytest.approx(expected) if math.isfinite(expected) else not np.isfinite(ours)
    draws = family.draw(np.random.default_rng(1), 40_000, *uneven_member(family))
    assert_allclose((draws[:, None] <= x).mean(axis=0), integrated.cdf(x), atol=0.01)
    if family.quantile:
        assert_allclose(eval(closed_form(named).code(r=False), {"np": np, "u": LEVELS}), x, 1e-7)


@every_family
def test_its_spellings_are_its_own(family):
    names = family.names
    spelled = [family.name, *names.others.split(), *[f"d{r}" for r in names.r.split()[:1]]]
    assert all(SPELLINGS.spellings[name].family is family for name in spelled)
    assert sum(family.example in group for group in EXAMPLES.values()) == 1


@pytest.mark.parametrize("name", [name for name in FAMILIES if FAMILIES[name].names.scipy])
def test_its_scipy_name_means_what_scipy_means(name):
    family = FAMILIES[name]
    scipy_name, *pairs = family.names.scipy.split()
    own = dict(zip(family.parameters, uneven_member(family), strict=True))
    own["total"] = own.get("good", 0) + own.get("bad", 0)
    shapes = {theirs: own[ours] for theirs, ours in (pair.split(":") for pair in pairs)}
    frozen = getattr(stats, scipy_name)(**shapes)
    x = frozen.ppf(LEVELS)
    ours = distribution(call(f"stats.{scipy_name}", shapes.values()))
    assert_allclose(ours.pdf(x), frozen.pmf(x) if family.discrete else frozen.pdf(x), 1e-7)


@pytest.mark.parametrize("name", [n for n in GENERATORS if hasattr(np.random.Generator, n)])
def test_its_numpy_name_draws_what_numpy_draws(name):
    spelling = GENERATORS[name]
    own = dict(zip(spelling.family.parameters, uneven_member(spelling.family), strict=True))
    values = [own.get(parameter, 2.5) for parameter in spelling.order]
    draws = getattr(np.random.default_rng(1), name)(*values, size=40_000)
    ours = build(call(f"rng.{name}", values))
    x = ours.ppf(LEVELS)
    assert_allclose((draws[:, None] <= x).mean(axis=0), ours.cdf(x), atol=0.01)


def test_a_family_without_a_recipe_is_refused_politely(monkeypatch):
    monkeypatch.setitem(FAMILIES, "bell", replace(FAMILIES["normal"], example="bell(0, 1)"))
    spelling = replace(SPELLINGS.spellings["normal"], family=FAMILIES["bell"])
    for table in (SPELLINGS.spellings, SPELLINGS._joined):
        monkeypatch.setitem(table, "bell", spelling)
    assert "bell" not in RECIPES
    with pytest.raises(InputError, match=r"bell family has no recipe here\. Use inversion"):
        samplers.Recipe("bell(0, 1)")
    assert len(samplers.Inversion("bell(0, 1)").sample(3, rng=1)) == 3
    with pytest.raises(InputError, match="not one that can be adjusted"):
        samplers.best_proposal("normal(0, 1)", "bell")
