"""The host's and the user's choices, in one value."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from pdfmedia_core.model.pages import Media
from pdfmedia_core.model.system import Consent

from .language import system_language

Answer = Literal["allow", "deny", "ask"]


@dataclass(frozen=True, slots=True)
class ConsentRequest:
    """A question for the user."""

    consent: Consent
    """What is asked for."""
    media: Media | None
    """The clip that needs it, or None for a file."""
    question: str
    """A printable sentence that names what the document wants."""


@dataclass(frozen=True, kw_only=True)
class Policy:
    """Consent, preferences and the order of players. By default every consent is denied."""

    network: Answer = "deny"
    """Whether media may come from a URL: `allow`, `deny` or `ask`."""
    floating: Answer = "deny"
    """Whether a clip may open a window of its own."""
    fullscreen: Answer = "deny"
    """Whether a clip may fill a monitor."""
    substitute: Answer = "deny"
    """Whether another player may stand in where a document demands one that is absent."""
    ask: Callable[[ConsentRequest], bool] | None = None
    """Called on the host's thread. Its answer holds for that consent until the document is closed."""
    confine_to: str | os.PathLike[str] | None = None
    """If set, external files outside this folder are refused."""
    strict: bool = False
    """Follow the standard's text, and repair nothing."""
    isolation: Literal["prefer", "require", "none"] = "prefer"
    """Whether decoders run in confined processes: where that can be had, always, or never."""
    scripts: bool = False
    """Run the document's JavaScript, as far as it moves media and buttons. It needs the `scripts` extra."""
    buttons: bool = False
    """Work all check boxes, radio buttons and buttons' faces. Leave it off if the reader handles forms."""
    continue_across_overlays: bool = False
    """A clip carries on when the next page is an overlay of the same slide, with the clip in the same place."""
    prepare_ahead: bool = True
    """Get the clips of the neighbouring pages ready in the background."""
    keep_awake: bool = False
    """Hold off the screen saver while a video plays. A headless host has no screen to keep awake."""

    player_order: Sequence[str] = ()
    """Ids of the players to prefer. The others follow in their default order."""
    only_listed_players: bool = False
    """Use no player that `player_order` leaves out."""

    language: str = field(default_factory=system_language)
    """The user's, as a tag such as `de-CH`. By default it is the system's."""
    bandwidth: int = 100_000_000
    """Bits a second."""
    audio_descriptions: bool = False
    """Whether the user wants spoken descriptions of the picture."""
    captions: bool = False
    """Whether the user wants captions, which also describe sounds."""
    overdubs: bool = False
    """Whether the user wants dubbed speech."""
    subtitles: bool = False
    """Whether the user wants subtitles."""
    user: str | None = None
    """With `user_title` and `organisation`, whom a layer's usage may be meant for."""
    user_title: str | None = None
    """The user's position, such as `Editor`."""
    organisation: str | None = None
    """The user's organisation."""
    reader_name: str = "PDFM_Reader"
    """The software name by which a document's criteria know this reader."""
    reader_version: tuple[int, ...] = (0, 1)
    """Its version, for the same criteria."""

    def __post_init__(self) -> None:
        for consent in Consent:
            answer = getattr(self, consent)
            if answer not in ("allow", "deny", "ask"):
                raise ValueError(f"`{consent}` must be 'allow', 'deny' or 'ask', not {answer!r}.")
            if answer == "ask" and self.ask is None:
                raise ValueError(f"`{consent}` is 'ask', so `ask` must be a function that asks the user.")
        if self.isolation not in ("prefer", "require", "none"):
            raise ValueError(f"`isolation` must be 'prefer', 'require' or 'none', not {self.isolation!r}.")
        if isinstance(self.player_order, str):
            raise ValueError("`player_order` must be a list of ids, not one string.")
