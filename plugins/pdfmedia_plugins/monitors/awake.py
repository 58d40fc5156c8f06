"""Asking the desktop to keep its monitors on."""

import contextlib
import os
from collections.abc import Iterator

from .wayland import Compositor, connect


@contextlib.contextmanager
def awake() -> Iterator[None]:
    """Through wakepy, or else the compositor: sway and its kin have no screen saver on the message bus."""
    import wakepy

    with contextlib.ExitStack() as held:
        mode = held.enter_context(wakepy.keep.presenting(on_fail="pass"))
        if not mode.active and os.environ.get("WAYLAND_DISPLAY"):
            _inhibit_idling(held.enter_context(connect()))
        yield


def _inhibit_idling(compositor: Compositor) -> None:
    """It lasts until the connection closes. Sway counts a surface that is no window as visible."""
    surface = compositor.create(compositor.bind("wl_compositor")[0], 0)
    for manager in compositor.bind("zwp_idle_inhibit_manager_v1"):
        compositor.create(manager, 1, after=(surface,))
    compositor.round_trip()
