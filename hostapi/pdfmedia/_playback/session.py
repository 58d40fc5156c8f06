"""One clip being played, as the host sees it."""

import math
from collections.abc import Callable
from enum import Enum
from typing import Any, Protocol

from pdfmedia_core import limits
from pdfmedia_core.model.pages import Media
from pdfmedia_core.model.plans import MediaInfo, Plan, Track, TrackKind
from pdfmedia_core.reasons import Reason

from .._base.frames import Frame
from .picture import SharedPicture


class State(Enum):
    """A clip that is frozen on its last frame for the rest of its duration is still PLAYING."""

    OPENING = "opening"
    """No picture or sample is out yet."""
    PLAYING = "playing"
    """Its time runs."""
    PAUSED = "paused"
    """Its time stands still."""
    ENDED = "ended"
    """It finished or was stopped."""
    FAILED = "failed"
    """Nothing could play it. `Session.reasons` says why."""


class SessionControl(Protocol):
    """What lies behind a Session. Its commands run on the session's lane, through `post`."""

    media: Media
    state: State
    plan: Plan | None
    info: MediaInfo | None
    span: tuple[float, float]
    volume: float | None
    rate: float | None
    picture: SharedPicture
    tracks: tuple[Track, ...]
    caption: str
    reasons: tuple[Reason, ...]
    commanded: bool | None
    """Whether the last command was to play."""
    exact: bool
    delivered: bool
    """Whether the host has had the last event."""

    @property
    def title(self) -> str: ...
    @property
    def is_paused(self) -> bool: ...
    @property
    def is_at_rest(self) -> bool: ...
    def position(self) -> float: ...
    def post(self, method: Callable[..., None], *arguments: Any, delay: float = 0) -> Callable[[], None]: ...
    def ask_to_play(self, playing: bool) -> None: ...
    def seek(self, position: float) -> None: ...
    def set_volume(self, volume: float) -> None: ...
    def set_rate(self, rate: float) -> None: ...
    def select_track(self, kind: TrackKind, track_id: int | None) -> None: ...
    def redraw(self) -> None: ...
    def stop(self) -> None: ...
    def wait(self, timeout: float | None) -> bool: ...


class Session:
    """One play of a clip.

    `Document.play` makes it. Any thread may use it. Commands return at once, and events tell the outcome.
    """

    def __init__(self, control: SessionControl) -> None:
        self._internals = control

    def __repr__(self) -> str:
        return f"<Session {self.media.name!r} {self.state.value}>"

    @property
    def media(self) -> Media:
        """What it plays."""
        return self._internals.media

    @property
    def state(self) -> State:
        """How far it has come."""
        return self._internals.state

    @property
    def plan(self) -> Plan | None:
        """The plan being tried or played, or None before one is chosen."""
        return self._internals.plan

    @property
    def title(self) -> str:
        """For a window: printable, and plain about showing a document's media."""
        return self._internals.title

    @property
    def info(self) -> MediaInfo | None:
        """What the player found, once the media is open."""
        return self._internals.info

    @property
    def span(self) -> tuple[float, float]:
        """The begin and end of what plays, in absolute seconds. An end that is unknown is infinite."""
        return self._internals.span

    @property
    def position(self) -> float:
        """Absolute seconds in the media."""
        return self._internals.position()

    @property
    def volume(self) -> float:
        """Per cent of the recorded amplitude."""
        return 100 if self._internals.volume is None else self._internals.volume

    @property
    def rate(self) -> float:
        """1 is the recorded speed."""
        return self._internals.rate or 1.0

    @property
    def picture(self) -> Frame | None:
        """The frame last shown, if the player gives frames."""
        return self._internals.picture.frame

    @property
    def tracks(self) -> tuple[Track, ...]:
        """The clip's own sound and subtitle tracks, if the player has the TRACKS ability."""
        return self._internals.tracks

    @property
    def caption(self) -> str:
        """The text of the last Caption event."""
        return self._internals.caption

    @property
    def reasons(self) -> tuple[Reason, ...]:
        """Why it failed, once it has."""
        return self._internals.reasons

    def pause(self) -> None:
        """Stand still. A Paused event follows if it was playing."""
        self._internals.ask_to_play(False)

    def resume(self) -> None:
        """Play on. A Resumed event follows if it was paused."""
        self._internals.ask_to_play(True)

    def toggle(self) -> None:
        """Pause if it plays, and resume if it is paused."""
        (self.resume if self._internals.is_paused else self.pause)()

    def seek(self, position: float) -> None:
        """Go to absolute seconds, kept within `span`."""
        if not math.isfinite(position):
            raise ValueError(f"A position must be a finite number, not {position}.")
        self._internals.post(self._internals.seek, position)

    def set_volume(self, volume: float) -> None:
        """Set the volume in per cent. A player that cannot answers with a Notice."""
        if not 0 <= volume <= limits.VOLUME:
            raise ValueError(f"A volume must be from 0 to {limits.VOLUME}, not {volume}.")
        self._internals.post(self._internals.set_volume, volume)

    def set_rate(self, rate: float) -> None:
        """Set the speed; a negative one plays backwards. A player that cannot answers with a Notice."""
        if not limits.SLOWEST_RATE <= abs(rate) <= limits.FASTEST_RATE:
            raise ValueError(f"A rate must be from 1/16 to {limits.FASTEST_RATE:g} either way, not {rate}.")
        self._internals.post(self._internals.set_rate, rate)

    def select_track(self, track: Track | None) -> None:
        """Play this one of `tracks` in place of the other of its kind. None turns subtitles off."""
        if track and (track.kind, track.id) not in {(each.kind, each.id) for each in self.tracks}:
            raise ValueError("The track is not one of this session's.")
        choice = (track.kind, track.id) if track else ("subtitles", None)
        self._internals.post(self._internals.select_track, *choice)

    def redraw(self) -> None:
        """Tell the player that the surface's size has changed."""
        self._internals.post(self._internals.redraw)

    def stop(self) -> None:
        """End it for good."""
        self._internals.stop()

    def wait(self, timeout: float | None = None) -> bool:
        """On the host's thread, run its loop until Ended or Failed is delivered. False means a timeout."""
        return self._internals.wait(timeout)
