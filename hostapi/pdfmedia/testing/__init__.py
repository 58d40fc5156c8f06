"""Testing hosts and plugins with no screen and no waiting. See docs/testing.md.

`pdfmedia.testing.contract` has the suite for players, and needs pytest.
"""

from ._builder import PdfBuilder
from ._card import Sight, card_sound, card_video, read_card
from ._clock import ManualClock
from ._fakes import FakeMonitors, FakePlayer
from ._host import RecordingHost, RecordingSurface
from ._rig import Tone
from ._stalls import StallMeter
from ._studio import Studio

__all__ = [
    "FakeMonitors",
    "FakePlayer",
    "ManualClock",
    "PdfBuilder",
    "RecordingHost",
    "RecordingSurface",
    "Sight",
    "StallMeter",
    "Studio",
    "Tone",
    "card_sound",
    "card_video",
    "read_card",
]
