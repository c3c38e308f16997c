"""What keeps drags smooth and memory level. `tests/benchmarks` measures how well it does."""

import math
import threading
import time

import pytest
from PySide6.QtCore import QObject
from PySide6.QtWidgets import QApplication

from explorer.model.formatting import NOTHING
from explorer.model.playback import BLOCK
from explorer.widgets.worker import Hand, Worker, hand


@pytest.fixture
def let_go(monkeypatch):
    """Once the hand has moved, it does not rest until this is called."""
    monkeypatch.setattr(Hand, "pause", 1e3)
    monkeypatch.setattr(hand, "_moved_at", -math.inf)
    return lambda: monkeypatch.setattr(Hand, "pause", 0)


def pixmaps(plot):
    return [layer.pixmap.cacheKey() for layer in plot._layers if layer.pixmap]


def test_results_come_though_every_turn_of_the_loop_asks_for_another(qtbot):
    worker, results = Worker(owner := QObject()), []
    for number in range(4):
        worker.submit(lambda number=number: number, results.append, print, interrupt=False)
        QApplication.processEvents()
        worker.finish()
        time.sleep(0.02)  # a slow painting
    assert results[:3] == [0, 1, 2]
    qtbot.waitUntil(lambda: not Worker.any_busy_in(owner))


def test_a_patient_worker_does_only_the_last_job_of_a_drag(qtbot, let_go):
    worker, begun = Worker(owner := QObject(), patient=True), []
    for number in range(3):
        hand.moves()
        worker.submit(lambda number=number: begun.append(number), id, print)
        qtbot.wait(30)
    assert begun == []
    assert Worker.any_busy_in(owner)
    assert not Worker.any_busy_in(QObject())
    let_go()
    worker.finish()
    assert begun == [2]


def test_workers_share_their_threads(qtbot):
    owner, threads = QObject(), set()
    for _ in range(100):
        worker = Worker(owner)
        worker.submit(lambda: threads.add(threading.current_thread()), id, print)
        worker.finish()
    assert 0 < len(threads) < 50


def test_a_dragged_target_has_its_own_figures_and_leaves_the_other_sliders(user, let_go):
    page = user.open("rejection").page
    sliders, before = [*page.bind.boxes["proposal"].sliders.values()], page.cards.figures
    before = user.figures(before)
    page.bind.boxes["target"].turn("a", True, 6.3)
    user.qtbot.waitUntil(lambda: not user.scene.worker.busy)
    user.scene.tick(0.0)
    during = user.figures(page.cards.figures)
    assert during["accepted"][1] != before["accepted"][1]
    assert during["mean"][1] == during["χ² fit to f"][0] == NOTHING
    assert [*page.bind.boxes["proposal"].sliders.values()] == sliders
    let_go()
    user.scene._settle.start(0)
    user.wait()
    assert float(user.figures(page.cards.figures)["mean"][1]) == 0.5


def test_a_lane_that_does_not_change_is_not_painted_afresh(user):
    proposals = "cauchy(0, 1)", "laplace(0, 1)"
    page = user.open("envelopes", calm=True, proposals=proposals).page
    before = [pixmaps(lane.stage) for lane in page.lanes[:2]]
    user.scene.slide(proposals=("cauchy(0, 1.1)", proposals[1]))
    user.qtbot.waitUntil(lambda: not user.scene.worker.busy)
    user.window.grab()
    after = [pixmaps(lane.stage) for lane in page.lanes[:2]]
    assert after[0] != before[0]
    assert after[1] == before[1] != []


def test_a_scene_out_of_sight_gives_up_its_memory_and_comes_back_the_same(user):
    scene = user.open("rejection", attempts=10 * BLOCK + 5, calm=True)
    stage, run = scene.page.stage, scene.player.run
    before = stage.grab().toImage()
    assert pixmaps(stage)
    user.window.open("dimensions")
    assert (pixmaps(stage), sorted(run._blocks)) == ([], [9, 10])
    user.window.open("rejection")
    user.wait()
    assert stage.grab().toImage() == before
