"""Wealth, game by game. Both axes are logarithmic, because ruin comes early and at small sums."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from explorer.model.colours import Colour
from explorer.model.formatting import power_of_ten
from explorer.model.recipes import PLAYERS
from explorer.model.recipes.betting import BettingModel, mean_text, ruin_text
from explorer.pictures.canvas import Canvas
from explorer.pictures.elements import Live, Still
from explorer.pictures.picture import Axis, Element, Key, Picture
from samplers.numbers import Array
from samplers.teaching import STRATEGIES, Outcome

_PLAYERS = Key("players", "line", "accepted"), Key("followed", "line", "envelope")
_MEAN = Key("mean", "dashes", "target")


@dataclass(frozen=True)
class _Paths(Element):
    """Every game, as one still picture. Those yet to come are covered up."""

    model: BettingModel
    index: int
    player: int

    def points(self, wealth: Array) -> tuple[Array, Array]:
        """From wealth at the landmarks. None at all is drawn a little under the line of ruin."""
        floor = min(self.model.game.least_stake, self.model.game.start) / 2.5
        return np.log10(np.maximum(self.model.landmarks, 0.5)), np.log10(np.maximum(wealth, floor))

    def wealth(self, player: int) -> Array:
        return self.model.paths[self.model.landmarks, self.index, player]

    def draw(self, canvas: Canvas) -> None:
        for player in sorted(range(PLAYERS), key=self.player.__eq__):
            playing = self.model.game.can_play(wealth := self.wealth(player))
            x, y = (values[: playing.sum() + 1] for values in self.points(wealth))
            if player == self.player:
                canvas.line(x, y, "envelope")
            else:
                canvas.line(x, y, "accepted", 1.1, alpha=0.55)
            if not playing[-1]:
                canvas.markers(x[-1], y[-1], "cross", "fault", 11)

    def draw_present(self, canvas: Canvas) -> None:
        model, frame = self.model, canvas.frame
        clock, played = model.run.clock, model.run.position
        if played >= model.game.games:
            return
        part = min(max(2.3 * clock.phase - 1, 0), 0.999) * clock.acting  # once the coin is down
        x = (1 - part) * math.log10(max(played, 0.5)) + part * math.log10(played + 1)
        canvas.boxes(x + 0.035 * (part == 0), frame.x[1], *frame.y, "paper", 1)
        if model.game.can_play(model.paths[played, self.index, self.player]):
            y = np.interp(x, *self.points(self.wealth(self.player)))
            canvas.markers(x, y, "dot", "envelope", 10)

    def draw_mean(self, outcome: Outcome, canvas: Canvas) -> None:
        canvas.line(*self.points(outcome.means[:, self.index]), "target", 2.5, dashed=True)
        if canvas.frame.box.width > canvas.px(320):
            self.write(f"mean {mean_text(outcome, self.index)}", "target", 2.5, canvas)

    def write(self, text: str, colour: Colour, height: float, canvas: Canvas) -> None:
        """Over the right end of the line of ruin."""
        ruin = math.log10(self.model.game.least_stake)
        canvas.label(canvas.frame.x[1], ruin, text, colour, (-1, height), 13)


def wealth(
    model: BettingModel, strategy: str, player: int, is_followed: bool, outcome: Outcome | None
) -> Picture:
    game, index, title = model.game, STRATEGIES.index(strategy), model.title(strategy)
    paths, ruin = (
        _Paths("players", model, index, player, keys=_PLAYERS),
        math.log10(game.least_stake),
    )
    elements = [
        paths,
        Live("players", paths.draw_present),
        Still("ruin", lambda c: c.line(c.frame.x, [ruin] * 2, "fault", 1.5, True)),
        Still("title", lambda c: c.caption(title, "envelope" if is_followed else "ink", False)),
    ]
    if outcome:
        chance = partial(paths.write, f"✕ ruin {ruin_text(outcome, index)}", "fault", 1)
        mean = partial(paths.draw_mean, outcome)
        elements += [Still("chance of ruin", chance), Still("mean", mean, keys=(_MEAN,))]
    low = math.log10(min(game.least_stake, game.start)) - 0.7
    high = max(math.log10(model.paths.max()), low + 2)
    return Picture(
        Axis("game", (-0.33, math.log10(game.games) + 0.06), _game_number, whole=True),
        Axis("wealth", (low, high + 0.22 * (high - low)), power_of_ten, whole=True, room=46),
        elements,
    )


def _game_number(power: float) -> str:
    return f"{10**power:,.0f}"
