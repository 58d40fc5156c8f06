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
    hookimpl,
)

_DEVICE_RATES = (8000, 11025, 16000, 22050, 24000, 32000, 44100, 48000)
_PIECE_SAMPLES = 6_000_000
"""simpleaudio plays whole buffers, so a long sound goes in pieces of about a minute of stereo."""
_POLL_SECONDS = 0.005


class SystemAudioPlayer(Player):
    id = "system-audio"
    name = "PDFM_SystemAudio"
    content_types = frozenset({"audio/wav", "audio/x-wav", "audio/aiff", "audio/x-aiff", "audio/basic"})
    abilities = BASIC_ABILITIES | {Ability.VOLUME}

    def probe(self) -> str:
        import sys
        from importlib import metadata

        # The original crashes the interpreter from Python 3.12 on, so there only the fork will do.
        names = ["simpleaudio-patched"] + ["simpleaudio"] * (sys.version_info < (3, 12))
        cure = "Run: pip install 'pdfmedia[system-audio]'. On Linux that needs a compiler and libasound2-dev."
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
        try:
            piece = _PIECE_SAMPLES / (max(self._samples.rate, 8000) * max(self._samples.channels, 2))
            while self._at < self._until and not self._halt.is_set():
                self._play_piece(min(self._at + piece, self._until), sounding)
            if not self._halt.is_set():
                self._report.ended()
        except Exception as error:
            self._report.failed(error)
        finally:
            sounding.set()

    def _play_piece(self, end: float, sounding: threading.Event) -> None:
        voice = self._sound(*self._convert(self._at, end))
        began = time.monotonic()
        sounding.set()
        self._halt.wait(end - self._at)
        if self._halt.is_set():
            end = min(self._at + time.monotonic() - began, end)
        while voice and voice.is_playing():
            if self._halt.is_set():
                voice.stop()
            time.sleep(_POLL_SECONDS)
        self._at = end

    def _convert(self, start: float, end: float) -> tuple[bytes, int, int]:
        """16-bit samples in one or two channels, at a rate that simpleaudio takes."""
        import numpy as np

        own_rate = self._samples.rate
        first = round(start * own_rate)
        frames = self._samples.read(first, round(end * own_rate) - first)
        if frames.shape[1] > 2:
            frames = (frames[:, :2] + frames[:, 2:].mean(axis=1, keepdims=True)) / 2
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

    def _sound(self, data: bytes, channels: int, rate: int) -> Any:
        if self._silent or not data:
            return None
        import simpleaudio

        try:
            return simpleaudio.play_buffer(data, channels, 2, rate)
        except Exception as error:  # simpleaudio does not export the class of its errors.
            self._silent = True
            self._report.notice(f"There is no sound device, so the clip plays silently. ({error})")
            return None


@hookimpl
def pdfmedia_players() -> list[Player]:
    return [SystemAudioPlayer()]
