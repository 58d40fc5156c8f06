"""How many threads a clip's pictures are worth."""

import math
import os
from typing import Any

_EASY_WORK = 1280 * 720 * 30
"""Pixels of H.264 a second that one thread decodes with time to spare, even on a slow laptop."""
_HARDER_CODECS = ("av1", "hevc", "libdav1d", "vp9", "vvc")
_MOST_PIXELS = 72_000_000
"""Each thread holds pictures of its own. This allows eight threads for 4K, and two for 8K."""
_MOST_THREADS = 16


def cores() -> int:
    """Those that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def decoder_threads(stream: Any) -> int:
    """For a PyAV video stream. Each thread beyond the first costs time and memory, and holds a picture back."""
    codec = stream.codec_context
    pixels = max(codec.width * codec.height, 1)
    work = pixels * float(stream.average_rate or 30) * (2 if codec.name in _HARDER_CODECS else 1)
    return max(min(math.ceil(work / _EASY_WORK), _MOST_PIXELS // pixels, cores(), _MOST_THREADS), 1)
