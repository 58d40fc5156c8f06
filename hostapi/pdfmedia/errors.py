"""Every exception that pdfmedia raises on purpose. All derive from PdfMediaError."""

from pdfmedia_core.errors import (
    DocumentError,
    ExtractionError,
    LayerError,
    LimitError,
    PasswordError,
    PdfMediaError,
    PlayerError,
    SourceError,
    SystemFileError,
    UnavailableError,
)

__all__ = [
    "DocumentError",
    "ExtractionError",
    "LayerError",
    "LimitError",
    "PasswordError",
    "PdfMediaError",
    "PlayerError",
    "SourceError",
    "SystemFileError",
    "UnavailableError",
]
