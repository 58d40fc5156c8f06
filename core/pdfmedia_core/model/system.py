"""A snapshot of the machine and the user, taken when a decision is made."""

from dataclasses import dataclass
from enum import StrEnum

from ..geometry import Rect
from .renditions import Version


class Ability(StrEnum):
    """Something that a document can ask for and that a player, or the host's surface, can do."""

    VOLUME = "volume"
    CONTROLLER = "controller"
    FIT = "fit"
    """Fit modes 0, 1, 2 and 4."""
    SCROLL = "scroll"
    """Fit mode 3."""
    REPEAT = "repeat"
    DURATION = "duration"
    START_PAUSED = "start_paused"
    TIME_OFFSETS = "time_offsets"
    FRAME_OFFSETS = "frame_offsets"
    MARKER_OFFSETS = "marker_offsets"
    RATE = "rate"
    REVERSE = "reverse"
    BASE_URL = "base_url"
    BACKGROUND = "background"
    OPACITY = "opacity"
    ROTATION = "rotation"
    """Turning the picture as a movie annotation asks."""
    ANNOTATION = "annotation"
    """Showing the picture in the annotation's rectangle."""
    FLOATING = "floating"
    WINDOW_CONTROLS = "window_controls"
    """A floating window with no close button, or one that keeps its shape when it is resized."""
    FULLSCREEN = "fullscreen"
    HIDDEN = "hidden"
    TRACKS = "tracks"
    """Choosing among the clip's own sound and subtitle tracks, and reporting captions."""


class Consent(StrEnum):
    """What a document may do only if the host agrees."""

    NETWORK = "network"
    FLOATING = "floating"
    FULLSCREEN = "fullscreen"
    SUBSTITUTE = "substitute"
    """Let another player stand in where MU names only players that are absent."""


@dataclass(frozen=True, slots=True)
class Monitor:
    """One screen, in the desktop's pixels. `depth` is bits a pixel."""

    x: int
    y: int
    width: int
    height: int
    depth: int = 24
    primary: bool = False

    @property
    def rect(self) -> Rect:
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
    name: str
    version: Version
    content_types: frozenset[str]
    abilities: frozenset[Ability] = frozenset(Ability)
    needs_file: bool = False
    problem: str = ""
    """Why it cannot be used at all, if so."""
    cure: str = ""
    own_window: bool = False


@dataclass(frozen=True, slots=True)
class System:
    """What a decision depends on, besides the document. Players stand in the host's order."""

    players: tuple[PlayerProfile, ...] = ()
    monitors: tuple[Monitor, ...] = ()
    document_window: Rect | None = None
    application_window: Rect | None = None
    allowed: frozenset[Consent] = frozenset()
    reader_name: str = "PDFM_Reader"
    reader_version: Version = (0,)
    os: str = "linux"
    language: str = "en"
    bandwidth: int = 100_000_000
    audio_descriptions: bool = False
    captions: bool = False
    overdubs: bool = False
    subtitles: bool = False
    described: bool = False
    """True for another machine, whose files cannot be looked at."""
