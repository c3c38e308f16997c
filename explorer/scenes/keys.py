"""The actions of the scene on show, for its two menus."""

from __future__ import annotations

from functools import partial

from explorer.model.setups import S, mode_of
from explorer.scenes.bindings import cycled
from explorer.scenes.page import M
from explorer.scenes.scene import Scene
from explorer.widgets.actions import Action


def playback_actions(scene: Scene[S, M]) -> list[Action]:
    reseed = Action("Next seed", "N", lambda: scene.change(seed=scene.setup.seed + 1))
    return [*scene.player.actions() * scene.page.plays, reseed]


def scene_actions(scene: Scene[S, M]) -> list[Action]:
    def turn(step: int) -> None:
        scene.set_mode(cycled([*scene.pages], mode_of(scene.setup), step))

    def zoom(factor: float, shift: float = 0.0) -> None:
        for plot in [plot for plot in scene.page.plots if plot.zoomable and plot.isVisible()][:1]:
            plot.zoom(factor, shift)

    modes = [
        Action("Next mode", "V", partial(turn, 1)),
        Action("Previous mode", "Shift+V", partial(turn, -1)),
    ]
    return [
        Action("Choose an example", "E", scene.examples.pop_up),
        *modes * (len(scene.pages) > 1),
        *scene.page.bind.actions,
        Action("Fit the axes", "A", scene.refit),
        Action("Zoom in", "Ctrl+Up", partial(zoom, 1 / 1.5)),
        Action("Zoom out", "Ctrl+Down", partial(zoom, 1.5)),
        Action("Pan left", "Ctrl+Left", partial(zoom, 1, -0.2)),
        Action("Pan right", "Ctrl+Right", partial(zoom, 1, 0.2)),
    ]
