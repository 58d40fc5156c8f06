"""The monitors of a Wayland desktop."""

from dataclasses import dataclass, replace

from pdfmedia.plugin import Monitor, MonitorLayout, Rect

from .wayland import Message, connect

_GEOMETRY, _MODE, _SCALE = 0, 1, 3
_LOGICAL_POSITION, _LOGICAL_SIZE = 0, 1
_CURRENT_MODE = 1


@dataclass
class _Output:
    """What a wl_output and its xdg_output have told. Only the latter knows of fractional scales."""

    position: tuple[int, ...] = (0, 0)
    mode: tuple[int, ...] = (0, 0)
    on_its_side: bool = False
    scale: int = 1
    logical_size: tuple[int, ...] = ()

    def take(self, event: Message) -> None:
        if event.opcode == _GEOMETRY:
            self.position = event.numbers(2)
            self.on_its_side = event.numbers(1, len(event.body) // 4 - 1)[0] % 2 == 1
        elif event.opcode == _MODE and event.numbers(1)[0] & _CURRENT_MODE:
            self.mode = event.numbers(2, 1)
        elif event.opcode == _SCALE:
            self.scale = max(event.numbers(1)[0], 1)

    def take_logical(self, event: Message) -> None:
        if event.opcode == _LOGICAL_POSITION:
            self.position = event.numbers(2)
        elif event.opcode == _LOGICAL_SIZE:
            self.logical_size = event.numbers(2)

    def monitor(self) -> Monitor:
        width, height = reversed(self.mode) if self.on_its_side else self.mode
        return Monitor(0, 0, width, height)

    def screen(self) -> tuple[Rect, float]:
        monitor = self.monitor()
        size = self.logical_size or (monitor.width / self.scale, monitor.height / self.scale)
        return Rect(*self.position, *size), monitor.width / max(size[0], 1)


def wayland_monitors() -> list[Monitor]:
    """None at all if no compositor answers. Wayland has no primary monitor, so the first stands for it."""
    try:
        outputs = [each for each in _ask_compositor() if min(each.mode) > 0]
    except OSError:
        return []
    monitors = [each.monitor() for each in outputs]
    layout = MonitorLayout([each.screen() for each in outputs], monitors)
    return [
        replace(monitor, x=round(rect.x), y=round(rect.y), primary=monitor is monitors[0])
        for monitor, rect in zip(monitors, layout.rects, strict=True)
    ]


def _ask_compositor() -> list[_Output]:
    with connect() as compositor:
        outputs = {name: _Output() for name in compositor.bind("wl_output", 2)}
        handlers = {name: output.take for name, output in outputs.items()}
        for manager in compositor.bind("zxdg_output_manager_v1"):
            for name, output in outputs.items():
                handlers[compositor.create(manager, 1, after=(name,))] = output.take_logical
        for event in compositor.round_trip():
            if event.sender in handlers:
                handlers[event.sender](event)
    return list(outputs.values())
