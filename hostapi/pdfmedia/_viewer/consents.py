"""Asking for consents: when a clip needs one, or all at once before a talk."""

import contextlib
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from typing import Any

from .. import Consent, ConsentRequest, Document, PdfMediaError, Policy
from .questions import Questions
from .reading import Reading

_MOST_PAGES_AHEAD = 500
"""A document of up to this many pages may well be a talk, so it is searched before F5 asks for that."""


class ConsentAsker:
    """Puts the open document's questions, and keeps the answers with its Origin, where a reload finds them."""

    def __init__(self, reading: Reading, questions: Questions) -> None:
        self._reading, self._questions = reading, questions
        self.may_ask = True
        """False during a talk, when a consent that was not foreseen is refused."""
        self._refused_unasked: dict[Consent, ConsentRequest] = {}
        self._search: Future[tuple[ConsentRequest, ...]] | None = None
        reading.replaced.connect(self._take_document)

    def asking(self, policy: Policy) -> Policy:
        """The policy, with a question for each consent that it does not give."""
        asked: dict[str, Any] = {each: "ask" for each in Consent if getattr(policy, each) != "allow"}
        return replace(policy, ask=self._ask, **asked)

    def find_requests(self) -> list[ConsentRequest]:
        """All that the document may yet ask. It reads every page, so the host's loop runs on meanwhile."""
        while (document := self._reading.document) and (origin := self._reading.origin):
            search = self._search = self._search or _start_search(document)
            document.host.run_until(search.done)
            if document is self._reading.document:
                found = {each.consent: each for each in search.result() if each.consent not in origin.answers}
                return list((found | self._refused_unasked).values())
        return []

    def ask(self, requests: list[ConsentRequest]) -> bool:
        """Put them as one question, and say whether all were allowed."""
        allowed = self._questions.consents(requests)
        if origin := self._reading.origin:
            origin.answers |= {each.consent: each.consent in allowed for each in requests}
        self._give_answers()
        return len(allowed) == len(requests)

    def _ask(self, request: ConsentRequest) -> bool:
        if self.may_ask:
            return self.ask([request])
        self._refused_unasked[request.consent] = request
        self._reading.said.emit(f"This was refused unasked, since the talk had begun: {request.question}")
        return False

    def _take_document(self) -> None:
        self._give_answers()
        document, is_short = self._reading.document, self._reading.page_count <= _MOST_PAGES_AHEAD
        self._search = _start_search(document) if document and is_short else None

    def _give_answers(self) -> None:
        origin, document = self._reading.origin, self._reading.document
        self._refused_unasked = {}
        if origin and document:
            for consent, allowed in origin.answers.items():
                document.settle_consent(consent, allowed)


def _start_search(document: Document) -> Future[tuple[ConsentRequest, ...]]:
    """It runs on a thread of its own. Closing the document ends it, with nothing found."""

    def search() -> tuple[ConsentRequest, ...]:
        with contextlib.suppress(PdfMediaError):
            return document.consents_needed()
        return ()

    pool = ThreadPoolExecutor(1, "pdfmedia consents")
    future = pool.submit(search)
    future.add_done_callback(lambda _: document.host.dispatch(lambda: None))  # It wakes the loop.
    pool.shutdown(wait=False)
    return future
