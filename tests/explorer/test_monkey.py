"""A short random walk, and what long ones found. For those, see `tests/benchmarks/soak.py`."""

import pytest

from explorer.pictures.recording import Recording
from explorer.shell.figure import Figure
from samplers import InputError
from tests.explorer.monkey import Monkey


def test_random_actions_raise_nothing(user):
    user.open("rejection", attempts=0)
    monkey = Monkey(user.window, seed=2)
    monkey.linger = lambda seconds: None
    for _ in range(40):
        monkey.act()
        assert "went wrong" not in user.window.notices.fault.text(), monkey.log[-5:]
        assert "could not be worked out" not in user.window.notices.fault.text(), monkey.log[-5:]
    user.window.notices.hide()
    assert len({kind for _, kind, *_ in monkey.log}) > 3


def test_a_figure_cannot_be_copied_before_it_is_there(user):
    user.window.open("compare")
    with pytest.raises(InputError, match="no figure to export yet"):
        Figure.of(user.scene)


def test_show_me_leaves_the_last_good_picture_on_its_log_axis(user):
    pair = {"target": "gamma(0.2, 1)", "proposal": "exponential(1)"}
    scene = user.open("rejection", attempts=0, calm=True, log_x=True, **pair)
    scene.change(proposal="((", log_x=True)
    user.wait()
    ranges = scene.page.histogram.ranges
    user.press("S")
    assert scene.page.histogram.frame.log_x
    assert scene.page.histogram.ranges == ranges


def test_an_envelope_too_high_for_floats_is_painted_without_a_warning(user):
    pair = {"target": "p^2000 (1-p)^3000, 0<p<1", "proposal": "normal(0.4, 0.01)"}
    scene = user.open("rejection", attempts=10, calm=True, **pair)
    scene.slide(log_c=0.5)
    user.wait()
    assert any(text.startswith("closest at") for text in Recording(scene.page.stage.shown).written)
