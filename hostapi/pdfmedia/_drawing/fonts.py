"""Having PDFium look in the user's own folders for the fonts that a document does not embed."""

import ctypes
import os

from pypdfium2 import raw

from .._workers import launch
from .._workers.readable import user_fonts

_USUAL = (
    "/usr/share/fonts",
    "/usr/share/X11/fonts/Type1",
    "/usr/share/X11/fonts/TTF",
    "/usr/local/share/fonts",
)
"""Where PDFium looks on Linux unless it is given a list."""

_kept: list[object] = []
"""PDFium goes on reading the list."""


def use_the_users_fonts() -> None:
    """PDFium takes the list only as it starts. In the host, which may be drawing with it, it is left alone."""
    if launch.is_worker() and (own := user_fonts()):
        folders = (ctypes.c_char_p * (len(_USUAL) + len(own) + 1))(*map(os.fsencode, (*_USUAL, *own)))
        _kept.append(folders)
        paths = ctypes.cast(folders, ctypes.POINTER(ctypes.POINTER(ctypes.c_char)))
        raw.FPDF_DestroyLibrary()
        raw.FPDF_InitLibraryWithConfig(raw.FPDF_LIBRARY_CONFIG(version=2, m_pUserFontPaths=paths))
