"""A host that shows nothing and remembers everything."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from pdfmedia_core.internals import internals
from pdfmedia_core.read.opening import Input

from .. import Clock, Document, Frame, Host, Monitor, Plugins, Session, Surface, events
from .._document.document import open as open_document
from ._builder import PdfBuilder
from ._clock import ManualClock
from ._fakes import FakeMonitors

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Kind = TypeVar("Kind", bound=events.Event)

_LONGEST_WAIT = 86_400.0


class RecordingSurface(Surface):
    """A surface that keeps every frame."""

    def __init__(self, session: Session) -> None:
        self.session = session
        """Whose picture it shows."""
        self.frames: list[Frame] = []
        """In the order in which they were shown."""
        self.closed = False
        """Whether the session has closed it."""

    def show(self, frame: Frame) -> None:
        self.frames.append(frame)

    def close(self) -> None:
        self.closed = True


class RecordingHost(Host):
    """Has only the given players and plugins, and one monitor unless a plugin says otherwise.

    With a ManualClock everything runs on the caller's thread, and `run_until` advances the clock.
    With no clock it runs in real time, for real players.
    With `listen`, players that give samples are mixed into `heard()`, and no sound server is used.
    """

    def __init__(
        self, *plugins: object, clock: Clock | None = None, timeout: float = 10.0, listen: bool = False
    ) -> None:
        usual = FakeMonitors(Monitor(0, 0, 1920, 1080, primary=True))
        super().__init__(Plugins([*plugins, usual], discover=False, timeout=timeout), clock)
        self.events: list[events.Event] = []
        """Every event of the documents that it opened, in order."""
        self.surfaces: list[RecordingSurface] = []
        """Every surface that it opened, in order."""
        self._lane = clock.lane() if isinstance(clock, ManualClock) else None
        self._recorder = internals(self).record() if listen else None

    def open(self, source: Input | PdfBuilder, **options: Any) -> Document:
        """`pdfmedia.open` on this host, with the document's events recorded."""
        document = open_document(
            source.to_bytes() if isinstance(source, PdfBuilder) else source, host=self, **options
        )
        document.subscribe(self.events.append)
        return document

    def heard(self, since: float | None = None) -> "NDArray[np.float32]":
        """The mix from a time on the clock, or from the host's start, until now. It needs `listen`.

        There are `SoundOutput.RATE` rows to a second, each with a sample for the left and one for the right.
        """
        if not self._recorder:
            raise RuntimeError("The host does not listen. Make it with `listen=True`.")
        return self._recorder.heard(since)

    def events_of(self, kind: type[Kind]) -> list[Kind]:
        """The events of one class."""
        return [event for event in self.events if isinstance(event, kind)]

    def event_names(self) -> list[str]:
        """The name of each event's class."""
        return [type(event).__name__ for event in self.events]

    def wait_for(self, kind: type[Kind], count: int = 1, timeout: float | None = None) -> Kind:
        """Run until there are `count` events of this kind, and return the last. Raises TimeoutError."""
        timeout = timeout or (_LONGEST_WAIT if self._lane else 20.0)
        if not self.run_until(lambda: len(self.events_of(kind)) >= count, timeout):
            raise TimeoutError(f"No {kind.__name__} came. The last events were {self.events[-4:]}.")
        return self.events_of(kind)[count - 1]

    def dispatch(self, call: Callable[[], None]) -> None:
        if self._lane:
            self._lane.post(call)
        else:
            super().dispatch(call)

    def run_until(self, done: Callable[[], bool], timeout: float | None = None) -> bool:
        clock = self.clock
        if not isinstance(clock, ManualClock):
            return super().run_until(done, timeout)
        end = clock.now() + (_LONGEST_WAIT if timeout is None else timeout)
        while not done():
            due = internals(clock).next_due()
            clock.advance(max(min(end if due is None else due, end) - clock.now(), 0))
            if due is None or due > end:
                return done()
        return True

    def open_surface(self, session: Session, native: bool) -> Surface:
        self.surfaces.append(RecordingSurface(session))
        return self.surfaces[-1]
