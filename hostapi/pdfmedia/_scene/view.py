"""What every scene offers a toolkit."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Sequence

from pdfmedia_core.geometry import Rect, bounds

from .._base.log import log
from .._playback.session import Session
from .items import Control, Item, ItemGroup, Region
from .transform import common

Command = Callable[[], object]

_KEY_NAMES = {"return": "enter", "kp_enter": "enter", "esc": "escape", " ": "space"}
_MOST_REGIONS = 8


class View(ABC):
    """Something to paint and to give input to. Use it on the host's thread.

    Coordinates are the toolkit's own: logical pixels from the top left of the widget. Each method for input
    returns whether it used that input. If it did not, the input is the reader's.
    """

    on_change: Callable[[Rect], object]
    """Set it to be told each region that needs painting again."""
    on_controls: Callable[[], object]
    """Set it to be told when `controls` or `place_of` may give something new."""
    clickable: bool = False
    """Whether a click would do something where the pointer last was."""
    tooltip: str = ""
    """Plain text about what is under the pointer."""

    @abstractmethod
    def paint(self) -> Sequence[Item]:
        """What to paint over the page, bottom first."""

    def groups(self) -> Sequence[ItemGroup]:
        """The items of `paint` in groups, so that a toolkit can pass over those that have not changed."""
        return [ItemGroup(self.paint())]

    @abstractmethod
    def controls(self) -> Sequence[Control]:
        """What the keyboard and a screen reader can reach, in order."""

    @abstractmethod
    def place_of(self, session: Session) -> Rect | None:
        """Where the native window belongs, for a player that draws by itself. None if it is not in view."""

    @abstractmethod
    def pointer_moved(self, x: float, y: float) -> bool:
        """With or without a button held."""

    @abstractmethod
    def pointer_pressed(self, x: float, y: float, *, shift: bool = False) -> bool:
        """The main button has gone down. A document's script may ask whether Shift is held."""

    @abstractmethod
    def pointer_released(self, x: float, y: float) -> bool:
        """The main button has come up."""

    @abstractmethod
    def pointer_left(self) -> None:
        """The pointer is no longer in the widget."""

    @abstractmethod
    def scrolled(self, x: float, y: float, across: float, down: float) -> bool:
        """The wheel asks to scroll right and down by these many pixels."""

    @abstractmethod
    def key_command(self, key: str) -> Command | None:
        """What a key with no modifier would do, if it is ours. Qt's, GTK's and Tk's names all serve."""

    def key_pressed(self, key: str) -> bool:
        """Do what `key_command` gives."""
        if command := self.key_command(key):
            command()
        return command is not None

    @abstractmethod
    def close(self) -> None:
        """Let go of the document. Its clips play on."""


def notify(callback: Callable[..., object], *arguments: object) -> None:
    """A mistake in the host's callback must not keep a clip from starting or a document from closing."""
    try:
        callback(*arguments)
    except Exception:
        log.exception("A scene's callback raised")


def plain_key(key: str) -> str:
    return _KEY_NAMES.get(key.lower(), key.lower())


def changed_regions(before: Sequence[Item], after: Sequence[Item]) -> list[Rect]:
    """Where two lists of items paint differently."""
    found: list[Rect] = []
    old, new = _clipped(before), _clipped(after)
    # Most items are the very same objects, which spares comparing their points.
    for clip, item in {old[key] for key in old.keys() - new.keys()} ^ {
        new[key] for key in new.keys() - old.keys()
    }:
        assert not isinstance(item, Region)
        found += filter(None, (common(item.bounds, rect) for rect in clip))
    found = list(dict.fromkeys(found))
    return [bounds(found)] if len(found) > _MOST_REGIONS else found


def _clipped(items: Iterable[Item]) -> dict[Hashable, tuple[tuple[Rect, ...], Item]]:
    clip: tuple[Rect, ...] = ()
    found: dict[Hashable, tuple[tuple[Rect, ...], Item]] = {}
    for item in items:
        if isinstance(item, Region):
            clip = item.rects
        else:
            found[clip, id(item)] = clip, item
    return found
