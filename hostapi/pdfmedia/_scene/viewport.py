"""The scenes of all the pages that one widget shows."""

import contextlib
from collections.abc import Callable, Mapping, Sequence

from pdfmedia_core.errors import FileChangedError
from pdfmedia_core.geometry import Rect, overlap
from pdfmedia_core.internals import internals
from pdfmedia_core.model.pages import HostAction

from .._document.document import Document
from .._playback import events
from .._playback.session import Session
from .items import Control, Item, ItemGroup
from .options import SceneOptions
from .page import Scene
from .survey import ClipSurvey
from .transform import Transform
from .view import Command, View


class Viewport(View):
    """Any number of pages in one widget, as in continuous scrolling. It keeps a Scene for each page in view."""

    document: Document
    """Whose pages it shows."""
    options: SceneOptions
    """Those of each scene."""
    on_action: Callable[[HostAction], object]
    """Set it to be given each action that is the reader's, such as a GoTo."""
    on_late_action: Callable[[HostAction], bool]
    """Set it to be offered the action of each `ActionRequested` event, and return True to take it.

    A document's viewports are asked in the order in which they were made, until one does.
    """

    def __init__(self, document: Document, options: SceneOptions | None = None) -> None:
        self.on_change, self.on_action, self.on_controls = lambda _: None, lambda _: None, lambda: None
        self.document, self.options = document, options or SceneOptions()
        self._scenes: dict[int, Scene] = {}
        self._areas: dict[int, float] = {}
        self._sizes: dict[int, Rect] = {}
        self._reported: object = None
        self._closed = False
        self.on_late_action = lambda _: False
        self._connections = internals(document).closing.connect(self.close), document.subscribe(self._on_event)

    def place(self, pages: Mapping[int, Transform | Rect], clip: Rect, ratio: float = 1.0) -> None:
        """Say where the pages lie, each by its rectangle or its transform. Those outside `clip` are left out.

        `clip` and `ratio` are as for `Scene.place`. A call that changes nothing costs little. A page that
        can no longer be read, since the file has changed, is left out too.
        """
        if self._closed:
            return
        before, made, transforms, self._areas = self._scenes, {}, {}, {}
        for page, where in pages.items():
            with contextlib.suppress(FileChangedError):
                if area := overlap(where if isinstance(where, Rect) else where.bounds(self._whole(page)), clip):
                    transform = (
                        Transform.fitting(self._whole(page), where) if isinstance(where, Rect) else where
                    )
                    made[page] = before.get(page) or self._make(page)
                    transforms[page], self._areas[page] = transform, area
        self._scenes = scenes = dict(sorted(made.items()))
        for page in before.keys() - transforms.keys():
            before[page].close()
        for page, scene in scenes.items():
            if self._scenes is scenes:  # A callback may have placed the pages anew.
                scene.place(transforms[page], clip, ratio)

    def report(self, current: int | None = None) -> None:
        """Call `Document.view` for the pages in view, if they have changed or `view(None)` has come between.

        With no `current` page, it is the one that takes the most room.
        """
        current = current or max(self._areas, key=self._areas.__getitem__, default=None)
        shown = current, set(self._areas)
        was_put_away = self._areas and not internals(self.document).actions.visible
        if not self._closed and (shown != self._reported or was_put_away):
            self._reported, actions = shown, []
            with contextlib.suppress(FileChangedError):
                actions = self.document.view(*shown)
            for action in actions:
                self.on_action(action)

    def close(self) -> None:
        if not self._closed:
            self._closed = True
            for disconnect in self._connections:
                disconnect()
            scenes, self._scenes = self._scenes, {}
            for scene in scenes.values():
                scene.close()

    def paint(self) -> Sequence[Item]:
        return [item for scene in self._all for item in scene.paint()]

    def groups(self) -> Sequence[ItemGroup]:
        return [group for scene in self._all for group in scene.groups()]

    def controls(self) -> Sequence[Control]:
        return [control for scene in self._all for control in scene.controls()]

    def place_of(self, session: Session) -> Rect | None:
        return next(filter(None, (scene.place_of(session) for scene in self._all)), None)

    def pointer_moved(self, x: float, y: float) -> bool:
        used = self._tell_all(lambda scene: scene.pointer_moved(x, y))
        self.clickable, self.tooltip = used, "".join(scene.tooltip for scene in self._all)
        return used

    def pointer_pressed(self, x: float, y: float, *, shift: bool = False) -> bool:
        return self._tell_all(lambda scene: scene.pointer_pressed(x, y, shift=shift))

    def pointer_released(self, x: float, y: float) -> bool:
        return self._tell_all(lambda scene: scene.pointer_released(x, y))

    def pointer_left(self) -> None:
        self.clickable, self.tooltip = False, ""
        self._tell_all(Scene.pointer_left)

    def scrolled(self, x: float, y: float, across: float, down: float) -> bool:
        return any(scene.scrolled(x, y, across, down) for scene in self._all)

    def key_command(self, key: str) -> Command | None:
        return next(filter(None, (scene.key_command(key) for scene in self._all)), None)

    @property
    def _all(self) -> list[Scene]:
        return list(self._scenes.values())

    def _on_event(self, event: events.Event) -> None:
        if isinstance(event, events.ActionRequested):
            shared = ClipSurvey.of(self.document)
            if shared.taken_action is not event:
                shared.taken_action = event  # It stays taken if the callback raises.
                if not self.on_late_action(event.action):
                    shared.taken_action = None

    def _tell_all(self, tell: Callable[[Scene], bool | None]) -> bool:
        answers = [tell(scene) for scene in self._all]
        return any(answers)

    def _whole(self, page: int) -> Rect:
        if page not in self._sizes:
            self._sizes[page] = Rect(0, 0, *self.document.page_size(page))
        return self._sizes[page]

    def _make(self, page: int) -> Scene:
        scene = Scene(self.document, page, self.options)
        scene.on_change = lambda region: self.on_change(region)
        scene.on_action = lambda action: self.on_action(action)
        scene.on_controls = lambda: self.on_controls()
        return scene
