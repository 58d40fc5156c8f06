"""The surface that a player is given."""

from collections.abc import Callable
from typing import cast

from .._base.frames import Frame, Surface
from .._base.log import explain, log
from .picture import SharedPicture


class GuardedSurface(Surface):
    """A surface between player and host, so that neither's mistakes reach the other or are blamed on it."""

    def __init__(
        self, picture: SharedPicture, player_failed: Callable[[str], None], host_failed: Callable[[str], None]
    ) -> None:
        self._picture, self._player_failed, self._host_failed = picture, player_failed, host_failed
        self.real = Surface()
        self.stopped = False

    def open(self, open_surface: Callable[[], object]) -> bool:
        """Ask the host for the real one."""
        try:
            real = open_surface()
        except Exception as error:
            self._host_failed(f"The host's `open_surface` failed. {explain(error)}")
            return False
        if not all(hasattr(real, name) for name in ("size", "show")):
            self._host_failed(f"The host's `open_surface` returned {type(real).__name__} instead of a Surface.")
            return False
        self.real = cast(Surface, real)
        return True

    @property
    def size(self) -> tuple[int, int] | None:  # type: ignore[override]
        try:
            own = self.real.size
            if own:
                width, height = map(round, own)
                own = width, height
        except Exception as error:
            self._host_failed(f"The `size` of the host's surface is not a width and a height. {explain(error)}")
            own = None
        return self._picture.largest_size(own)

    @property
    def handle(self) -> int | None:  # type: ignore[override]
        return self.real.handle

    def show(self, frame: Frame) -> None:
        if not isinstance(frame, Frame):
            self._player_failed(f"It showed a {type(frame).__name__} instead of a Frame.")
        elif not self.stopped:
            self._picture.show(frame)
            self.show_to_host(frame)

    def show_to_host(self, frame: Frame) -> None:
        try:
            self.real.show(frame)
        except Exception as error:
            self._host_failed(f"The host's surface could not show a picture. {explain(error)}")

    def close(self) -> None:
        real, self.real = self.real, Surface()
        try:
            real.close()
        except Exception as error:  # The toolkit may have destroyed the window already.
            log.debug("The host's surface did not close. %s", explain(error))
