"""Draw from a ziggurat on any density, build one, and look at its tail."""

from __future__ import annotations

from explorer.model.ziggurat import DrawModel, TailModel, ZigguratSetup
from explorer.scenes.scene import Scene
from explorer.scenes.ziggurat.building import BuildPage
from explorer.scenes.ziggurat.drawing import DrawPage
from explorer.scenes.ziggurat.tail import TailPage
from samplers.teaching import Layers


class ZigguratScene(Scene[ZigguratSetup, DrawModel | Layers | TailModel]):
    name = "ziggurat"
    pages = {"draw": DrawPage, "build": BuildPage, "tail": TailPage}
