"""Getting the clips of the current page and its neighbours ready, in the background."""

import contextlib
import itertools
import math
import threading
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field

from pdfmedia_core.errors import PdfMediaError
from pdfmedia_core.internals import internals
from pdfmedia_core.model.pages import Media, Play, Trigger
from pdfmedia_core.model.plans import Plan
from pdfmedia_core.model.renditions import WindowKind
from pdfmedia_core.read.document import DocumentReader
from pdfmedia_core.rules.resolve import decide

from .._base.log import log
from .._playback.context import SessionContext
from .._playback.preparation import Preparation
from .._playback.runner import SessionRunner
from .._playback.session import Session, State
from .._playback.snapshot import Snapshot

_MOST_PIXELS = 3840 * 2160
"""A decoder holds many pictures, so no more clips are added once theirs come to this."""
_LEAST_PIXELS = _MOST_PIXELS // 32
"""What a sound or a small clip counts as."""
_MOST_CONSIDERED = 64
_MOST_BUFFERED = 32 << 20
"""Of a stream that cannot be read in place."""
_SETTLE_SECONDS = 0.15
"""A page that has just been turned to is drawn first, and pages that are leafed past are left alone."""
_MOST_YIELDS = 20


@dataclass
class _PagesInView:
    reader: DocumentReader
    near: tuple[int, ...]
    """The current page, the next one, and the others on screen."""
    behind: int
    snapshot: Snapshot
    left_alone: set[Media] = field(default_factory=set)
    """Media that has no plan which can be got ready."""

    def likeliest_first(self) -> Iterator[Media]:
        """The first clip, those that start with the next page, each page's in turn, and those behind."""
        turns = list(filter(None, itertools.chain(*itertools.zip_longest(*map(self._media, self.near)))))
        starting = (media for page in self.near[1:2] for media in self._starting_with(page))
        return iter(dict.fromkeys((*turns[:1], *starting, *turns, *self._media(self.behind))))

    def _media(self, number: int) -> tuple[Media, ...]:
        """A page that does not exist has none."""
        with contextlib.suppress(PdfMediaError):
            return self.reader.page(number).media
        return ()

    def _starting_with(self, number: int) -> Iterator[Media]:
        if self._media(number):
            page = self.reader.page(number)
            for triggers in (page.triggers, *page.annotations.values()):
                chain = (*triggers.get(Trigger.OPEN, ()), *triggers.get(Trigger.VISIBLE, ()))
                yield from (action.media for action in chain if isinstance(action, Play))


class _ReadyClip:
    """A session that is got ready, and the size at which it is expected to be shown."""

    def __init__(self, runner: SessionRunner, plan: Plan, preparation: Preparation) -> None:
        self.runner, self.preparation, self._plan = runner, preparation, plan
        self._stamp = self._file_stamp()

    @property
    def pixels(self) -> float:
        frame = self.runner.picture.frame
        return max(math.prod(frame.natural_size), frame.width * frame.height) if frame else 0

    @property
    def is_worth_keeping(self) -> bool:
        return not self.preparation.has_failed and self.runner.bytes_held <= _MOST_BUFFERED

    @property
    def is_current(self) -> bool:
        """A local file may have been written again since it was opened."""
        return self._stamp == self._file_stamp()

    def set_scale(self, scale: float | None) -> None:
        window = self._plan.window
        box, scale = (
            (self.runner.media.rect, scale) if window.kind is WindowKind.ANNOTATION else (window.rect, 1)
        )
        size = (max(round(box.width * scale), 1), max(round(box.height * scale), 1)) if box and scale else None
        if size != self.runner.picture.expected_size:
            self.runner.picture.expected_size = size
            self.runner.post(self.runner.redraw)

    def _file_stamp(self) -> object:
        location = internals(self._plan).found.location
        with contextlib.suppress(OSError):
            if location and location.path:
                status = location.path.stat()
                return status.st_ino, status.st_size, status.st_mtime_ns
        return None


class ClipsAhead:
    """The sessions that are got ready before they are asked for, one at a time. Use it on the host's thread."""

    def __init__(
        self,
        context: SessionContext,
        snapshot: Callable[[], Snapshot],
        running: Callable[[], Collection[Session]],
    ) -> None:
        self._context, self._snapshot, self._running = context, snapshot, running
        self._lock, self._timer = threading.RLock(), context.scheduler.in_background(self._step)
        self._pages: _PagesInView | None = None
        self._scale: float | None = None
        self._clips: dict[Media, _ReadyClip] = {}
        self._closing: list[_ReadyClip] = []
        self._failed_to_prepare: set[Media] = set()
        self._yields = 0
        self._off = not context.policy.prepare_ahead or context.policy.isolation == "none"

    def view(
        self, reader: DocumentReader, page: int | None, visible: Collection[int], next_page: int | None
    ) -> None:
        first, last = min(visible, default=0), max(visible, default=-1)
        near = tuple(dict.fromkeys(each for each in (page, next_page or last + 1, *sorted(visible)) if each))
        if self._off or (self._pages and self._pages.near == near):
            return
        try:
            pages = _PagesInView(reader, near, first - 1, self._snapshot())
        except Exception:
            log.debug("Nothing is prepared, since the host cannot be asked about its screens", exc_info=True)
            return
        with self._lock:
            self._pages = pages
            self._drop([each for each in self._clips if each.page not in (*near, pages.behind, None)])
        self.reconsider()

    def set_scale(self, scale: float | None) -> None:
        """Device pixels a point, at which first pictures are made."""
        if scale != self._scale:
            self._scale = scale
            self.reconsider()

    def reconsider(self) -> None:
        """What should be ready may have changed, as when a clip has ended and waits for a click again."""
        if pages := self._pages:
            pages.left_alone, self._yields = set(), 0
            self._timer.after(_SETTLE_SECONDS)

    def take(self, media: Media) -> SessionRunner | None:
        """The clip's session, if there is one. It may not be ready yet."""
        with self._lock:
            if media in self._clips and not self._clips[media].is_current:
                self._drop([media])
            if (clip := self._clips.pop(media, None)) is None:
                return None
        clip.preparation.is_settled = True  # From now on it gives way to no one.
        self.reconsider()
        return clip.runner

    def close(self) -> None:
        with self._lock:
            self._off, self._pages = True, None
            self._drop(list(self._clips))

    def join(self) -> None:
        """After `close`, wait for the players to let go."""
        for clip in self._closing:
            clip.runner.join()

    def _drop(self, unwanted: Collection[Media]) -> None:
        self._closing = [clip for clip in self._closing if not clip.preparation.closed.is_set()]
        for media in unwanted:
            self._closing.append(clip := self._clips.pop(media))
            clip.runner.stop()

    # In the background

    def _step(self) -> None:
        """Drop what there is no room for, and begin the next clip if the last one has settled."""
        pages = self._pages
        if not (pages and internals(self._context.host.plugins).may_isolate()):
            return
        if self._yields < _MOST_YIELDS and any(each.state is State.OPENING for each in self._running()):
            self._yields += 1
            self._timer.within(_SETTLE_SECONDS)
            return
        with contextlib.suppress(PdfMediaError):  # The document has been closed, or written over.
            wanted, missing = self._choose(pages)
            with self._lock:
                if pages is not self._pages:
                    return
                self._drop([media for media in self._clips if media not in wanted])
                for clip in self._clips.values():
                    clip.set_scale(self._scale)
                if missing and all(clip.preparation.is_settled for clip in self._clips.values()):
                    self._prepare(*missing, pages.snapshot)

    def _choose(self, pages: _PagesInView) -> tuple[set[Media], tuple[Media, Plan] | None]:
        """The clips that stay, and the likeliest of those that are missing and have room."""
        passed = self._failed_to_prepare | {session.media for session in self._running()}
        candidates = (media for media in pages.likeliest_first() if media not in passed)
        wanted, missing, room = set[Media](), None, float(_MOST_PIXELS)
        for media in itertools.islice(candidates, _MOST_CONSIDERED):
            clip = self._clips.get(media)
            if clip and not clip.is_worth_keeping:
                self._failed_to_prepare.add(media)
            elif clip and room > 0:
                wanted.add(media)
                room -= max(clip.pixels, _LEAST_PIXELS)
            elif room > 0 and not missing and media not in pages.left_alone:
                if plan := self._plan(media, pages.snapshot):
                    missing, room = (media, plan), room - _LEAST_PIXELS
                else:
                    pages.left_alone.add(media)
        return wanted, missing

    def _plan(self, media: Media, snapshot: Snapshot) -> Plan | None:
        """The plan that a session would begin with, if it asks nothing of anyone and its player is isolated."""
        rendition, context = internals(media).rendition, self._context
        isolated = {each.id for each in snapshot.players() if each.isolated and not each.needs_file}
        snapshot.load(isolated.intersection(snapshot.named_players(rendition)))
        while (plan := decide(rendition, snapshot.system(), context.rules).plan) and plan.player_id in isolated:
            found = internals(plan).found
            if (
                found.remote
                or (found.location and not found.location.path)
                or not all(map(context.consents.is_granted, plan.consents))
            ):
                break
            if not snapshot.load([plan.player_id]):
                return plan if snapshot.statuses[plan.player_id].protection.separate else None
        return None

    def _prepare(self, media: Media, plan: Plan, snapshot: Snapshot) -> None:
        if any(session.media is media for session in self._running()):
            self._timer.soon()
            return
        preparation = Preparation(self._others_play, self._timer.soon)
        self._clips[media] = clip = _ReadyClip(SessionRunner(media, self._context), plan, preparation)
        clip.set_scale(self._scale)
        clip.runner.get_ready(plan, snapshot.statuses[plan.player_id], preparation)

    def _others_play(self) -> bool:
        return any(each.state is State.PLAYING for each in self._running())
