"""Where a clip is shown (13.2.6.1): consent, monitor, and the place of a floating window."""

from dataclasses import dataclass

from .. import limits
from ..errors import LimitError
from ..geometry import Rect, bounds, is_covered, overlap
from ..model.renditions import Anchor, Floating, Offscreen, ScreenParameters, WindowKind, Wish
from ..model.system import Consent, System
from ..reasons import Reason
from .monitors import choose_monitor

CLAUSE = "13.2.6.1"
CONSENTS = {WindowKind.FLOATING: Consent.FLOATING, WindowKind.FULLSCREEN: Consent.FULLSCREEN}
_SIZE_UNTIL_KNOWN = (320, 240)
_TITLE_BAR = 28
"""The height allowed for a frame, which no host can measure before the window is shown."""


@dataclass(frozen=True, slots=True)
class Placement:
    kind: WindowKind = WindowKind.ANNOTATION
    monitor: int | None = None
    rect: Rect | None = None
    faults: tuple[Reason, ...] = ()
    warnings: tuple[Reason, ...] = ()


def consent_cure(consent: Consent) -> str:
    return f"Allow it with --allow {consent}, or `{consent}` in the host's Policy."


def place(screen: ScreenParameters, system: System) -> Placement:
    kind = screen.window.value
    if screen.window.fault:
        return Placement(faults=(screen.window.fault,))
    if kind not in CONSENTS:
        return Placement(kind)
    if screen.needs_consent and CONSENTS[kind] not in system.allowed:
        asked = f"a {'floating' if kind is WindowKind.FLOATING else 'full-screen'} window"
        message = f"The clip asks for {asked}, which the host has not allowed."
        reason = Reason(CLAUSE, message, screen.window.where, asked, "no consent", consent_cure(CONSENTS[kind]))
        return _give_up(reason, screen.window.must_honour)
    if screen.monitor.fault:
        return Placement(faults=(screen.monitor.fault,))
    index = choose_monitor(screen.monitor.value, system)
    if kind is WindowKind.FULLSCREEN:
        return Placement(kind, index, None if index is None else system.monitors[index].rect)
    return _float(screen, index, system)


def _give_up(reason: Reason, must_honour: bool) -> Placement:
    if must_honour:
        return Placement(faults=(reason,))
    return Placement(warnings=(reason._replace(message=reason.message + " It plays in the annotation."),))


def _float(screen: ScreenParameters, index: int | None, system: System) -> Placement:
    floating = screen.floating
    wishes: list[Wish[object]] = [
        floating.size,
        floating.anchor,
        floating.position,
        floating.offscreen,
        floating.title_bar,
        floating.resize,
    ]
    wishes += [floating.closable, floating.title] if floating.title_bar.value else []
    if faults := (*floating.faults, *(wish.fault for wish in wishes if wish.fault)):
        return Placement(faults=faults)
    size = floating.size.value or (_SIZE_UNTIL_KNOWN if floating.scale else None)
    if size is None:
        reason = Reason(CLAUSE, "The floating window has no size: F or its D is missing.", screen.window.where)
        return _give_up(reason, screen.window.must_honour)
    try:
        limits.check_picture(*size)
    except LimitError as error:
        reason = Reason(CLAUSE, str(error), floating.size.where)
        return _give_up(reason, screen.window.must_honour or floating.size.must_honour)
    if index is None:
        return Placement(WindowKind.FLOATING, None, Rect(0, 0, *size))
    return _on_desktop(screen, size, index, system)


def _on_desktop(screen: ScreenParameters, size: tuple[int, int], index: int, system: System) -> Placement:
    """Position and off-screen rules apply to the window with its frame."""
    floating, screens = screen.floating, [monitor.rect for monitor in system.monitors]
    bar, (across, down) = _TITLE_BAR if floating.title_bar.value else 0, floating.position.value

    def framed(anchor: Rect) -> Rect:
        x, y = anchor.x + (anchor.width - size[0]) * across, anchor.y + (anchor.height - size[1]) * down
        return Rect(int(x // 1), int(y // 1) - int(bar * down), size[0], size[1] + bar)

    anchor = _anchor(floating, index, system)
    rect = framed(anchor)
    home = max(range(len(screens)), key=lambda i: (overlap(rect, screens[i]), -_distance(rect, screens[i])))
    if screen.monitor.where and home != index:
        home, rect = index, framed(_part_on(screens[index], anchor))
    if floating.offscreen.value is not Offscreen.LEAVE and not is_covered(rect, screens):
        if floating.offscreen.value is Offscreen.REFUSE:
            message = "The floating window would lie off screen, which its O entry forbids."
            fault = Reason(CLAUSE, message, floating.offscreen.where, str(list(rect)), str(list(screens[home])))
            return Placement(faults=(fault,))
        rect = moved_into(rect, screens[home])
    inner = Rect(rect.x, rect.y + int(bar * down), rect.width, max(rect.height - bar, 0))
    return Placement(WindowKind.FLOATING, home, inner)


def _part_on(monitor: Rect, anchor: Rect) -> Rect:
    """What lies of the anchor on the monitor, or else the whole monitor."""
    if not overlap(monitor, anchor):
        return monitor
    x, y = max(monitor.x, anchor.x), max(monitor.y, anchor.y)
    return Rect(x, y, min(monitor.right, anchor.right) - x, min(monitor.bottom, anchor.bottom) - y)


def _anchor(floating: Floating, index: int, system: System) -> Rect:
    monitor = system.monitors[index].rect
    match floating.anchor.value:
        case Anchor.DOCUMENT:
            return system.document_window or monitor
        case Anchor.APPLICATION:
            return system.application_window or system.document_window or monitor
        case Anchor.DESKTOP:
            return bounds(each.rect for each in system.monitors)
    return monitor


def _distance(a: Rect, b: Rect) -> float:
    return max(b.x - a.right, a.x - b.right, 0) + max(b.y - a.bottom, a.y - b.bottom, 0)


def moved_into(rect: Rect, screen: Rect) -> Rect:
    width, height = min(rect.width, screen.width), min(rect.height, screen.height)
    x, y = min(max(rect.x, screen.x), screen.right - width), min(max(rect.y, screen.y), screen.bottom - height)
    return Rect(x, y, width, height)
