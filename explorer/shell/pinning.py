"""Send the run on show to the compare scene."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject

from explorer.model import catalogue
from explorer.model.bookmarks import Bookmark
from explorer.model.catalogue import NamedSampler
from explorer.scenes.stack import SceneStack
from explorer.shell.notices import Notices
from explorer.widgets.keys import hint, scene_key
from explorer.widgets.worker import Worker
from samplers import InputError


class Pinning(QObject):
    def __init__(self, stack: SceneStack, notices: Notices) -> None:
        super().__init__(stack)
        self._stack, self._notices = stack, notices
        self._worker = Worker(self, every_job=True)

    def pin(self) -> None:
        try:
            run = Bookmark(self._stack.scene.name, self._stack.scene.current_setup())
        except InputError as error:
            self._notices.report(error)
            return
        job = partial(catalogue.to_pin, run.scene, run.setup)
        self._worker.submit(job, partial(self._add, run), self._notices.report)

    def _add(self, run: Bookmark, pinned: NamedSampler) -> None:
        from explorer.model.compare import CompareSetup, Pin, with_pin

        stack = self._stack
        place = stack.bookmark_of("compare") or Bookmark("compare", CompareSetup())
        assert isinstance(place.setup, CompareSetup)
        try:
            setup = with_pin(place.setup, Pin(run), pinned.sampler.target)
        except InputError as error:
            self._notices.report(error)
            return
        stack.prepare(replace(place, setup=setup, axes=()))
        self._notices.say(
            f"Pinned for the compare scene ({hint(scene_key('compare'))}): {pinned.name}"
        )
