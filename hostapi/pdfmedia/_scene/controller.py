"""The bar with play, stop, position, volume and the menu of tracks."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from pdfmedia_core.geometry import Rect
from pdfmedia_core.model.plans import Track
from pdfmedia_core.text import printable

from . import shapes
from .commands import ClipCommands
from .items import Item, Text
from .transform import Box, Point, centred, inset
from .view import Command

HEIGHT = 30

_BUTTON, _GAP, _KNOB = 26, 2, 12
_VOLUME_WIDTH, _DIGIT_WIDTH = 68, 7
_ROW, _MENU_WIDTH = 24, 220
_STEP = 0.05
_LEAST_WIDTH = {"stop": 64, "position": 110, "tracks": 150, "mute": 180, "time": 280, "volume": 380}
"""How wide the bar must be to have each part."""


@dataclass(frozen=True)
class ControllerPart:
    """A button, a slider with a `value`, a row of the menu with a `label`, or the time."""

    key: str
    rect: Rect
    name: str = ""
    symbol: str = ""
    label: str = ""
    activate: Command = lambda: None
    value: float | None = None
    set_value: Callable[[float], object] = lambda _: None


class Controller:
    """A clip's bar of controls, along the bottom of `area`. Its units are those of the clip's upright box."""

    def __init__(self, commands: ClipCommands) -> None:
        self._commands, self._session = commands, commands.session
        self.area = Rect(0, 0, 0, 0)
        self.focused: str | None = None
        self._hovered: str | None = None
        self._pressed: ControllerPart | None = None
        self._dragged_to: float | None = None
        self._menu_open = False

    @property
    def bar(self) -> Rect:
        height = min(HEIGHT, self.area.height)
        return Rect(self.area.x, self.area.bottom - height, self.area.width, height)

    @property
    def in_use(self) -> bool:
        return bool(self.focused or self._hovered or self._pressed or self._menu_open)

    def parts(self) -> list[ControllerPart]:
        return self._bar_parts() + (self._menu_rows() if self._menu_open else [])

    def paint(self, box: Box) -> Iterator[Item]:
        yield shapes.block(box, self.bar, shapes.SHADE)
        for part in self.parts():
            if part.value is not None:
                yield from self._paint_slider(box, part, part.value)
            elif not part.name:
                yield Text(part.label, part.rect, box.transform, 12, shapes.PALE)
            else:
                yield from self._paint_button(box, part)

    def move(self, at: Point | None) -> bool:
        """None is anywhere else. Returns whether the pointer is the controller's."""
        if self._pressed and at:
            self._drag(self._pressed, at)
        part = self._part_at(at)
        self._hovered = part.key if part else "bar" if at and self.bar.contains(*at) else None
        return bool(self._hovered or self._pressed)

    def press(self, at: Point) -> bool:
        part, was_open = self._part_at(at), self._menu_open
        self._pressed, self._menu_open = part, was_open and part is not None
        if part:
            self._drag(part, at)
        return bool(part or was_open or self.bar.contains(*at))

    def release(self, at: Point) -> None:
        pressed, part = self._pressed, self._part_at(at)
        self._pressed = self._dragged_to = None
        if pressed and part and part.key == pressed.key:
            part.activate()

    def key_command(self, key: str) -> Command | None:
        if key == "escape" and self._menu_open:
            return self._toggle_menu
        part = next((each for each in self.parts() if each.key == self.focused), None)
        if part is None:
            return None
        if part.value is None:
            return part.activate if key in ("enter", "space") else None
        step = {"left": -_STEP, "down": -_STEP, "right": _STEP, "up": _STEP}.get(key)
        return partial(part.set_value, part.value + step) if step else None

    def _part_at(self, at: Point | None) -> ControllerPart | None:
        return next((part for part in self.parts() if at and part.name and part.rect.contains(*at)), None)

    def _drag(self, part: ControllerPart, at: Point) -> None:
        if part.value is not None:
            value = min(max((at[0] - part.rect.x - _KNOB / 2) / max(part.rect.width - _KNOB, 1), 0), 1)
            if value != self._dragged_to:
                self._dragged_to = value
                part.set_value(value)

    def _bar_parts(self) -> list[ControllerPart]:
        commands, session, bar = self._commands, self._session, self.bar
        length, elapsed, still, volume = commands.length, commands.elapsed, commands.is_still, session.volume
        time = _clock(elapsed) + (f" / {_clock(length + 0.5)}" if length else "")
        widths = {"play": _BUTTON, "stop": _BUTTON, "position": 0.0, "time": _DIGIT_WIDTH * (len(time) + 1)}
        widths |= {"tracks": _BUTTON} if self._offered() else {}
        widths |= {"mute": _BUTTON, "volume": _VOLUME_WIDTH}
        widths = {key: width for key, width in widths.items() if bar.width >= _LEAST_WIDTH.get(key, 0)}
        spare = bar.width - 4 * _GAP - sum(widths.values()) - _GAP * len(widths)
        makers: dict[str, Callable[[str, Rect], ControllerPart]] = {
            "play": partial(
                ControllerPart,
                name="Play" if still else "Pause",
                symbol="play" if still else "pause",
                activate=commands.toggle,
            ),
            "stop": partial(ControllerPart, name="Stop", symbol="stop", activate=session.stop),
            "position": partial(
                ControllerPart,
                name="Position",
                label=time,
                value=min(elapsed / length, 1),
                set_value=commands.seek_to,
            )
            if length
            else ControllerPart,
            "time": partial(ControllerPart, label=time),
            "tracks": partial(
                ControllerPart, name="Sound and subtitles", symbol="tracks", activate=self._toggle_menu
            ),
            "mute": partial(
                ControllerPart,
                name="Mute" if volume else "Unmute",
                symbol="sound" if volume else "mute",
                activate=commands.toggle_mute,
            ),
            "volume": partial(
                ControllerPart, name="Volume", value=min(volume / 100, 1), set_value=commands.set_volume
            ),
        }
        parts, x = [], bar.x + 2 * _GAP
        for key, width in widths.items():
            parts.append(makers[key](key, Rect(x, bar.y, min(width or spare, bar.right - x), bar.height)))
            x += parts[-1].rect.width + _GAP
        return [part for part in parts if part.rect.width > 0]

    def _offered(self) -> list[Track | None]:
        """None stands for no subtitles."""
        sounds = [track for track in self._session.tracks if track.kind == "audio"]
        subtitles = [track for track in self._session.tracks if track.kind == "subtitles"]
        return [*sounds * (len(sounds) > 1), *[None] * bool(subtitles), *subtitles]

    def _menu_rows(self) -> list[ControllerPart]:
        offered, bar, rows = self._offered(), self.bar, []
        subtitled = any(track and track.chosen and track.kind == "subtitles" for track in offered)
        width, height = min(_MENU_WIDTH, bar.width), min(_ROW, (bar.y - self.area.y) / max(len(offered), 1))
        for index, track in enumerate(offered if height else ()):
            rect = Rect(bar.right - width, bar.y - height * (len(offered) - index), width, height)
            label, chosen = (_track_name(track), track.chosen) if track else ("No subtitles", not subtitled)
            name = label + ", chosen" * chosen
            rows.append(
                ControllerPart(f"row {index}", rect, name, "tick" * chosen, label, partial(self._choose, track))
            )
        return rows

    def _toggle_menu(self) -> None:
        self._menu_open = not self._menu_open

    def _choose(self, track: Track | None) -> None:
        self._menu_open = False
        self.focused = self.focused and "tracks"
        self._session.select_track(track)

    def _paint_button(self, box: Box, part: ControllerPart) -> Iterator[Item]:
        x, y, width, height = part.rect
        face = part.rect if part.label else inset(part.rect, 0, min(2, height / 4))
        if part.label:
            yield shapes.block(box, face, (*shapes.SHADE[:3], 0.94))
            words = Rect(x + _BUTTON, y, max(width - _BUTTON, 1), height)
            yield Text(part.label, words, box.transform, min(13, 0.7 * height), shapes.PALE, "left")
        if part.key == self._hovered:
            yield shapes.block(box, face, shapes.HOVER)
        if part.key == self.focused:
            yield shapes.outline(box, face, 1, shapes.ACCENT)
        if part.symbol:
            side = min(18, width, height)
            yield shapes.symbol(box, part.symbol, centred(Rect(x, y, min(_BUTTON, width), height), side, side))

    def _paint_slider(self, box: Box, part: ControllerPart, value: float) -> Iterator[Item]:
        if self._pressed and self._pressed.key == part.key and self._dragged_to is not None:
            value = self._dragged_to
        groove = centred(part.rect, max(part.rect.width - _KNOB, 0), min(4, part.rect.height))
        done = groove._replace(width=round(groove.width * value))
        side = min(_KNOB, part.rect.height)
        yield shapes.block(box, groove, shapes.GROOVE)
        yield shapes.block(box, done, shapes.ACCENT)
        knob = centred(groove._replace(x=done.right, width=0), side, side)
        yield shapes.disc(box, knob, shapes.ACCENT if part.key == self.focused else shapes.WHITE)


def _track_name(track: Track) -> str:
    words = ", ".join(filter(None, (track.title, track.language))) or f"track {track.id}"
    return printable(f"{'Sound' if track.kind == 'audio' else 'Subtitles'}: {words}", 28)


def _clock(seconds: float) -> str:
    minutes, seconds = divmod(int(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}" if minutes >= 60 else f"{minutes}:{seconds:02}"
