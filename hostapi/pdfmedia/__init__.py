"""Play the video and sound in PDF documents. Start with `pdfmedia.open`.

Names are imported on first use, so that a reader pays nothing until it opens a document.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pdfmedia_core.errors import PdfMediaError
    from pdfmedia_core.geometry import Fit, Rect
    from pdfmedia_core.model.layers import Configuration, Layer, LayerNode, Usage, UsageApplication
    from pdfmedia_core.model.pages import Annotation, HostAction, Media, MediaKind
    from pdfmedia_core.model.plans import Decision, MediaInfo, Plan, Track, Verdict, Window
    from pdfmedia_core.model.renditions import Resize, WindowKind
    from pdfmedia_core.model.system import Ability, Consent, Monitor, PlayerProfile, System
    from pdfmedia_core.reasons import Reason
    from pdfmedia_core.text import printable

    from . import errors, events, files
    from ._base.clock import Clock, Lane
    from ._base.frames import Frame, Surface
    from ._base.sound import SoundDevice
    from ._document.document import Document, open
    from ._document.host import Host
    from ._document.layers import Layers
    from ._playback.policy import ConsentRequest, Policy
    from ._playback.session import Session, State
    from ._playback.summary import summarise
    from ._playback.system_file import load_system
    from ._plugins.plugins import Plugins
    from ._plugins.registry import PlayerStatus
    from ._workers.launch import freeze_support
    from ._workers.worker import Protection

__all__ = [
    "Ability",
    "Annotation",
    "Clock",
    "Configuration",
    "Consent",
    "ConsentRequest",
    "Decision",
    "Document",
    "Fit",
    "Frame",
    "Host",
    "HostAction",
    "Lane",
    "Layer",
    "LayerNode",
    "Layers",
    "Media",
    "MediaInfo",
    "MediaKind",
    "Monitor",
    "PdfMediaError",
    "Plan",
    "PlayerProfile",
    "PlayerStatus",
    "Plugins",
    "Policy",
    "Protection",
    "Reason",
    "Rect",
    "Resize",
    "Session",
    "SoundDevice",
    "State",
    "Surface",
    "System",
    "Track",
    "Usage",
    "UsageApplication",
    "Verdict",
    "Window",
    "WindowKind",
    "errors",
    "events",
    "files",
    "freeze_support",
    "load_system",
    "open",
    "printable",
    "summarise",
]

_HOMES = {
    "pdfmedia._playback.summary": ("summarise",),
    "pdfmedia._workers.launch": ("freeze_support",),
    "pdfmedia._workers.worker": ("Protection",),
    "pdfmedia._base.clock": (
        "Lane",
        "Clock",
    ),
    "pdfmedia._document.document": ("Document", "open"),
    "pdfmedia._base.frames": ("Frame", "Surface"),
    "pdfmedia._base.sound": ("SoundDevice",),
    "pdfmedia._document.host": ("Host",),
    "pdfmedia._document.layers": ("Layers",),
    "pdfmedia._plugins.plugins": ("Plugins",),
    "pdfmedia._plugins.registry": ("PlayerStatus",),
    "pdfmedia._playback.policy": ("ConsentRequest", "Policy"),
    "pdfmedia._playback.session": ("Session", "State"),
    "pdfmedia._playback.system_file": ("load_system",),
    "pdfmedia_core.errors": ("PdfMediaError",),
    "pdfmedia_core.geometry": ("Fit", "Rect"),
    "pdfmedia_core.model.layers": ("Usage", "UsageApplication", "Configuration", "Layer", "LayerNode"),
    "pdfmedia_core.model.pages": ("Annotation", "HostAction", "Media", "MediaKind"),
    "pdfmedia_core.model.plans": ("Track", "Decision", "MediaInfo", "Plan", "Verdict", "Window"),
    "pdfmedia_core.model.renditions": ("Resize", "WindowKind"),
    "pdfmedia_core.model.system": ("PlayerProfile", "Ability", "Consent", "Monitor", "System"),
    "pdfmedia_core.reasons": ("Reason",),
    "pdfmedia_core.text": ("printable",),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'pdfmedia' has no attribute {name!r}")
        home = next((module for module, names in _HOMES.items() if name in names), None)
        globals()[name] = (
            getattr(importlib.import_module(home), name)
            if home
            else importlib.import_module(f"pdfmedia.{name}")
        )
        return globals()[name]


def __dir__() -> list[str]:
    return list(__all__)
