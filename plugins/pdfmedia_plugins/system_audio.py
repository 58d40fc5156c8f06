"""A player of uncompressed sound, on simpleaudio."""

import threading
import time
from typing import Any

from pdfmedia.plugin import (
    BASIC_ABILITIES,
    Ability,
    MediaInfo,
    Playback,
    Player,
    Request,
    Samples,
    UnavailableError,
    extra_cure,
    hookimpl,
)

_DEVICE_RATES = (8000, 11025, 16000, 22050, 24000, 32000, 44100, 48000)
_PIECE_SAMPLES = 6_000_000
"""simpleaudio plays whole buffers, so a long sound goes in pieces of about a minute of stereo."""
_LEAD_SECONDS = 1.0
_POLL_SECONDS = 0.005


class SystemAudioPlayer(Player):
    id = "system-audio"
    name = "PDFM_SystemAudio"
    isolated = True
    content_types = frozenset({"audio/wav", "audio/x-wav", "audio/aiff", "audio/x-aiff", "audio/basic"})
    abilities = BASIC_ABILITIES | {Ability.VOLUME}

    def probe(self) -> str:
        import sys
        from importlib import metadata

        # The original crashes the interpreter from Python 3.12 on, so there only the fork will do.
        names = ["simpleaudio-patched"] + ["simpleaudio"] * (sys.version_info < (3, 12))
        cure = f"It may have to be compiled, on Linux with ALSA's headers. {extra_cure('system-audio')}"
        for name in names:
            try:
                version = metadata.version(name)
                import simpleaudio  # noqa: F401
            except metadata.PackageNotFoundError:
                continue
            except ImportError as error:
                raise UnavailableError(f"{name} does not load: {error}.", cure) from None
            return version
        raise UnavailableError(f"{names[-1]} is not installed.", cure)

    def open(self, request: Request) -> Playback:
        return _SoundPlayback(request)


class _SoundPlayback(Playback):
    """simpleaudio cannot pause, so pausing notes the position and stops."""

    exact = True

    def __init__(self, request: Request) -> None:
        self._samples, self._report = Samples(request.source), request.report
        self._silent = request.headless
        self.info = MediaInfo(self._samples.frames / self._samples.rate)
        self._at = self._until = 0.0
        self._gain = 1.0
        self._halt = threading.Event()
        self._thread: threading.Thread | None = None

    def seek(self, position: float, until: float | None) -> None:
        self.pause()
        self._at, self._until = position, self._samples.frames / self._samples.rate if until is None else until

    def play(self) -> None:
        self.pause()
        self._halt, sounding = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._run, args=(sounding,), name="pdfmedia-sound", daemon=True)
        self._thread.start()
        sounding.wait()

    def pause(self) -> None:
        self._halt.set()
        if self._thread:
            self._thread.join()
            self._thread = None

    def stop(self) -> None:
        self.pause()

    def set_volume(self, gain: float) -> None:
        self._gain = gain
        if self._thread and self._thread.is_alive():
            self.play()

    def _run(self, sounding: threading.Event) -> None:
        voices: list[Any] = []
        try:
            self._play_pieces(voices, sounding)
            self._drain(voices)
            if not self._halt.is_set():
                self._report.ended()
        except Exception as error:
            self._halt.set()
            self._drain(voices)
            self._report.failed(error)
        finally:
            sounding.set()

    def _play_pieces(self, voices: list[Any], sounding: threading.Event) -> None:
        """Each piece is made ready in advance and starts by the clock, so that it joins the one before."""
        length = _PIECE_SAMPLES / (max(self._samples.rate, 8000) * max(self._samples.channels, 2))
        start = self._at
        zero: float | None = None  # When the media's time 0 was, by the clock.

        def halts_before(position: float) -> bool:
            return self._halt.wait(0 if zero is None else zero + position - time.perf_counter())

        while start < self._until and not halts_before(start - _LEAD_SECONDS):
            end = min(start + length, self._until)
            piece = self._convert(start, end)
            if halts_before(start):
                break
            asked = time.perf_counter()
            self._sound(voices, *piece)
            zero, start = asked - start, end
            sounding.set()
        halts_before(start)
        if zero is not None:
            self._at = min(time.perf_counter() - zero, start) if self._halt.is_set() else start

    def _drain(self, voices: list[Any]) -> None:
        while playing := [voice for voice in voices if voice.is_playing()]:
            for voice in playing if self._halt.is_set() else ():
                voice.stop()
            time.sleep(_POLL_SECONDS)
        voices.clear()

    def _convert(self, start: float, end: float) -> tuple[bytes, int, int]:
        """16-bit samples in one or two channels, at a rate that simpleaudio takes."""
        import numpy as np

        from ._shared.downmix import to_stereo

        own_rate = self._samples.rate
        first = round(start * own_rate)
        frames = self._samples.read(first, round(end * own_rate) - first)
        if frames.shape[1] > 2:
            frames = to_stereo(frames)
        rate = next((each for each in _DEVICE_RATES if each >= own_rate), _DEVICE_RATES[-1])
        if rate != own_rate and len(frames):
            places = np.arange(round(len(frames) * rate / own_rate)) * (own_rate / rate)
            frames = np.column_stack(
                [np.interp(places, np.arange(len(frames)), channel) for channel in frames.T]
            )
        return (
            (frames * (self._gain * 32768)).clip(-32768, 32767).astype("<i2").tobytes(),
            frames.shape[1],
            rate,
        )

    def _sound(self, voices: list[Any], data: bytes, channels: int, rate: int) -> None:
        if self._silent or not data:
            return
        import simpleaudio

        try:
            voices.append(simpleaudio.play_buffer(data, channels, 2, rate))
        except Exception as error:  # simpleaudio does not export the class of its errors.
            if voices:  # A device that does not mix takes the next piece only after the last.
                self._drain(voices)
                self._sound(voices, data, channels, rate)
            else:
                self._silent = True
                self._report.notice(f"There is no sound device, so the clip plays silently. ({error})")


@hookimpl
def pdfmedia_players() -> list[Player]:
    return [SystemAudioPlayer()]
