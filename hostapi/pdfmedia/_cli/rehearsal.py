"""Playing clips through as fast as a session can, unseen and unheard, to learn what becomes of them."""

import contextlib
import math
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace

from pdfmedia_core import limits
from pdfmedia_core.clips import stream_reference
from pdfmedia_core.endings import lacks_its_end
from pdfmedia_core.errors import PlayerError
from pdfmedia_core.internals import internals
from pdfmedia_core.model.files import FileSpec
from pdfmedia_core.model.pages import Media, with_rendition
from pdfmedia_core.model.plans import MediaInfo, Plan
from pdfmedia_core.model.renditions import (
    Form,
    MediaRendition,
    PlayerLists,
    PlayParameters,
    SoftwareIdentifier,
)
from pdfmedia_core.model.system import Ability, Consent
from pdfmedia_core.rules.sections import Span, locate

from .. import Document, Host, Session, State, events, summarise
from .._base.frames import Surface

_SURFACE = 320, 180
"""Small, so that the time goes into decoding."""
_OPEN_END_SECONDS = 5.0
"""For how long a clip is run that may never end."""
_SHORTEST_TIMED = 1.0
"""Seconds. The time that a shorter clip takes is mostly that of starting and stopping it."""
_TICK = 0.1


@dataclass
class Outcome:
    """What became of one clip with one player."""

    failure: str = ""
    notices: list[str] = field(default_factory=list)
    info: MediaInfo | None = None
    span: Span = Span(0, 0)  # noqa: RUF009
    start: float | None = None
    """Seconds until its first picture or sample."""
    speed: float | None = None
    """Its seconds that were decoded in one of ours, if the player could hurry."""
    was_stopped: bool = False
    """Since it may never end."""
    lacks_its_end: bool = False
    """Whether its file is shorter than it says, though the player found no fault."""


class RehearsalHost(Host):
    """A host with no screen that stands for a reader's."""

    detached = True

    def open_surface(self, session: Session, native: bool) -> Surface:
        surface = Surface()
        surface.size = _SURFACE
        return surface


class Rehearsal:
    """Runs a document's clips one at a time. What has been decoded once is not decoded again."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._done: dict[Hashable, dict[Hashable, Outcome]] = {}
        """By data and player, and then by sections."""

    def run(self, media: Media, plan: Plan, progress: Callable[[float], None]) -> Outcome:
        """`progress` is told which share of the clip is done."""
        sections = internals(plan).sections
        done = self._done.setdefault((_identity(plan), plan.player_id), {})
        key = tuple((each.begin.value, each.end.value) for each in sections)
        if key not in done:
            done[key] = _within(done.get(()), plan) or self._play(media, plan, progress)
        return done[key]

    def _play(self, media: Media, plan: Plan, progress: Callable[[float], None]) -> Outcome:
        document, outcome, began = self._document, Outcome(), time.perf_counter()

        def hear(event: events.Event) -> None:
            if isinstance(event, events.Started):
                outcome.start = time.perf_counter() - began
            elif isinstance(event, events.Notice) and event.message not in outcome.notices:
                outcome.notices.append(event.message)
            elif isinstance(event, events.Failed):
                outcome.failure = summarise(event.reasons).removeprefix(f"{plan.player} failed. ")

        unsubscribe = document.subscribe(hear)
        session = document.play(with_rendition(media, _once_through(plan)), paused=True)
        document.host.run_until(lambda: outcome.start is not None or internals(session).delivered)
        outcome.info, outcome.span = session.info, Span(*session.span)
        if outcome.info and outcome.info.duration != math.inf and not outcome.failure:
            self._hurry(session, plan, outcome, progress)
        session.stop()
        session.wait()
        unsubscribe()
        inner = internals(plan)
        if inner.clip and isinstance(inner.clip.data, FileSpec) and not (inner.found.remote or outcome.failure):
            with contextlib.closing(internals(document).context.data.open(inner.clip.data)) as source:
                outcome.lacks_its_end = lacks_its_end(source)
        return outcome

    def _hurry(self, session: Session, plan: Plan, outcome: Outcome, progress: Callable[[float], None]) -> None:
        """Run a session that stands at its beginning to its end."""
        (begin, end), inner = outcome.span, internals(plan)
        player = internals(self._document.host.plugins).offered()[plan.player_id]
        if hurries := Ability.RATE in player.abilities:
            session.set_rate(limits.FASTEST_RATE)
        session.resume()
        began = time.perf_counter()
        is_drawn = inner.clip and isinstance(inner.clip.data, Form)
        may_go_on = end == math.inf and (is_drawn or Consent.NETWORK in plan.consents)
        while not session.wait(_TICK):
            progress((session.position - begin) / (end - begin) if end > begin else 0)
            if may_go_on and time.perf_counter() - began > _OPEN_END_SECONDS:
                outcome.was_stopped = True
                return
        if hurries and session.state is State.ENDED and _SHORTEST_TIMED <= end - begin < math.inf:
            outcome.speed = (end - begin) / (time.perf_counter() - began)


def _identity(plan: Plan) -> Hashable:
    """The same for every use of the same data."""
    clip, found = internals(plan).clip, internals(plan).found
    if clip is None or isinstance(clip.data, Form):
        return clip and clip.data
    place = found.location and (found.location.path or found.location.url)
    return stream_reference(clip.data) or place or clip.data, plan.base_url


def _within(whole: Outcome | None, plan: Plan) -> Outcome | None:
    """The outcome for a section of a clip that has played through without a fault."""
    if whole and whole.info and not (whole.failure or whole.notices):
        with contextlib.suppress(PlayerError):
            inner = internals(plan)
            return replace(whole, span=locate(inner.sections, whole.info, inner.found.time_scale))
    return None


def _once_through(plan: Plan) -> MediaRendition:
    """The plan's clip, to be played once and forwards by the plan's player and no other."""
    clip, only = internals(plan).clip, PlayerLists((SoftwareIdentifier(plan.player),), where="the rehearsal")
    return MediaRendition(
        clip=clip and replace(clip, players=PlayerLists(), sections=internals(plan).sections),
        play=PlayParameters(players=only),
    )
