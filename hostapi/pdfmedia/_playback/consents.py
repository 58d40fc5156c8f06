"""What one document has been allowed, and the questions by which the user allows it."""

import contextlib
import threading
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from pdfmedia_core.model.pages import Media
from pdfmedia_core.model.system import Consent
from pdfmedia_core.text import quoted

from .._base.log import log
from .._base.signal import Signal
from .policy import ConsentRequest, Policy

_WISHES = {
    Consent.NETWORK: "load media from the network",
    Consent.FLOATING: "show media in a window of its own",
    Consent.FULLSCREEN: "show media on the full screen",
    Consent.SUBSTITUTE: "use a player that is not installed. Another can stand in",
}


def request_for(consent: Consent, media: Media | None, url: str | None = None) -> ConsentRequest:
    detail = f", starting with {quoted(url)}" if url and consent is Consent.NETWORK else ""
    return ConsentRequest(consent, media, f"This document wants to {_WISHES[consent]}{detail}. Allow it?")


class _OpenQuestion:
    """The one question that may be before the user, from whichever document."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._asker: threading.Thread | None = None
        self._answered: Signal[[]] = Signal()

    @property
    def is_on_this_thread(self) -> bool:
        return self._asker is threading.current_thread()

    def call_after(self, call: Callable[[], None]) -> bool:
        """Make the call when the question has been answered. False, and no call, if none is open."""
        with self._changed:
            if self._asker:
                self._answered.connect(call)
            return self._asker is not None

    @contextlib.contextmanager
    def turn(self) -> Iterator[None]:
        """Wait for another thread's question, and keep all others back meanwhile."""
        with self._changed:
            self._changed.wait_for(lambda: self._asker is None)
            self._asker = threading.current_thread()
        try:
            yield
        finally:
            with self._changed:
                self._asker, answered, self._answered = None, self._answered, Signal()
                self._changed.notify_all()
            answered.emit()


_question = _OpenQuestion()


class Consents:
    """One document's answers: those of its policy, and those that the user has given since."""

    def __init__(self, policy: Policy) -> None:
        self._ask = policy.ask
        stated = {consent: getattr(policy, consent) for consent in Consent}
        self._left_to_user = {consent for consent, answer in stated.items() if answer == "ask"}
        self._answers: dict[Consent, bool] = {
            consent: answer == "allow" for consent, answer in stated.items() if answer != "ask"
        }
        self.answered: Signal[[]] = Signal()
        """Emitted when the host has answered without being asked."""

    @property
    def possible(self) -> frozenset[Consent]:
        """What is allowed, or has yet to be asked."""
        return frozenset(consent for consent in Consent if self._answers.get(consent, True))

    @property
    def unanswered(self) -> frozenset[Consent]:
        return frozenset(consent for consent in Consent if consent not in self._answers)

    def is_granted(self, consent: Consent) -> bool:
        return self._answers.get(consent, False)

    def answer(self, consent: Consent, allowed: bool) -> None:
        """Take the host's answer in place of any earlier one. The policy's `allow` and `deny` stand."""
        if consent in self._left_to_user and self._answers.get(consent) is not allowed:
            self._answers[consent] = allowed
            self.answered.emit()

    def must_wait(
        self,
        consents: Iterable[Consent],
        dispatch: Callable[[Callable[[], None]], None],
        retry: Callable[[], None],
    ) -> bool:
        """Whether these need a question while another is open. If so, `retry` is dispatched after that one."""
        return not self.unanswered.isdisjoint(consents) and _question.call_after(partial(dispatch, retry))

    def settle(self, consent: Consent, media: Media | None, url: str | None = None) -> bool:
        """Whether it is granted, after asking if need be. Call it on the host's thread.

        `ask` may run the host's loop, so the document may be closed when this returns. A call from inside that
        loop cannot wait for the answer, and leaves the consent unanswered: call `must_wait` first.
        """
        if consent not in self._answers and not _question.is_on_this_thread:
            with _question.turn():
                if consent not in self._answers:
                    self._answers.setdefault(consent, self._put(request_for(consent, media, url)))
        return self.is_granted(consent)

    def _put(self, request: ConsentRequest) -> bool:
        try:
            return bool(self._ask and self._ask(request))
        except Exception:
            log.exception("The policy's `ask` raised, which counts as a refusal")
            return False
