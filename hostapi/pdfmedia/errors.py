"""Every exception that pdfmedia raises on purpose. All derive from PdfMediaError."""

from pdfmedia_core.errors import (
    DocumentError,
    ExtractionError,
    FileChangedError,
    HostError,
    LayerError,
    LimitError,
    PasswordError,
    PdfMediaError,
    PlayerError,
    SourceError,
    SystemFileError,
    UnavailableError,
)

from ._workers.wire import WorkerError

__all__ = [
    "DocumentError",
    "ExtractionError",
    "FileChangedError",
    "HostError",
    "LayerError",
    "LimitError",
    "PasswordError",
    "PdfMediaError",
    "PlayerError",
    "SourceError",
    "SystemFileError",
    "UnavailableError",
    "WorkerError",
]
