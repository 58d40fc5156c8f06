"""Getting the clips of the current page and its neighbours ready, in the background."""

import contextlib
import itertools
import threading
from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple

from pdfmedia_core.errors import PdfMediaError
from pdfmedia_core.internals import internals
from pdfmedia_core.model.pages import Media
from pdfmedia_core.model.plans import Plan
from pdfmedia_core.read.document import DocumentReader
from pdfmedia_core.rules.resolve import decide
from pdfmedia_core.sources.base import BytesSource

from .._base.log import log
from .._playback.context import SessionContext
from .._playback.prepared import PreparedClip
from .._playback.session import Session, State
from .._playback.snapshot import Snapshot

_MOST_CLIPS = 4
_MOST_CONSIDERED = 16
_MOST_PIXELS = 3840 * 2160
"""A decoder holds many pictures, so no more clips are added once theirs come to this."""
_MOST_BUFFERED = 32 << 20
"""Of a stream that cannot be read in place."""
_SETTLE_SECONDS = 0.15
"""A page that has just been turned to is drawn first, and pages that are leafed past are left alone."""
_MOST_YIELDS = 20


class _Wish(NamedTuple):
    reader: DocumentReader
    near: tuple[int, ...]
    """The pages on screen and the next one, whose clips take turns."""
    behind: tuple[int, ...]
    snapshot: Snapshot

    def media(self, page: int) -> tuple[Media, ...]:
        """A page that does not exist has none."""
        with contextlib.suppress(PdfMediaError):
            return self.reader.page(page).media
        return ()


class ClipsAhead:
    """Is called on the host's thread. Its own thread prepares a clip at a time, and ends when all are ready."""

    def __init__(
        self,
        context: SessionContext,
        snapshot: Callable[[], Snapshot],
        running: Callable[[], Collection[Session]],
    ) -> None:
        self._context, self._snapshot, self._running = context, snapshot, running
        self._changed = threading.Condition()
        self._wish: _Wish | None = None
        self._scale: float | None = None
        self._clips: dict[Media, PreparedClip] = {}
        self._unwanted: list[PreparedClip] = []
        self._hopeless: set[Media] = set()
        self._thread: threading.Thread | None = None
        self._stale = False
        self._off = not context.policy.prepare_ahead or context.policy.isolation == "none"

    def view(
        self, reader: DocumentReader, page: int | None, visible: Collection[int], next_page: int | None
    ) -> None:
        if self._off:
            return
        first, last = min(visible, default=0), max(visible, default=-1)
        near = tuple(dict.fromkeys(each for each in (page, next_page or last + 1, *sorted(visible)) if each))
        if self._wish and self._wish.near == near:
            return
        try:
            wish = _Wish(reader, near, (first - 1,), self._snapshot())
        except Exception:
            log.debug("Nothing is prepared, since the host cannot be asked about its screens", exc_info=True)
            return
        with self._changed:
            self._wish = wish
            for media in [each for each in self._clips if each.page not in (*near, *wish.behind, None)]:
                self._drop(media)
            self.reconsider()

    def set_scale(self, scale: float | None) -> None:
        """Device pixels a point, at which first pictures are made."""
        if scale != self._scale:
            self._scale = scale
            self.reconsider()

    def reconsider(self) -> None:
        """What should be ready may have changed, as when a clip has ended and waits for a click again."""
        with self._changed:
            self._stale = True
            if self._wish and not (self._thread or self._off):
                self._thread = threading.Thread(target=self._run, name="pdfmedia-ahead", daemon=True)
                self._thread.start()

    def take(self, media: Media) -> PreparedClip | None:
        """The caller claims it or closes it. It may not be ready yet."""
        with self._changed:
            if media in self._clips and not self._clips[media].is_usable:
                self._drop(media)
                self.reconsider()
            return self._clips.pop(media, None)

    def close(self) -> None:
        """It does not wait for the thread, which may be held up by a worker that is starting. See `join`."""
        with self._changed:
            self._off = True
            for media in list(self._clips):
                self._drop(media)
            self._changed.notify()
        self._close_unwanted()

    def join(self, timeout: float) -> None:
        if thread := self._thread:
            thread.join(timeout)

    def _drop(self, media: Media) -> None:
        if clip := self._clips.pop(media, None):
            clip.interrupt()
            self._unwanted.append(clip)

    def _close_unwanted(self) -> None:
        with self._changed:
            clips, self._unwanted = self._unwanted, []
        for clip in clips:
            clip.close()

    # On its own thread

    def _run(self) -> None:
        while wish := self._next_wish():
            try:
                self._fulfil(wish)
            except Exception:
                log.debug("Clips could not be prepared", exc_info=True)
            self._close_unwanted()

    def _next_wish(self) -> _Wish | None:
        with self._changed:
            if not self._stale:
                self._thread = None
                return None
            while self._stale and not self._off:
                self._stale = False
                self._changed.wait(_SETTLE_SECONDS)
            return None if self._off else self._wish

    def _fulfil(self, wish: _Wish) -> None:
        wanted = list(itertools.islice(self._waiting(wish), _MOST_CONSIDERED))
        plans = ((media, self._plan(media, wish.snapshot)) for media in wanted if self._make_way())
        chosen = dict(itertools.islice(((media, plan) for media, plan in plans if plan), _MOST_CLIPS))
        with self._changed:
            for media in [each for each, clip in self._clips.items() if chosen.get(each) != clip.plan]:
                self._drop(media)
        self._close_unwanted()
        pixels = 0.0
        for media, plan in chosen.items():
            if pixels >= _MOST_PIXELS:
                with self._changed:
                    self._drop(media)
            elif (
                self._make_way()
                and (clip := self._prepare(media, plan, wish.snapshot))
                and (frame := clip.frame)
            ):
                pixels += frame.natural_size[0] * frame.natural_size[1]

    def _make_way(self) -> bool:
        """Wait while a clip is starting. Returns whether the wish still stands."""
        with self._changed:
            for _ in range(_MOST_YIELDS):
                if self._off or all(session.state is not State.OPENING for session in self._running()):
                    break
                self._changed.wait(_SETTLE_SECONDS)
            return not (self._off or self._stale)

    def _waiting(self, wish: _Wish) -> Iterator[Media]:
        """The likeliest first."""
        if internals(self._context.host.plugins).may_isolate():
            turns = itertools.chain(*itertools.zip_longest(*map(wish.media, wish.near)))
            passed = self._hopeless | {session.media for session in self._running()}
            every = dict.fromkeys(itertools.chain(turns, *map(wish.media, wish.behind)))
            yield from (media for media in every if media and media not in passed)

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

    def _prepare(self, media: Media, plan: Plan, snapshot: Snapshot) -> PreparedClip | None:
        with self._changed:
            if self._off or any(session.media is media for session in self._running()):
                return None
            if is_new := media not in self._clips:
                player = snapshot.statuses[plan.player_id].player
                self._clips[media] = PreparedClip(media, plan, player, self._context)
            clip = self._clips[media]
        if is_new:
            clip.prepare(self._scale, lambda: any(each.state is State.PLAYING for each in self._running()))
        else:
            clip.resize(self._scale)
        source = clip.inputs.source
        with self._changed:
            too_large = isinstance(source, BytesSource) and source.size() > _MOST_BUFFERED
            if self._clips.get(media) is clip and (too_large or not clip.is_usable):
                self._hopeless.add(media)
                self._drop(media)
                self._stale = True
        return clip
