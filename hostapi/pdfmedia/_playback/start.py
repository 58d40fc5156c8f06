"""Choosing the moment at which clips begin, so that those of one trigger begin together."""

import contextlib
import threading
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from functools import partial

from .._base.clock import RealClock
from .context import SessionContext

Go = Callable[[float, bool], object]
"""Is told, on any thread, the time to begin and whether other clips begin then too. The time may be past."""

_CLIP_PATIENCE = 0.3
"""How long clips that are ready wait for those that are not."""
_MIXER_PATIENCE = 1.0
"""How long they then wait for the sound device, once the mixer's process runs."""
_PROCESS_PATIENCE, _LOOK_SECONDS = 5.0, 0.1
"""How long that process may take to start on a cold or busy machine, and how often it is looked at."""

_of_this_trigger: "ContextVar[Start | None]" = ContextVar("start", default=None)


@contextlib.contextmanager
def together(context: SessionContext) -> Iterator[None]:
    """The document's clips that this thread plays or resumes within it begin at the same moment."""
    if (outer := _of_this_trigger.get()) and outer.is_open_to(context):
        yield
        return
    start = Start(context)
    held_open, token = start.join(), _of_this_trigger.set(start)
    try:
        yield
    finally:
        _of_this_trigger.reset(token)
        held_open.leave()


def take_place(context: SessionContext) -> "Place | None":
    """A place in the start of the trigger that this thread is performing, if it is performing one."""
    start = _of_this_trigger.get()
    return start.join() if start and start.is_open_to(context) else None


def keeps_real_time(context: SessionContext) -> bool:
    """On any other clock players take no time to get ready, and have no loudspeaker to wait for."""
    return isinstance(context.host.clock, RealClock)


class Start:
    """One moment at which some clips begin: when all are ready, or soon after the first is. For any thread."""

    def __init__(self, context: SessionContext) -> None:
        self._context, self._lock = context, threading.Lock()
        self._places: dict[Place, Go | None] = {}
        """What each is to be told, once it is ready."""
        self._when: float | None = None
        self._sounds = self._is_settled = False
        self._following: Start | None = None

    def is_open_to(self, context: SessionContext) -> bool:
        return context is self._context and keeps_real_time(context) and not self._is_settled

    @property
    def size(self) -> int:
        """How many clips it is waiting for or with."""
        return len(self._places)

    def join(self) -> "Place":
        with self._lock:
            self._places[place := Place(self)] = None
        return place

    def following(self) -> "Start":
        """A later start, for those of its clips that must wait for the user."""
        with self._lock:
            if not (self._following and self._following.is_open_to(self._context)):
                self._following = Start(self._context)
            return self._following

    def ready(self, place: "Place", go: Go, sounds: bool) -> None:
        with self._lock:
            is_first, when = not any(self._places.values()), self._when
            self._places[place], self._sounds = go if when is None else None, self._sounds or sounds
        if when is not None:
            go(when, True)
        elif not self._settle() and is_first:
            self._context.scheduler.post(partial(self._settle, with_whoever_is_ready=True), _CLIP_PATIENCE)

    def leave(self, place: "Place") -> None:
        with self._lock:
            self._places.pop(place, None)
        self._settle()

    def _settle(self, *, with_whoever_is_ready: bool = False) -> bool:
        with self._lock:
            ready = [go is not None for go in self._places.values()]
            if self._is_settled or not any(ready) or not (all(ready) or with_whoever_is_ready):
                return False
            self._is_settled = True
        if self._sounds:
            self._context.mixer.wake(self._begin)
            self._limit_the_wait(_PROCESS_PATIENCE)
        else:
            self._begin()
        return True

    def _limit_the_wait(self, left: float) -> None:
        if self._context.mixer.is_starting and left > 0:
            self._context.scheduler.post(partial(self._limit_the_wait, left - _LOOK_SECONDS), _LOOK_SECONDS)
        elif self._when is None:
            self._context.scheduler.post(self._begin, _MIXER_PATIENCE)

    def _begin(self) -> None:
        with self._lock:
            if self._when is not None:
                return
            self._when = when = self._context.scheduler.now() + self._context.mixer.lead * self._sounds
            places, self._places = self._places, {}
        for go in filter(None, places.values()):
            go(when, len(places) > 1)


class Place:
    """One clip's part in a start. It says either that it is `ready`, or that it will `leave`."""

    def __init__(self, start: Start) -> None:
        self._start = start

    @property
    def has_company(self) -> bool:
        return self._start.size > 1

    def ready(self, go: Go, *, sounds: bool) -> None:
        self._start.ready(self, go, sounds)

    def leave(self) -> None:
        self._start.leave(self)

    def put_off(self) -> "Place":
        """Leave for the following start. Catching up after the user has answered a question would skip much."""
        later = self._start.following().join()
        self.leave()
        return later
