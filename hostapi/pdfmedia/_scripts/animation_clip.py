"""What the player of an animation is given: the film, and its drawing."""

import math
from collections.abc import Callable
from dataclasses import replace

from pdfmedia_core.errors import UnavailableError
from pdfmedia_core.layers.states import States
from pdfmedia_core.model.renditions import Animation
from pdfmedia_core.read.document import DocumentReader

from .._base.frames import Frame
from .._drawing.drawer import PixelBox, pixels
from .._drawing.job import DrawingJob
from .._drawing.regions import PageRegion, RegionPictures
from .._playback.context import SessionContext
from .context import ScriptContext
from .engines import NO_ENGINE, engine_of
from .film import Film


class FilmClip:
    """An `AnimationClip`. It leaves the document's own states and scripts alone."""

    def __init__(
        self,
        animation: Animation,
        reader: DocumentReader,
        states: States,
        pictures: RegionPictures,
        shared: SessionContext,
    ) -> None:
        engine = engine_of(shared)
        if engine is None:
            raise UnavailableError(NO_ENGINE)
        self._animation, self._pictures, self._states, self._job = animation, pictures, states, DrawingJob()
        self._reader, library = reader, reader.scripts.library
        self._context = ScriptContext(engine, reader, shared)
        self._film = Film(animation, self._context, library, states)
        self._region: PageRegion | None = None

    def open(self) -> float | None:
        return self._film.length()

    def move_to(self, position: float) -> float | None:
        self._reader.check_open()
        self._states, over = self._film.at(position)
        return over

    def render(self, size: Callable[[tuple[float, float]], tuple[int, int]]) -> Frame:
        layout, rect = self._pictures.layout(self._animation.page), self._animation.rect
        natural = rect.width, rect.height
        scale = max(wanted / own for wanted, own in zip(size(natural), natural, strict=True))
        if self._region is None or self._region.scale != scale:
            across, down = (
                count / side for count, side in zip(pixels(layout.size, scale), layout.size, strict=True)
            )
            # Pixels that the rectangle only touches would show the page around it.
            left, top = math.ceil(rect.x * across), math.ceil(rect.y * down)
            box = PixelBox(
                left, top, max(int(rect.right * across) - left, 1), max(int(rect.bottom * down) - top, 1)
            )
            self._region = PageRegion(layout, scale, box, self._states, self._job)
        return replace(self._pictures.picture(self._region, self._states, self._job), natural_size=natural)

    def close(self) -> None:
        self._job.cancel()
        self._context.close()
