"""A short random walk. `tests/benchmarks/soak.py` takes thousands of steps."""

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
    assert len({entry[0] for entry in monkey.log}) > 1
