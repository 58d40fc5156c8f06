"""Asking for consents: when a clip needs one, or all at once before a talk."""

import contextlib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any

from .. import Consent, ConsentRequest, Document, PdfMediaError, Policy
from .questions import Questions
from .reading import Reading


class ConsentAsker:
    """Puts the open document's questions, and keeps the answers with its Origin, where a reload finds them."""

    def __init__(self, reading: Reading, questions: Questions) -> None:
        self._reading, self._questions = reading, questions
        self.may_ask = True
        """False during a talk, when a consent that was not foreseen is refused."""
        self._refused_unasked: dict[Consent, ConsentRequest] = {}
        reading.replaced.connect(self._give_answers)

    def asking(self, policy: Policy) -> Policy:
        """The policy, with a question for each consent that it does not give."""
        asked: dict[str, Any] = {each: "ask" for each in Consent if getattr(policy, each) != "allow"}
        return replace(policy, ask=self._ask, **asked)

    def find_requests(self) -> list[ConsentRequest]:
        """All that the document may yet ask. It reads every page, so the host's loop runs on meanwhile."""
        while document := self._reading.document:
            needed = _needed(document)
            if document is self._reading.document:
                return list(({each.consent: each for each in needed} | self._refused_unasked).values())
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

    def _give_answers(self) -> None:
        origin, document = self._reading.origin, self._reading.document
        self._refused_unasked = {}
        if origin and document:
            for consent, allowed in origin.answers.items():
                document.settle_consent(consent, allowed)


def _needed(document: Document) -> tuple[ConsentRequest, ...]:
    with ThreadPoolExecutor(1, "pdfmedia consents") as pool, contextlib.suppress(PdfMediaError):
        future = pool.submit(document.consents_needed)
        future.add_done_callback(lambda _: document.host.dispatch(lambda: None))  # It wakes the loop.
        document.host.run_until(future.done)
        return future.result()
    return ()
