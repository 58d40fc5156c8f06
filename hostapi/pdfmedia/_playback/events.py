"""The events, which `pdfmedia.events` exports."""

from dataclasses import dataclass
from typing import Literal

from pdfmedia_core.model.layers import Layer
from pdfmedia_core.model.pages import HostAction
from pdfmedia_core.model.plans import Plan
from pdfmedia_core.reasons import Reason

from .session import Session


@dataclass(frozen=True)
class Event:
    """The base of all events. Later releases may add kinds, so ignore those that you do not know."""


@dataclass(frozen=True)
class SessionEvent(Event):
    """About one clip. Each session closes with exactly one Ended or Failed."""

    session: Session
    """The clip's."""


@dataclass(frozen=True)
class Started(SessionEvent):
    """The first picture or sample is out. It comes again if another player takes over after a failure."""

    plan: Plan
    """The one that plays."""
    paused: bool
    """Whether it waits at its first picture."""


@dataclass(frozen=True)
class Paused(SessionEvent):
    """The clip stands still."""

    position: float
    """Absolute seconds in the media."""


@dataclass(frozen=True)
class Resumed(SessionEvent):
    """The clip runs again."""

    position: float
    """Absolute seconds in the media."""


@dataclass(frozen=True)
class Seeked(SessionEvent):
    """The picture at the new position is out."""

    position: float
    """Absolute seconds in the media."""


@dataclass(frozen=True)
class Repeated(SessionEvent):
    """Another iteration begins. The first is number 1, and has no event."""

    iteration: int
    """The number of the one that begins."""


@dataclass(frozen=True)
class Notice(SessionEvent):
    """Playback goes on with something missing, such as a sound device."""

    message: str
    """For the user."""


@dataclass(frozen=True)
class Caption(SessionEvent):
    """The plain text to show over the clip from now on. An empty one clears it."""

    text: str
    """It may have several lines."""


@dataclass(frozen=True)
class PassedOver(SessionEvent):
    """A player failed. The next player or rendition is tried, if there is one."""

    reason: Reason
    """Which player failed, and how."""


@dataclass(frozen=True)
class Ended(SessionEvent):
    """The player has let go of everything."""

    cause: Literal["finished", "stopped"]
    """Whether it reached its end or was stopped."""


@dataclass(frozen=True)
class Failed(SessionEvent):
    """Nothing could play. `attempted` is False if nothing was even viable."""

    reasons: tuple[Reason, ...]
    """One for each rendition and player that was passed over."""
    attempted: bool
    """Whether any player was tried."""


@dataclass(frozen=True)
class LayersChanged(Event):
    """These layers changed state. It is empty when only the configuration did."""

    layers: tuple[Layer, ...]
    """Ask `Layers.is_on` for their new states."""


@dataclass(frozen=True)
class AnnotationsChanged(Event):
    """Annotations on these pages have been hidden or shown, or buttons there look different."""

    pages: frozenset[int]
    """Their numbers."""


@dataclass(frozen=True)
class FileChanged(Event):
    """The document's file has been written over, so reading more of it raises FileChangedError.

    It comes once, when a read first finds that out. Close the document, and open the file again.
    """


@dataclass(frozen=True)
class ActionRequested(Event):
    """An action for the host that had to wait for a script or a synchronous clip, or that a timer gave."""

    action: HostAction
    """It is the host's to perform."""
    by_user: bool = False
    """Whether a click or a key began its chain, as the action's own `by_user` tells."""


@dataclass(frozen=True)
class ScriptNotice(Event):
    """A printable sentence for the user: a script's alert, or why a script was stopped or not run."""

    message: str
    """Plain text, never markup."""
