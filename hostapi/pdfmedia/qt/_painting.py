"""A scene's items, on a QPainter."""

from collections.abc import Iterable

from .. import Frame, Rect
from ..scene import Fill, Item, Picture, Region, Text, View
from ._binding import QtCore, QtGui, QtWidgets

_Align, _Mode = QtCore.Qt.AlignmentFlag, QtGui.QPainter.CompositionMode
_ALIGNMENTS = {
    "centre": _Align.AlignCenter,
    "bottom": _Align.AlignHCenter | _Align.AlignBottom,
    "left": _Align.AlignLeft | _Align.AlignVCenter,
}
_PADDING = (6, 3)
_HAIR = 1e-6


def to_qimage(frame: Frame) -> QtGui.QImage:
    """A copy of a frame, such as a rendered page or a poster."""
    image = _borrowed(frame, QtGui.QImage.Format.Format_ARGB32)
    # Qt expects the unused byte to be 255, and sets it in this conversion.
    return image.convertToFormat(QtGui.QImage.Format.Format_RGB32) if frame.opaque else image.copy()


def to_rect(rect: QtCore.QRect | QtCore.QRectF) -> Rect:
    return Rect(rect.x(), rect.y(), rect.width(), rect.height())


def items_in(view: View, area: QtCore.QRect) -> list[Item]:
    """What the view paints in this area. The items elsewhere cost nothing."""
    return [item for group in view.groups() for item in group.within(to_rect(area))]


def paint(painter: QtGui.QPainter, items: Iterable[Item]) -> None:
    hints = QtGui.QPainter.RenderHint
    painter.setRenderHints(hints.Antialiasing | hints.SmoothPixmapTransform)
    for item in items:
        if isinstance(item, Region):
            region = QtGui.QRegion()
            for rect in item.rects:
                region = region.united(QtCore.QRectF(*rect).toAlignedRect())
            painter.setClipRegion(region)
        else:
            painter.save()
            if isinstance(item, Fill):
                _fill(painter, item)
            else:
                painter.setTransform(QtGui.QTransform(*item.transform), True)
                _picture(painter, item) if isinstance(item, Picture) else _text(painter, item)
            painter.restore()


def is_hidden(area: QtCore.QRect, items: Iterable[Item]) -> bool:
    """Whether one opaque picture covers all of it."""
    return any(
        isinstance(item, Picture)
        and item.frame.opaque
        and not (item.transform.b or item.transform.c)
        and QtCore.QRectF(*item.bounds).adjusted(-_HAIR, -_HAIR, _HAIR, _HAIR).contains(QtCore.QRectF(area))
        for item in items
    )


def _borrowed(frame: Frame, layout: QtGui.QImage.Format) -> QtGui.QImage:
    """Shares the frame's data, so the frame must outlive it."""
    return QtGui.QImage(frame.data, frame.width, frame.height, frame.stride, layout)


def _picture(painter: QtGui.QPainter, item: Picture) -> None:
    frame, source, device = item.frame, QtCore.QRectF(*item.source), painter.deviceTransform()
    unscaled = abs(device.m11() - 1) * frame.width + abs(device.m22() - 1) * frame.height < 0.01
    if not frame.opaque:
        painter.drawImage(source, _borrowed(frame, QtGui.QImage.Format.Format_ARGB32), source)
    elif unscaled and not device.isRotating() and _has_raster_operations(painter):
        # Video takes this way: one copy, whose alpha bytes are then set where they lie.
        painter.setRenderHints(painter.renderHints(), False)
        source = QtCore.QRectF(source.toRect())
        painter.drawImage(source, _borrowed(frame, QtGui.QImage.Format.Format_RGB32), source)
        if not _alpha_is_harmless(painter, frame):
            painter.setCompositionMode(_Mode.RasterOp_SourceOrDestination)
            painter.fillRect(source, QtGui.QColor("black"))
    else:
        painter.drawImage(source, to_qimage(frame), source)


def _alpha_is_harmless(painter: QtGui.QPainter, frame: Frame) -> bool:
    """An X11 window ignores alpha unless it is translucent. Only a grab could see it, so a sample will do."""
    widget = painter.device()
    return (
        isinstance(widget, QtWidgets.QWidget)
        and QtGui.QGuiApplication.platformName() == "xcb"
        and not widget.window().testAttribute(QtCore.Qt.WidgetAttribute.WA_TranslucentBackground)
        and min(memoryview(frame.data).cast("B")[3 : frame.stride * frame.height : frame.stride * 151]) == 255
    )


def _has_raster_operations(painter: QtGui.QPainter) -> bool:
    return painter.paintEngine().hasFeature(QtGui.QPaintEngine.PaintEngineFeature.RasterOpModes)


def _fill(painter: QtGui.QPainter, item: Fill) -> None:
    path = QtGui.QPainterPath()
    path.setFillRule(QtCore.Qt.FillRule.WindingFill)
    for polygon in item.polygons:
        path.addPolygon(QtGui.QPolygonF([QtCore.QPointF(*point) for point in polygon]))
        path.closeSubpath()
    painter.fillPath(path, QtGui.QColor.fromRgbF(*item.colour))


def _text(painter: QtGui.QPainter, item: Text) -> None:
    font, room = painter.font(), QtCore.QRectF(*item.rect)
    font.setPixelSize(max(round(item.size), 1))
    painter.setFont(font)
    painter.setClipRect(room, QtCore.Qt.ClipOperation.IntersectClip)
    layout = QtGui.QTextOption(_ALIGNMENTS[item.align])
    layout.setWrapMode(QtGui.QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
    if item.backing:
        across, down = _PADDING
        room = room.adjusted(across, down, -across, -down)
        lines = painter.boundingRect(room, item.text, layout)
        painter.fillRect(lines.adjusted(-across, -down, across, down), QtGui.QColor.fromRgbF(*item.backing))
    painter.setPen(QtGui.QColor.fromRgbF(*item.colour))
    painter.drawText(room, item.text, layout)
