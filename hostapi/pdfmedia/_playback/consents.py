"""What one document has been allowed."""

from pdfmedia_core.model.pages import Media
from pdfmedia_core.model.system import Consent
from pdfmedia_core.text import quoted

from .._base.log import log
from .policy import ConsentRequest, Policy

_WISHES = {
    Consent.NETWORK: "load media from the network",
    Consent.FLOATING: "show media in a window of its own",
    Consent.FULLSCREEN: "show media on the full screen",
    Consent.SUBSTITUTE: "use a player that is not installed. Another can stand in",
}


class Consents:
    def __init__(self, policy: Policy) -> None:
        self._ask = policy.ask
        stated = {consent: getattr(policy, consent) for consent in Consent}
        self._answers: dict[Consent, bool] = {
            consent: answer == "allow" for consent, answer in stated.items() if answer != "ask"
        }

    @property
    def possible(self) -> frozenset[Consent]:
        """What is allowed, or has yet to be asked."""
        return frozenset(consent for consent in Consent if self._answers.get(consent, True))

    def is_granted(self, consent: Consent) -> bool:
        return self._answers.get(consent, False)

    def settle(self, consent: Consent, media: Media | None, url: str | None = None) -> bool:
        """Ask if need be. Call it on the host's thread."""
        if consent not in self._answers and self._ask:
            detail = f", starting with {quoted(url)}" if url and consent is Consent.NETWORK else ""
            question = f"This document wants to {_WISHES[consent]}{detail}. Allow it?"
            try:
                self._answers[consent] = bool(self._ask(ConsentRequest(consent, media, question)))
            except Exception:
                log.exception("The policy's `ask` raised, which counts as a refusal")
                self._answers[consent] = False
        return self.is_granted(consent)
