"""When a device's stream is heard, worked out from measurements that may each come late."""

from collections import deque

from .._base.sound import RATE

_KEPT = 24
_ENOUGH = 8
_STALE_SECONDS = 0.8
_LEAP = 0.06
_LONGEST_DELAY = 0.6
"""Players are at most a second ahead, so sound comes late on a device that is slower than this."""


class StreamTiming:
    """The tie between a stream and the clock. An index counts the pairs of the stream from its start."""

    def __init__(self) -> None:
        self.origin = 0
        """The position on the clock at which index 0 is heard."""
        self.delay = 0.0
        """The most seconds from when the device takes a pair until that is heard."""
        self._origins: deque[float] = deque(maxlen=_KEPT)
        self._delays: deque[float] = deque(maxlen=_ENOUGH)
        self.measured_at = float("-inf")

    def is_known(self, now: float) -> bool:
        """False until the stream runs, and while it stalls."""
        return now - self.measured_at < _STALE_SECONDS

    @property
    def is_settled(self) -> bool:
        """False while more measurements are wanted soon."""
        return len(self._origins) >= _ENOUGH and self._origins[-1] <= min(self._origins) + _LEAP

    def forget(self) -> None:
        self.measured_at = float("-inf")

    def note(self, now: float, index: int, delay: float, buffer: float = 0) -> None:
        """The device has taken all before `index`, and that pair will be heard `delay` seconds from now.

        `buffer` is the seconds that the device holds when it is full, if that is known.
        """
        origins, delays, origin = self._origins, self._delays, now + delay - index / RATE
        # One late measurement proves nothing. Three in a row show that the stream has lost time.
        if not self.is_known(now) or min(origin, *list(origins)[-2:]) > min(origins) + _LEAP:
            origins.clear()
            delays.clear()
        origins.append(origin)
        delays.append(max(delay, buffer))
        self.measured_at = now
        excess = max(0, -((_LONGEST_DELAY - max(delays)) // 0.1) * 0.1)  # In steps, so that it holds still.
        self.origin, self.delay = round((min(origins) - excess) * RATE), max(delays) - excess
