"""What deciding produces: plans, or the reasons why there is none."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from ..files.locate import Location
from ..geometry import Fit, Rect
from ..reasons import Reason
from .renditions import Clip, Colour, Resize, Section, WindowKind
from .system import Consent


@dataclass(frozen=True, slots=True)
class Window:
    """Where and how the picture is shown."""

    kind: WindowKind = WindowKind.ANNOTATION
    """In the annotation, floating, on the full screen, or not at all."""
    monitor: int | None = None
    """An index from 0, for floating and full-screen windows."""
    rect: Rect | None = None
    """On the desktop, for floating and full-screen windows, without any frame."""
    alignment: tuple[float, float] = (0.5, 0.5)
    """From 0 to 1: the point that stays put when a frame is added or the size is set by `scale`."""
    scale: float | None = None
    """If set, the window takes this multiple of the picture's size once that is known."""
    keep_on_screen: bool = True
    """Whether a floating window that would stick out is moved onto its monitor."""
    title: str = ""
    """The document's own, made printable. Show `Session.title`, which says whose window it is."""
    title_bar: bool = True
    """Whether a floating window has one."""
    closable: bool = True
    """Whether the title bar has a close button."""
    resize: Resize = Resize.FREE
    """How the user may resize a floating window."""
    fit: Fit = Fit.DEFAULT
    """How the picture fills the rectangle."""
    controller: bool = False
    """Whether the document asks for controls."""
    background: Colour = (0.0, 0.0, 0.0)
    """Red, green and blue from 0 to 1, for what the picture leaves free."""
    opacity: float = 1.0
    """Of the background."""
    rotation: int = 0
    """Degrees clockwise by which the picture is turned."""


@dataclass(frozen=True, slots=True)
class Plan:
    """One way to play a clip: a rendition, a player, and what that player will honour."""

    rendition: str | None
    """The rendition's name, if it has one."""
    player: str
    """The software name."""
    player_id: str
    """What `--player` and `Policy.player_order` take."""
    content_type: str | None
    """The clip's MIME type, if it is known."""
    begin: float | None
    """Absolute seconds, or None where only the media can tell."""
    end: float | None
    """Absolute seconds, or None for the media's end and where only the media can tell."""
    volume: float
    """Per cent of the recorded amplitude."""
    autoplay: bool
    """False if it starts paused."""
    duration: float | None
    """Of one iteration. None is the intrinsic duration."""
    repeat: float
    """How many iterations play. It may be fractional or infinite."""
    rate: float
    """1 is the recorded speed, and a negative rate plays backwards."""
    palindrome: bool
    """Whether every second iteration runs the other way."""
    window: Window
    """Where and how the picture is shown."""
    base_url: str | None = field(repr=False)
    """Against which the media's own relative URLs resolve, if the document gives one."""
    consents: frozenset[Consent]
    """What the host must agree to."""
    warnings: tuple[Reason, ...]
    """What was repaired, and the best-effort wishes that this player will not honour."""
    _internals: "PlanInternals" = field(repr=False)


@dataclass(frozen=True, slots=True)
class Verdict:
    """What became of one rendition."""

    rendition: str | None
    """Its name, if it has one."""
    where: str
    """Its object and key."""
    depth: int
    """How many selectors stand above it."""
    is_selector: bool
    """Whether it only chooses among the renditions below it."""
    reasons: tuple[Reason, ...]
    """Against the rendition, or against each player that was passed over."""
    warnings: tuple[Reason, ...]
    """What was repaired in it."""
    plans: tuple[Plan, ...] = ()
    """One for each player that may be used, best first."""


@dataclass(frozen=True, slots=True)
class Decision:
    """The verdicts on the renditions, up to the first that can play."""

    verdicts: tuple[Verdict, ...]
    """In the order in which they were tried."""

    @property
    def plan(self) -> Plan | None:
        """The best way to play it, or None if there is none."""
        plans = self.verdicts[-1].plans
        return plans[0] if plans else None

    @property
    def viable(self) -> bool:
        """Whether it can play."""
        return self.plan is not None

    @property
    def reasons(self) -> tuple[Reason, ...]:
        """Why each rendition and player was passed over."""
        return tuple(reason for verdict in self.verdicts for reason in verdict.reasons)

    @property
    def warnings(self) -> tuple[Reason, ...]:
        """What was repaired or will not be honoured."""
        own = tuple(warning for verdict in self.verdicts for warning in verdict.warnings)
        return own + (self.plan.warnings if self.plan else ())


@dataclass(frozen=True, slots=True)
class Found:
    """What a look at a clip's data showed."""

    content_type: str | None = None
    """By the first bytes."""
    local_file: bool = False
    remote: str | None = None
    """The URL or UNC path, if reading it takes the network."""
    time_scale: int | None = None
    fault: Reason | None = None
    warnings: tuple[Reason, ...] = ()
    location: Location | None = None
    animated: bool = False
    """Whether it is a PNG or WebP image that moves."""


@dataclass(frozen=True, slots=True)
class PlanInternals:
    clip: Clip | None
    sections: tuple[Section, ...]
    """Without the offsets that the player cannot honour."""
    found: Found


TrackKind = Literal["audio", "subtitles"]
"""What a `Track` holds."""


@dataclass(frozen=True, slots=True)
class Track:
    """A sound track or text subtitles that the user can choose."""

    kind: TrackKind
    """`audio` or `subtitles`."""
    id: int
    """The player's own number for it, unique within its kind."""
    language: str = ""
    """A tag such as `de`, if the media gives one."""
    title: str = ""
    """Untrusted text."""
    chosen: bool = False
    """Whether it plays. In `MediaInfo`, whether it does at the start."""


@dataclass(frozen=True, slots=True)
class Preferences:
    """The user's wishes, by which a player chooses among a clip's own tracks."""

    language: str = "en"
    """A tag such as `de-CH`."""
    captions: bool = False
    """Show subtitles that also describe sounds."""
    subtitles: bool = False
    """Show subtitles."""
    overdubs: bool = False
    """Prefer speech dubbed into `language`."""
    audio_descriptions: bool = False
    """Prefer a sound track that describes the picture."""


@dataclass(frozen=True, slots=True)
class MediaInfo:
    """What a player knows of the media once it has opened it."""

    duration: float | None = None
    """Seconds. None if unknown, and infinite for media with no notion of time."""
    has_picture: bool = False
    """False for sound alone."""
    frame_rate: float | None = None
    """Frames a second, if it is known."""
    markers: Mapping[str, float] = field(default_factory=dict)
    """Chapter names and their times."""
    tracks: tuple[Track, ...] = ()
    """With the TRACKS ability."""
    has_sound: bool = True
    """False if it is known to have none. A silent clip does not wait for the sound device."""
