"""Players and monitors that exist only in memory."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping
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
    UnavailableError,
    hookimpl,
)

Call = Literal["probe", "open", "seek", "play", "pause", "stop", "set_volume", "set_rate", "redraw"]

_GREY = Frame(b"\x80\x80\x80\xff" * 16 * 9, 16, 9, 64, (320, 180))


class FakePlayer(Player):
    """Plays anything of its types on the host's clock, and notes what it is told.

    It can do all that is not in `cannot`; what a surface supplies is the host's to deny. The call named in
    `fail_on` raises, and with `fail_at` the player fails when the media reaches that second.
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
        fail_on: Call | None = None,
        fail_at: float | None = None,
    ) -> None:
        self.id = self.name = name
        self.content_types, self.needs_file = frozenset(content_types), needs_file
        self.abilities = frozenset(Ability) - SURFACE_ABILITIES - {Ability.TRACKS} - set(map(Ability, cannot))
        self.fail_on, self.fail_at = fail_on, fail_at
        self._version, self._info = version, MediaInfo(duration, True, frame_rate, markers or {})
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
                self, self._note, request, MediaInfo(self._info.duration, markers=self._info.markers)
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
        self._cancel: Callable[[], None] = lambda: None

    def seek(self, position: float, until: float | None) -> None:
        self._note("seek", position, until)
        self._halt()
        self._at = position
        if self.info.has_picture:
            self._request.surface.show(_GREY)

    def play(self) -> None:
        self._note("play")
        self._since, fail_at = self._request.clock.now(), self._player.fail_at
        if fail_at is not None and (delay := (fail_at - self._at) / self._rate) >= 0:
            message = f"The fake player is set to fail at {fail_at:g} s."
            self._cancel = self._lane.post(lambda: self._request.report.failed(message), delay)

    def pause(self) -> None:
        self._note("pause")
        self._halt()

    def stop(self) -> None:
        self._lane.close()
        self._note("stop")

    def set_volume(self, gain: float) -> None:
        self._note("set_volume", gain)

    def set_rate(self, rate: float) -> None:
        self._note("set_rate", rate)
        self._rate = rate

    def redraw(self) -> None:
        self._note("redraw")

    def _halt(self) -> None:
        self._cancel()
        if self._since is not None:
            self._at, self._since = self._at + (self._request.clock.now() - self._since) * self._rate, None


class FakeMonitors:
    """A plugin that reports `monitors`, a list that a test may change between plays."""

    def __init__(self, *monitors: Monitor) -> None:
        self.monitors = list(monitors)

    @hookimpl
    def pdfmedia_monitors(self) -> list[Monitor]:
        return list(self.monitors)
