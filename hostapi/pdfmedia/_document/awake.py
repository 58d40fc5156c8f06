"""Keeping the screen awake while a video plays, or while the host wishes."""

import contextlib
import threading
from collections.abc import Callable

from pdfmedia_core.content_types import FORM
from pdfmedia_core.internals import internals
from pdfmedia_core.model.renditions import WindowKind

from .._base.log import log
from .._base.scheduler import Scheduler
from .._playback.session import Session, State

KeepAwake = Callable[[], contextlib.AbstractContextManager[object]]
_LOOK_SECONDS = 5
"""No event tells that a clip has come to rest on its last frame."""


class ScreenKeeper:
    """Holds off the screen saver for as long as one of a document's videos plays. Use it on the host's thread.

    The desktop may be slow to answer, so each hold is taken and given back on a thread of its own.
    """

    def __init__(
        self, keep_awake: KeepAwake, sessions: Callable[[], tuple[Session, ...]], scheduler: Scheduler
    ) -> None:
        self._keep_awake, self._sessions = keep_awake, sessions
        self._always = False
        self._over: threading.Event | None = None
        self._next_look = scheduler.on_host(self.reconsider)

    def set_always(self, always: bool) -> None:
        self._always = always
        self.reconsider()

    def reconsider(self, *_: object) -> None:
        if not self._always and not any(map(_is_playing_video, self._sessions())):
            self._release()
            return
        self._next_look.within(_LOOK_SECONDS)
        if self._over is None:
            self._over = threading.Event()
            threading.Thread(target=self._hold, args=(self._over,), name="pdfmedia-awake", daemon=True).start()

    def close(self) -> None:
        self._always = False
        self._release()

    def _release(self) -> None:
        self._next_look.cancel()
        if self._over:
            self._over.set()
        self._over = None

    def _hold(self, over: threading.Event) -> None:
        try:
            with self._keep_awake():
                over.wait()
        except Exception as error:
            log.info("The screen cannot be kept awake: %s", error)


def _is_playing_video(session: Session) -> bool:
    """Sound does not count, and neither does an image or a form, which may stay on show for ever."""
    plan, info = session.plan, session.info
    if not (session.state is State.PLAYING and plan and info and info.has_picture):
        return False
    is_still = (plan.content_type or "").startswith(("image/", FORM)) or internals(session).is_at_rest
    return plan.window.kind is not WindowKind.HIDDEN and not is_still
