"""The host for GTK: its main loop, its monitors and its windows."""

import math
import time
from collections.abc import Callable, Sequence

from .. import ConsentRequest, Host, Monitor, Plugins, Rect, Session, Surface, WindowKind
from ._binding import Gdk, GLib, Gtk
from ._monitors import GdkMonitors
from ._toolkit import toolkit
from ._windows import MediaWindow

_POLL_MILLISECONDS = 100


class GtkHost(Host):
    """Make it on the thread of GLib's main loop, once GTK has a display.

    `widget` is the one that shows the document. With none, each annotation plays in a window of its own.
    GTK 4 leaves a floating window's position to the window manager, and cannot hold it to a shape.
    """

    headless = False
    abilities = Host.abilities - toolkit.LACKS

    def __init__(self, widget: Gtk.Widget | None = None, plugins: Plugins | None = None) -> None:
        if Gdk.Display.get_default() is None:
            raise RuntimeError("GTK has no display. Make a GtkHost after Gtk.init, or in an application.")
        super().__init__(plugins)
        self._widget, self.detached = widget, widget is None

    def dispatch(self, call: Callable[[], None]) -> None:
        GLib.idle_add(_call_once, call, priority=GLib.PRIORITY_DEFAULT)

    def run_until(self, done: Callable[[], bool], timeout: float | None = None) -> bool:
        deadline, context = (
            time.monotonic() + (math.inf if timeout is None else timeout),
            GLib.main_context_default(),
        )
        # Python handles signals only when it gets to run.
        heartbeat = GLib.timeout_add(math.ceil(min(_POLL_MILLISECONDS, 1000 * abs(timeout or 1))), lambda: True)
        try:
            context.iteration(False)
            while not done() and time.monotonic() < deadline:
                context.iteration(True)
        finally:
            GLib.source_remove(heartbeat)
        return done()

    def open_surface(self, session: Session, native: bool) -> Surface:
        assert session.plan
        if session.plan.window.kind is not WindowKind.ANNOTATION or self.detached:
            return MediaWindow(self, session, self._window)
        return Surface()

    def ask_consent(self, request: ConsentRequest) -> bool:
        """A modal question, to give as `Policy(ask=...)`."""
        answers: list[int] = []
        dialog = Gtk.MessageDialog(
            title="Allow this document?",
            text=request.question,
            message_type=Gtk.MessageType.QUESTION,
            transient_for=self._window,
            modal=True,
            destroy_with_parent=True,
        )
        dialog.add_button("_Don't allow", Gtk.ResponseType.NO).grab_focus()
        dialog.add_button("_Allow", Gtk.ResponseType.YES)
        dialog.set_default_response(Gtk.ResponseType.NO)
        dialog.connect("response", lambda _, answer: answers.append(answer))
        dialog.present()
        self.run_until(lambda: bool(answers) or not dialog.get_visible())
        dialog.destroy()
        return answers[:1] == [Gtk.ResponseType.YES]

    def monitors(self) -> Sequence[Monitor] | None:
        return GdkMonitors(self).monitors()

    def document_window(self) -> Rect | None:
        return GdkMonitors(self).place_of(self._widget) if self._window else None

    def application_window(self) -> Rect | None:
        return GdkMonitors(self).place_of(self._window) if self._window else None

    @property
    def _window(self) -> Gtk.Window | None:
        """A reader may rebuild its widgets while the document stays open."""
        return None if self._widget is None else self._widget.get_ancestor(Gtk.Window)


def _call_once(call: Callable[[], None]) -> bool:
    call()
    return False
