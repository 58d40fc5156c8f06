"""Top-level windows: floating, full screen, and an annotation's rectangle on its own."""

from .. import Host, Rect, Resize, Session, Surface, WindowKind
from ..scene import SceneOptions, WindowScene
from ._binding import Gtk
from ._layer import SceneLayer
from ._monitors import GdkMonitors
from ._toolkit import toolkit


class MediaWindow(Surface):
    def __init__(self, host: Host, session: Session, owner: Gtk.Window | None) -> None:
        assert session.plan
        self._scene = scene = WindowScene(host, session)
        self._plan = plan = session.plan.window
        monitors, self._margins = GdkMonitors(host), (0, 0, 0, 0)
        self._layout = monitors.layout
        self._index = self._layout.index_of(plan.rect or host.document_window()) or 0
        self._window = window = Gtk.Window(title=session.title, transient_for=owner)
        area = Gtk.DrawingArea()
        toolkit.prepare(window, Gtk.Overlay(child=area), session.stop, scene.translucent)
        self._layer = SceneLayer(scene, area, SceneOptions(), self._place)
        if scene.translucent:
            window.set_name("pdfmedia-translucent")
        if plan.kind is WindowKind.FLOATING:
            window.set_decorated(plan.title_bar)
            window.set_deletable(plan.closable)
            window.set_resizable(plan.resize is not Resize.FIXED)
            toolkit.follow_frame(window, self._allow_for_frame)
        scene.on_size = self._take_geometry
        self._take_geometry()
        if plan.kind is WindowKind.FULLSCREEN:
            toolkit.fill_monitor(window, monitors.all[self._index])
        window.present()

    def _place(self, visible: Rect, ratio: float) -> None:
        self._scene.resize(visible.width, visible.height, ratio)

    def _take_geometry(self) -> None:
        plan, layout, index = self._plan, self._layout, self._index
        rect = self._scene.geometry(layout.rects[index], layout.scales[index], self._margins)
        toolkit.set_geometry(
            self._window,
            layout.logical(rect, index),
            positioned=plan.rect is not None,
            keep_aspect=plan.kind is WindowKind.FLOATING and plan.resize is Resize.KEEP_ASPECT,
        )

    def _allow_for_frame(self, margins: tuple[int, int, int, int]) -> None:
        """The position that the document gives is that of the window with its frame."""
        if margins != self._margins:
            self._margins = margins
            self._take_geometry()

    def close(self) -> None:
        self._layer.close()
        self._window.destroy()
