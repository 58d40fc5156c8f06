"""The few symbols that we draw, so that no icon theme or font is needed."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPainterPath, QPixmap, QPolygonF

# Polygons in a square of 24 units.
_SPEAKER: list[tuple[float, float]] = [(3, 9), (7, 9), (12, 5), (12, 19), (7, 15), (3, 15)]
_SHAPES: dict[str, list[list[tuple[float, float]]]] = {
    "play": [[(8, 5), (19, 12), (8, 19)]],
    "pause": [[(6, 5), (10, 5), (10, 19), (6, 19)], [(14, 5), (18, 5), (18, 19), (14, 19)]],
    "stop": [[(6, 6), (18, 6), (18, 18), (6, 18)]],
    "sound": [_SPEAKER, [(15, 9), (17, 9), (17, 15), (15, 15)], [(19, 6), (21, 6), (21, 18), (19, 18)]],
    "mute": [_SPEAKER, [(15, 11), (22, 11), (22, 13), (15, 13)]],
    "previous": [[(15, 4), (17, 6), (11, 12), (17, 18), (15, 20), (7, 12)]],
    "next": [[(9, 4), (7, 6), (13, 12), (7, 18), (9, 20), (17, 12)]],
    "minus": [[(5, 11), (19, 11), (19, 13.4), (5, 13.4)]],
    "plus": [[(5, 11), (19, 11), (19, 13.4), (5, 13.4)], [(10.8, 5), (13.2, 5), (13.2, 19), (10.8, 19)]],
    "refused": [[(10.5, 4), (13.5, 4), (13, 15), (11, 15)], [(10.5, 17), (13.5, 17), (13.5, 20), (10.5, 20)]],
}  # fmt: skip


def draw_symbol(painter: QPainter, name: str, box: QRectF, colour: QColor) -> None:
    path, unit = QPainterPath(), box.width() / 24
    path.setFillRule(Qt.FillRule.WindingFill)
    for polygon in _SHAPES[name]:
        path.addPolygon(QPolygonF([box.topLeft() + QPointF(x, y) * unit for x, y in polygon]))
        path.closeSubpath()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.fillPath(path, colour)


def icon(name: str, colour: QColor | None = None) -> QIcon:
    pixmap = QPixmap(72, 72)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        draw_symbol(painter, name, QRectF(pixmap.rect()), colour or QColor("white"))
    return QIcon(pixmap)
