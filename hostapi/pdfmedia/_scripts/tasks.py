"""What the engine is asked to run, and the moment in which it does."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from pdfmedia_core.layers.states import States
from pdfmedia_core.model.files import Reference
from pdfmedia_core.model.pages import Annotation, Subject, Trigger


class Pointer(NamedTuple):
    """Where the pointer last was, in points on a page as shown."""

    page: int
    x: float
    y: float


class Cause(NamedTuple):
    """Why actions run. With no trigger, it is a bookmark or the opening of the document."""

    trigger: Trigger | None = None
    page: int | None = None
    annotation: Annotation | None = None
    automatic: bool = False

    @property
    def is_click(self) -> bool:
        """Whether the user pressed or activated something, with the pointer or a key."""
        return not self.automatic and self.trigger in (None, Trigger.DOWN, Trigger.ACTIVATE)


class Script(NamedTuple):
    """The script of an action, or one of the document's own."""

    source: str
    cause: Cause
    subject: Subject | None = None
    shift: bool = False
    is_library: bool = False
    """Whether it is a document-level script."""


class Tick(NamedTuple):
    """A timer is due."""

    number: int
    due: float
    page: int | None


class PlayerNews(NamedTuple):
    """An event for a player's listeners, by Acrobat's name for it."""

    number: int
    event: str
    page: int | None
    reason: str = "general"


Task = Script | Tick | PlayerNews


def page_of(task: Task) -> int | None:
    return task.cause.page if isinstance(task, Script) else task.page


@dataclass(frozen=True, slots=True)
class Moment:
    """The facts that change, taken on the host's thread."""

    page: int
    states: States
    players: Mapping[int, Mapping[str, object]] = field(default_factory=dict)
    """Those that scripts have opened."""
    rich_media: Mapping[Reference | None, Mapping[str, object]] = field(default_factory=dict)
    pointer: Pointer | None = None
    has_news: bool = True
    """False if the states are just as the last run left them, which saves comparing them all."""
