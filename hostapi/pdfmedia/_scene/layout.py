"""Where one page lies in a view, and what is on it there."""

import math
from collections.abc import Callable, Iterator, Sequence

from pdfmedia_core.geometry import Rect, bounds
from pdfmedia_core.internals import internals
from pdfmedia_core.model.pages import Annotation
from pdfmedia_core.model.renditions import WindowKind

from .._document.document import Document
from .._playback import events
from .._playback.session import Session
from . import spots
from .clip import ClipView
from .items import Item, Region
from .options import SceneOptions
from .patches import Patches
from .spots import Spot
from .survey import Survey
from .transform import Box, Transform, common


class PageLayout:
    """Follows the document, and calls `changed` on the host's thread whenever it may look different."""

    def __init__(
        self, document: Document, page: int, options: SceneOptions, changed: Callable[[], None]
    ) -> None:
        self._parts = parts = internals(document)
        self._page, self._options, self._changed = page, options, changed
        self._whole = Rect(0, 0, *document.page_size(page))
        self._all_spots = spots.spots_on(parts, page)
        self._survey = Survey.of(document)
        self._transform, self._ratio = Transform(), 1.0
        self._boxes: dict[Annotation, Box | None] = {}
        self._clips: dict[Session, ClipView] = {}
        self.region: tuple[Rect, ...] = ()
        self._closed = False
        self._show(self._shown_spots())
        self.version = 0
        """Grows whenever the spots, their places, their refusals or their clips may have changed."""
        ours = [spot.annotation for spot in self._all_spots if spot.ours and options.draw_posters]
        always = [annotation.rect for annotation in ours if parts.reader.poster(annotation)]
        self._patches = Patches(
            parts, page, layers=options.patch_layers, always=always, changed=lambda _: changed()
        )
        self._unsubscribe = document.subscribe(self._on_event)
        self._drop_study = self._survey.study([spot.media for spot in self._all_spots if spot.media])
        self._survey.enter(page)
        self._stop_following = parts.sessions.placed.connect(self._follow_sessions)
        self._survey.watchers.append(self._follow_sessions)

    def close(self) -> None:
        self._closed = True
        self._unsubscribe()
        self._drop_study()
        self._stop_following()
        self._survey.watchers.remove(self._follow_sessions)
        self._survey.note_scale(self, None)
        self._survey.leave(self._page)
        self._patches.close()
        for clip in self._clips.values():
            clip.close()
        self.region, self._clips = (), {}
        self._show([])
        self.version += 1

    def place(self, transform: Transform, clip: Sequence[Rect] | None, ratio: float) -> None:
        back, page = transform.inverted(), transform.bounds(self._whole)
        self._transform, self._ratio, self._boxes = transform, ratio, {}
        self.region = (page,) if clip is None else tuple(filter(None, (common(page, rect) for rect in clip)))
        visible = common(back.bounds(bounds(self.region)), self._whole) if self.region else None
        scale = ratio * max(math.hypot(transform.a, transform.b), math.hypot(transform.c, transform.d))
        self._survey.note_scale(self, scale)
        self._patches.set_view(scale, visible or Rect(0, 0, 0, 0))
        self._follow_sessions()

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
    def clips(self) -> list[ClipView]:
        """Those that play on the page, bottom first."""
        return [
            clip
            for session, clip in self._clips.items()
            if session.plan and clip.window.kind is WindowKind.ANNOTATION
        ]

    def clip_in(self, annotation: Annotation | None) -> ClipView | None:
        return next((clip for clip in self.clips if clip.session.media.annotation is annotation), None)

    def clip_at(self, x: float, y: float) -> ClipView | None:
        return next((clip for clip in reversed(self.clips) if self.shows(x, y) and clip.contains(x, y)), None)

    def spots_at(self, x: float, y: float) -> list[Spot]:
        """Topmost first."""
        at = self._transform.inverted().apply(x, y)
        return [
            spot for spot in reversed(self.spots) if spot.annotation.rect.contains(*at) and self.shows(x, y)
        ]

    def refusal(self, spot: Spot) -> str:
        return self._survey.refusal(spot.annotation)

    def paint(self, focused: Annotation | None) -> list[Item]:
        if not self.region:
            return []
        items = [*self._paint_patches(), *self._paint_spots()]
        items += (item for clip in self.clips for item in clip.paint())
        if focused and (box := self.box(focused)):
            items.append(spots.paint_focus(box))
        return [Region(self.region), *items] if items else []

    def _paint_patches(self) -> Iterator[Item]:
        for rect, frame in self._patches.current():
            if box := Box.of(rect, self._transform, self._ratio):
                yield spots.paint_poster(box, frame)

    def _paint_spots(self) -> Iterator[Item]:
        playing = {session.media.annotation for session in self._clips}
        for spot in self._our_spots:
            refusal = self.refusal(spot)
            if not (spot.media or refusal) or spot.shows_itself or (box := self.box(spot.annotation)) is None:
                continue
            if poster := self._survey.poster(spot.annotation):
                yield spots.paint_poster(box, poster)
            if spot.annotation in playing:
                continue
            if refusal:
                yield from spots.paint_refusal(box.upright(), refusal)
            elif spot.clickable:
                yield from spots.paint_badge(box.upright())

    def shows(self, x: float, y: float) -> bool:
        return any(rect.contains(x, y) for rect in self.region)

    def _shown_spots(self) -> list[Spot]:
        return [spot for spot in self._all_spots if self._parts.layers.shows(spot.annotation)]

    def _show(self, shown: list[Spot]) -> None:
        self.spots = shown
        self._our_spots = [spot for spot in shown if spot.ours]
        """A page may have thousands of ordinary links, on which nothing is painted."""

    def _follow_sessions(self) -> None:
        if self._closed:  # By a callback, while the watchers were being told.
            return
        here = {
            session: annotation
            for session in self._parts.sessions.running
            if (annotation := session.media.annotation) and annotation.page == self._page
        }
        for session in self._clips.keys() - here.keys():
            self._clips.pop(session).close()
        for session, annotation in here.items():
            if session not in self._clips:
                self._clips[session] = ClipView(
                    session, self._parts.host, self._options.controller, self._changed
                )
            self._clips[session].place(self.box(annotation), self._ratio)
        self.version += 1
        self._changed()

    def _on_event(self, event: events.Event) -> None:
        may_differ = isinstance(event, events.LayersChanged | events.AnnotationsChanged)
        if may_differ and not self._closed and (shown := self._shown_spots()) != self.spots:
            self._show(shown)
            self._follow_sessions()
