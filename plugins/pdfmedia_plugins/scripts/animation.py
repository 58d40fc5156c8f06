"""The player of an animation as a clip of its own, apart from its page."""

import math
import threading
import time
from collections.abc import Callable
from functools import partial

from pdfmedia.plugin import (
    ANIMATION,
    BASIC_ABILITIES,
    Ability,
    AnimationClip,
    MediaInfo,
    Playback,
    Player,
    PlayerError,
    Request,
    UnavailableError,
    extra_cure,
)

_LONGEST_SIDE = 4096
_SEEK_SECONDS = 1.5
"""A seek that takes longer goes on in the background, where the next command can overtake it."""
_BREATH_SECONDS = 0.001
"""Between two spells of that work, so that a waiting command gets the lock."""
_NEEDED = {"quickjs-ng": "scripts", "pypdfium2": "render"}
"""Each library and the extra that brings it."""


class AnimationPlayer(Player):
    id = "animation"
    name = "PDFM_Animation"
    content_types = frozenset({ANIMATION})
    abilities = BASIC_ABILITIES | {Ability.RATE}
    confines_itself = True

    def probe(self) -> str:
        from importlib import metadata

        versions = []
        for library, extra in _NEEDED.items():
            try:
                versions.append(metadata.version(library))
            except metadata.PackageNotFoundError:
                raise UnavailableError(f"{library} is not installed.", extra_cure(extra)) from None
        return versions[0]

    def open(self, request: Request) -> Playback:
        if not isinstance(request.form, AnimationClip):
            raise PlayerError("The clip is not an animation.")
        try:
            return _AnimationPlayback(request, request.form)
        except BaseException:
            request.form.close()
            raise


class _AnimationPlayback(Playback):
    exact = True

    def __init__(self, request: Request, clip: AnimationClip) -> None:
        self.info = MediaInfo(clip.open(), has_picture=True)
        self._request, self._clip, self._lane = request, clip, request.clock.lane()
        self._lock = threading.RLock()
        self._position, self._until, self._rate = 0.0, math.inf, 1.0
        self._since: float | None = None
        """While it plays: the clock's time at `_position`."""
        self._is_behind = False
        """Whether the scripts have yet to get as far as the position."""
        self._run = 0
        self._cancel: Callable[[], None] = lambda: None

    def seek(self, position: float, until: float | None) -> None:
        with self._lock:
            self._position, self._since = position, None
            self._until = math.inf if until is None else until
            deadline = time.monotonic() + _SEEK_SECONDS
            self._move_to(position)
            while self._is_behind and time.monotonic() < deadline:
                self._move_to(position)
            self.redraw()
            self._later(self._catch_up if self._is_behind else None, _BREATH_SECONDS)

    def play(self) -> None:
        with self._lock:
            self._since = self._request.clock.now()
            self._later(partial(self._advance, self._position), 0)

    def pause(self) -> None:
        with self._lock:
            self._position, self._since = self._now(), None
            self._later(self._catch_up if self._is_behind else None, _BREATH_SECONDS)

    def stop(self) -> None:
        self._run += 1
        self._lane.close()
        self._clip.close()
        self._lane.join(1)

    def set_rate(self, rate: float) -> None:
        with self._lock:
            self.pause()
            self._rate = rate

    def redraw(self) -> None:
        with self._lock:
            self._request.surface.show(self._clip.render(self._size))

    def _size(self, natural: tuple[float, float]) -> tuple[int, int]:
        width, height = self._request.drawn_size(natural)
        shrink = min(1, _LONGEST_SIDE / max(width, height))
        return math.ceil(width * shrink), math.ceil(height * shrink)

    def _now(self) -> float:
        elapsed = 0 if self._since is None else self._request.clock.now() - self._since
        return self._position + elapsed * self._rate

    def _later(self, work: Callable[[], None] | None, delay: float) -> None:
        """Do this on the lane, in place of whatever was to be done there."""

        def do(run: int, work: Callable[[], None]) -> None:
            try:
                with self._lock:
                    if run == self._run:
                        work()
            except Exception as error:
                if run == self._run:
                    self._request.report.failed(error)

        self._cancel()
        self._run += 1
        if work:
            self._cancel = self._lane.post(partial(do, self._run, work), delay)

    def _move_to(self, position: float) -> float | None:
        over = self._clip.move_to(position)
        self._is_behind = over is not None and over <= position
        return over

    def _catch_up(self) -> None:
        self._move_to(self._position)
        if self._is_behind:
            self._later(self._catch_up, _BREATH_SECONDS)
        else:
            self.redraw()

    def _advance(self, due: float) -> None:
        position = max(due, self._now())
        over = self._move_to(min(position, self._until))
        self.redraw()
        if self._is_behind:
            self._later(partial(self._advance, position), _BREATH_SECONDS)
        elif over is None or position >= self._until:
            self.pause()
            self._request.report.ended()
        else:
            over = min(over, self._until)
            self._later(partial(self._advance, over), max(over - self._now(), 0) / self._rate)
