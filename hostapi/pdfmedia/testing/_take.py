"""Playing one clip with a real player, and noting what is seen and heard."""

import itertools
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
from ._studio import Studio, Tone

_PATIENCE = 30.0
_GLANCE_SECONDS = 0.02


class Take:
    """A context manager that plays the document's first clip.

    Frames are read at the surface, where none is missed, unless `on_screen`. Other players are always
    watched on the studio's screen.
    """

    def __init__(self, player: Player, pdf: PdfBuilder, studio: Studio, *, on_screen: bool = False) -> None:
        self._studio, self._on_screen = studio, on_screen or player.output is not Output.FRAMES
        self.host = _host(player, studio, self._on_screen)
        policy = Policy(floating="allow", fullscreen="allow")
        self.document = open_document(pdf.to_bytes(), host=self.host, policy=policy)
        self.events: list[events.Event] = []
        self.document.subscribe(self.events.append)
        self._glances: list[Sight | None] = []
        self._over = threading.Event()
        self._eye = threading.Thread(target=self._watch, name="studio-eye", daemon=True)

    def __enter__(self) -> Self:
        self._mark = self._studio.mark()
        self._eye.start()
        self.session = self.document.play(self.document.media()[0])
        return self

    def __exit__(self, *_: object) -> None:
        self.document.close()
        self.session.wait(_PATIENCE)
        self.host.run_until(lambda: not self._on_screen or read_card(self._studio.screenshot()) is None, 5)
        self._over.set()
        self._eye.join()

    def until(self, done: Callable[[], object]) -> None:
        if not self.host.run_until(lambda: bool(done()), _PATIENCE):
            raise TimeoutError(f"It did not happen. The events were {self.events}.")

    def wait_for(self, kind: type[events.Event], count: int = 1) -> None:
        self.until(
            lambda: (
                sum(isinstance(each, kind) for each in self.events) >= count
                or internals(self.session).delivered
            )
        )
        if not any(isinstance(each, kind) for each in self.events):
            raise AssertionError(f"No {kind.__name__} came: {self.events}")

    def finish(self) -> float:
        """Run to the natural end, and return the seconds from the start."""
        self.wait_for(events.Started)
        began = self.host.clock.now()
        self.wait_for(events.Ended)
        return self.host.clock.now() - began

    def sights(self) -> list[Sight | None]:
        """From the first picture to the last. None is a moment with no card in view."""
        if self._on_screen:
            found = list(self._glances)
        else:
            assert isinstance(self.host, RecordingHost)
            found = [
                read_card(frame.to_image()) for surface in self.host.surfaces for frame in list(surface.frames)
            ]
        indexes = [index for index, sight in enumerate(found) if sight]
        return found[indexes[0] : indexes[-1] + 1] if indexes else []

    def sight(self) -> Sight | None:
        """What is in view now."""
        if self._on_screen:
            return self._glances[-1] if self._glances else None
        return read_card(self.session.picture.to_image()) if self.session.picture else None

    def seconds_seen(self) -> list[int | None]:
        return [second for second, _ in itertools.groupby(sight and sight.second for sight in self.sights())]

    def tones(self) -> list[Tone]:
        return self._studio.tones(self._mark)

    def _watch(self) -> None:
        while self._on_screen and not self._over.wait(_GLANCE_SECONDS):
            self._glances.append(read_card(self._studio.screenshot()))


def _host(player: Player, studio: Studio, on_screen: bool) -> Host:
    monitors = FakeMonitors(Monitor(0, 0, *studio.size, primary=True))
    if on_screen and player.output is not Output.WINDOW:
        from PySide6.QtWidgets import QApplication

        from ..qt import QtHost

        if QApplication.instance() is None:
            QApplication(["studio"])
        return QtHost(plugins=Plugins([player], discover=False))
    host = RecordingHost(player, monitors)
    host.headless, host.detached = False, True
    return host
