"""The transparent widgets that give a reader's pages working media."""

from collections.abc import Callable, Mapping

from .. import Document, HostAction, Rect
from ..scene import SceneOptions, Transform, Viewport
from ._binding import QtCore, QtGui, QtWidgets, Signal, is_alive, is_connected
from ._host import QtHost
from ._native import native_surfaces
from ._painting import is_hidden, items_in, to_rect
from ._widget import SceneWidget

Place = QtCore.QRect | QtCore.QRectF | QtGui.QTransform | Rect | Transform
_Type = QtCore.QEvent.Type
_FEW_CONTROLS, _SETTLE_MILLISECONDS = 100, 150
"""More controls than this follow the page only when it has come to rest."""


class _Overlay(SceneWidget):
    """A transparent widget with a Viewport, as large as the widget that it covers."""

    action = Signal(object)
    """A HostAction that is the reader's to perform, such as a GoTo. Open a link only if it is `by_user`.

    One that comes late, as from a script, is emitted by the first of a document's overlays that is connected.
    """

    def __init__(self, widget: QtWidgets.QWidget, document: Document, options: SceneOptions) -> None:
        if not isinstance(document.host, QtHost) or document.host.detached:
            raise ValueError("Open the document with host=QtHost(widget).")
        viewport = Viewport(document, options)
        super().__init__(viewport, widget, tabbed=not options.media_only)
        self._viewport, self._natives, self._covered = viewport, native_surfaces(document.host), widget
        self._natives.add_view(self, viewport)
        self._placing = False
        self._settling = QtCore.QTimer(self, singleShot=True, interval=_SETTLE_MILLISECONDS)
        self._settling.timeout.connect(self._on_controls)
        viewport.on_action, viewport.on_late_action = self._emit, self._emit
        widget.installEventFilter(self)

    def _emit(self, action: HostAction) -> bool:
        """Returns whether anything was listening."""
        if is_heard := is_alive(self) and is_connected(self, "action"):
            self.action.emit(action)
        return is_heard

    def _pages(self) -> Mapping[int, Rect | Transform]:
        raise NotImplementedError

    def _place(self) -> None:
        if self.geometry() != self._covered.rect():
            self.setGeometry(self._covered.rect())
        self._placing = True
        try:
            self._viewport.place(self._pages(), to_rect(self.rect()), self.devicePixelRatioF())
        finally:
            self._placing = False

    def _on_controls(self) -> None:
        if self._placing and self._controls.count > _FEW_CONTROLS:
            self._settling.start()
        else:
            super()._on_controls()
        self._natives.place()

    def eventFilter(self, watched: QtCore.QObject, event: QtCore.QEvent) -> bool:
        if event.type() == _Type.Resize:
            self._place()
        return False


class MediaOverlay(_Overlay):
    """Covers `page_widget`, which shows one whole page, and follows its size.

    It draws play badges and refusals, plays clips in place, and reports the pointer to the document. Mouse
    events that it has no use for go on to the page widget. With no `options`, the page is taken to be drawn by
    `Document.render_page`, and drawn again on `LayersChanged`.
    """

    def __init__(
        self,
        page_widget: QtWidgets.QWidget,
        document: Document,
        page: int | None = None,
        *,
        options: SceneOptions | None = None,
    ) -> None:
        super().__init__(page_widget, document, options or SceneOptions(patch_layers=False, draw_posters=False))
        self.set_page(page)
        self.show()

    def set_page(self, page: int | None) -> None:
        """Say which page the widget now shows. The reader still tells the document, with `Document.view`."""
        self._page = page
        self._place()

    def _pages(self) -> Mapping[int, Rect | Transform]:
        return {} if self._page is None else {self._page: to_rect(self.rect())}

    def eventFilter(self, watched: QtCore.QObject, event: QtCore.QEvent) -> bool:
        """Spares the page from being painted again under each frame."""
        if isinstance(event, QtGui.QPaintEvent):
            return self.isVisible() and is_hidden(event.rect(), items_in(self._viewport, event.rect()))
        return super().eventFilter(watched, event)


class ViewportOverlay(_Overlay):
    """Covers a `viewport` in which any number of pages scroll, and tells the document which are in view.

    `pages` is asked whenever the window is painted. It gives each page's rectangle in the viewport, or the
    transform from its points, and may leave out those that are out of view. `current` gives the reader's
    current page, which is otherwise the one that takes the most room. With no `options`, it is media-only.
    """

    def __init__(
        self,
        viewport: QtWidgets.QWidget,
        document: Document,
        pages: Callable[[], Mapping[int, Place]],
        *,
        current: Callable[[], int | None] = lambda: None,
        options: SceneOptions | None = None,
    ) -> None:
        super().__init__(viewport, document, options or SceneOptions(media_only=True))
        self._ask_pages, self._ask_current = pages, current
        # Triggers may turn the page, which must not happen in the middle of painting.
        self._reporter = QtCore.QTimer(self, singleShot=True, interval=0)
        self._reporter.timeout.connect(self._report)
        self._place()
        self.show()

    def _pages(self) -> Mapping[int, Rect | Transform]:
        return {page: _plain(place) for page, place in self._ask_pages().items()}

    def _place(self) -> None:
        super()._place()
        self._reporter.start()

    def _report(self) -> None:
        if self.isVisible():
            self._viewport.report(self._ask_current())

    def showEvent(self, event: QtGui.QShowEvent) -> None:
        self.window().installEventFilter(self)

    def moveEvent(self, event: QtGui.QMoveEvent) -> None:
        """A viewport that scrolls its pixels takes its children along."""
        if not self.pos().isNull():
            self._place()

    def eventFilter(self, watched: QtCore.QObject, event: QtCore.QEvent) -> bool:
        if event.type() in (_Type.Resize, _Type.Paint) and watched is self._covered:
            self._place()
        elif event.type() == _Type.UpdateRequest and self.isVisible():
            # The window is about to be painted, and a clip that carries on must be on the new page by then.
            self._place()
            self._report()
        return False


def _plain(place: Place) -> Rect | Transform:
    if isinstance(place, QtGui.QTransform):
        return Transform(place.m11(), place.m12(), place.m21(), place.m22(), place.dx(), place.dy())
    return place if isinstance(place, Rect | Transform) else to_rect(place)
