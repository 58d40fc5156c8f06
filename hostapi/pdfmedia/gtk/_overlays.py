"""The transparent widgets that give a reader's pages working media."""

from collections.abc import Callable, Mapping
from typing import ClassVar, TypeAlias

from .. import Document, HostAction, Rect
from ..scene import SceneOptions, Transform, Viewport
from ._binding import Gdk, GLib, GObject, Gtk, cairo
from ._host import GtkHost
from ._layer import SceneLayer
from ._rects import from_gdk
from ._toolkit import toolkit

Place: TypeAlias = Gdk.Rectangle | cairo.Matrix | Rect | Transform


class _Overlay(SceneLayer):
    """A transparent widget with a Viewport, laid over the widget that it covers."""

    __gsignals__: ClassVar = {"action": (GObject.SignalFlags.RUN_LAST, None, (object,))}

    def __init__(self, widget: Gtk.Widget, document: Document, options: SceneOptions) -> None:
        if not isinstance(document.host, GtkHost) or document.host.detached:
            raise ValueError("Open the document with host=GtkHost(widget).")
        self._viewport = viewport = Viewport(document, options)
        super().__init__(viewport, widget, options, self._place_pages)
        viewport.on_action, viewport.on_late_action = self._emit, self._emit

    def _emit(self, action: HostAction) -> bool:
        """Returns whether anything was listening."""
        is_heard = GObject.signal_has_handler_pending(
            self, GObject.signal_lookup("action", type(self)), 0, False
        )
        self.emit("action", action)
        return bool(is_heard)

    def _pages(self) -> Mapping[int, Rect | Transform]:
        raise NotImplementedError

    def _place_pages(self, visible: Rect, ratio: float) -> None:
        self._viewport.place(self._pages() if visible.width and visible.height else {}, visible, ratio)


class MediaOverlay(_Overlay):
    """Covers `page_widget`, which shows one whole page and is the child of a `Gtk.Overlay`.

    It draws play badges and refusals, plays clips in place, and reports the pointer to the document. Input that
    it has no use for stays the page widget's. The signal `action` gives each HostAction that is the reader's to
    perform: open a link only if it is `by_user`. One that comes late, as from a script, is emitted by the first
    of a document's overlays that is connected. With no `options`, the page is taken to be drawn by
    `Document.render_page`, and drawn again on `LayersChanged`.
    """

    def __init__(
        self,
        page_widget: Gtk.Widget,
        document: Document,
        page: int | None = None,
        *,
        options: SceneOptions | None = None,
    ) -> None:
        super().__init__(page_widget, document, options or SceneOptions(patch_layers=False, draw_posters=False))
        self.set_page(page)

    def set_page(self, page: int | None) -> None:
        """Say which page the widget now shows. The reader still tells the document, with `Document.view`."""
        self._page = page
        if self.get_mapped():
            self._place()

    def _pages(self) -> Mapping[int, Rect | Transform]:
        return {} if self._page is None else {self._page: toolkit.bounds(self._widget, self._widget)}


class ViewportOverlay(_Overlay):
    """Covers a `widget` that shows any number of pages, and tells the document which are in view.

    The widget is the child of a `Gtk.Overlay`, which may lie in a `Gtk.ScrolledWindow`. `pages` is asked before
    each frame. It gives each page's rectangle in the widget, or the matrix from its points, and may leave out
    those that are out of view. `current` gives the reader's current page, which is otherwise the one that takes
    the most room. With no `options`, it is media-only. Input and the signal `action` are as for MediaOverlay.
    """

    def __init__(
        self,
        widget: Gtk.Widget,
        document: Document,
        pages: Callable[[], Mapping[int, Place]],
        *,
        current: Callable[[], int | None] = lambda: None,
        options: SceneOptions | None = None,
    ) -> None:
        super().__init__(widget, document, options or SceneOptions(media_only=True))
        self._ask_pages, self._ask_current = pages, current

    def _pages(self) -> Mapping[int, Rect | Transform]:
        # Triggers may turn the page, which must not happen in the middle of a frame.
        GLib.idle_add(self._report, priority=GLib.PRIORITY_DEFAULT)
        return {page: _plain(place) for page, place in self._ask_pages().items()}

    def _report(self) -> None:
        if self.get_mapped():
            self._viewport.report(self._ask_current())


def _plain(place: Place) -> Rect | Transform:
    if isinstance(place, cairo.Matrix):
        return Transform(*place)
    return place if isinstance(place, Rect | Transform) else from_gdk(place)
