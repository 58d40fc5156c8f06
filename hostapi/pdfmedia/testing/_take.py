"""Playing one clip with a real player, and noting what is seen and heard."""

import contextlib
import itertools
import sys
import threading
from collections.abc import Callable
from typing import Self

from pdfmedia_core.internals import internals

from .. import Host, Monitor, Plugins, Policy, events
from .._document.document import open as open_document
from ..plugin import Output, Player
from ._builder import PdfBuilder
from ._card import Sight, read_card
from ._fakes import FakeMonitors
from ._host import RecordingHost
from ._rig import Tone
from ._stalls import StallMeter
from ._studio import Studio

_PATIENCE = 30.0
_GLANCE_SECONDS = 0.02
_BLINK = 4
"""Fewer glances than this with no card may have caught a window between two steps of its drawing."""
_applications: list[object] = []
"""PyQt deletes an application to which nothing refers."""


class Take:
    """A context manager that plays the document's first clip.

    Frames are read at the surface, where none is missed, unless `on_screen`. Other players are always
    watched on the studio's screen.
    """

    def __init__(
        self, player: Player, pdf: PdfBuilder, studio: Studio, policy: Policy, *, on_screen: bool = False
    ) -> None:
        self._studio, self.on_screen = studio, on_screen or player.output is not Output.FRAMES
        self.host = _host(player, studio, self.on_screen)
        self.document = open_document(pdf.to_bytes(), host=self.host, policy=policy)
        self.events: list[events.Event] = []
        self.document.subscribe(self.events.append)
        self.stalls = StallMeter()
        self._glances: list[Sight | None] = []
        self._over = threading.Event()
        self._threads = contextlib.ExitStack()

    def __enter__(self) -> Self:
        self._mark = self._studio.mark()
        self._threads.enter_context(self.stalls)
        eye = threading.Thread(target=self._watch, name="studio-eye", daemon=True)
        eye.start()
        self._threads.callback(eye.join)
        self._threads.callback(self._over.set)
        self.session = self.document.play(self.document.media()[0])
        return self

    def __exit__(self, *_: object) -> None:
        with self._threads:
            self.document.close()
            self.session.wait(_PATIENCE)
            self.host.run_until(lambda: not self.on_screen or self._studio.glance() is None, _PATIENCE)
            self._studio.samples(self._studio.mark())  # The next take must not hear the end of this one.

    def until(self, done: Callable[[], object], expected: str) -> None:
        """`expected` completes the sentence "Expected ..."."""
        met = self.host.run_until(lambda: bool(done()) or internals(self.session).delivered, _PATIENCE)
        assert met and done(), f"Expected {expected}, but {self._story()}"

    def wait_for(self, kind: type[events.Event]) -> None:
        self.until(lambda: any(isinstance(each, kind) for each in self.events), f"the event {kind.__name__}")

    def reach(self, position: float) -> float:
        """Run until the session is past a position, and return where it is by then."""
        self.until(lambda: self.session.position > position, f"the position to pass {position} s")
        return self.session.position

    def finish(self) -> float:
        """Run to the natural end, and return the seconds from the start."""
        self.wait_for(events.Started)
        began = self.host.clock.now()
        self.wait_for(events.Ended)
        return self.host.clock.now() - began

    def sights(self) -> list[Sight | None]:
        """From the first picture to the last. None is a moment with no card in view."""
        if self.on_screen:
            found = list(self._glances)
        else:
            assert isinstance(self.host, RecordingHost)
            found = [
                read_card(frame.to_image()) for surface in self.host.surfaces for frame in list(surface.frames)
            ]
        indexes = [index for index, sight in enumerate(found) if sight]
        return found[indexes[0] : indexes[-1] + 1] if indexes else []

    def whole_sights(self) -> list[Sight]:
        """Those in which the card lies where it mostly does, and so is not half drawn."""
        sights = [sight for sight in self.sights() if sight]
        assert sights, f"Expected to see the test card, but it never showed, and {self._story()}"
        usual = sights[len(sights) // 2].box
        return [sight for sight in sights if sight.box == usual]

    def sight(self) -> Sight | None:
        """What is in view now."""
        if self.on_screen:
            return read_card(self._studio.screenshot())
        return read_card(self.session.picture.to_image()) if self.session.picture else None

    def seconds_seen(self) -> list[int | None]:
        """In order. None is a time with no card in view."""
        runs = itertools.groupby(sight and sight.second for sight in self.sights())
        kept = (
            second for second, run in runs if second is not None or not self.on_screen or len([*run]) >= _BLINK
        )
        return [second for second, _ in itertools.groupby(kept)]

    def tones(self) -> list[Tone]:
        return self._studio.tones(self._mark)

    def _story(self) -> str:
        names = ", ".join(type(each).__name__ for each in self.events) or "none"
        return " ".join([f"the events were: {names}.", *(reason.message for reason in self.session.reasons)])

    def _watch(self) -> None:
        while self.on_screen and not self._over.wait(_GLANCE_SECONDS):
            self._glances.append(self._studio.glance())


def _host(player: Player, studio: Studio, on_screen: bool) -> Host:
    if on_screen and player.output is not Output.WINDOW:
        from ..qt import QtHost

        widgets = sys.modules.get("PySide6.QtWidgets") or sys.modules["PyQt6.QtWidgets"]
        _applications[:] = [widgets.QApplication.instance() or widgets.QApplication(["studio"])]
        return QtHost(plugins=Plugins([player], discover=False))
    host = RecordingHost(player, FakeMonitors(Monitor(0, 0, *studio.size, primary=True)))
    host.headless, host.detached = False, True
    return host
