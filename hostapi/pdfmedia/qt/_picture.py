"""Between our frames and rectangles and Qt's."""

from PySide6.QtCore import QRect
from PySide6.QtGui import QImage

from pdfmedia_core.geometry import Rect

from .._base.frames import Frame


def borrowed_image(frame: Frame) -> QImage:
    """Shares the frame's data, so the frame must outlive it."""
    layout = QImage.Format.Format_RGB32 if frame.opaque else QImage.Format.Format_ARGB32
    return QImage(frame.data, frame.width, frame.height, frame.stride, layout)


def to_rect(rect: QRect) -> Rect:
    return Rect(rect.x(), rect.y(), rect.width(), rect.height())


def to_qimage(frame: Frame) -> QImage:
    """A copy of a frame, such as a rendered page or a poster."""
    return borrowed_image(frame).copy()
