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


@dataclass(frozen=True)
class Started(SessionEvent):
    """The first picture or sample is out. It comes again if another player takes over after a failure."""

    plan: Plan
    paused: bool


@dataclass(frozen=True)
class Paused(SessionEvent):
    position: float


@dataclass(frozen=True)
class Resumed(SessionEvent):
    position: float


@dataclass(frozen=True)
class Seeked(SessionEvent):
    """The picture at the new position is out."""

    position: float


@dataclass(frozen=True)
class Repeated(SessionEvent):
    """Another iteration begins. The first is number 1, and has no event."""

    iteration: int


@dataclass(frozen=True)
class Notice(SessionEvent):
    """Playback goes on with something missing, such as a sound device."""

    message: str


@dataclass(frozen=True)
class Caption(SessionEvent):
    """The plain text to show over the clip from now on. An empty one clears it."""

    text: str


@dataclass(frozen=True)
class PassedOver(SessionEvent):
    """A player failed. The next player or rendition is tried, if there is one."""

    reason: Reason


@dataclass(frozen=True)
class Ended(SessionEvent):
    """The player has let go of everything."""

    cause: Literal["finished", "stopped"]


@dataclass(frozen=True)
class Failed(SessionEvent):
    """Nothing could play. `attempted` is False if nothing was even viable."""

    reasons: tuple[Reason, ...]
    attempted: bool


@dataclass(frozen=True)
class LayersChanged(Event):
    """These layers changed state. It is empty when only the configuration did."""

    layers: tuple[Layer, ...]


@dataclass(frozen=True)
class AnnotationsChanged(Event):
    """An action or a script has hidden or shown annotations on these pages, or changed their icons."""

    pages: frozenset[int]


@dataclass(frozen=True)
class ActionRequested(Event):
    """An action for the host that had to wait for a script or a synchronous clip, or that a timer gave."""

    action: HostAction


@dataclass(frozen=True)
class ScriptNotice(Event):
    """A printable sentence for the user: a script's alert, or why a script was stopped."""

    message: str
