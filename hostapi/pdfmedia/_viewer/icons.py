"""The tool bar's symbols, drawn here so that no icon theme is needed."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPen, QPixmap

_SIDE, _UNIT = 72, 3
_STROKES = {
    "previous": [[(15, 5), (8, 12), (15, 19)]],
    "next": [[(9, 5), (16, 12), (9, 19)]],
    "minus": [[(6, 12), (18, 12)]],
    "plus": [[(6, 12), (18, 12)], [(12, 6), (12, 18)]],
}


def icon(name: str, colour: QColor) -> QIcon:
    pixmap = QPixmap(_SIDE, _SIDE)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(colour, 2.4 * _UNIT))
        for stroke in _STROKES[name]:
            painter.drawPolyline([QPointF(x, y) * _UNIT for x, y in stroke])
    return QIcon(pixmap)
