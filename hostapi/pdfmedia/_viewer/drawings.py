"""The pictures of the page in view and of its neighbours, drawn off the GUI thread."""

from collections.abc import Callable, Mapping
from concurrent.futures import Future
from dataclasses import dataclass
from functools import partial

from PySide6.QtGui import QImage

from .. import Document, Frame, events
from ..qt import to_qimage


@dataclass
class Drawing:
    """A page's picture, or the reason why it has none."""

    scale: float
    image: QImage | None
    problem: str = ""
    outdated: bool = False
    """Layers or annotations have changed since. The scene patches the page in view, so that one can stay."""


class Drawings:
    """One view's drawings. `ready` is called on the host's thread whenever the wanted page has a new one."""

    def __init__(self, document: Document, ready: Callable[[], None]) -> None:
        self._document, self._ready = document, ready
        self._scales: Mapping[int, float] = {}
        self._done: dict[int, Drawing] = {}
        self._running: dict[int, tuple[Drawing, Future[Frame]]] = {}
        self._unsubscribe = document.subscribe(self._on_event)

    def close(self) -> None:
        self._unsubscribe()
        self.want({})

    def get(self, page: int) -> Drawing | None:
        """The page's drawing, which may still be at another scale."""
        return self._done.get(page)

    def want(self, scales: Mapping[int, float]) -> None:
        """The first page is wanted now, and the others are drawn after it. All else is dropped."""
        self._scales = scales
        self._done = {page: drawing for page, drawing in self._done.items() if page in scales}
        for page, (drawing, future) in list(self._running.items()):
            if scales.get(page) != drawing.scale:
                del self._running[page]
                future.cancel()
        self._start_next(afresh=True)

    def _start_next(self, *, afresh: bool = False) -> None:
        for index, (page, scale) in enumerate(self._scales.items()):
            done = self._done.get(page)
            if page in self._running:
                return
            if done is None or done.scale != scale or (done.outdated and afresh and not index):
                drawing, future = (
                    Drawing(scale, None),
                    self._document.start_render(page, scale, ahead=index > 0),
                )
                self._running[page] = drawing, future
                finish = partial(self._finish, page, drawing, future)
                future.add_done_callback(partial(_dispatch, self._document, finish))
                return

    def _finish(self, page: int, drawing: Drawing, future: Future[Frame]) -> None:
        if future.cancelled() or self._running.get(page, (None, None))[1] is not future:
            return
        del self._running[page]
        if error := future.exception():
            drawing.problem = str(error)
        else:
            drawing.image = to_qimage(future.result())
        self._done[page] = drawing
        if page == next(iter(self._scales)):
            self._ready()
        self._start_next()

    def _on_event(self, event: events.Event) -> None:
        if isinstance(event, events.LayersChanged | events.AnnotationsChanged):
            for drawing in (*self._done.values(), *(each for each, _ in self._running.values())):
                drawing.outdated = True


def _dispatch(document: Document, call: Callable[[], None], future: Future[Frame]) -> None:
    document.host.dispatch(call)
