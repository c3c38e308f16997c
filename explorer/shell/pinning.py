"""Send the run on show to the compare scene."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject

from explorer.model import catalogue
from explorer.model.catalogue import Specimen
from explorer.model.places import Place
from explorer.scenes.stack import SceneStack
from explorer.shell.notices import Notices
from explorer.widgets.worker import Worker
from samplers import InputError


class Pinning(QObject):
    def __init__(self, stack: SceneStack, notices: Notices) -> None:
        super().__init__(stack)
        self._stack, self._notices = stack, notices
        self._worker = Worker(self, every_job=True)

    def pin(self) -> None:
        run = Place(self._stack.scene.name, self._stack.scene.good_setup)
        job = partial(catalogue.specimen, run.scene, run.setup)
        self._worker.submit(job, partial(self._add, run), self._notices.report)

    def _add(self, run: Place, specimen: Specimen) -> None:
        from explorer.model.compare import CompareSetup, Pin, with_pin

        stack = self._stack
        place = stack.place_of("compare") or Place("compare", CompareSetup())
        try:
            setup = with_pin(place.setup, Pin(run), specimen.sampler.target)
        except InputError as error:
            self._notices.report(error)
            return
        place = replace(place, setup=setup, axes=())
        stack.visit(place) if stack.scene.name == "compare" else stack.prepare(place)
        self._notices.say(f"Pinned for the compare scene (Ctrl+8): {specimen.name}")
