"""What a document's scenes share: each clip's refusal and poster, and the last picture of one that stays."""

from collections import Counter, deque
from collections.abc import Callable, Sequence
from typing import NamedTuple

from cachetools import LRUCache

from pdfmedia_core.errors import PdfMediaError
from pdfmedia_core.internals import internals
from pdfmedia_core.model.pages import Annotation, Media, MediaKind
from pdfmedia_core.model.renditions import walk
from pdfmedia_core.reasons import Reason
from pdfmedia_core.text import printable

from .._base.frames import Frame
from .._base.log import log
from .._base.signal import Signal
from .._document.document import Document
from .._playback import events
from .._playback.session import Session
from .._playback.snapshot import Snapshot
from .._playback.summary import summarise

_POSTERS_KEPT = 32
_POSTER_SCALE = 2
_GATHER_SECONDS = 0.25
"""Findings wait this long for others, so that a page of many clips is not painted again for each."""

_surveys: dict[Document, "ClipSurvey"] = {}


class _Finding(NamedTuple):
    annotation: Annotation | None
    refusal: str
    poster: Frame | None


class ClipSurvey:
    """What is known of a document's clips at rest, from its first scene to its close.

    It decides on them in the background. Use it on the host's thread.
    """

    def __init__(self, document: Document) -> None:
        self._document, parts = document, internals(document)
        self._refused: dict[Annotation | None, str] = {}
        self._failed: dict[Annotation | None, str] = {}
        self._posters: LRUCache[Annotation | None, Frame] = LRUCache(_POSTERS_KEPT)
        self._scales: dict[object, float] = {}
        self._scenes_of_page = Counter[int]()
        self._to_study: deque[tuple[deque[Media], Snapshot]] = deque()
        self._findings: deque[_Finding] = deque()
        self._studying = parts.context.scheduler.in_background(self._study)
        self._publishing = parts.context.scheduler.on_host(self._publish)
        self.finished: dict[Annotation, Session] = {}
        """The clips that have played to their end, and whose last picture stays while their page is in view."""
        self.changed: Signal[[]] = Signal()
        self.taken_action: events.ActionRequested | None = None
        """The latest late action that a viewport has taken, which is then offered to no other."""
        parts.subscribers.connect(self._on_event)
        parts.context.consents.answered.connect(self._failed.clear)
        parts.closing.connect(self._close)

    @staticmethod
    def of(document: Document) -> "ClipSurvey":
        if document not in _surveys:
            _surveys[document] = ClipSurvey(document)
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
            for known in (self._failed, self.finished):
                for annotation in [each for each in known if each and each.page == page]:
                    del known[annotation]

    def study(self, media: Sequence[Media]) -> Callable[[], None]:
        """The function that comes back drops what is left of the work."""
        waiting = deque(media)
        if waiting:
            self._to_study.append((waiting, internals(self._document).snapshot()))
            self._studying.soon()
        return waiting.clear

    def note_scale(self, scene: object, scale: float | None) -> None:
        """Tell the document how large its pages are shown. None is a scene that has closed."""
        self._scales.pop(scene, None)
        self._scales |= {scene: scale} if scale else {}
        if self._scales:
            internals(self._document).sessions.ahead.set_scale(max(self._scales.values()))

    def _study(self) -> None:
        """In the background."""
        while self._to_study:
            waiting, snapshot = self._to_study.popleft()
            for media in list(waiting):
                if not waiting:
                    break
                self._findings.append(self._find(media, snapshot))
                self._publishing.within(_GATHER_SECONDS)
            self._publishing.soon()

    def _find(self, media: Media, snapshot: Snapshot) -> _Finding:
        refusal, poster, rules = "", None, internals(self._document).context.rules
        try:
            decision = snapshot.decide(internals(media).rendition, rules, every_plan=False)
            refusal = "" if decision.viable else _refusal(media, decision.reasons)
            # Every other poster is an appearance, which is drawn with the page.
            if media.kind is MediaKind.MOVIE and media.annotation not in self._posters:
                poster = self._document.poster(media, _POSTER_SCALE)
        except PdfMediaError as error:
            log.debug("A clip could not be studied: %s", error)
        return _Finding(media.annotation, refusal, poster)

    def _publish(self) -> None:
        is_news = False
        while self._findings:
            annotation, refusal, poster = self._findings.popleft()
            is_news = is_news or poster is not None or refusal != self._refused.get(annotation, "")
            self._refused[annotation] = refusal
            if poster:
                self._posters[annotation] = poster
        if is_news:
            self.changed.emit()

    def _on_event(self, event: events.Event) -> None:
        if not isinstance(event, events.Started | events.Ended | events.Failed):
            return
        session = event.session
        if annotation := session.media.annotation:
            self.finished.pop(annotation, None)
            if isinstance(event, events.Failed):
                self._failed[annotation] = _refusal(session.media, event.reasons)
            elif isinstance(event, events.Started):
                self._failed.pop(annotation, None)
            elif event.cause == "finished" and self._scenes_of_page[annotation.page] and _stays(session):
                self.finished[annotation] = session
        self.changed.emit()

    def _close(self) -> None:
        _surveys.pop(self._document, None)
        self.finished.clear()


def _stays(session: Session) -> bool:
    leaves = walk(internals(session.media).rendition, most=16)
    return session.picture is not None and any(leaf.play.keeps_last_picture for leaf in leaves)


def _refusal(media: Media, reasons: tuple[Reason, ...]) -> str:
    return "\n\n".join(
        filter(None, ("This cannot play. " + summarise(reasons), printable(media.alternate_text, 300)))
    )
