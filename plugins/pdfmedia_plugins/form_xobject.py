"""The player of clips that are form XObjects."""

import math

from pdfmedia.plugin import (
    FORM_XOBJECT,
    Ability,
    MediaInfo,
    Playback,
    Player,
    PlayerError,
    Request,
    UnavailableError,
    extra_cure,
    hookimpl,
)

_LONGEST_SIDE = 8192


class FormPlayer(Player):
    id = "form-xobject"
    name = "PDFM_FormXObject"
    content_types = frozenset({FORM_XOBJECT})
    abilities = frozenset({Ability.DURATION, Ability.REPEAT})
    confines_itself = True  # `Request.form` draws in the document's own worker.

    def probe(self) -> str:
        from importlib import metadata

        try:
            return metadata.version("pypdfium2")
        except metadata.PackageNotFoundError:
            raise UnavailableError("pypdfium2 is not installed.", extra_cure("render")) from None

    def open(self, request: Request) -> Playback:
        return _FormPlayback(request)


class _FormPlayback(Playback):
    info = MediaInfo(math.inf, has_picture=True)

    def __init__(self, request: Request) -> None:
        if request.form is None:
            raise PlayerError("The clip is not a form XObject.")
        self._request, self._form = request, request.form
        self._drawn = False

    def seek(self, position: float, until: float | None) -> None:
        if not self._drawn:
            self.redraw()

    def redraw(self) -> None:
        self._request.surface.show(self._form.render(self._size))
        self._drawn = True

    def _size(self, natural: tuple[float, float]) -> tuple[int, int]:
        width, height = self._request.drawn_size(natural)
        shrink = min(1, _LONGEST_SIDE / max(width, height))
        return math.ceil(width * shrink), math.ceil(height * shrink)

    def play(self) -> None:
        """A form does not move; the session times its duration."""

    def pause(self) -> None:
        """There is nothing to halt."""

    def stop(self) -> None:
        """Nothing is held between drawings."""


@hookimpl
def pdfmedia_players() -> list[Player]:
    return [FormPlayer()]
