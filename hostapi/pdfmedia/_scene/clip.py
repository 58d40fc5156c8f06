"""One session in one view: its picture, background, captions and controller."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from pdfmedia_core import content_types
from pdfmedia_core.geometry import Fit, Rect
from pdfmedia_core.internals import internals
from pdfmedia_core.model.plans import Window

from .._base.frames import Frame
from .._base.scheduler import Scheduler
from .._playback.session import Session, State
from . import shapes
from .commands import ClipCommands
from .controller import Controller, ControllerPart
from .items import Control, Item, Picture, Rgba, Text
from .scrolling import Scrolling
from .transform import Box, Transform, common, inset
from .view import Command

_TICK_SECONDS = 0.2
_IDLE_SECONDS = 2.5
_LONGEST_SIDE = 4096
"""Players are asked for no more pixels than this, however far the reader zooms in."""


class ClipView:
    """Paints one session in one view, and takes its input. Points are the view's.

    `controller` overrides the document's choice, and `changed` asks for `paint`.
    """

    def __init__(
        self, session: Session, scheduler: Scheduler, controller: bool | None, changed: Callable[[], None]
    ) -> None:
        self.session, self._now, self._wants_controller = session, scheduler.now, controller
        self._changed, self._timer = changed, scheduler.on_host(changed)
        self.commands = ClipCommands(session)
        self._controller, self._scrolling = Controller(self.commands), Scrolling()
        self._box: Box | None = None
        self._ratio = 1.0
        self._pixels: tuple[int, int] | None = None
        # One that plays already, as on the next overlay of a slide, does not bring its controller back.
        self._woken = self._now() if session.state is State.OPENING else -math.inf
        internals(session).picture.watch(self._timer.soon, None)

    def close(self) -> None:
        internals(self.session).picture.forget(self._timer.soon)
        self._timer.close()
        if self._pixels:
            self.session.redraw()

    def place(self, box: Box | None, ratio: float) -> None:
        """The box's axes are the clip's. None is out of view."""
        self._box, self._ratio = box, ratio
        pixels = None
        if box:
            scale = min(ratio, _LONGEST_SIDE / max(box.width, box.height))
            pixels = max(round(box.width * scale), 1), max(round(box.height * scale), 1)
        if pixels != self._pixels:
            self._pixels = pixels
            internals(self.session).picture.watch(self._timer.soon, pixels)
            self.session.redraw()

    @property
    def window(self) -> Window:
        return self.session.plan.window if self.session.plan else Window()

    @property
    def is_sound(self) -> bool:
        plan, info = self.session.plan, self.session.info
        return not info.has_picture if info else plan is not None and content_types.is_sound(plan.content_type)

    def contains(self, x: float, y: float) -> bool:
        return self._box is not None and self._box.contains(x, y)

    @property
    def in_view(self) -> bool:
        return self._box is not None

    def native_area(self) -> Rect | None:
        """A sound needs no native window, and one would hide the page."""
        return None if self.is_sound else self.free_area()

    def free_area(self) -> Rect | None:
        """What the controller leaves."""
        if self._box is None:
            return None
        box = self._box.upright()
        height = self._controller.bar.y if self._has_controller else box.height
        return box.transform.bounds(Rect(0, 0, box.width, max(height, 1)))

    # Painting

    def paint(self) -> Iterator[Item]:
        if self._box is None:
            return
        frame, upright = self.session.picture, self._box.upright()
        self._controller.area = upright.rect
        if frame:
            yield from self._paint_picture(self._box.turned(self.window.rotation), frame)
        elif self.is_sound and self.session.info and self._sound_has_background:
            yield shapes.block(upright, upright.rect, self._background)
        shown = self._shows_controller
        if caption := self.session.caption:
            area = upright.rect._replace(height=self._controller.bar.y) if shown else upright.rect
            size = min(max(upright.height / 18, 11), 48)
            room = inset(area, area.width / 20, min(size / 2, area.height / 4))
            yield Text(caption, room, upright.transform, size, shapes.WHITE, "bottom", (0, 0, 0, 0.75))
        if shown:
            yield from self._controller.paint(upright)
            self._timer.within(_TICK_SECONDS)

    @property
    def _background(self) -> Rgba:
        return (*self.window.background, self.window.opacity)

    @property
    def _sound_has_background(self) -> bool:
        """Not so for the default black of a video type that has turned out to hold only sound."""
        plan, window = self.session.plan, self.window
        was_known = plan is not None and content_types.is_sound(plan.content_type)
        return bool(window.opacity) and (was_known or any(window.background))

    def _paint_picture(self, box: Box, frame: Frame) -> Iterator[Item]:
        ratio, fit = self._ratio, self.window.fit
        placed = fit.place(frame.natural_size, (box.width, box.height))
        x, y, width, height = (round(part * ratio) / ratio for part in placed)
        if fit is Fit.SCROLL:
            self._scrolling.lay_out(box, frame.natural_size)
            x, y = x - self._scrolling.offset[0], y - self._scrolling.offset[1]
            if box == box.upright():
                self._controller.area = Rect(0, 0, *self._scrolling.room)
        target = Rect(x, y, width, height)
        seen = common(target, box.rect)
        bare = shapes.surround(box.rect, seen if seen and frame.opaque else Rect(0, 0, 0, 0))
        if bare and self.window.opacity:
            yield shapes.fill(box, bare, self._background)
        if seen:
            into = Transform(width / frame.width, 0, 0, height / frame.height, x, y)
            yield Picture(frame, into.inverted().bounds(seen), into.then(box.transform))
        yield from self._scrolling.paint(box)

    @property
    def _has_controller(self) -> bool:
        wanted = self.window.controller if self._wants_controller is None else self._wants_controller
        return wanted and self._box is not None and self.session.plan is not None

    @property
    def _shows_controller(self) -> bool:
        """Over a picture it gives way while the clip plays and the pointer rests."""
        return (
            self._has_controller
            and self.session.info is not None
            and (
                self.session.picture is None
                or self.commands.is_still
                or self._controller.in_use
                or self._now() < self._woken + _IDLE_SECONDS
            )
        )

    def controls(self) -> list[Control]:
        if not (self._box and self._has_controller):
            return []
        transform = self._box.upright().transform
        return [self._control(part, transform) for part in self._controller.parts() if part.name]

    def control_news(self) -> object:
        """It changes when the controls are worth telling again: a running position only with its label."""
        runs = not self.commands.is_still
        return [replace(each, value=None) if runs and each.description else each for each in self.controls()]

    def _control(self, part: ControllerPart, transform: Transform) -> Control:
        def set_focus(focused: bool) -> None:
            if focused or self._controller.focused == part.key:
                self._controller.focused = part.key if focused else None
            self._wake()

        return Control(
            (self.session, part.key),
            part.name,
            part.label if part.value is not None else "",
            transform.bounds(part.rect),
            partial(self._perform, part.activate),
            set_focus,
            part.value and round(part.value, 2),
            lambda value: self._perform(partial(part.set_value, value)),
        )

    # Input

    @property
    def has_focus(self) -> bool:
        return self._controller.focused is not None

    def pointer_moved(self, x: float, y: float) -> None:
        if self._box:
            self._scrolling.move(self._box.turned(self.window.rotation).inside(x, y))
            self._controller.move(self._box.upright().inside(x, y) if self._has_controller else None)
            self._wake()

    def pointer_left(self) -> None:
        self._controller.move(None)

    def pointer_pressed(self, x: float, y: float) -> None:
        if box := self._box:
            taken = self._has_controller and self._controller.press(box.upright().inside(x, y))
            if not (taken or self._scrolling.press(box.turned(self.window.rotation).inside(x, y))):
                self.commands.toggle()
            self._wake()

    def pointer_released(self, x: float, y: float) -> None:
        self._scrolling.release()
        if self._box:
            self._controller.release(self._box.upright().inside(x, y))
        self._wake()

    def scrolled(self, across: float, down: float) -> bool:
        used = self._scrolling.scroll(across, down)
        self._changed()
        return used

    def key_command(self, key: str) -> Command | None:
        command = self._controller.key_command(key) or self.commands.for_key(key)
        return command and partial(self._perform, command)

    def _perform(self, command: Command) -> None:
        command()
        self._wake()

    def _wake(self) -> None:
        self._woken = self._now()
        self._changed()
