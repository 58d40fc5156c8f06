"""Play the video and sound in PDF documents. Start with `pdfmedia.open`.

Names are imported on first use, so that a reader pays nothing until it opens a document.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pdfmedia_core.errors import PdfMediaError
    from pdfmedia_core.geometry import Fit, Rect
    from pdfmedia_core.model.layers import Configuration, Layer, LayerNode
    from pdfmedia_core.model.pages import Annotation, HostAction, Media, MediaKind
    from pdfmedia_core.model.plans import Decision, MediaInfo, Plan, Verdict, Window
    from pdfmedia_core.model.renditions import Resize, WindowKind
    from pdfmedia_core.model.system import Ability, Consent, Monitor, System
    from pdfmedia_core.reasons import Reason
    from pdfmedia_core.text import printable

    from . import errors, events, files
    from ._clock import Clock
    from ._document import Document, open
    from ._frames import Frame, Surface
    from ._host import Host
    from ._layers import Layers
    from ._plugins import PlayerStatus, Plugins
    from ._policy import ConsentRequest, Policy
    from ._session import Session, State
    from ._system_file import load_system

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
    "Layer",
    "LayerNode",
    "Layers",
    "Media",
    "MediaInfo",
    "MediaKind",
    "Monitor",
    "PdfMediaError",
    "Plan",
    "PlayerStatus",
    "Plugins",
    "Policy",
    "Reason",
    "Rect",
    "Resize",
    "Session",
    "State",
    "Surface",
    "System",
    "Verdict",
    "Window",
    "WindowKind",
    "errors",
    "events",
    "files",
    "load_system",
    "open",
    "printable",
]

_HOMES = {
    "pdfmedia._clock": ("Clock",),
    "pdfmedia._document": ("Document", "open"),
    "pdfmedia._frames": ("Frame", "Surface"),
    "pdfmedia._host": ("Host",),
    "pdfmedia._layers": ("Layers",),
    "pdfmedia._plugins": ("PlayerStatus", "Plugins"),
    "pdfmedia._policy": ("ConsentRequest", "Policy"),
    "pdfmedia._session": ("Session", "State"),
    "pdfmedia._system_file": ("load_system",),
    "pdfmedia_core.errors": ("PdfMediaError",),
    "pdfmedia_core.geometry": ("Fit", "Rect"),
    "pdfmedia_core.model.layers": ("Configuration", "Layer", "LayerNode"),
    "pdfmedia_core.model.pages": ("Annotation", "HostAction", "Media", "MediaKind"),
    "pdfmedia_core.model.plans": ("Decision", "MediaInfo", "Plan", "Verdict", "Window"),
    "pdfmedia_core.model.renditions": ("Resize", "WindowKind"),
    "pdfmedia_core.model.system": ("Ability", "Consent", "Monitor", "System"),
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
