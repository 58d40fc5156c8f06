"""Players and monitors that exist only in memory."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Literal

from pdfmedia_core import content_types as types

from .._playback.host_protocol import SURFACE_ABILITIES
from ..plugin import (
    Ability,
    Frame,
    MediaInfo,
    Monitor,
    Playback,
    Player,
    PlayerError,
    Request,
    SoundOutput,
    Track,
    TrackKind,
    UnavailableError,
    hookimpl,
)

Call = Literal[
    "probe", "open", "seek", "play", "pause", "stop", "set_volume", "set_rate", "select_track", "redraw"
]

_GREY = Frame(b"\x80\x80\x80\xff" * 16 * 9, 16, 9, 64, (320, 180))


class FakePlayer(Player):
    """Plays anything of its types on the host's clock, and notes what it is told.

    It can do all that is not in `cannot`; what a surface supplies is the host's to deny. The call named in
    `fail_on` raises, and with `fail_at` the player fails when the media reaches that second.

    It has the TRACKS ability if it is given `tracks`. `captions` holds, by the id of a subtitle track, the text
    that shows from each second on, as in `{0: {1.0: "Hello", 3.0: ""}}`.

    With a `tone`, it hands over a sine of that many hertz at half of full scale, which a listening host hears.
    """

    def __init__(
        self,
        name: str = "TEST_Fake",
        *,
        version: str = "1.0",
        content_types: Iterable[str] = ("video/*", "audio/*", "image/*"),
        cannot: Collection[Ability | str] = (),
        needs_file: bool = False,
        duration: float | None = 10.0,
        frame_rate: float | None = 25.0,
        markers: Mapping[str, float] | None = None,
        tracks: Iterable[Track] = (),
        captions: Mapping[int, Mapping[float, str]] | None = None,
        fail_on: Call | None = None,
        fail_at: float | None = None,
        tone: float | None = None,
    ) -> None:
        self.id = self.name = name
        self.content_types, self.needs_file = frozenset(content_types), needs_file
        self._version, self._info = version, MediaInfo(duration, True, frame_rate, markers or {}, tuple(tracks))
        lacks = {*map(Ability, cannot), *(() if self._info.tracks else [Ability.TRACKS])}
        self.abilities = frozenset(Ability) - SURFACE_ABILITIES - lacks
        self.fail_on, self.fail_at, self.captions = fail_on, fail_at, captions or {}
        self.tone, self.gives_samples = tone, tone is not None
        self.requests: list[Request] = []
        """One for each clip that it was asked to open."""
        self.calls: list[tuple[object, ...]] = []
        """Each call to its playbacks, as the method's name and the arguments."""

    def probe(self) -> str:
        if self.fail_on == "probe":
            raise UnavailableError("The fake player is set to be missing.", "Leave out `fail_on`.")
        return self._version

    def open(self, request: Request) -> Playback:
        self.requests.append(request)
        self._note("open")
        if types.is_still(request.content_type):
            return _FakePlayback(self, self._note, request, MediaInfo(math.inf, True))
        if types.is_sound(request.content_type):
            return _FakePlayback(
                self, self._note, request, replace(self._info, has_picture=False, frame_rate=None)
            )
        return _FakePlayback(self, self._note, request, self._info)

    def _note(self, call: Call, *arguments: object) -> None:
        self.calls.append((call, *arguments))
        if call == self.fail_on:
            raise PlayerError(f"The fake player is set to fail on {call}.")


class _FakePlayback(Playback):
    def __init__(
        self, player: FakePlayer, note: Callable[..., None], request: Request, info: MediaInfo
    ) -> None:
        self.info, self._player, self._request = info, player, request
        self._note = note
        self._lane = request.clock.lane()
        self._at, self._rate = 0.0, 1.0
        self._since: float | None = None
        self._until: float | None = None
        self._cancel_sound: Callable[[], None] | None = None
        self._cancels: list[Callable[[], None]] = []
        chosen = (each.id for each in info.tracks if each.kind == "subtitles" and each.chosen)
        self._captions = player.captions.get(next(chosen, -1), {})

    def seek(self, position: float, until: float | None) -> None:
        self._note("seek", position, until)
        self._halt()
        self._at, self._until = position, until
        if self.info.has_picture:
            self._request.surface.show(_GREY)
        if self._player.captions:
            begun = [time for time in self._captions if time <= position]
            self._request.report.caption(self._captions[max(begun)] if begun else "")

    def play(self) -> None:
        self._note("play")
        self._since, fail_at = self._request.clock.now(), self._player.fail_at
        if fail_at is not None and (delay := (fail_at - self._at) / self._rate) >= 0:
            message = f"The fake player is set to fail at {fail_at:g} s."
            self._cancels.append(self._lane.post(partial(self._request.report.failed, message), delay))
        if self._player.tone is not None:
            self._sound(self._player.tone, self._since, 0)
        texts = ["", *(self._captions[time] for time in sorted(self._captions))]
        for number, time in enumerate(sorted(self._captions)):
            if (time > self._at) == (self._rate > 0):
                show = partial(self._request.report.caption, texts[number + (self._rate > 0)])
                self._cancels.append(self._lane.post(show, (time - self._at) / self._rate))

    def pause(self) -> None:
        self._note("pause")
        self._halt()

    def stop(self) -> None:
        self._lane.close()
        self._request.sound.clear()
        self._note("stop")

    def set_volume(self, gain: float) -> None:
        self._note("set_volume", gain)

    def set_rate(self, rate: float) -> None:
        self._note("set_rate", rate)
        self._rate = rate

    def select_track(self, kind: TrackKind, track_id: int | None) -> None:
        self._note("select_track", kind, track_id)
        if kind == "subtitles":
            self._captions = {} if track_id is None else self._player.captions.get(track_id, {})

    def redraw(self) -> None:
        self._note("redraw")

    def _sound(self, tone: float, since: float, half_second: int) -> None:
        """Write half a second of the run that began at `since`, and come back before it has been heard."""
        import numpy as np

        if since != self._since:
            return
        rate, until = SoundOutput.RATE, self._until
        if until is None:
            until = 0 if self._rate < 0 else self.info.duration or math.inf
        length = (until - self._at) / self._rate * rate - 0.5
        counts = np.arange(half_second * rate // 2, min((half_second + 1) * rate // 2, length))
        if len(counts):
            wave = 0.5 * np.sin(2 * np.pi * tone * (self._at + counts * self._rate / rate))
            self._request.sound.write(np.repeat(wave.astype(np.float32), 2).data, since + half_second / 2)
            delay = max(since + half_second / 2 - self._request.clock.now(), 0)
            self._cancel_sound = self._lane.post(partial(self._sound, tone, since, half_second + 1), delay)

    def _halt(self) -> None:
        if self._cancel_sound:
            self._cancel_sound()
            self._request.sound.clear()
        while self._cancels:
            self._cancels.pop()()
        if self._since is not None:
            self._at, self._since = self._at + (self._request.clock.now() - self._since) * self._rate, None


class FakeMonitors:
    """A plugin that reports `monitors`, a list that a test may change between plays."""

    def __init__(self, *monitors: Monitor) -> None:
        self.monitors = list(monitors)
        """What the hook gives."""

    @hookimpl
    def pdfmedia_monitors(self) -> list[Monitor]:
        """The hook."""
        return list(self.monitors)
