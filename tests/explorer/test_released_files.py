"""A file that the first release saved, with every scene and mode in it, each of them zoomed."""

from pathlib import Path

import pytest

from explorer.model import saved

STEPS = saved.read(Path(__file__).with_name("formats") / "version-1-every-mode.json").lesson.steps


@pytest.mark.parametrize("scene", dict.fromkeys(step.place.scene for step in STEPS))
def test_every_mode_opens_with_its_set_up_position_and_zoom(user, scene):
    for place in (step.place for step in STEPS if step.place.scene == scene):
        user.window.stack.visit(place)
        user.wait()
        now = user.scene.bookmark()
        assert (user.scene.error, now.setup, now.position) == (None, place.setup, place.position)
        zooms = {axes.plot: axes.x for axes in now.axes}
        assert {axes.plot for axes in place.axes} <= zooms.keys()
        for axes in place.axes[: 1 if scene == "ziggurat" else None]:  # whose plots now share x
            assert zooms[axes.plot] == pytest.approx(axes.x), place.setup
