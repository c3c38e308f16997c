import numpy as np
import pytest
from scipy import stats

import samplers
from explorer.model.clock import Clock
from explorer.model.playback import BLOCK, Run
from explorer.model.tallies import Bins, accepted_values
from explorer.pictures.recording import Recording
from explorer.pictures.waits import waits


@pytest.fixture(scope="module")
def sampler():
    return samplers.Rejection("6x(1-x), 0<x<1", "uniform(0, 1)")


def counted(sampler, *stops):
    run = Run(sampler, seed=5)
    for stop in (0, *stops):
        run.move_to(stop)
        bins = run.tally("bins", Bins, (0, 1), 20, False, accepted_values)
    return run, bins.histogram.counts


@pytest.mark.parametrize(
    "route",
    [
        (1, 2, 700, 40_000),
        (90_000, 40_000),
        (40_001, 40_000),
        (2 * BLOCK + 1, 2 * BLOCK - 1, 40_000),
    ],
)
def test_the_picture_depends_on_the_seed_and_not_on_the_route(sampler, route):
    run, counts = counted(sampler, *route)
    rows = run.rows(0, 40_000)
    assert counts.tolist() == np.histogram(rows.x[rows.accepted], 20, (0, 1))[0].tolist()
    assert counts.tolist() == counted(sampler, 40_000)[1].tolist()


def test_a_long_run_forgets_blocks_and_can_make_them_again(sampler):
    run = Run(sampler, seed=1)
    first = run._block(70).x.copy()
    for number in range(200):
        run._block(number)
    assert len(run._blocks) < 72
    assert 70 not in run._blocks
    assert np.array_equal(run._block(70).x, first)


def test_waits_follow_the_geometric_law_across_uneven_parts(sampler):
    run = Run(sampler, seed=2)
    picture = waits(run, np.log(2 / 3))
    Recording(picture)
    for stop in range(0, 30_000, 7):
        run.move_to(stop)
    gaps = np.diff(np.flatnonzero(run.rows(0, run.position).accepted), prepend=-1)
    drawn = Recording(picture)
    assert drawn.of("waits", "boxes")[0].data[3][:4] == pytest.approx(
        np.bincount(gaps)[1:5] / len(gaps)
    )
    assert drawn.of("geometric law", "markers")[0].data[1][:4] == pytest.approx(
        stats.geom.pmf([1, 2, 3, 4], 2 / 3)
    )


def test_a_step_makes_one_attempt_however_late_the_frame():
    clock = Clock(playing=False, stepping=True)
    assert clock.tick(0.5) == 0
    assert clock.tick(60.0) == 1
    assert not clock.running
