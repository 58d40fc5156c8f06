"""Where one page lies in a view, and what is on it there."""

import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import partial
from itertools import filterfalse

from pdfmedia_core.geometry import Rect, bounds
from pdfmedia_core.internals import internals
from pdfmedia_core.model.files import Reference
from pdfmedia_core.model.pages import Annotation
from pdfmedia_core.model.renditions import WindowKind

from .._document.document import Document
from .._document.parts import DocumentParts
from .._playback import events
from .._playback.session import Session
from . import spots
from .clip import ClipView
from .items import Item
from .options import SceneOptions
from .patches import Patches
from .spots import Spot
from .survey import ClipSurvey
from .transform import Box, Transform, common

Painter = Callable[[], Iterator[Item]]
"""Gives the items of one part of the page: its patches, its annotations at rest, or one clip."""


class PageLayout:
    """The annotations, clips and patches of one page, placed in one view. It follows the document.

    On the host's thread, `changed` is given the painter whose items may differ, or None if anything may.
    """

    def __init__(
        self, document: Document, page: int, options: SceneOptions, changed: Callable[[Painter | None], None]
    ) -> None:
        self._parts = parts = internals(document)
        self._page, self._options, self._changed = page, options, changed
        self._whole = Rect(0, 0, *document.page_size(page))
        self._all_spots = spots.spots_on(parts, page)
        self._by_reference = {internals(spot.annotation).reference: spot for spot in self._all_spots}
        self._optional = [spot for spot in self._all_spots if internals(spot.annotation).membership]
        self._paintable = dict.fromkeys(filter(_can_hold_a_clip, self._all_spots))
        """A page may have thousands of links and buttons, on which nothing is painted."""
        self._hidden = {spot for spot in self._all_spots if not parts.layers.shows(spot.annotation)}
        self._named: list[Spot] = []
        """Those that may have been hidden or shown since the last event."""
        self._survey = ClipSurvey.of(document)
        self._transform, self._ratio = Transform(), 1.0
        self._boxes: dict[Annotation, Box | None] = {}
        self._marks: dict[Spot, tuple[Hashable, list[Item]]] = {}
        """The badge or refusal on each spot, and what it was made from."""
        self._clips: dict[Session, ClipView] = {}
        self._finished: dict[Session, ClipView] = {}
        """Those of which only the last picture is left."""
        self.region: tuple[Rect, ...] = ()
        self.version = 0
        """Grows whenever the spots, their places, their refusals or their clips may have changed."""
        ours = [spot.annotation for spot in self._all_spots if spot.ours and options.draw_posters]
        always = [annotation.rect for annotation in ours if _has_appearance(parts, annotation)]
        self._patches = Patches(
            parts,
            page,
            layers=options.patch_layers,
            always=always,
            changed=lambda _: changed(self._paint_patches),
        )
        self._survey.enter(page)
        self._drop_study: Callable[[], None] = lambda: None
        self._study()
        self._connections = (
            parts.subscribers.connect(self._on_event),
            parts.layers.hidden_or_shown.connect(self._note_hidden_or_shown),
            parts.sessions.placed.connect(self._follow_sessions),
            parts.context.consents.answered.connect(self._study),
            parts.context.consents.answered.connect(self._follow_sessions),
            self._survey.changed.connect(self._follow_sessions),
        )

    def close(self) -> None:
        for disconnect in self._connections:
            disconnect()
        self._drop_study()
        self._survey.note_scale(self, None)
        self._survey.leave(self._page)
        self._patches.close()
        for clip in (*self._clips.values(), *self._finished.values()):
            clip.close()
        self.region, self._clips, self._finished, self._all_spots = (), {}, {}, []
        self.version += 1

    def place(self, transform: Transform, clip: Sequence[Rect] | None, ratio: float) -> None:
        back, page = transform.inverted(), transform.bounds(self._whole)
        self._transform, self._ratio, self._boxes = transform, ratio, {}
        self.region = (page,) if clip is None else tuple(filter(None, (common(page, rect) for rect in clip)))
        visible = common(back.bounds(bounds(self.region)), self._whole) if self.region else None
        scale = ratio * max(math.hypot(transform.a, transform.b), math.hypot(transform.c, transform.d))
        self._survey.note_scale(self, scale)
        self._follow_sessions()
        self._patches.set_view(scale, visible or Rect(0, 0, 0, 0))

    def box(self, annotation: Annotation) -> Box | None:
        """With the axes of a clip that lies in it. None if it is out of view."""
        if annotation not in self._boxes:
            box = Box.of(annotation.rect, self._transform, self._ratio)
            seen = box and any(common(box.bounds, rect) for rect in self.region)
            self._boxes[annotation] = box.turned(internals(annotation).rotation) if box and seen else None
        return self._boxes[annotation]

    def bounds(self, annotation: Annotation) -> Rect:
        return self._transform.bounds(annotation.rect)

    @property
    def spots(self) -> list[Spot]:
        """Those that are shown, bottom first."""
        return [spot for spot in self._all_spots if spot not in self._hidden]

    @property
    def clips(self) -> list[ClipView]:
        """Those that play on the page, bottom first."""
        return list(filter(_is_on_page, self._clips.values()))

    def clip_in(self, annotation: Annotation | None) -> ClipView | None:
        return next((clip for clip in self.clips if clip.session.media.annotation is annotation), None)

    def clip_at(self, x: float, y: float) -> ClipView | None:
        return next((clip for clip in reversed(self.clips) if self.shows(x, y) and clip.contains(x, y)), None)

    def on_page(self, x: float, y: float) -> tuple[float, float]:
        """A point of the view, in points on the page as shown."""
        return self._transform.inverted().apply(x, y)

    def spots_at(self, x: float, y: float) -> list[Spot]:
        """Topmost first."""
        at = self.on_page(x, y)
        return [
            spot for spot in reversed(self.spots) if spot.annotation.rect.contains(*at) and self.shows(x, y)
        ]

    def shows(self, x: float, y: float) -> bool:
        return any(rect.contains(x, y) for rect in self.region)

    def refusal(self, spot: Spot) -> str:
        return self._survey.refusal(spot.annotation)

    def painters(self) -> list[Painter]:
        """Bottom first."""
        clips = (*self._finished.values(), *self._clips.values())
        return [self._paint_patches, self._paint_spots, *(clip.paint for clip in clips if _is_on_page(clip))]

    def _paint_patches(self) -> Iterator[Item]:
        for rect, frame in self._patches.current():
            if box := Box.of(rect, self._transform, self._ratio):
                yield spots.paint_poster(box, frame)

    def _paint_spots(self) -> Iterator[Item]:
        playing = {session.media.annotation for session in (*self._clips, *self._finished)}
        for spot in filterfalse(self._hidden.__contains__, self._paintable):
            refusal, poster = self.refusal(spot), self._survey.poster(spot.annotation)
            is_marked = (refusal or spot.has_badge) and spot.annotation not in playing
            if not (is_marked or poster) or spot.shows_itself or (box := self.box(spot.annotation)) is None:
                continue
            if poster:
                yield spots.paint_poster(box, poster)
            if is_marked:
                yield from self._mark(spot, box.upright(), refusal)

    def _mark(self, spot: Spot, box: Box, refusal: str) -> list[Item]:
        if spot not in self._marks or self._marks[spot][0] != (box, refusal):
            items = spots.paint_refusal(box, refusal) if refusal else spots.paint_badge(box)
            self._marks[spot] = (box, refusal), list(items)
        return self._marks[spot][1]

    def _study(self) -> None:
        self._drop_study()
        self._drop_study = self._survey.study([spot.media for spot in self._all_spots if spot.media])

    def _follow_sessions(self) -> None:
        finished = self._survey.finished.items()
        self._follow(self._finished, [session for each, session in finished if self._parts.layers.shows(each)])
        self._follow(self._clips, self._parts.sessions.running)
        self.version += 1
        self._changed(None)

    def _follow(self, clips: dict[Session, ClipView], sessions: Sequence[Session]) -> None:
        """Give `clips` a placed view of each of these sessions that is on the page, and of no other."""
        here = {
            session: annotation
            for session in sessions
            if (annotation := session.media.annotation) and annotation.page == self._page
        }
        for session in clips.keys() - here.keys():
            clips.pop(session).close()
        for session, annotation in here.items():
            if session not in clips:
                is_wanted = self._options.controller
                if clips is self._finished or spots.is_hidden_by_controller(session.media):
                    is_wanted = False
                changed = partial(self._clip_changed, clips, session)
                clips[session] = ClipView(session, self._parts.context.scheduler, is_wanted, changed)
            clips[session].place(self.box(annotation), self._ratio)

    def _clip_changed(self, clips: dict[Session, ClipView], session: Session) -> None:
        if (clip := clips.get(session)) and _is_on_page(clip):
            self._changed(clip.paint)

    def _on_event(self, event: events.Event) -> None:
        if isinstance(event, events.AnnotationsChanged):
            named, self._named = self._named, []
            self._look_again(named)
        elif isinstance(event, events.LayersChanged):
            self._look_again(self._optional)

    def _look_again(self, candidates: Sequence[Spot]) -> None:
        """Only at the spots that may have come or gone, so that a change costs the same on any page."""
        shows = self._parts.layers.shows
        if moved := {spot for spot in candidates if shows(spot.annotation) == (spot in self._hidden)}:
            self._hidden ^= moved
            if any(spot in self._paintable for spot in moved):
                self._follow_sessions()
            else:
                self.version += 1
                self._changed(self._paint_patches)

    def _note_hidden_or_shown(self, references: Sequence[Reference]) -> None:
        self._named += filter(None, map(self._by_reference.get, references))


def _has_appearance(parts: DocumentParts, annotation: Annotation) -> bool:
    """One in the file, or one that we build for a button whose writer left that to the reader."""
    if parts.reader.poster(annotation):
        return True
    is_ours = parts.policy.buttons and annotation.subtype == "Widget"
    part = parts.reader.scripts.part(annotation) if is_ours else None
    return bool(part and part.button and part.button.is_visible)


def _can_hold_a_clip(spot: Spot) -> bool:
    """A script may open a player in a screen annotation that has no media of its own."""
    return spot.ours and (spot.media is not None or spot.annotation.subtype == "Screen")


def _is_on_page(clip: ClipView) -> bool:
    return clip.session.plan is not None and clip.window.kind is WindowKind.ANNOTATION
