"""Bounds on what a document may ask of us. docs/security.md lists them."""

from .errors import LimitError

NESTING = 100
"""Levels of selector renditions, page trees, layer trees and visibility expressions."""

CHAIN = 1000
"""Links in one chain of clip sections or of actions."""

CLIPS_AT_ONCE = 64
"""In one document."""

FILTERS = 8
"""Filters on one stream, and streams in a row whose F leads to the next."""

NAMES_OF_A_STREAM = 100
"""Copies that `extract` writes of one stream."""

INFLATED_BYTES = 4 << 30
INFLATED_RATIO = 100
"""A stream may inflate to INFLATED_BYTES, or to this many times its stored size if that is more."""

BUFFERED_BYTES = 512 << 20
"""A stream that must be decoded whole, in memory."""

TEXT_BYTES = 1 << 20
"""A script or a FlashVars string."""

PLACEMENTS = 256
PLACEMENT_BYTES = 16 << 10
"""The clips that presio places on one page, and the JSON file of each."""

PICTURE_SIDE = 16384
PICTURE_PIXELS = 1 << 26
"""A frame, a rendered page or a window."""

SOUND_RATE = 768_000
SOUND_CHANNELS = 64
SOUND_BITS = 32

VOLUME = 800
"""Per cent of the recorded level."""

SLOWEST_RATE = 1 / 16
FASTEST_RATE = 16.0

PLAYLIST_NESTING = 4
"""Lists that lead one to the next, the clip's own included."""
PLAYLISTS = 64
PLAYLIST_BYTES = 4 << 20
"""The lists of one clip, and their length in all."""

REDIRECTS = 5
NETWORK_SECONDS = 10.0
"""How long a server may stay silent."""
NETWORK_TRIES = 6
RETRY_SECONDS = 20.0
"""Requests in a row that bring nothing, and the waits between them taken together."""


def check_picture(width: float, height: float) -> None:
    """Raise LimitError for a picture or window that is too large to hold."""
    if not (width <= PICTURE_SIDE and height <= PICTURE_SIDE and width * height <= PICTURE_PIXELS):
        raise LimitError(
            f"A size of {width:.0f} by {height:.0f} pixels is past the limit of {PICTURE_SIDE} a side "
            f"and {PICTURE_PIXELS} in all."
        )
