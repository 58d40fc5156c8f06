"""What a session needs of a host. `pdfmedia.Host` documents each member."""

from collections.abc import Callable, Sequence
from typing import Protocol

from pdfmedia_core.geometry import Rect
from pdfmedia_core.model.system import Ability, Monitor

from .._base.clock import Clock
from .._base.frames import Surface
from .._mixer.mixer import Mixer
from .._plugins.plugins import Plugins
from .session import Session

SURFACE_ABILITIES = frozenset(
    Ability(name)
    for name in (
        *("controller", "fit", "scroll", "background", "opacity", "rotation"),
        *("annotation", "floating", "window_controls", "fullscreen"),
    )
)


class SessionHost(Protocol):
    headless: bool
    abilities: frozenset[Ability]
    native_handles: bool
    detached: bool
    plugins: Plugins
    clock: Clock
    _internals: Mixer

    def dispatch(self, call: Callable[[], None]) -> None: ...
    def run_until(self, done: Callable[[], bool], timeout: float | None = None) -> bool: ...
    def open_surface(self, session: Session, native: bool) -> Surface: ...
    def monitors(self) -> Sequence[Monitor] | None: ...
    def document_window(self) -> Rect | None: ...
    def application_window(self) -> Rect | None: ...
