"""A player that opts in to isolation, tells what it is asked through notices, and misbehaves on request."""

import os
import signal
import threading
import time

from pdfmedia.plugin import Ability, Frame, MediaInfo, Playback, Player, Track


class TracedPlayer(Player):
    """The clip's bytes name a fault, if any. Its caption is the id of its process."""

    id = name = "traced"
    content_types = frozenset({"video/mp4"})
    abilities = frozenset(Ability)
    isolated = True

    def probe(self):
        return "1.0"

    def open(self, request):
        return _TracedPlayback(request)


class _TracedPlayback(Playback):
    exact = True
    info = MediaInfo(600, True, 25, {"two": 2}, (Track("audio", 0, "en", chosen=True), Track("audio", 1, "de")))

    def __init__(self, request):
        self._request, self._fault, self._at = request, request.source.read_at(0, 100), 0
        self._stopped = threading.Event()
        self._tell(
            "open", *(each.read_at(0, 9) for each in (*request.related.values(), *request.subtitles.values()))
        )
        request.report.caption(str(os.getpid()))
        if self._fault == b"large":  # It is set aside and never touched, so it costs the machine nothing.
            self._held = bytes(400 << 20)
        elif self._fault == b"refuse":
            raise ValueError("It will not.")
        elif self._fault == b"hang in open":
            time.sleep(1000)

    def _tell(self, *words):
        self._request.report.notice(" ".join(map(str, words)))

    def _show(self):
        width, height = self._request.surface.size or (4, 3)
        self._request.surface.show(Frame(bytes(4 * width * height), width, height, 4 * width, (4, 3)))

    def seek(self, position, until):
        self._at = position
        self._tell("seek", f"{position:g}")
        self._show()

    def play(self):
        self._tell("play")
        if self._fault == b"crash":
            os.kill(os.getpid(), signal.SIGSEGV)
        elif self._fault == b"swell":
            self._held = bytearray(3 << 30)
        elif self._fault == b"end":
            self._request.report.ended()
        elif self._fault == b"hang in play":
            time.sleep(1000)
        elif self._fault == b"slow to play":
            time.sleep(3)
        elif self._fault == b"crash later":
            threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGSEGV)).start()
        elif self._fault == b"lively":
            threading.Thread(target=self._keep_showing).start()

    def _keep_showing(self):
        while not self._stopped.wait(0.02):
            self._show()

    def pause(self):
        self._tell("pause")

    def stop(self):
        self._stopped.set()
        if self._fault == b"hang in stop":
            time.sleep(1000)

    def set_volume(self, gain):
        self._tell("volume", f"{gain:g}")

    def select_track(self, kind, track_id):
        self._tell("track", kind, track_id)

    def frame_time(self, start, count):
        return start + count / 2

    def position(self):
        self._at += 1e-9
        return self._at

    def redraw(self):
        self._show()


def trace(host):
    from pdfmedia import events

    return [event.message for event in host.events_of(events.Notice)]
