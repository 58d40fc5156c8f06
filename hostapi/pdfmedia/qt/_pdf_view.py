"""An overlay for QPdfView, which does not tell where it puts its pages."""

import bisect
import itertools
from typing import Any

from .. import Document, HostAction, Rect
from ..scene import SceneOptions
from ._binding import QtCore, QtGui
from ._overlays import ViewportOverlay


class PdfViewOverlay(ViewportOverlay):
    """A ViewportOverlay for a `QPdfView` that shows the same file, in any of its page modes and zoom modes.

    With no `options` it takes ordinary links too, since QPdfView follows only some kinds.
    """

    def __init__(self, view: Any, document: Document, *, options: SceneOptions | None = None) -> None:
        self._layout = layout = _Layout(view)
        self._pdf_view = view
        super().__init__(
            view.viewport(), document, layout.in_view, current=layout.current, options=options or SceneOptions()
        )

    def follow(self, action: HostAction) -> None:
        """Go to the page and point that an action leads to, if any. Connect the signal `action` to it."""
        view = self._pdf_view
        if action.page is not None:
            x, y = action.point or (0, 0)
            view.pageNavigator().jump(action.page - 1, QtCore.QPointF(x, y))
            if place := self._layout.places().get(action.page):
                scale = place.height / view.document().pagePointSize(action.page - 1).height()
                view.horizontalScrollBar().setValue(round(place.x + x * scale - view.documentMargins().left()))
                view.verticalScrollBar().setValue(round(place.y + y * scale - view.documentMargins().top()))


class _Layout:
    """Works out each page's place from the view's properties, with the rounding that the view uses."""

    def __init__(self, view: Any) -> None:
        self._view = view
        self._pixels_a_point = QtGui.QGuiApplication.primaryScreen().logicalDotsPerInch() / 72
        self._settings: object = None
        self._places: dict[int, Rect] = {}
        self._ordered: list[tuple[int, Rect]] = []

    def in_view(self) -> dict[int, Rect]:
        """In the viewport. While nothing but the scroll bars changes, the number of pages costs nothing."""
        self.places()
        x, y = self._view.horizontalScrollBar().value(), self._view.verticalScrollBar().value()
        first = bisect.bisect(self._ordered, y, key=lambda each: each[1].bottom)
        end = bisect.bisect_left(self._ordered, y + self._view.viewport().height(), key=lambda each: each[1].y)
        return {page: rect._replace(x=rect.x - x, y=rect.y - y) for page, rect in self._ordered[first:end]}

    def current(self) -> int | None:
        """Whenever the gap between two pages passes by, the view names its first page."""
        page: int = self._view.pageNavigator().currentPage() + 1
        return page if page in self.in_view() else None

    def places(self) -> dict[int, Rect]:
        """In the whole area that scrolls."""
        view, document = self._view, self._view.document()
        indices = range(document.pageCount() if document else 0)
        if view.pageMode() == view.PageMode.SinglePage:
            indices = indices[view.pageNavigator().currentPage() :][:1]
        settings = (
            *(document, indices, indices and document.pagePointSize(indices[0]), view.viewport().size()),
            *(view.zoomMode(), view.zoomFactor(), view.documentMargins(), view.pageSpacing()),
        )
        if settings != self._settings:
            self._settings, self._ordered = settings, self._arrange(indices)
            self._places = dict(self._ordered)
        return self._places

    def _arrange(self, indices: range) -> list[tuple[int, Rect]]:
        view, margins = self._view, self._view.documentMargins()
        sizes = [self._size(view.document().pagePointSize(index)) for index in indices]
        widest = max((size.width() for size in sizes), default=0) + margins.left() + margins.right()
        width = max(widest, view.viewport().width())
        tops = itertools.accumulate(
            (size.height() + view.pageSpacing() for size in sizes), initial=margins.top()
        )
        return [
            (index + 1, Rect((width - size.width()) // 2, top, size.width(), size.height()))
            for index, size, top in zip(indices, sizes, tops, strict=False)
        ]

    def _size(self, points: QtCore.QSizeF) -> QtCore.QSize:
        view, margins, natural = self._view, self._view.documentMargins(), points * self._pixels_a_point
        if view.zoomMode() == view.ZoomMode.Custom:
            return (natural * float(view.zoomFactor())).toSize()
        size, width = natural.toSize(), int(view.viewport().width() - margins.left() - margins.right())
        if view.zoomMode() == view.ZoomMode.FitToWidth:
            return size * (width / max(size.width(), 1))
        height = view.viewport().height() - view.pageSpacing()
        return size.scaled(width, height, QtCore.Qt.AspectRatioMode.KeepAspectRatio)
