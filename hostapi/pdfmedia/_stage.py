"""What the sessions of one document share."""

from collections.abc import Callable
from dataclasses import dataclass

from pdfmedia_core.clips import ClipData
from pdfmedia_core.model.renditions import Form
from pdfmedia_core.rules.resolve import Context
from pdfmedia_core.sources.streams import Streams

from ._consent import Consents
from ._host import Host
from ._protocol import FormClip
from .events import Event


@dataclass(frozen=True)
class Stage:
    host: Host
    consents: Consents
    context: Context
    data: ClipData
    streams: Streams
    form: Callable[[Form], FormClip]
    emit: Callable[[Event], None]
    """From any thread, sends an event to the subscribers."""
    name: str
    """The document's file name."""
