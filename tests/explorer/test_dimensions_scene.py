import numpy as np
import pytest

import samplers
from explorer.model import dimensions
from explorer.model.dimensions import DimensionsSetup


def test_the_plane_counts_what_the_sampler_accepted(user):
    scene = user.open("dimensions")
    rows = scene.run.recent(2000)
    assert scene.cards.badge.verdict == "proved"
    assert scene.cards.figures.rows[0] == ("accepted", f"{rows.accepted.mean():.1%}", "50.0%")
    for axis, plot in enumerate(scene.marginals):
        bars = plot.bins.tally.histogram
        assert np.array_equal(bars.counts, np.histogram(rows.x[rows.accepted, axis], bars.edges)[0])
    user.type(scene.c.box, "1.2")
    assert scene.cards.badge.verdict == "violated"
    user.press("X")
    assert scene.envelope.c == pytest.approx(2)


def test_a_typed_disc_is_uncovered_until_it_is_fixed(user):
    scene = user.open("dimensions")
    box = scene.boxes["target"]
    user.type(box.edit, "x, 0<x<1")
    assert "both x and y" in box.message.text()
    user.type(box.edit, "1, x^2+y^2<1")
    assert scene.cards.badge.verdict == "uncovered"
    user.click(scene.cards.fix)
    assert (scene.setup.proposal, scene.cards.badge.verdict) == ("uniform(-1, 1)", "proved")
    assert scene.cards.figures.rows[0][2] == "78.5%"


def test_acceptance_is_measured_in_every_dimension(user):
    scene = user.open("dimensions", mode="ball")
    measured = scene.run.recent(2000).accepted.mean()
    assert ("d = 5", f"{measured:.1%}", "16.4%") in scene.cards.table.rows
    user.drag(scene.acceptance, (5, -5), (20, -5))
    assert scene.cards.figures.rows[0] == ("accepted", "none", "2.5e−8")
    user.press("V", "Down")
    user.type(scene.sigma.box, "2")
    assert scene.cards.figures.rows[1][2] == f"{2**19:.3e}".replace("e+0", "e")
    user.type(scene.sigma.box, "0.9")
    assert "no c works" in scene.sigma.box.complaint


@pytest.mark.parametrize(
    ("mode", "columns", "variance"), [("plane", 2, 11 / 144), ("ball", 5, 1 / 7), ("normal", 5, 1)]
)
def test_the_code_and_the_specimen_follow_the_first_marginal(mode, columns, variance):
    setup = DimensionsSetup(mode)
    exec(dimensions.as_code(setup), names := {"samplers": samplers})
    sampler = dimensions.specimen(setup).sampler
    assert names["x"].shape[1] == columns
    for found in (
        names["x"][:, 0].var(),
        sampler.sample(10_000, rng=1).var(),
        sampler.target.var(),
    ):
        assert found == pytest.approx(variance, rel=0.05)
