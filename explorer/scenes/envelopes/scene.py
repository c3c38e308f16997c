"""How do I choose g? Race some, sweep a family, build steps, let it adapt, or condition."""

from __future__ import annotations

from explorer.model.envelopes import EnvelopesSetup, Model
from explorer.scenes.envelopes.conditioning import ConditioningPage
from explorer.scenes.envelopes.race import RacePage
from explorer.scenes.envelopes.squeezed import AdaptivePage
from explorer.scenes.envelopes.steps import StepsPage
from explorer.scenes.envelopes.sweep import SweepPage
from explorer.scenes.scene import Scene


class EnvelopesScene(Scene[EnvelopesSetup, Model]):
    name = "envelopes"
    pages = {
        "race": RacePage,
        "sweep": SweepPage,
        "steps": StepsPage,
        "adaptive": AdaptivePage,
        "conditioning": ConditioningPage,
    }
