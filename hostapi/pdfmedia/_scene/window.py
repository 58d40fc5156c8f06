"""One clip in a window of its own: floating, full screen, or an annotation's rectangle with no page."""

from collections.abc import Callable, Iterator, Sequence

from pdfmedia_core.geometry import Fit, Rect
from pdfmedia_core.model.renditions import WindowKind
from pdfmedia_core.rules.windows import moved_into
from pdfmedia_core.text import printable

from .._base.scheduler import Scheduler
from .._document.host import Host
from .._playback.session import Session
from . import shapes
from .clip import ClipView
from .commands import KEYS_IN_WORDS
from .items import Control, Item, Region, Rgba, Text
from .transform import Box, Point, Transform, centred, inset
from .view import Command, View, changed_regions, notify, plain_key

_HINT_SECONDS = 4.0
_SMALLEST = (120, 68)
_SOUND = (400, 110)
_UNTIL_SIZED = (640, 360)


class WindowScene(View):
    """The whole content of the window that `Host.open_surface` opens for a session. Esc stops the clip."""

    session: Session
    """The clip that it shows."""
    on_size: Callable[[], object]
    """Set it to be told when `geometry` has changed, because the picture's size has become known."""

    def __init__(self, host: Host, session: Session) -> None:
        if session.plan is None:
            raise ValueError("The session has no plan yet. Make the scene in `Host.open_surface`.")
        self.on_change, self.on_size, self.on_controls = lambda _: None, lambda: None, lambda: None
        self.session, self._window, self._now = session, session.plan.window, host.clock.now
        self._scheduler = Scheduler(host.clock, host.dispatch)
        self._clip = ClipView(session, self._scheduler, None, self._refresh)
        self._timer = self._scheduler.on_host(self._refresh)
        self._box: Box | None = None
        self._items: Sequence[Item] = ()
        self._controls: object = None
        self._natural: Point | None = None
        self._hint_until = self._now() + _HINT_SECONDS
        self._pointer_inside = self._closed = False

    @property
    def translucent(self) -> bool:
        """Whether the desktop should show through the window's background."""
        return self._window.kind is WindowKind.FLOATING and self._window.opacity < 1

    def geometry(
        self, screen: Rect, ratio: float = 1.0, margins: tuple[int, int, int, int] = (0, 0, 0, 0)
    ) -> Rect:
        """The top left of the window's frame and the size of its content, in the desktop's physical pixels.

        `screen` is the window's monitor, and `margins` are its frame's left, top, right and bottom. Only a
        floating or full-screen window has a position that matters.
        """
        window = self._window
        if window.kind is WindowKind.FULLSCREEN:
            return window.rect or screen
        if window.rect is None:
            return centred(screen, *_within(self._annotation_size(), ratio, screen))
        size = window.rect.width, window.rect.height
        if window.scale and self._natural:
            size = _within(self._natural, window.scale, screen)
        wider, taller = margins[0] + margins[2], margins[1] + margins[3]
        width, height, (across, down) = size[0] + wider, size[1] + taller, window.alignment
        x, y = (
            window.rect.x + (window.rect.width - width) * across,
            window.rect.y + (window.rect.height - height) * down,
        )
        frame = Rect(x, y, width, height)
        if window.keep_on_screen and (wider or taller or window.scale):
            frame = moved_into(frame, screen)
        return Rect(round(frame.x), round(frame.y), max(frame.width - wider, 1), max(frame.height - taller, 1))

    def resize(self, width: float, height: float, ratio: float = 1.0) -> None:
        """Say how large the content is. A call that changes nothing costs little."""
        if not self._closed:
            self._box = Box.of(Rect(0, 0, width, height), Transform(), ratio)
            self._clip.place(self._box, ratio)
            self._refresh()

    def close(self) -> None:
        self._clip.close()
        self._timer.close()
        self._scheduler.close()
        self._closed, self._box, self._items = True, None, ()

    def paint(self) -> Sequence[Item]:
        return self._items

    def controls(self) -> Sequence[Control]:
        if self._box is None:
            return ()
        name = printable(self.session.media.alternate_text, 300) or self.session.title
        whole = Control(
            self.session, name, KEYS_IN_WORDS, self._box.rect, self._clip.commands.toggle, lambda _: None
        )
        return [whole, *self._clip.controls()]

    def place_of(self, session: Session) -> Rect | None:
        return self._clip.native_area() if session is self.session else None

    def pointer_moved(self, x: float, y: float) -> bool:
        if not self._pointer_inside:
            self._pointer_inside, self._hint_until = True, self._now() + _HINT_SECONDS
        self._clip.pointer_moved(x, y)
        return True

    def pointer_pressed(self, x: float, y: float, *, shift: bool = False) -> bool:
        self._clip.pointer_pressed(x, y)
        return True

    def pointer_released(self, x: float, y: float) -> bool:
        self._clip.pointer_released(x, y)
        return True

    def pointer_left(self) -> None:
        self._pointer_inside = False
        self._clip.pointer_left()

    def scrolled(self, x: float, y: float, across: float, down: float) -> bool:
        return self._clip.scrolled(across, down)

    def key_command(self, key: str) -> Command | None:
        key = plain_key(key)
        return self._clip.key_command(key) or (self.session.stop if key == "escape" else None)

    @property
    def _sized_by_picture(self) -> bool:
        """An annotation that is too small to watch takes the size of its picture instead."""
        rect = self.session.media.rect
        return rect is None or rect.width < _SMALLEST[0] or rect.height < _SMALLEST[1]

    @property
    def _ink(self) -> Rgba:
        return shapes.SHADE if sum(self._window.background) > 1.5 else shapes.PALE

    def _annotation_size(self) -> Point:
        rect = self.session.media.rect
        if self._clip.is_sound:
            return _SOUND
        if rect and not self._sized_by_picture:
            return rect.width, rect.height
        width, height = self._natural or _UNTIL_SIZED
        return max(width, _SMALLEST[0]), max(height, _SMALLEST[1])

    def _refresh(self) -> None:
        if self._box is None:
            return
        before, self._items = self._items, [Region((self._box.rect,)), *self._paint(self._box)]
        for region in changed_regions(before, self._items):
            notify(self.on_change, region)
        if (controls := (self.controls(), self._clip.native_area())) != self._controls:
            self._controls = controls
            notify(self.on_controls)
        if frame := self.session.picture:
            width, height = frame.natural_size
            natural = (height, width) if self._window.rotation % 180 else (width, height)
            if natural != self._natural:
                self._natural = natural
                if self._window.scale or (self._window.rect is None and self._sized_by_picture):
                    notify(self.on_size)

    def _paint(self, box: Box) -> Iterator[Item]:
        window, frame = self._window, self.session.picture
        if not self.translucent and (frame is None or window.opacity < 1):
            yield shapes.block(box, box.rect, (*window.background, 1))

        yield from self._clip.paint()
        if frame is None and self._clip.is_sound and not self.session.caption:
            name = printable(self.session.media.name, 80) or "Sound"
            yield Text(
                f"♪  {name}", inset(self._clip.free_area() or box.rect, 8, 0), box.transform, 14, self._ink
            )
        # With no title bar, nothing else says whose window this is.
        if (window.kind is WindowKind.FULLSCREEN or not window.title_bar) and self._now() < self._hint_until:
            hint, strip = f"Esc closes · {self.session.title}", Rect(10, 6, max(box.width - 20, 1), 36)
            yield Text(hint, strip, box.transform, 13, shapes.WHITE, "left", shapes.SHADE)
            self._timer.within(self._hint_until - self._now())


def _within(size: Point, scale: float, screen: Rect) -> Point:
    width, height = size[0] * scale, size[1] * scale
    if width > screen.width or height > screen.height:
        width, height = Fit.MEET.place(size, (screen.width, screen.height))[2:]
    return max(round(width), 1), max(round(height), 1)
