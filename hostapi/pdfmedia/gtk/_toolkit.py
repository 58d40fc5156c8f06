"""What differs between GTK 3 and GTK 4, under the same names."""

from typing import TYPE_CHECKING

from ._binding import GTK4

__all__ = ["toolkit"]

if TYPE_CHECKING or GTK4:
    from . import _gtk4 as toolkit
else:
    from . import _gtk3 as toolkit
