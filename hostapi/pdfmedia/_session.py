"""One clip being played, as the host sees it."""

import math
from enum import Enum
from typing import TYPE_CHECKING

from pdfmedia_core import limits
from pdfmedia_core.model.pages import Media
from pdfmedia_core.model.plans import MediaInfo, Plan
from pdfmedia_core.reasons import Reason

from ._frames import Frame

if TYPE_CHECKING:
    from ._driver import Driver


class State(Enum):
    """A clip that is frozen on its last frame for the rest of its duration is still PLAYING."""

    OPENING = "opening"
    PLAYING = "playing"
    PAUSED = "paused"
    ENDED = "ended"
    FAILED = "failed"


class Session:
    """`Document.play` makes it. Any thread may use it. Commands return at once, and events tell the outcome."""

    def __init__(self, driver: "Driver") -> None:
        self._driver = driver

    def __repr__(self) -> str:
        return f"<Session {self.media.name!r} {self.state.value}>"

    @property
    def media(self) -> Media:
        return self._driver.media

    @property
    def state(self) -> State:
        return self._driver.state

    @property
    def plan(self) -> Plan | None:
        """The plan being tried or played, or None before one is chosen."""
        return self._driver.plan

    @property
    def title(self) -> str:
        """For a window: printable, and plain about showing a document's media."""
        return self._driver.title

    @property
    def info(self) -> MediaInfo | None:
        """What the player found, once the media is open."""
        return self._driver.info

    @property
    def span(self) -> tuple[float, float]:
        """The begin and end of what plays, in absolute seconds. An end that is unknown is infinite."""
        return self._driver.span

    @property
    def position(self) -> float:
        """Absolute seconds in the media."""
        return self._driver.position()

    @property
    def volume(self) -> float:
        """Per cent of the recorded amplitude."""
        return 100 if self._driver.volume is None else self._driver.volume

    @property
    def rate(self) -> float:
        return self._driver.rate or 1.0

    @property
    def picture(self) -> Frame | None:
        """The frame last shown, if the player gives frames."""
        return self._driver.picture

    @property
    def reasons(self) -> tuple[Reason, ...]:
        """Why it failed, once it has."""
        return self._driver.reasons

    def pause(self) -> None:
        self._driver.commanded = False
        self._driver.post(self._driver.set_playing, False)

    def resume(self) -> None:
        self._driver.commanded = True
        self._driver.post(self._driver.set_playing, True)

    def toggle(self) -> None:
        """Pause if it plays, and resume if it is paused."""
        (self.resume if self._driver.is_paused else self.pause)()

    def seek(self, position: float) -> None:
        """Go to absolute seconds, kept within `span`."""
        if not math.isfinite(position):
            raise ValueError(f"A position must be a finite number, not {position}.")
        self._driver.post(self._driver.seek, position)

    def set_volume(self, volume: float) -> None:
        """Set the volume in per cent. A player that cannot answers with a Notice."""
        if not 0 <= volume <= limits.VOLUME:
            raise ValueError(f"A volume must be from 0 to {limits.VOLUME}, not {volume}.")
        self._driver.post(self._driver.set_volume, volume)

    def set_rate(self, rate: float) -> None:
        """Set the speed; a negative one plays backwards. A player that cannot answers with a Notice."""
        if not limits.SLOWEST_RATE <= abs(rate) <= limits.FASTEST_RATE:
            raise ValueError(f"A rate must be from 1/16 to {limits.FASTEST_RATE:g} either way, not {rate}.")
        self._driver.post(self._driver.set_rate, rate)

    def redraw(self) -> None:
        """Tell the player that the surface's size has changed."""
        self._driver.post(self._driver.redraw)

    def stop(self) -> None:
        self._driver.stop()

    def wait(self, timeout: float | None = None) -> bool:
        """On the host's thread, run its loop until Ended or Failed is delivered. False means a timeout."""
        return self._driver.stage.host.run_until(lambda: self._driver.delivered, timeout)
