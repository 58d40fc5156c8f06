"""All that a plugin needs. The bundled plugins import nothing else of pdfmedia. See docs/plugins.md."""

from pdfmedia_core.content_types import FORM as FORM_XOBJECT
from pdfmedia_core.cures import extra_cure, system_cure
from pdfmedia_core.errors import PdfMediaError, PlayerError, SourceError, UnavailableError
from pdfmedia_core.geometry import Fit, Rect
from pdfmedia_core.limits import check_picture
from pdfmedia_core.model.files import FileSpec
from pdfmedia_core.model.plans import MediaInfo, Preferences, Track, TrackKind, Window
from pdfmedia_core.model.renditions import ANIMATION, WindowKind
from pdfmedia_core.model.system import Ability, Monitor
from pdfmedia_core.monitor_layout import MonitorLayout
from pdfmedia_core.sources.base import Source
from pdfmedia_core.timeline import Schedule

from ._base.frames import Frame, Surface
from ._base.sound import SoundOutput
from ._plugins.helpers.formats import AUDIO_TYPES, FFMPEG_DEMUXERS, VIDEO_TYPES, sniff
from ._plugins.helpers.process import ChildProcess
from ._plugins.helpers.samples import Samples
from ._plugins.helpers.server import LoopbackServer
from ._plugins.hooks import hookimpl
from ._plugins.protocol import (
    BASIC_ABILITIES,
    AnimationClip,
    FormClip,
    Output,
    Playback,
    Player,
    Reporter,
    Request,
)
from ._workers.grants import Grants
from ._workers.wire import WorkerError
from ._workers.worker import Protection, Worker

__all__ = [
    "ANIMATION",
    "AUDIO_TYPES",
    "BASIC_ABILITIES",
    "FFMPEG_DEMUXERS",
    "FORM_XOBJECT",
    "VIDEO_TYPES",
    "Ability",
    "AnimationClip",
    "ChildProcess",
    "FileSpec",
    "Fit",
    "FormClip",
    "Frame",
    "Grants",
    "LoopbackServer",
    "MediaInfo",
    "Monitor",
    "MonitorLayout",
    "Output",
    "PdfMediaError",
    "Playback",
    "Player",
    "PlayerError",
    "Preferences",
    "Protection",
    "Rect",
    "Reporter",
    "Request",
    "Samples",
    "Schedule",
    "SoundOutput",
    "Source",
    "SourceError",
    "Surface",
    "Track",
    "TrackKind",
    "UnavailableError",
    "Window",
    "WindowKind",
    "Worker",
    "WorkerError",
    "check_picture",
    "extra_cure",
    "hookimpl",
    "sniff",
    "system_cure",
]
