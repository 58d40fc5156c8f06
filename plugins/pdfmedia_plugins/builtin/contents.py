"""What a clip holds and where its streams are, whether it is one file or a playlist."""

import contextlib
import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from functools import partial

from pdfmedia.plugin import PlayerError, Source

from .._shared import ogg, survey
from .._shared.container import WHOLE, Container, MediaPart
from .._shared.tracks import Candidate
from .captions import SubtitleTrack
from .demux import Leg
from .subtitle_streams import SubtitleStream


class Contents(ABC):
    """A clip that has been looked at. In the legs that it gives, it begins at `offset` seconds."""

    has_picture: bool
    duration: float | None
    sounds: Sequence[Candidate]
    texts: Sequence[Candidate] = ()
    markers: Mapping[str, float] = {}

    @abstractmethod
    def picture_legs(self, offset: float = 0) -> list[Leg]:
        """Only for contents that have a picture."""

    @abstractmethod
    def sound_legs(self, track: int, offset: float = 0) -> list[Leg]:
        """Of one of `sounds`."""

    def subtitles(self, track: int) -> SubtitleTrack:
        """Open one of `texts`."""
        raise PlayerError("There is no such track.")

    def seam(self, *, timed: bool) -> float:
        """Where it joins its own beginning in a loop, as `survey.seam` has it."""
        return self.duration or math.inf

    def close(self) -> None:  # noqa: B027
        """Let go of what was opened for the look. Its legs can still be opened."""


class FileContents(Contents):
    """One media file. With `measure`, it is read through if it does not state its length exactly."""

    def __init__(self, source: Source, *, measure: bool) -> None:
        self._source = source
        self._parts = ogg.links(source) if source.read_at(0, 4) == b"OggS" else [WHOLE]
        first = Container(source, self._parts[0])
        self._unused = [first]
        """The container that was looked at, until a leg takes it."""
        try:
            self._video, self.sounds = survey.video_number(first), survey.sound_tracks(first)
            self.has_picture = self._video is not None
            if first.streams("audio") and not self.sounds:
                raise PlayerError("There is no decoder for the media's audio.")
            if not (self.has_picture or self.sounds):
                raise PlayerError("The media holds no video or sound.")
            self.texts, self.markers = survey.subtitle_tracks(first), survey.markers(first)
            self.duration = survey.duration(first, measure=measure) if len(self._parts) == 1 else self._end()
            self._seams = {timed: survey.seam(first, self.duration, timed=timed) for timed in (False, True)}
        except BaseException:
            self.close()
            raise

    def picture_legs(self, offset: float = 0) -> list[Leg]:
        return self._legs(self._video or 0, offset)

    def sound_legs(self, track: int, offset: float = 0) -> list[Leg]:
        return self._legs(track, offset)

    def subtitles(self, track: int) -> SubtitleTrack:
        return SubtitleStream(Container(self._source), track)

    def seam(self, *, timed: bool) -> float:
        return self._seams[timed]

    def close(self) -> None:
        while self._unused:
            self._unused.pop().close()

    def _end(self) -> float | None:
        with contextlib.suppress(PlayerError), contextlib.closing(self._open(self._parts[-1])) as last:
            return survey.duration(last)
        return None

    def _legs(self, number: int, offset: float) -> list[Leg]:
        parts = (part._replace(time=part.time + offset) for part in self._parts)
        return [Leg(part.time, partial(self._open, part), number) for part in parts]

    def _open(self, part: MediaPart, _start: float = 0) -> Container:
        if self._unused and self._unused[0].part == part:
            return self._unused.pop()
        return Container(self._source, part)
