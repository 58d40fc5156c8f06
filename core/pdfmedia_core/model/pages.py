"""What stands on a page: media, annotations, and the actions that their triggers run."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, StrEnum
from typing import Any, NamedTuple

from ..geometry import Rect
from ..internals import internals
from .buttons import ButtonChange
from .files import EmbeddedTarget, FileSpec, Reference
from .layers import Layer, Membership
from .renditions import Rendition


class MediaKind(StrEnum):
    """The construct in which the document holds its media."""

    RENDITION = "rendition"
    """A rendition, as a screen annotation plays (13.2)."""
    MOVIE = "movie"
    """A movie annotation (13.4)."""
    SOUND = "sound"
    """A sound annotation or action (13.3)."""
    RICH_MEDIA = "richmedia"
    """An asset of a RichMedia annotation, as `media9` writes it."""
    LAUNCH = "launch"
    """A launch or URI link to a media file."""
    ANIMATION = "animation"
    """Frames that the document's scripts show in turn, as LaTeX's `animate` writes them."""
    FILE = "file"
    """From `Document.media_for`."""
    ATTACHMENT = "attachment"
    """The video or sound of a file attachment annotation, or a clip that Typst's `presio` places."""


class AnnotationInternals(NamedTuple):
    flags: int = 0
    membership: Membership | None = None
    reference: Reference | None = None
    rotation: int = 0
    """Degrees clockwise by which a clip in it lies on the page as shown."""


class AnnotationChange(NamedTuple):
    """What actions and scripts have done to one annotation. None leaves it as the file has it."""

    page: int
    rect: Rect
    hidden: bool | None = None
    icon: Reference | None = None
    """A form XObject to show as a button's face."""
    button: ButtonChange = ButtonChange()

    def with_button(self, **changes: Any) -> "AnnotationChange":
        """Each name is that of a field of `ButtonChange` or of its style."""
        own = {name: changes.pop(name) for name in ButtonChange._fields if name in changes}
        return self._replace(button=self.button._replace(style=self.button.style._replace(**changes), **own))


class MediaInternals(NamedTuple):
    rendition: Rendition
    outlives_page: bool = False
    poster_from_media: bool = False


@dataclass(frozen=True, slots=True, eq=False)
class Annotation:
    """An annotation that holds media or reacts to the pointer. `rect` is in points on the page as shown."""

    page: int
    """The number of its page."""
    subtype: str
    """Such as `Screen`, `Link` or `Widget`."""
    rect: Rect
    """Where it lies."""
    title: str = ""
    """`T`, as untrusted text."""
    contents: str = ""
    """`Contents`, as untrusted text."""
    _internals: AnnotationInternals = field(default=AnnotationInternals(), repr=False)


@dataclass(frozen=True, slots=True, eq=False)
class Media:
    """Something that can be started. `page` is None if it belongs to the whole document."""

    kind: MediaKind
    """How the document holds it."""
    name: str
    """Untrusted text, which may be empty."""
    page: int | None
    """The page from which it can be started."""
    annotation: Annotation | None
    """Where it plays, or None for a sound action and for media on no page."""
    alternate_text: str
    """What stands in for it, in the policy's language. Untrusted, and may be empty."""
    _internals: MediaInternals = field(repr=False)

    @property
    def rect(self) -> Rect | None:
        """The annotation's rectangle, in points from the top left of the page as shown."""
        return self.annotation.rect if self.annotation else None


def with_rendition(media: Media, rendition: Rendition) -> Media:
    """The same media in the same place, played in another way."""
    return replace(media, _internals=internals(media)._replace(rendition=rendition))


@dataclass(frozen=True, slots=True)
class HostAction:
    """An action that is the host's to perform or ignore, such as GoTo, URI or Launch."""

    kind: str
    """The action's `S`, or `FileAttachment` for a click on such an annotation."""
    page: int | None = None
    """Where a GoTo, NextPage, PrevPage, FirstPage or LastPage leads. None if there is no such page."""
    target: str = ""
    """The URI, the named action, the file name or the script, as untrusted text."""
    entries: Mapping[str, object] = field(default_factory=dict)
    """The dictionary as plain values, two levels deep. Deeper objects are (number, generation) or None."""
    point: tuple[float, float] | None = None
    """What a GoTo brings to the view's top left, in points from the top left of `page` as shown.

    A coordinate that the destination leaves open is 0.
    """
    by_user: bool = field(default=False, compare=False)
    """Whether a click or a key began its chain. Open a link or a file only then.

    It is False for a page that opens or closes, the pointer passing over, a move of the focus, and a timer.
    """
    file: FileSpec | None = field(default=None, compare=False)
    """The file of a FileAttachment, Launch, GoToR or GoToE, for `Document.open_file`. Never run it."""
    steps: tuple[EmbeddedTarget, ...] = field(default=(), compare=False)
    """The way that a GoToE takes, from `file` or else from this document. See `Document.embedded_file`."""


class Trigger(Enum):
    """Table 194. The two triggers of a page are OPEN and CLOSE too."""

    ACTIVATE = "A"
    ENTER = "E"
    EXIT = "X"
    DOWN = "D"
    FOCUS = "Fo"
    BLUR = "Bl"
    OPEN = "PO"
    CLOSE = "PC"
    VISIBLE = "PV"
    INVISIBLE = "PI"


INPUT_TRIGGERS = Trigger.ENTER, Trigger.DOWN, Trigger.FOCUS, Trigger.ACTIVATE, Trigger.BLUR, Trigger.EXIT
"""Those of the pointer and the keyboard, in the order of a click."""


class Operation(Enum):
    STOP = "stop"
    PAUSE = "pause"
    RESUME = "resume"
    TOGGLE = "toggle"
    SEEK = "seek"
    PLAY_FROM = "play from"
    PAUSE_AT = "pause at"
    VOLUME = "volume"
    MUTE = "mute"
    """With an amount of 1 or 0, and with -1 to toggle."""
    SET_SOURCE = "set source"


class Subject(NamedTuple):
    """What the script of a rendition action is about: `AN` and `R`."""

    annotation: Annotation | None
    rendition: Rendition | None


@dataclass(frozen=True, slots=True)
class Play:
    media: Media
    resume: bool = False
    """If it is open already, go on with it instead of starting again."""
    paused: bool | None = None
    """Overrides the rendition's own choice."""
    silence_others: bool = False
    synchronous: bool = False
    script: str | None = None
    otherwise: "Foreign | None" = None
    """What the host gets instead, if it allows no floating window."""
    subject: Subject | None = None


@dataclass(frozen=True, slots=True)
class ControlAction:
    """An action that pauses, resumes, stops or adjusts what plays in an annotation."""

    annotation: Annotation | None
    operation: Operation
    amount: float = 0
    activates: Media | None = None
    """Opened first, paused, if nothing plays in the annotation. With SET_SOURCE, the new source."""
    script: str | None = None
    subject: Subject | None = None


@dataclass(frozen=True, slots=True)
class SetLayers:
    """A SetOCGState action. None toggles."""

    changes: tuple[tuple[Layer, bool | None], ...]
    preserve_radio_groups: bool = True


@dataclass(frozen=True, slots=True)
class Foreign:
    """An action that is not ours. It is read in full only when it runs, since it may name other pages."""

    token: Hashable
    script: str | None = None
    page: int | None = None
    """The page of its trigger."""
    subject: Subject | None = None


@dataclass(frozen=True, slots=True)
class Hide:
    """A Hide action, which is performed and given to the host as well."""

    action: Foreign


@dataclass(frozen=True, slots=True)
class WorkButton:
    """What a click does to a button field itself, before its actions: a box is checked or cleared.

    A button that has it also shows its faces under the pointer.
    """

    annotation: Annotation


Action = Play | ControlAction | SetLayers | Hide | WorkButton | Foreign
Triggers = Mapping[Trigger, tuple[Action, ...]]


def script_of(action: Action) -> str | None:
    return action.script if isinstance(action, Play | ControlAction | Foreign) else None


@dataclass(frozen=True, slots=True)
class Page:
    """`annotations` are in drawing order."""

    annotations: Mapping[Annotation, Triggers]
    triggers: Triggers
    media: tuple[Media, ...]
