import numpy as np
import pytest
from scipy import special

import samplers
from explorer.model import dimensions
from explorer.model.dimensions import DimensionsSetup
from explorer.pictures import dimensions as pictures
from explorer.pictures.recording import Recording
from samplers.teaching import at_c


def test_the_plane_counts_what_the_sampler_accepted(user):
    scene = user.open("dimensions")
    rows = scene.player.run.recent(2000)
    assert user.page.cards.verdict.verdict.status == "proved"
    assert user.page.cards.figures.figures.rows[0] == (
        "accepted",
        f"{rows.accepted.mean():.1%}",
        "50.0%",
    )
    for axis, plot in enumerate(user.page.marginals):
        bars = plot.picture.elements[0].counted(plot.frame)
        assert np.array_equal(bars.counts, np.histogram(rows.x[rows.accepted, axis], bars.edges)[0])
    user.type(user.page.c.slider.box, "1.2")
    assert user.page.cards.verdict.verdict.status == "violated"
    user.press("X")
    assert user.page.c.envelope.c == pytest.approx(2)


def test_a_typed_disc_is_uncovered_until_it_is_fixed(user):
    scene = user.open("dimensions")
    box = user.page.bind.boxes["target"]
    user.type(box.edit, "x, 0<x<1")
    assert "both x and y" in box.message.text()
    user.type(box.edit, "1, x^2+y^2<1")
    assert user.page.cards.verdict.verdict.status == "uncovered"
    user.click(user.page.c.fix)
    assert (scene.setup.proposal, user.page.cards.verdict.verdict.status) == (
        "uniform(-1, 1)",
        "proved",
    )
    assert user.page.cards.figures.figures.rows[0][2] == "78.5%"


def test_acceptance_is_measured_in_every_dimension(user):
    scene = user.open("dimensions", mode="ball")
    measured = scene.player.run.recent(2000).accepted.mean()
    assert ("d = 5", f"{measured:.1%}", "16.4%") in user.page.table.figures.rows
    user.drag(user.page.acceptance, (5, -5), (20, -5))
    assert user.page.figures.figures.rows[0] == ("accepted", "none", "2.5e−8")
    user.press("V", "Down")
    user.type(user.page.sigma.box, "2")
    assert user.page.figures.figures.rows[1][2] == f"{2**19:.3e}".replace("e+0", "e")
    user.type(user.page.sigma.box, "0.9")
    assert "no c works" in user.page.sigma.box.complaint


@pytest.mark.parametrize(
    ("mode", "columns", "variance"), [("plane", 2, 11 / 144), ("ball", 5, 1 / 7), ("normal", 5, 1)]
)
def test_the_code_and_the_pinned_sampler_follow_the_first_marginal(mode, columns, variance):
    setup = DimensionsSetup(mode)
    exec(dimensions.as_code(setup), names := {"samplers": samplers})
    sampler = dimensions.to_pin(setup).sampler
    assert names["x"].shape[1] == columns
    for found in (
        names["x"][:, 0].var(),
        sampler.sample(10_000, rng=1).var(),
        sampler.target.var(),
    ):
        assert found == pytest.approx(variance, rel=0.05)


def test_the_plane_is_tinted_just_where_f_is_over_h_and_the_marginals_are_exact():
    model = dimensions.prepare_plane(DimensionsSetup(target="x + 3y, 0<x<1, 0<y<1"), True)
    model.run.move_to(3000)
    drawn = Recording(pictures.plane(model, at_c(model.sampler, np.log(2.5)).envelope))
    (cells,) = drawn.of("target", "image")[0].data
    x = np.linspace(*drawn.frame.x, 2 * cells.shape[1] + 1)[1::2]
    y = np.linspace(*drawn.frame.y, 2 * cells.shape[0] + 1)[1::2, None]
    inside = (np.abs(x - 0.5) < 0.5) & (np.abs(y - 0.5) < 0.5)
    assert np.array_equal(cells == cells.max(), inside & (x + 3 * y > 2.5))
    for axis, exact in enumerate([lambda x: (x + 1.5) / 2, lambda y: (3 * y + 0.5) / 2]):
        drawn = Recording(pictures.marginal(model, axis, 20))
        at, height = drawn.of("target", "line")[0].data
        within = np.abs(at - 0.5) < 0.49
        assert height[within] == pytest.approx(exact(at[within]), abs=5e-3)
        left, right, _, top = drawn.of(f"histogram of {'xy'[axis]}", "boxes")[0].data
        assert np.sum((right - left) * top) == pytest.approx(1)


def test_the_ball_s_accepted_points_and_its_curve_are_where_they_belong():
    model = dimensions.prepare_depths(DimensionsSetup("ball", d=2))
    model.run.move_to(3000)
    drawn = Recording(pictures.first_two_coordinates(model))
    lost, kept = (np.hypot(*stroke.data) for stroke in drawn.of("points", "markers"))
    assert kept.max() <= 1 < lost.min()
    d, height = Recording(pictures.acceptance(model)).of("exact", "line")[0].data
    exact = np.pi ** (d / 2) / 2**d / special.gamma(d / 2 + 1)
    assert height == pytest.approx(np.log10(exact))
