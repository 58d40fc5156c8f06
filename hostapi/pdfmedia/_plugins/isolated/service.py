"""The worker's side of an isolated player."""

import contextlib
import importlib.machinery
import itertools
import re
import sys
import threading
from collections.abc import Callable, Iterable
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any, cast

from ..._base.clock import RealClock
from ..._base.frames import Frame, Surface
from ..._base.sound import RingOutput, SoundOutput
from ..._workers.denial import explain_with_denial
from ..._workers.service import find
from ..._workers.shared_memory import SharedMemory
from ..answers import checked_info, checked_playback
from ..protocol import Playback, Reporter, Request

Size = tuple[int, int]
Tell = Callable[..., None]
Canvas = Callable[[int], memoryview]

_MOST_MODULES = 200


class _Clip(threading.local):
    """The clip that the present thread has opened."""

    playback: Playback | None = None
    surface: Surface


class PlayerService:
    """A player and its open clips, each of which is called on a thread of its own.

    It probes the player at once, which loads its libraries before the process is confined.
    """

    def __init__(self, name: str, file: str | None) -> None:
        self._player = find(name, file)()
        self._version = self._player.probe()
        self._clip = _Clip()
        if sys.platform == "linux":  # No other system confines it.
            _cache_bytecode(getattr(sys.modules.get(re.split("[.:]", name)[0]), "__path__", ()))

    def version(self) -> object:
        return self._version

    def open(
        self,
        size: Size | None,
        entries: dict[str, Any],
        tell: Tell,
        canvas: Canvas,
        ring: SharedMemory | None,
        draw: Callable[..., Any] | None,
    ) -> dict[str, object]:
        surface, report = _Surface(size, tell, canvas), cast(Reporter, _Reporter(tell))
        sound = RingOutput(ring.view) if ring else SoundOutput()
        sound.clear()  # Of what a lost worker had written.
        request = Request(
            **entries, surface=surface, sound=sound, report=report, clock=RealClock(), form=draw and _Form(draw)
        )
        playback = checked_playback(self._player.open(request))
        self._clip.playback, self._clip.surface = playback, surface
        info = checked_info(playback.info)
        return {
            "duration": _plain(info.duration),
            "has_picture": bool(info.has_picture),
            "has_sound": bool(info.has_sound),
            "frame_rate": _plain(info.frame_rate),
            "markers": {str(name): _plain(time) for name, time in info.markers.items()},
            "tracks": [asdict(track) for track in info.tracks],
            "exact": playback.exact is True,
            "steady": type(playback).frame_time is Playback.frame_time,
        }

    def call(self, size: Size | None, method: str, arguments: tuple[object, ...]) -> object:
        self._clip.surface.size = size
        return _plain(getattr(self._clip.playback, method)(*arguments))

    def stop(self) -> None:
        """The last call on each clip's thread, even if the clip did not open."""
        if self._clip.playback:
            self._clip.playback.stop()


def _plain(answer: object) -> float | None:
    """A number, such as one of numpy's, as Python's own. No other answer of a player's is used."""
    return answer if isinstance(answer, bool) else float(answer) if isinstance(answer, int | float) else None


def _cache_bytecode(package: Iterable[str]) -> None:
    """A module that is first imported under confinement would otherwise be compiled at every start."""
    sources = (path for folder in package for path in Path(folder).rglob("*.py"))
    for path in itertools.islice(sources, _MOST_MODULES):
        with contextlib.suppress(Exception):
            importlib.machinery.SourceFileLoader(path.stem, str(path)).get_code(path.stem)


class _Surface(Surface):
    def __init__(self, size: Size | None, tell: Tell, canvas: Canvas) -> None:
        self.size, self._tell, self._canvas = size, tell, canvas

    def canvas(self, size: int) -> memoryview:
        return self._canvas(size)

    def show(self, frame: Frame) -> None:
        if isinstance(frame, Frame):
            self._tell("show", frame)
        else:
            self._tell("failed", f"It showed a {type(frame).__name__} instead of a Frame.")


class _Reporter:
    def __init__(self, tell: Tell) -> None:
        self._tell = tell
        self.ended, self.repeated, self.closed = (
            partial(tell, each) for each in ("ended", "repeated", "closed")
        )

    def failed(self, error: Exception | str) -> None:
        self._tell("failed", explain_with_denial(error))

    def notice(self, message: str) -> None:
        self._tell("notice", str(message))

    def caption(self, text: str) -> None:
        self._tell("caption", str(text))


class _Form:
    """The host cannot call `size`, so a first drawing of one pixel finds the natural size."""

    def __init__(self, draw: Callable[[Size], Frame]) -> None:
        self._draw = draw

    def render(self, size: Callable[[tuple[float, float]], Size]) -> Frame:
        return self._draw(size(self._draw((1, 1)).natural_size))
