"""The scene: one view of one page, and where its input goes."""

import contextlib
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import TypeVar

from pdfmedia_core.errors import FileChangedError
from pdfmedia_core.geometry import Rect
from pdfmedia_core.internals import internals
from pdfmedia_core.model.pages import Annotation, HostAction

from .._document.document import Document
from .._playback.session import Session
from .clip import ClipView
from .commands import KEYS_IN_WORDS, PAGING_KEYS
from .items import Control, Item, ItemGroup, Region
from .layout import PageLayout, Painter
from .options import SceneOptions
from .spots import Spot, paint_focus
from .transform import Transform
from .view import Command, View, changed_regions, notify, plain_key

T = TypeVar("T")


class Scene(View):
    """What to lay over one page, wherever the reader has drawn it. It shows nothing until it is placed.

    Any number of scenes may show the same page and its clips. The reader still tells the document which pages
    are in view, with `Document.view`.
    """

    page: int
    """The number of the page that it shows."""
    options: SceneOptions
    """How it shares the page with the reader."""
    on_action: Callable[[HostAction], object]
    """Set it to be given each action that input has led to and that is the reader's, such as a GoTo."""

    def __init__(self, document: Document, page: int, options: SceneOptions | None = None) -> None:
        self.on_change, self.on_action, self.on_controls = lambda _: None, lambda _: None, lambda: None
        self.page, self.options, self._parts = page, options or SceneOptions(), internals(document)
        self._groups: dict[Painter, ItemGroup] = {}
        self._placing: object = None
        self._control_news: dict[ClipView, object] = {}
        self._told_version = -1
        self._spot_controls: tuple[int, dict[Annotation, Control]] = (-1, {})
        """With the layout's version that they belong to."""
        self._focused: Annotation | None = None
        self._hovered: Annotation | None = None
        self._pressed: ClipView | bool | None = None
        """While the button is down: the clip that it went down on, or whether that was on an annotation."""
        self._clicked: ClipView | None = None
        """The clip that takes keys."""
        self._open = False
        self._layout = PageLayout(document, page, self.options, self._refresh)
        self._open = True
        self._disconnect = self._parts.closing.connect(self.close)

    def place(
        self, transform: Transform, clip: Rect | Iterable[Rect] | None = None, ratio: float = 1.0
    ) -> None:
        """Say where the page lies. A call that changes nothing costs nothing.

        `transform` takes points on the page as shown to the view. `clip` is the part of the view in which the
        page can be seen, as one rectangle or several. `ratio` is the device pixels to one of the view's.
        """
        if not 0 < ratio < math.inf:
            raise ValueError(f"A pixel ratio must be above zero, not {ratio}.")
        rects = (
            None if clip is None else (clip,) if isinstance(clip, Rect) else tuple(Rect(*each) for each in clip)
        )
        placing = Transform(*transform), rects, ratio
        if self._open and placing != self._placing:
            placing[0].inverted()  # It raises before anything changes.
            self._placing = placing
            self._layout.place(*placing)

    def close(self) -> None:
        if self._open:
            self._open, self._focused = False, None
            self._disconnect()
            self._layout.close()
            self._repaint(None)

    def paint(self) -> Sequence[Item]:
        groups = self.groups()
        return [groups[0].items[0], *(item for group in groups for item in group.items[1:])] if groups else []

    def groups(self) -> Sequence[ItemGroup]:
        return [group for group in self._groups.values() if group.items]

    def place_of(self, session: Session) -> Rect | None:
        return next((clip.native_area() for clip in self._layout.clips if clip.session is session), None)

    def controls(self) -> Sequence[Control]:
        layout, found = self._layout, []
        clips = {clip.session.media.annotation: clip for clip in layout.clips}
        if self._spot_controls[0] != layout.version:
            spots = (spot for spot in layout.spots if spot.ours or not self.options.media_only)
            self._spot_controls = (
                layout.version,
                {
                    spot.annotation: self._control(spot, clips.get(spot.annotation))
                    for spot in sorted(spots, key=lambda spot: not spot.reacts)
                },
            )
        for annotation, control in self._spot_controls[1].items():
            found += [control, *(clips[annotation].controls() if annotation in clips else ())]
        return found

    def _control(self, spot: Spot, clip: ClipView | None) -> Control:
        annotation = spot.annotation
        return Control(
            annotation,
            spot.name.removeprefix("Play ") if clip else spot.name,
            KEYS_IN_WORDS if clip else self._layout.refusal(spot),
            self._layout.bounds(annotation),
            partial(self._activate, annotation),
            partial(self._set_focus, annotation),
        )

    def _refresh(self, painter: Painter | None) -> None:
        if self._open:
            self._repaint(painter)

    def _repaint(self, painter: Painter | None) -> None:
        """Make one painter's items again, as for a new frame, or with None everything."""
        layout = self._layout
        if painter and painter in self._groups:
            before = [self._groups[painter]]
            after = [self._paint_group(painter)]
            self._groups[painter] = after[0]
        else:
            before = list(self._groups.values())
            self._groups = {each: self._paint_group(each) for each in (*layout.painters(), self._paint_focus)}
            after, painter = list(self._groups.values()), None
            self._clicked = self._clicked if self._clicked in layout.clips else None
        news = {clip: clip.control_news() for clip in layout.clips if painter in (None, clip.paint)}
        known, self._control_news = self._control_news, {**(self._control_news if painter else {}), **news}
        is_news = known != self._control_news or self._told_version != layout.version
        self._told_version = layout.version
        for region in changed_regions(_items_of(before, but=after), _items_of(after, but=before)):
            notify(self.on_change, region)
        if is_news:
            notify(self.on_controls)

    def _paint_group(self, painter: Painter) -> ItemGroup:
        """The group that it had before, if its items are the same."""
        region, before = self._layout.region, self._groups.get(painter)
        drawn = tuple(painter()) if region else ()
        items = (Region(region), *drawn) if drawn else ()
        return before if before and before.items == items else ItemGroup(items)

    def _paint_focus(self) -> Iterator[Item]:
        if self._focused and (box := self._layout.box(self._focused)):
            yield paint_focus(box)

    # The pointer

    def pointer_moved(self, x: float, y: float) -> bool:
        if self._pressed is False:  # The reader is dragging.
            return False
        clip = self._pressed if isinstance(self._pressed, ClipView) else self._layout.clip_at(x, y)
        for each in self._layout.clips:
            each.pointer_moved(x, y) if each is clip else each.pointer_left()
        spots = self._under_pointer(x, y)
        annotation = self._target(spots)
        self.clickable = bool(clip or annotation)
        hints = (spot.tooltip for spot in spots if spot.annotation is annotation)
        self.tooltip = "" if clip else next(filter(None, (*map(self._layout.refusal, spots), *hints)), "")
        self._hover(annotation, on_page=self._layout.shows(x, y))
        return self.clickable

    def pointer_left(self) -> None:
        for clip in self._layout.clips:
            clip.pointer_left()
        self.clickable, self.tooltip = False, ""
        self._pressed = self._pressed or None  # The release of the reader's own press may never reach us.
        self._hover(None)

    def pointer_pressed(self, x: float, y: float, *, shift: bool = False) -> bool:
        self._clicked = clip = self._layout.clip_at(x, y)
        annotation = self._target(self._under_pointer(x, y))
        self._pressed, self._parts.actions.shift = clip or annotation is not None, shift
        if clip:
            self._as_click(partial(clip.pointer_pressed, x, y))
        elif self._layout.shows(x, y):  # A press on another page is for that page's scene to report.
            self._report(self._parts.input.press, annotation)
        return bool(clip or annotation)

    def pointer_released(self, x: float, y: float) -> bool:
        pressed, self._pressed = self._pressed, None
        if isinstance(pressed, ClipView):
            self._as_click(partial(pressed.pointer_released, x, y))
        elif pressed and self._open:
            self._report(self._parts.input.release, self._target(self._under_pointer(x, y)))
        return bool(pressed)

    def scrolled(self, x: float, y: float, across: float, down: float) -> bool:
        clip = self._layout.clip_at(x, y)
        return clip is not None and clip.scrolled(across, down)

    def _under_pointer(self, x: float, y: float) -> list[Spot]:
        if self._layout.shows(x, y):
            self._parts.actions.note_pointer(self.page, *self._layout.on_page(x, y))
        return self._layout.spots_at(x, y)

    def _target(self, spots: Iterable[Spot]) -> Annotation | None:
        spot = next((each for each in spots if each.reacts), None)
        return spot.annotation if spot and (spot.ours or not self.options.media_only) else None

    def _hover(self, annotation: Annotation | None, *, on_page: bool = False) -> None:
        """Off the page another scene may have the pointer, so only its last holder says that it has gone."""
        before, self._hovered = self._hovered, annotation
        if self._open and (on_page or (before and self._parts.input.hovered is before)):
            self._report(self._parts.input.hover, annotation)

    # The keyboard

    def key_command(self, key: str) -> Command | None:
        key, layout = plain_key(key), self._layout
        if self.options.presenting and key in PAGING_KEYS:
            return None
        focused = self._focused if self._focused and layout.box(self._focused) else None
        clip = next((each for each in layout.clips if each.has_focus), None)
        clip = clip or (layout.clip_in(focused) if focused else self._clicked)
        command = clip.key_command(key) if clip and clip in layout.clips and clip.in_view else None
        if command is None and focused and key in ("enter", "space"):
            return partial(self._activate, focused)
        return command and partial(self._as_click, command)

    def _activate(self, annotation: Annotation) -> None:
        if clip := self._layout.clip_in(annotation):
            self._as_click(clip.commands.toggle)
        elif self._open:
            self._report(self._parts.input.activate, annotation)

    def _set_focus(self, annotation: Annotation, focused: bool) -> None:
        if self._open and (focused or self._focused is annotation):
            self._focused, self._clicked = annotation if focused else None, None
            self._refresh(self._paint_focus)
            self._report(self._parts.input.focus, self._focused)

    def _as_click(self, command: Command) -> None:
        """A sound that it resumes replaces the last one, as if its link had started it."""
        self._parts.actions.sounds.before_click()
        command()
        self._parts.actions.sounds.after_click()

    def _report(self, tell: Callable[[T], list[HostAction]], target: T) -> None:
        """Give input to the document, and its actions to the reader. An event tells of a changed file."""
        actions = []
        with contextlib.suppress(FileChangedError):
            actions = tell(target)
        for action in actions:
            self.on_action(action)


def _items_of(groups: Sequence[ItemGroup], but: Sequence[ItemGroup]) -> list[Item]:
    return [item for group in groups if group not in but for item in group.items]
