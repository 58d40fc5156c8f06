"""A snapshot of the machine and the user, taken when a decision is made."""

from dataclasses import dataclass
from enum import StrEnum

from ..geometry import Rect
from .renditions import Version


class Ability(StrEnum):
    """Something that a document can ask for and that a player, or the host's surface, can do."""

    VOLUME = "volume"
    """`Playback.set_volume` sets the linear amplitude, while playing too."""
    CONTROLLER = "controller"
    """Showing controls if `Window.controller` is set."""
    FIT = "fit"
    """Fit modes 0, 1, 2 and 4."""
    SCROLL = "scroll"
    """Fit mode 3."""
    REPEAT = "repeat"
    """Seeking and playing again after the end."""
    DURATION = "duration"
    """Keeping the last picture, silently."""
    START_PAUSED = "start_paused"
    """`Playback.seek` shows the picture, and nothing sounds before `play`."""
    TIME_OFFSETS = "time_offsets"
    """Seeking to any time, between key frames too."""
    FRAME_OFFSETS = "frame_offsets"
    """Giving `MediaInfo.frame_rate`, and `Playback.frame_time` if the rate can vary."""
    MARKER_OFFSETS = "marker_offsets"
    """Giving `MediaInfo.markers`."""
    RATE = "rate"
    """`Playback.set_rate` sets the speed, and keeps the pitch."""
    REVERSE = "reverse"
    """Taking a negative rate."""
    BASE_URL = "base_url"
    """Resolving the media's own relative URLs against `Request.base_url`."""
    BACKGROUND = "background"
    """Filling what the picture leaves free with `Window.background`."""
    OPACITY = "opacity"
    """Giving the background `Window.opacity`."""
    ROTATION = "rotation"
    """Turning the picture as a movie annotation asks."""
    ANNOTATION = "annotation"
    """Showing the picture in the annotation's rectangle."""
    FLOATING = "floating"
    """Opening a window at `Window.rect`, with a title bar if asked."""
    WINDOW_CONTROLS = "window_controls"
    """A floating window with no close button, or one that keeps its shape when it is resized."""
    FULLSCREEN = "fullscreen"
    """Filling the monitor at `Window.rect`."""
    HIDDEN = "hidden"
    """Playing the sound and showing nothing."""
    TRACKS = "tracks"
    """Choosing among the clip's own sound and subtitle tracks, and reporting captions."""


class Consent(StrEnum):
    """What a document may do only if the host agrees."""

    NETWORK = "network"
    """Load media from a URL."""
    FLOATING = "floating"
    """Open a window of its own."""
    FULLSCREEN = "fullscreen"
    """Fill a monitor."""
    SUBSTITUTE = "substitute"
    """Let another player stand in where MU names only players that are absent."""


@dataclass(frozen=True, slots=True)
class Monitor:
    """One screen, in the desktop's pixels. `depth` is bits a pixel."""

    x: int
    """Of its left edge."""
    y: int
    """Of its top edge."""
    width: int
    """In physical pixels."""
    height: int
    """In physical pixels."""
    depth: int = 24
    """Bits a pixel."""
    primary: bool = False
    """Whether it is the system's main one."""

    @property
    def rect(self) -> Rect:
        """Where it lies on the desktop."""
        return Rect(self.x, self.y, self.width, self.height)


@dataclass(frozen=True, slots=True)
class Permissions:
    """Bits 5 and 10 of the document's permissions (Table 22)."""

    extract: bool = True
    accessibility: bool = True


@dataclass(frozen=True, slots=True)
class PlayerProfile:
    """A player as the rules see it. `abilities` include what the host's surface adds."""

    id: str
    """What `--player` takes."""
    name: str
    """The software name by which documents refer to it."""
    version: Version
    """As a tuple of numbers."""
    content_types: frozenset[str]
    """The MIME types that it plays."""
    abilities: frozenset[Ability] = frozenset(Ability)
    """What it can do on this host."""
    needs_file: bool = False
    """Whether it can play only from a file on disk."""
    problem: str = ""
    """Why it cannot be used at all, if so."""
    cure: str = ""
    """How to end the `problem`."""
    own_window: bool = False
    """Whether it shows the picture in a window of its own making."""


@dataclass(frozen=True, slots=True)
class System:
    """What a decision depends on, besides the document. Players stand in the host's order."""

    players: tuple[PlayerProfile, ...] = ()
    """Those that cannot be used are among them, with their problems."""
    monitors: tuple[Monitor, ...] = ()
    """The screens."""
    document_window: Rect | None = None
    """Where the document is on the desktop, if that is known."""
    application_window: Rect | None = None
    """Where the whole application is, if that is known."""
    allowed: frozenset[Consent] = frozenset()
    """The consents that count as given."""
    reader_name: str = "PDFM_Reader"
    """The reader's software name."""
    reader_version: Version = (0,)
    """The reader's version."""
    os: str = "linux"
    """The operating system as documents name it, such as `linux`, `macos` or `winnt`."""
    language: str = "en"
    """The user's, as a tag."""
    bandwidth: int = 100_000_000
    """Bits a second."""
    audio_descriptions: bool = False
    """Whether the user wants spoken descriptions."""
    captions: bool = False
    """Whether the user wants captions."""
    overdubs: bool = False
    """Whether the user wants dubbed speech."""
    subtitles: bool = False
    """Whether the user wants subtitles."""
    described: bool = False
    """True for another machine, whose files cannot be looked at."""
