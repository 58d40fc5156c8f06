"""What a document tells its subscribers. Events arrive on the host's thread, in order."""

from ._playback.events import (
    ActionRequested,
    AnnotationsChanged,
    Caption,
    Ended,
    Event,
    Failed,
    LayersChanged,
    Notice,
    PassedOver,
    Paused,
    Repeated,
    Resumed,
    ScriptNotice,
    Seeked,
    SessionEvent,
    Started,
)

__all__ = [
    "ActionRequested",
    "AnnotationsChanged",
    "Caption",
    "Ended",
    "Event",
    "Failed",
    "LayersChanged",
    "Notice",
    "PassedOver",
    "Paused",
    "Repeated",
    "Resumed",
    "ScriptNotice",
    "Seeked",
    "SessionEvent",
    "Started",
]
