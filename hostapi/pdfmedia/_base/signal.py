"""Callbacks that are all told when something happens."""

from collections.abc import Callable
from typing import Generic, ParamSpec

from .log import log

P = ParamSpec("P")


class Signal(Generic[P]):
    """A list of callbacks, which are called in the order of connecting. Any thread may use it.

    A callback that raises is logged, and the rest are still called.
    """

    def __init__(self) -> None:
        self._callbacks: dict[object, Callable[P, object]] = {}

    def __bool__(self) -> bool:
        return bool(self._callbacks)

    def connect(self, callback: Callable[P, object]) -> Callable[[], None]:
        """The function that comes back disconnects it, even from an `emit` that is under way."""
        key = object()
        self._callbacks[key] = callback

        def disconnect() -> None:
            self._callbacks.pop(key, None)

        return disconnect

    def emit(self, *arguments: P.args, **keywords: P.kwargs) -> None:
        for key, callback in self._callbacks.copy().items():
            if key in self._callbacks:
                try:
                    callback(*arguments, **keywords)
                except Exception:
                    log.exception("A subscriber raised")
