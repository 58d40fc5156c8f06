"""A pdfmedia player on mpv."""

import math
import subprocess
import threading
from typing import Any

from pdfmedia import plugin
from pdfmedia.plugin import Ability, PlayerError

from .ipc import Mpv

_DEMUXERS = plugin.FFMPEG_DEMUXERS
_OPTIONS = [
    *("--no-config", "--no-terminal", "--idle", "--pause", "--keep-open", "--hr-seek=yes", "--volume-max=200"),
    *("--load-scripts=no", "--no-osc", "--osd-level=0", "--no-input-default-bindings", "--input-cursor=no"),
    # The media must not make mpv open anything else.
    *("--no-ytdl", "--access-references=no", "--demuxer=lavf"),
    f"--demuxer-lavf-o=format_whitelist=%{len(_DEMUXERS)}%{_DEMUXERS}",
    "--stream-lavf-o=http_proxy=",
]
_VIDEO_OUTPUTS = "gpu,xv,x11"
"""With no GPU mpv would take `sdl`, which opens a window of its own in place of the host's."""


class MpvPlayer(plugin.Player):
    id = "mpv"
    name = "XMPL_Mpv"
    content_types = plugin.VIDEO_TYPES | plugin.AUDIO_TYPES
    output = plugin.Output.HANDLE
    abilities = plugin.BASIC_ABILITIES | {
        Ability.VOLUME,
        Ability.RATE,
        Ability.FRAME_OFFSETS,
        Ability.MARKER_OFFSETS,
    }

    def probe(self) -> str:
        try:
            banner = subprocess.run(["mpv", "--version"], capture_output=True, text=True, check=True).stdout
        except (OSError, subprocess.CalledProcessError):
            cure = plugin.system_cure("mpv", apt="mpv", brew="mpv")
            raise plugin.UnavailableError("mpv is not installed.", cure) from None
        return banner.split()[1]

    def open(self, request: plugin.Request) -> plugin.Playback:
        return MpvPlayback(request)


class MpvPlayback(plugin.Playback):
    exact = True

    def __init__(self, request: plugin.Request) -> None:
        self._report, self._settled = request.report, threading.Event()
        self._lost = self._playing = False
        self._awaited = ""
        self._server = plugin.LoopbackServer(request.source)
        handle = request.surface.handle
        self._unseen = handle is not None  # Until the first seek, or the media's first frame would show.
        outputs = ["--vo=null", *[f"--wid={handle}"] * self._unseen, *["--ao=null"] * request.headless]
        self._mpv = Mpv([*_OPTIONS, *outputs], self._on_event)
        try:
            self._settle("loadfile", self._server.url)
            self._mpv.call("observe_property", 1, "eof-reached")
            chapters = self._get("chapter-list") or ()
            markers = {each.get("title", ""): max(each["time"], 0) for each in chapters}
            self.info = plugin.MediaInfo(
                self._get("duration"), bool(self._get("width")), self._get("container-fps"), markers
            )
        except BaseException:
            self.stop()
            raise

    def seek(self, position: float, until: float | None) -> None:
        self.pause()
        self._set("end", "none" if until is None else str(until))
        if self._unseen:
            self._unseen = False
            self._settle("stop", until="idle")  # mpv answers before it has stopped.
            self._set("vo", _VIDEO_OUTPUTS)
            self._set("start", str(position))
            self._settle("loadfile", self._server.url)
        else:
            self._settle("seek", position, "absolute+exact")

    def play(self) -> None:
        self._playing = True
        self._set("pause", False)

    def pause(self) -> None:
        self._playing = False
        self._set("pause", True)

    def stop(self) -> None:
        self._playing = False
        self._mpv.close()
        self._server.close()

    def set_volume(self, gain: float) -> None:
        self._set("volume", 100 * math.cbrt(gain))  # mpv cubes it.

    def set_rate(self, rate: float) -> None:
        self._set("speed", rate)

    def _get(self, name: str) -> Any:
        return self._mpv.call("get_property", name)

    def _set(self, name: str, value: object) -> None:
        self._mpv.call("set_property", name, value)

    def _settle(self, *command: object, until: str = "playback-restart") -> None:
        """Give a command and wait for an event, by default that mpv stands ready at the new position."""
        self._awaited = until
        self._settled.clear()
        self._mpv.call(*command)
        if self._lost or not self._settled.wait(20) or self._lost:
            raise self._server.error or PlayerError("mpv cannot play the media.")

    def _on_event(self, event: dict[str, Any]) -> None:
        if event["event"] == "exit" or (event["event"] == "end-file" and event.get("reason") != "stop"):
            self._lost = True
            if self._playing:
                self._report.failed("mpv has stopped.")
        if self._lost or event["event"] == self._awaited:
            self._settled.set()
        elif event.get("name") == "eof-reached" and event.get("data") and self._playing:
            self._report.failed(self._server.error) if self._server.error else self._report.ended()


@plugin.hookimpl
def pdfmedia_players() -> list[plugin.Player]:
    return [MpvPlayer()]
