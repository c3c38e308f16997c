import numpy as np
import pytest
from scipy import stats

import samplers
from explorer.model.playback import BLOCK, Clock, Run
from explorer.model.tallies import Bins, Waits, as_recorded


@pytest.fixture(scope="module")
def sampler():
    return samplers.Rejection("6x(1-x), 0<x<1", "uniform(0, 1)")


def counted(sampler, *stops):
    run = Run(sampler, seed=5)
    bins = run.follow("bins", Bins((0, 1), 20, False, as_recorded, False))
    for stop in stops:
        run.move_to(stop)
    return run, bins.tally.accepted.counts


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
    first = run.block(70).x.copy()
    for number in range(200):
        run.block(number)
    assert len(run._blocks) < 72
    assert 70 not in run._blocks
    assert np.array_equal(run.block(70).x, first)


def test_waits_follow_the_geometric_law_across_uneven_parts(sampler):
    run = Run(sampler, seed=2)
    waits = run.follow("waits", Waits(as_recorded, 2 / 3))
    for stop in range(0, 30_000, 7):
        run.move_to(stop)
    gaps = np.diff(np.flatnonzero(run.rows(0, run.position).accepted), prepend=-1)
    assert waits.tally.counts[:4].tolist() == np.bincount(gaps)[1:5].tolist()
    assert waits.tally.expected[:4] == pytest.approx(stats.geom.pmf([1, 2, 3, 4], 2 / 3))


def test_a_step_makes_one_attempt_however_late_the_frame():
    clock = Clock(playing=False, stepping=True)
    assert clock.tick(10, 0.5) == 10
    assert clock.tick(10, 60.0) == 11
    assert not clock.running
