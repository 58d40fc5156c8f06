"""Monitor specifiers (13.2.7.5)."""

from collections.abc import Callable

from ..geometry import overlap
from ..model.system import Monitor, System

_MEASURES: dict[int, Callable[[Monitor], int]] = {
    3: lambda monitor: monitor.depth,
    4: lambda monitor: monitor.width * monitor.height,
    5: lambda monitor: monitor.height,
    6: lambda monitor: monitor.width,
}


def choose_monitor(specifier: int, system: System) -> int | None:
    """An index into the system's monitors, or None if it has none. A tie goes to the document's monitor."""
    monitors, window = system.monitors, system.document_window
    if not monitors:
        return None
    indexes = range(len(monitors))
    primary = next((i for i in indexes if monitors[i].primary), None)
    shares = {i: share for i in indexes if window and (share := overlap(window, monitors[i].rect))}
    home = max(shares, key=shares.__getitem__, default=primary or 0)
    if specifier == 1:
        return min(shares, key=shares.__getitem__, default=home)
    if specifier == 2 and primary is not None:
        return primary
    if measure := _MEASURES.get(specifier):
        return max(indexes, key=lambda i: (measure(monitors[i]), i == home))
    return home
