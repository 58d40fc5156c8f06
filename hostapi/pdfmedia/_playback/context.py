"""What the sessions of one document share."""

from collections.abc import Callable
from dataclasses import dataclass, field

from pdfmedia_core.clips import ClipData
from pdfmedia_core.model.renditions import Form
from pdfmedia_core.rules.resolve import Context
from pdfmedia_core.sources.streams import Streams

from .._base.scheduler import Scheduler
from .._mixer.mixer import Mixer
from .._mixer.volume import DocumentVolume
from .._plugins.isolated.pool import PlayerWorkers
from .._plugins.protocol import FormClip
from .._workers.supervisor import IdleRule
from .consents import Consents
from .events import Event
from .host_protocol import SessionHost
from .policy import Policy


@dataclass(frozen=True)
class SessionContext:
    """What all of a document's sessions share."""

    host: SessionHost
    policy: Policy
    consents: Consents
    rules: Context
    data: ClipData
    streams: Streams
    form: Callable[[Form], FormClip]
    emit: Callable[[Event], None]
    """From any thread, sends an event to the subscribers."""
    name: str
    """The document's file name."""
    scheduler: Scheduler
    idle_rule: IdleRule
    mixer: Mixer
    """The host's, which its other documents share."""
    workers: PlayerWorkers = field(default_factory=PlayerWorkers)
    volume: DocumentVolume = field(default_factory=DocumentVolume)
