"""SciPy's other families. They have no formula here, so they are sampled at points, not proved."""

from __future__ import annotations

import importlib
from functools import partial
from typing import Any

import numpy as np

from samplers.distributions.families.record import Family, Kind, Names
from samplers.numbers import Array

_CONTINUOUS = """
alpha a=3.5, anglit, arcsine, argus chi=1.0, betaprime a=5.0 b=6.0, bradford c=3.0,
burr c=4.0 d=2.0, burr12 c=3.0 d=2.0, chi df=3.0, cosine, crystalball beta=1.0 m=4.0, dgamma a=2.0,
dpareto_lognorm u=0.0 s=0.5 a=4.0 b=2.0, dweibull c=2.0, erlang a=3, exponnorm K=1.5,
exponpow b=2.0, exponweib a=3.0 c=2.0, fatiguelife c=0.5, foldcauchy c=2.0, foldnorm c=2.0,
gausshyper a=3.0 b=2.0 c=2.0 z=5.0, genexpon a=0.5 b=2.0 c=1.0, genextreme c=-0.1,
gengamma a=2.0 c=3.0, genhalflogistic c=0.5, genhyperbolic p=0.5 a=1.5 b=-0.5,
geninvgauss p=2.0 b=1.5, genlogistic c=0.5, gennorm beta=4.0, genpareto c=0.1, gibrat, gumbel_l,
halfcauchy, halfgennorm beta=3.0, halflogistic, hypsecant, invweibull c=4.0, irwinhall n=3,
jf_skew_t a=8.0 b=4.0, johnsonsb a=1.0 b=1.5, johnsonsu a=1.0 b=2.0, kappa3 a=3.0,
kappa4 h=0.1 k=0.1, ksone n=10, kstwo n=10, kstwobign, landau, laplace_asymmetric kappa=2.0, levy,
levy_l, levy_stable alpha=1.8 beta=-0.5, loggamma c=1.5, loglaplace c=3.0, loguniform a=1.0 b=10.0,
lomax c=3.0, mielke k=3.0 s=4.0, moyal, nakagami nu=2.0, ncf dfn=5.0 dfd=20.0 nc=2.0,
nct df=5.0 nc=1.0, ncx2 df=4.0 nc=2.0, norminvgauss a=1.25 b=0.5, pearson3 skew=1.0, powerlaw a=3.0,
powerlognorm c=2.0 s=0.5, powernorm c=4.0, rdist c=5.0, recipinvgauss mu=0.5,
reciprocal a=1.0 b=10.0, rel_breitwigner rho=5.0, semicircular, skewcauchy a=0.5,
studentized_range k=3.0 df=10.0, trapezoid c=0.2 d=0.8, truncexpon b=2.0, truncnorm a=-1.0 b=2.0,
truncpareto b=2.0 c=5.0, truncweibull_min c=2.5 a=0.25 b=1.5, tukeylambda lam=0.3,
vonmises_line kappa=2.0, wald, weibull_max c=3.0, wrapcauchy c=0.3
"""
_DISCRETE = """
betanbinom n=5 a=9.0 b=4.0, boltzmann lambda_=0.3 N=10, dlaplace a=0.5, logser p=0.7,
nchypergeom_fisher M=40 n=20 N=15 odds=0.5, nchypergeom_wallenius M=40 n=20 N=15 odds=0.5,
nhypergeom M=20 n=7 r=4, planck lambda_=0.4, skellam mu1=5.0 mu2=3.0, yulesimon alpha=4.0,
zipfian a=1.0 n=10
"""
"""Each name, with its shapes in SciPy's order. A shape without a decimal point is a count."""


def frozen(name: str, *shapes: float, **placing: float) -> Any:
    """SciPy's own distribution, for the name of one of `FAMILIES`."""
    family = getattr(importlib.import_module("scipy.stats"), FAMILIES[name].names.scipy.split()[0])
    kinds = (kind for kind, _ in FAMILIES[name].parameters.values())
    typed = (int(v) if kind == "count" else v for v, kind in zip(shapes, kinds, strict=True))
    return family(*typed, **placing)


def _draw(name: str, rng: np.random.Generator, count: int, *shapes: float) -> Array:
    return np.asarray(frozen(name, *shapes).rvs(count, random_state=rng))


def _family(entry: str, discrete: bool) -> Family:
    theirs, *pairs = entry.split()
    name, shapes = f"stats.{theirs}", dict(pair.split("=") for pair in pairs)
    kinds: dict[str, Kind] = {k: ("real" if "." in v else "count", None) for k, v in shapes.items()}
    return Family(
        f"{name}({', '.join(pair.removesuffix('.0') for pair in pairs)})",
        Names(scipy=" ".join([theirs, *(f"{shape}:{shape}" for shape in shapes)])),
        kinds,
        "",
        "x < inf",
        lambda *values: frozen(name, *values).stats(),
        partial(_draw, name),
        discrete=discrete,
    )


FAMILIES = {
    family.name: family
    for listed, discrete in ((_CONTINUOUS, False), (_DISCRETE, True))
    for family in (_family(entry, discrete) for entry in listed.split(","))
}
