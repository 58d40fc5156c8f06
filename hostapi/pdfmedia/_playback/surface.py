"""The surface that a player is given."""

import contextlib
from collections.abc import Callable

from .._base.frames import Frame, Surface
from .._base.log import explain
from .picture import SharedPicture


class GuardedSurface(Surface):
    """Stands between player and host, so that neither's mistakes reach the other."""

    def __init__(self, picture: SharedPicture, failed: Callable[[str], None]) -> None:
        self._picture, self._failed = picture, failed
        self.real = Surface()
        self.stopped = False

    @property
    def size(self) -> tuple[int, int] | None:  # type: ignore[override]
        return self._picture.largest_size(self.real.size)

    @property
    def handle(self) -> int | None:  # type: ignore[override]
        return self.real.handle

    def show(self, frame: Frame) -> None:
        if not isinstance(frame, Frame):
            self._failed(f"It showed a {type(frame).__name__} instead of a Frame.")
        elif not self.stopped:
            self._picture.show(frame)
            try:
                self.real.show(frame)
            except Exception as error:
                self._failed(f"The host's surface could not show a picture. {explain(error)}")

    def close(self) -> None:
        real, self.real = self.real, Surface()
        with contextlib.suppress(RuntimeError):  # The toolkit may have destroyed the window already.
            real.close()
