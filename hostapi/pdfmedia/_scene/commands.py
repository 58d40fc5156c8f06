"""What the user can do to a clip, by key or by button."""

import math

from pdfmedia_core.internals import internals

from .._playback.session import Session, State
from .view import Command

PAGING_KEYS = frozenset({"left", "right", "space", "backspace"})
"""What a remote control sends to turn pages."""
KEYS_IN_WORDS = (
    "K or Space pauses, J and L seek, Up and Down set the volume, M mutes, C changes subtitles, S stops."
)

_SEEK_SECONDS = 5
_VOLUME_STEP = 10


class ClipCommands:
    def __init__(self, session: Session) -> None:
        self.session = session
        self._unmuted = 100.0

    @property
    def is_still(self) -> bool:
        """Paused, or frozen on its last frame for good."""
        return self.session.state is State.PAUSED or internals(self.session).is_at_rest

    @property
    def length(self) -> float | None:
        begin, end = self.session.span
        return end - begin if begin < end < math.inf else None

    @property
    def elapsed(self) -> float:
        return max(self.session.position - self.session.span[0], 0)

    def for_key(self, key: str) -> Command | None:
        commands: dict[tuple[str, ...], Command] = {
            ("space", "k"): self.toggle,
            ("left", "j"): lambda: self.session.seek(self.session.position - _SEEK_SECONDS),
            ("right", "l"): lambda: self.session.seek(self.session.position + _SEEK_SECONDS),
            ("up",): lambda: self._step_volume(_VOLUME_STEP),
            ("down",): lambda: self._step_volume(-_VOLUME_STEP),
            ("m",): self.toggle_mute,
            ("s",): self.session.stop,
        }
        if any(track.kind == "subtitles" for track in self.session.tracks):
            commands["c",] = self._next_subtitles
        return next((command for keys, command in commands.items() if key in keys), None)

    def toggle(self) -> None:
        if internals(self.session).is_at_rest:
            self.session.seek(self.session.span[0])
        else:
            self.session.toggle()

    def toggle_mute(self) -> None:
        volume = self.session.volume
        self.session.set_volume(0 if volume else self._unmuted)
        self._unmuted = volume or self._unmuted

    def seek_to(self, fraction: float) -> None:
        if self.length:
            self.session.seek(self.session.span[0] + self.length * min(max(fraction, 0), 1))

    def set_volume(self, fraction: float) -> None:
        self.session.set_volume(round(100 * min(max(fraction, 0), 1)))

    def _step_volume(self, step: float) -> None:
        volume = self.session.volume
        self.session.set_volume(min(max(volume + step, 0), max(volume, 100)))

    def _next_subtitles(self) -> None:
        tracks = [track for track in self.session.tracks if track.kind == "subtitles"]
        after = next((index + 1 for index, track in enumerate(tracks) if track.chosen), 0)
        self.session.select_track(tracks[after] if after < len(tracks) else None)
