"""Renditions, clips and their parameters (13.2), and sound objects (13.3)."""

from dataclasses import dataclass, field
from enum import Enum, IntEnum, StrEnum
from typing import Generic, TypeVar

from ..geometry import Fit, Rect
from ..reasons import Reason
from ..text import MultiLanguageText
from .files import FileSpec, Reference

T = TypeVar("T", covariant=True)
Version = tuple[int, ...]
Colour = tuple[float, float, float]


@dataclass(frozen=True)
class Wish(Generic[T]):
    """One entry of an MH and BE pair, after merging (13.2.2)."""

    value: T
    must_honour: bool = False
    where: str = ""
    """Empty for a default."""
    fault: Reason | None = None
    """Set where MH holds a value that is not recognised. It counts only if the entry applies."""
    ignored: Reason | None = None
    """Set where BE holds such a value: the fault that it would be in MH."""


@dataclass(frozen=True, slots=True)
class SoftwareIdentifier:
    """Table 292. `name` is None under a URI scheme that is not known."""

    name: str | None
    low: Version = (0,)
    high: Version = ()
    low_inclusive: bool = True
    high_inclusive: bool = True
    systems: tuple[str, ...] = ()
    viable: bool = True
    partly_recognised: bool = False
    where: str = ""


@dataclass(frozen=True, slots=True)
class PlayerLists:
    """Table 290, with entries that are not viable already moved to `not_used`."""

    must_use: tuple[SoftwareIdentifier, ...] = ()
    allowed: tuple[SoftwareIdentifier, ...] = ()
    not_used: tuple[SoftwareIdentifier, ...] = ()
    where: str = ""


@dataclass(frozen=True, slots=True)
class MonitorMinimum:
    """Tables 269 and 270: a depth, or a width and a height, asked of one monitor."""

    values: tuple[int, ...]
    monitor: int = 0


@dataclass(frozen=True, slots=True)
class Criteria:
    """Table 268."""

    audio_descriptions: Wish[bool | None] = Wish(None)
    captions: Wish[bool | None] = Wish(None)
    overdubs: Wish[bool | None] = Wish(None)
    subtitles: Wish[bool | None] = Wish(None)
    bandwidth: Wish[int] = Wish(0)
    depth: Wish[MonitorMinimum | None] = Wish(None)
    size: Wish[MonitorMinimum | None] = Wish(None)
    readers: Wish[tuple[SoftwareIdentifier, ...]] = Wish(())
    pdf_versions: Wish[tuple[Version, ...]] = Wish(())
    languages: Wish[tuple[str, ...]] = Wish(())


class Unit(Enum):
    SECONDS = "time"
    FRAMES = "frame"
    MARKER = "marker"
    TICKS = "movie time"


@dataclass(frozen=True, slots=True)
class Offset:
    """13.2.6.2. Ticks count in a movie's own time scale."""

    unit: Unit
    amount: float = 0
    marker: str = ""


@dataclass(frozen=True, slots=True)
class Section:
    """One link in a chain of clip sections (Table 278)."""

    begin: Wish[Offset | None] = Wish(None)
    end: Wish[Offset | None] = Wish(None)


class TemporaryFile(StrEnum):
    """`TF` in Table 275."""

    NEVER = "TEMPNEVER"
    EXTRACT = "TEMPEXTRACT"
    ACCESS = "TEMPACCESS"
    ALWAYS = "TEMPALWAYS"


@dataclass(frozen=True, slots=True)
class Sound:
    """A sound object that holds its samples, as its dictionary describes them (Table 294)."""

    reference: Reference
    rate: float | None
    channels: int
    bits: int
    encoding: str
    compression: str | None
    where: str
    is_blank: bool = False
    """Whether its stream is too short to hear. Beamer plays such a sound to stop the others."""


@dataclass(frozen=True, slots=True)
class Form:
    """A form XObject used as a clip."""

    reference: Reference


ANIMATION = "application/x-pdf-animation"
"""The type under which an animation is offered to players."""


@dataclass(frozen=True, slots=True)
class Animation(Form):
    """A part of a page that scripts redraw, frame by frame. `reference` is the widget that covers it."""

    page: int
    rect: Rect
    opening: tuple[str, ...]
    """The scripts that set it up when its page is shown."""
    click: tuple[str, ...]
    """The scripts that start it, or take it one step."""


Data = FileSpec | Sound | Form


@dataclass(frozen=True, slots=True)
class Clip:
    """Clip data (Table 274) with the sections cut from it, innermost first."""

    data: Data
    content_type: str | None = None
    sections: tuple[Section, ...] = ()
    temporary_file: TemporaryFile = TemporaryFile.NEVER
    base_url: Wish[str | None] = Wish(None)
    players: PlayerLists = PlayerLists()
    self_describing: bool = False
    """True outside 13.2, where the document has no place for a content type."""
    where: str = ""
    name: str = ""
    """The outermost `N`."""


@dataclass(frozen=True, slots=True)
class PlayParameters:
    """Table 280, with the rate and direction that movies add."""

    volume: Wish[float] = Wish(100)
    controller: Wish[bool] = Wish(False)
    fit: Wish[Fit] = Wish(Fit.DEFAULT)
    duration: Wish[float | None] = Wish(None)
    """None is the intrinsic duration."""
    autoplay: Wish[bool] = Wish(True)
    repeat: Wish[float] = Wish(1.0)
    """Infinite where the document says 0."""
    rate: Wish[float] = Wish(1.0)
    palindrome: Wish[bool] = Wish(False)
    players: PlayerLists = PlayerLists()
    keeps_last_picture: bool = False
    """Whether scenes go on showing the last picture once the clip has ended."""


class WindowKind(StrEnum):
    """`W` in Table 283, in the order of its numbers."""

    FLOATING = "floating"
    """A window of its own."""
    FULLSCREEN = "fullscreen"
    """A whole monitor."""
    HIDDEN = "hidden"
    """None: only the sound plays."""
    ANNOTATION = "annotation"
    """The annotation's rectangle on the page."""


class Anchor(IntEnum):
    """`RT` in Table 284."""

    DOCUMENT = 0
    APPLICATION = 1
    DESKTOP = 2
    MONITOR = 3


class Offscreen(IntEnum):
    """`O` in Table 284."""

    LEAVE = 0
    MOVE = 1
    REFUSE = 2


class Resize(IntEnum):
    """`R` in Table 284."""

    FIXED = 0
    """The user cannot resize the window."""
    KEEP_ASPECT = 1
    """It keeps its shape."""
    FREE = 2
    """It may take any shape."""


@dataclass(frozen=True, slots=True)
class Floating:
    """Table 284. A movie gives `scale`, a multiple of its picture, and may give no `size`."""

    size: Wish[tuple[int, int] | None] = Wish(None)
    anchor: Wish[Anchor] = Wish(Anchor.DOCUMENT)
    position: Wish[tuple[float, float]] = Wish((0.5, 0.5))
    offscreen: Wish[Offscreen] = Wish(Offscreen.MOVE)
    title_bar: Wish[bool] = Wish(True)
    closable: Wish[bool] = Wish(True)
    resize: Wish[Resize] = Wish(Resize.FIXED)
    title: Wish[MultiLanguageText] = Wish(())
    scale: float | None = None
    faults: tuple[Reason, ...] = ()


@dataclass(frozen=True, slots=True)
class ScreenParameters:
    """Table 283."""

    window: Wish[WindowKind] = Wish(WindowKind.ANNOTATION)
    background: Wish[Colour | None] = Wish(None)
    opacity: Wish[float] = Wish(1.0)
    monitor: Wish[int] = Wish(0)
    floating: Floating = Floating()
    rotation: int = 0
    needs_consent: bool = True
    """False where the window is the user's wish and not the document's."""


@dataclass(frozen=True, slots=True, eq=False)
class Rendition:
    """Table 266. `faults` make it non-viable on any system; `warnings` tell what was ignored or repaired."""

    name: str | None = None
    where: str = ""
    criteria: Criteria | None = None
    faults: tuple[Reason, ...] = ()
    warnings: tuple[Reason, ...] = ()


@dataclass(frozen=True, slots=True, eq=False)
class MediaRendition(Rendition):
    """Table 271."""

    clip: Clip | None = None
    play: PlayParameters = PlayParameters()
    screen: ScreenParameters = ScreenParameters()
    alternate_text: MultiLanguageText = ()


@dataclass(frozen=True, slots=True, eq=False)
class Selector(Rendition):
    """Table 272. Selectors may contain one another in a cycle, so walk them with `walk`."""

    choices: tuple[Rendition, ...] = field(default=(), repr=False)


def walk(root: Rendition, most: int) -> list[MediaRendition]:
    """The media renditions among the first `most` renditions under `root`, in order of preference."""
    found, stack = [], [root]
    seen: set[Rendition] = set()
    while stack and len(seen) < most:
        rendition = stack.pop()
        if rendition not in seen:
            seen.add(rendition)
            if isinstance(rendition, Selector):
                stack.extend(reversed(rendition.choices[:most]))
            elif isinstance(rendition, MediaRendition):
                found.append(rendition)
    return found
