"""File specifications (ISO 32000 7.11). `Document.files`, `open_file` and `extract` are the ways in."""

from pdfmedia_core.files.extract import Extracted
from pdfmedia_core.files.listing import FileEntry, FileUse
from pdfmedia_core.files.locate import Location
from pdfmedia_core.files.media import stream_of
from pdfmedia_core.files.strings import SpecPath
from pdfmedia_core.model.files import CollectionValue, EmbeddedFile, EmbeddedTarget, FileSpec, MacInfo

__all__ = [
    "CollectionValue",
    "EmbeddedFile",
    "EmbeddedTarget",
    "Extracted",
    "FileEntry",
    "FileSpec",
    "FileUse",
    "Location",
    "MacInfo",
    "SpecPath",
    "stream_of",
]
