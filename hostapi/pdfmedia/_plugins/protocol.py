"""What a player implements, and what it is given."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum
from pathlib import Path
from time import perf_counter, sleep
from typing import Protocol, runtime_checkable

from pdfmedia_core.model.plans import MediaInfo, Preferences, TrackKind, Window
from pdfmedia_core.model.system import Ability
from pdfmedia_core.sources.base import Source
from pdfmedia_core.timeline import Schedule

from .._base.clock import Clock
from .._base.frames import Frame, Surface
from .._base.sound import SoundOutput
from .._workers.grants import Isolation

BASIC_ABILITIES = frozenset({Ability.REPEAT, Ability.DURATION, Ability.START_PAUSED, Ability.TIME_OFFSETS})
"""What the session makes of a player's seek, play and pause."""


class Output(Enum):
    """How a player shows its picture."""

    FRAMES = "frames"
    """It gives frames to the surface, or has no picture. The surface adds fit, controller and windows."""
    HANDLE = "handle"
    """It draws into the surface's native window."""
    WINDOW = "window"
    """It opens a window of its own."""


class Reporter(Protocol):
    """A player's way to tell the session something. Any thread may call it."""

    def ended(self) -> None:
        """The media has reached `until` or its end. After `take_over`, the whole schedule has."""

    def repeated(self) -> None:
        """After `take_over`: the next iteration has begun."""

    def closed(self) -> None:
        """The user closed the player's own window."""

    def failed(self, error: Exception | str) -> None:
        """Playback cannot go on."""

    def notice(self, message: str) -> None:
        """Playback goes on with something missing."""

    def caption(self, text: str) -> None:
        """With the TRACKS ability: the plain text to show from now on. An empty one clears it."""


class FormClip(Protocol):
    """A form XObject, drawn with the document's layers as they are at each call."""

    def render(self, size: Callable[[tuple[float, float]], tuple[int, int]]) -> Frame:
        """`size` is told the form's natural size and answers with the pixels wanted."""


@runtime_checkable
class AnimationClip(FormClip, Protocol):
    """What `Request.form` is for an animation. `render` draws the frame last moved to."""

    def open(self) -> float | None:
        """Run its scripts, and return its length in seconds, or None if it goes on and on."""

    def move_to(self, position: float) -> float | None:
        """Go to the frame at these seconds, and return when that frame is over. None is past the end.

        If its scripts have yet to get so far, it returns `position` itself after a moment. Then call it again.
        """

    def close(self) -> None:
        """End its scripts."""


@dataclass(frozen=True, kw_only=True)
class Request:
    """One clip to play. The session closes the sources; the player does not."""

    source: Source
    """The media's bytes. It is empty for a form XObject and for a rendition with no clip."""
    content_type: str | None
    """The clip's MIME type, if it is known."""
    window: Window
    """Where and how the picture is shown."""
    surface: Surface
    """It discards frames if the window is hidden or the player's own."""
    report: Reporter
    """For telling the session what happens, from any thread."""
    clock: Clock
    """The session's time."""
    title: str = ""
    """For a window of the player's own: printable, and plain about showing a document's media."""
    size: tuple[int, int] | None = None
    """The annotation's size in points."""
    headless: bool = False
    """Decode in real time, but use no screen and no loudspeaker."""
    path: Path | None = None
    """The media as a file, for a player that declares `needs_file`."""
    related: Mapping[str, Source] = field(default_factory=dict)
    """The files that the document embeds beside this one, by name (7.11.4.2)."""
    base_url: str | None = None
    """With the BASE_URL ability: where the media's relative URLs start."""
    open_named: Callable[..., Source] | None = None
    """For a playlist, once the network is allowed: `open_named(name)` has the host open a file that it names.

    A name is the bytes of a whole line, or of a quoted value after `=`. For one within a list that the clip's
    own names, give that list's name first.
    """
    allow_network: bool = False
    """Whether the media may make the player open other files or URLs."""
    form: FormClip | None = None
    """The clip, if it is a form XObject."""
    preferences: Preferences = field(default_factory=Preferences)
    """With the TRACKS ability: how to choose among the clip's tracks."""
    subtitles: Mapping[str, Source] = field(default_factory=dict)
    """With the TRACKS ability: the subtitle files that lie beside an external clip, by name."""
    needs_duration: bool = False
    """The clip is to play in part or backwards, so measure its duration if the media does not state it."""
    isolation: Isolation = "none"
    """The policy's choice, to be passed on to a `Worker` or `ChildProcess`."""
    sound: SoundOutput = field(default_factory=SoundOutput)
    """Where a player that `gives_samples` writes them. It discards them if no one listens."""

    def drawn_size(self, natural: tuple[float, float]) -> tuple[int, int]:
        """The pixels that a picture of this natural size takes on the surface just now."""
        box = self.surface.size
        if box and self.window.rotation % 180:
            box = box[1], box[0]
        width, height = self.window.fit.place(natural, box)[2:] if box else natural
        return max(round(width), 1), max(round(height), 1)


class Playback(ABC):
    """An open clip. Its methods are called one at a time, on one thread that is not the host's.

    Times are absolute seconds in the media. An exception passes the clip to the next player.
    """

    info: MediaInfo = MediaInfo()
    """Set it before `Player.open` returns."""
    exact: bool = False
    """True if it stops at `until` by itself and reports `ended`. Otherwise the session's clock pauses it."""

    @abstractmethod
    def seek(self, position: float, until: float | None) -> None:
        """Stand still at `position`, and return once its picture is shown. A seek comes before any play."""

    @abstractmethod
    def play(self) -> None:
        """Run, and return once under way. At the end, keep the last picture."""

    @abstractmethod
    def pause(self) -> None:
        """Stand still and be silent."""

    @abstractmethod
    def stop(self) -> None:
        """Release everything. This is the last call, and comes after a failure too."""

    def play_at(self, when: float, in_step: bool) -> None:
        """Run so that the place at which it stands is seen and heard at `when`, by `time.perf_counter`.

        It comes in place of `play` when there are other clips or a loudspeaker to wait for. An override may
        return before that time. With `in_step`, other clips begin then too, so drop whatever comes late.
        """
        sleep(max(when - perf_counter(), 0))
        self.play()

    def set_volume(self, gain: float) -> None:  # noqa: B027
        """With the VOLUME ability: linear amplitude, where 1 is as recorded. The mixer does it for samples."""

    def set_rate(self, rate: float) -> None:  # noqa: B027
        """With the RATE ability; negative only with REVERSE. A seek always follows."""

    def select_track(self, kind: TrackKind, track_id: int | None) -> None:  # noqa: B027
        """With the TRACKS ability: play this one of `info.tracks`, or no subtitles. A seek always follows."""

    def frame_time(self, start: float, count: int) -> float | None:
        """When the frame begins that comes `count` frames after the one on show at `start`.

        With FRAME_OFFSETS, for media whose rate varies. None leaves it to `info.frame_rate`.
        """
        return None

    def position(self) -> float | None:
        """Where the media is, if the player knows better than the session's clock."""
        return None

    def redraw(self) -> None:  # noqa: B027
        """The surface's size or the document's layers have changed."""

    def take_over(self, schedule: Schedule) -> bool:
        """Return True to run all the iterations yourself. The session still cuts a fractional last one."""
        return False


class Player(ABC):
    """Describes a player, and opens clips with it. Import heavy libraries in `probe`, not before."""

    id: str
    """What `--player` takes."""
    name: str
    """The software name by which documents refer to it (13.2.7.4.2)."""
    content_types: frozenset[str]
    """In lower case. `video/*` stands for every video type."""
    abilities: frozenset[Ability] = BASIC_ABILITIES
    """What it does for every clip that it accepts."""
    output: Output = Output.FRAMES
    """How its picture reaches the screen."""
    needs_file: bool = False
    """Whether it plays only from `Request.path`."""
    isolated: bool = False
    """Run it in a confined process. It gives frames, and its class can be imported and takes no arguments."""
    confines_itself: bool = False
    """It decodes only in a `Worker`, or in a `ChildProcess` with grants, and gives them `Request.isolation`."""
    gives_samples: bool = False
    """It writes its sound to `Request.sound`, and opens no device. In a worker it then has no way to one."""

    @abstractmethod
    def probe(self) -> str:
        """Return the version of the library or program, or raise UnavailableError."""

    @abstractmethod
    def open(self, request: Request) -> Playback:
        """Get ready without showing or sounding anything. Raise PlayerError if the clip cannot be played."""
