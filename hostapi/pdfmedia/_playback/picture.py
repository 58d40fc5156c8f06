"""What a session shows, for any number of views."""

from collections.abc import Callable

from .._base.frames import Frame

Size = tuple[int, int]


class SharedPicture:
    """The latest frame of a session, and the views that show it. Any thread may use it."""

    def __init__(self) -> None:
        self.frame: Frame | None = None
        self.expected_size: Size | None = None
        """For a clip that is got ready before there is a view or a surface."""
        self._views: dict[Callable[[], None], Size | None] = {}

    def watch(self, changed: Callable[[], None], size: Size | None) -> None:
        """Have `changed` called on any thread after each frame and event. `size` is the view's, in pixels."""
        self._views = self._views | {changed: size}

    def forget(self, changed: Callable[[], None]) -> None:
        self._views = {each: size for each, size in self._views.items() if each != changed}

    def largest_size(self, own: Size | None) -> Size | None:
        """Among the views and the host's `own` surface."""
        sizes = [size for size in (own, *self._views.values()) if size and min(size) > 0]
        return max(sizes, key=lambda size: size[0] * size[1], default=self.expected_size)

    def show(self, frame: Frame) -> None:
        self.frame = frame
        self.tell_views()

    def clear(self) -> None:
        self.frame = None

    def tell_views(self) -> None:
        for changed in self._views:
            changed()
