"""Writing a compressed sound as WAV, for extraction. It is decoded in a worker."""

import wave
from typing import IO

from pdfmedia_core import limits
from pdfmedia_core.errors import LimitError, SourceError
from pdfmedia_core.sources.base import Source

from .._base.log import log
from .._workers.grants import Isolation
from .._workers.supervisor import SupervisedWorker
from .._workers.wire import WorkerError
from .._workers.worker import Worker

_LARGEST_WAV = (1 << 32) - 64
_NONSENSE = "The sound's decoder gave an answer that makes no sense."


class WavWriter:
    """A function that writes a sound as WAV. Its worker starts with the first sound, and serves the rest."""

    def __init__(self, isolation: Isolation) -> None:
        service = f"{__package__}.sound_decoder:SoundDecoder"
        self._worker = SupervisedWorker(service, isolation=isolation, notice=log.warning)

    def __call__(self, source: Source, out: IO[bytes]) -> None:
        try:
            _write(self._worker.start(), source, out)
        except WorkerError as error:
            raise SourceError(f"The sound cannot be decoded. {error}") from None

    def close(self) -> None:
        self._worker.close()


def _write(worker: Worker, source: Source, out: IO[bytes]) -> None:
    match worker.call("open", source):
        case int(channels), int(rate) if (
            0 < channels <= limits.SOUND_CHANNELS and 0 < rate <= limits.SOUND_RATE
        ):
            pass
        case _:
            raise SourceError(_NONSENSE)
    with wave.open(out, "wb") as wav:
        wav.setparams((channels, 2, rate, 0, "NONE", ""))
        while samples := worker.call("read"):
            if not isinstance(samples, bytes):
                raise SourceError(_NONSENSE)
            if 2 * channels * wav.tell() + len(samples) > _LARGEST_WAV:
                raise LimitError("The sound is too long for a WAV file.")
            wav.writeframesraw(samples)
