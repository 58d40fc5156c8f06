"""What a document's scenes share: each clip's refusal and poster, found in the background."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial

from pdfmedia_core.errors import PdfMediaError
from pdfmedia_core.internals import internals
from pdfmedia_core.model.pages import Annotation, Media, MediaKind
from pdfmedia_core.reasons import Reason
from pdfmedia_core.text import printable

from .._base.clock import Lane
from .._base.frames import Frame
from .._base.log import log
from .._document.document import Document
from .._playback import events
from .._playback.snapshot import Snapshot
from .._playback.summary import summarise

_POSTERS_KEPT = 32
_POSTER_SCALE = 2

_surveys: dict[Document, "Survey"] = {}


class Survey:
    """Lives on the host's thread, from a document's first scene to its close."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._lane: Lane | None = None
        self._refused: dict[Annotation | None, str] = {}
        self._failed: dict[Annotation | None, str] = {}
        self._posters: dict[Annotation | None, Frame] = {}
        self._scales: dict[object, float] = {}
        self._scenes_of_page = Counter[int]()
        self.watchers: list[Callable[[], None]] = []
        document.subscribe(self._on_event)
        internals(document).closing.connect(self._close)

    @staticmethod
    def of(document: Document) -> "Survey":
        if document not in _surveys:
            _surveys[document] = Survey(document)
        return _surveys[document]

    def refusal(self, annotation: Annotation) -> str:
        return self._failed.get(annotation) or self._refused.get(annotation, "")

    def poster(self, annotation: Annotation) -> Frame | None:
        return self._posters.get(annotation)

    def enter(self, page: int) -> None:
        self._scenes_of_page[page] += 1

    def leave(self, page: int) -> None:
        """A failure may pass, as when the user said no, so a page that comes back offers its clips again."""
        self._scenes_of_page[page] -= 1
        if not self._scenes_of_page[page]:
            self._failed = {each: text for each, text in self._failed.items() if each and each.page != page}

    def study(self, media: Sequence[Media]) -> Callable[[], None]:
        """The function that comes back drops the work, if it has not begun."""
        if not media:
            return lambda: None
        self._lane = self._lane or self._document.host.clock.lane()
        return self._lane.post(partial(self._study, media, internals(self._document).snapshot()))

    def note_scale(self, scene: object, scale: float | None) -> None:
        """Tell the document how large its pages are shown. None is a scene that has closed."""
        self._scales.pop(scene, None)
        self._scales |= {scene: scale} if scale else {}
        if self._scales:
            internals(self._document).sessions.ahead.set_scale(max(self._scales.values()))

    def _study(self, media: Sequence[Media], snapshot: Snapshot) -> None:
        document, rules = self._document, internals(self._document).context.rules
        for each in media:
            refusal, poster = "", self._posters.get(each.annotation)
            try:
                decision = snapshot.decide(internals(each).rendition, rules, every_plan=False)
                refusal = "" if decision.viable else _refusal(each, decision.reasons)
                # Every other poster is an appearance, which is drawn with the page.
                if each.kind is MediaKind.MOVIE and poster is None:
                    poster = document.poster(each, _POSTER_SCALE)
            except PdfMediaError as error:
                log.debug("A clip could not be studied: %s", error)
            document.host.dispatch(partial(self._found, each.annotation, refusal, poster))

    def _found(self, annotation: Annotation | None, refusal: str, poster: Frame | None) -> None:
        self._refused[annotation] = refusal
        if poster:
            self._posters.pop(annotation, None)
            self._posters = dict([*self._posters.items(), (annotation, poster)][-_POSTERS_KEPT:])
        self._tell()

    def _on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Failed):
            self._failed[event.session.media.annotation] = _refusal(event.session.media, event.reasons)
        elif isinstance(event, events.Started):
            self._failed.pop(event.session.media.annotation, None)
        if isinstance(event, events.Started | events.Ended | events.Failed):
            self._tell()

    def _tell(self) -> None:
        for watcher in list(self.watchers):
            watcher()

    def _close(self) -> None:
        _surveys.pop(self._document, None)
        if self._lane:
            self._lane.close()


def _refusal(media: Media, reasons: tuple[Reason, ...]) -> str:
    return "\n\n".join(
        filter(None, ("This cannot play. " + summarise(reasons), printable(media.alternate_text, 300)))
    )
