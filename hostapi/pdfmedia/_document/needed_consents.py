"""Finding the consents that a document may ask for, with nothing fetched, played or run."""

import re
from collections.abc import Iterator
from itertools import chain

from pdfmedia_core.internals import internals
from pdfmedia_core.model.pages import Action, ControlAction, Foreign, Media, Play
from pdfmedia_core.model.renditions import Rendition
from pdfmedia_core.model.system import Ability, Consent
from pdfmedia_core.read.document import DocumentReader
from pdfmedia_core.rules.resolve import judge

from .._playback.consents import request_for
from .._playback.context import SessionContext
from .._playback.policy import ConsentRequest
from .._playback.snapshot import Snapshot

_WINDOW_TYPE = r"""windowType(?:\.{0}\b|["']?\s{{0,80}}[:=]\s{{0,80}}{1}\b)"""
_WINDOWS_IN_SCRIPTS = {
    (Consent.FLOATING, Ability.FLOATING): re.compile(_WINDOW_TYPE.format("floating", 0)),
    (Consent.FULLSCREEN, Ability.FULLSCREEN): re.compile(_WINDOW_TYPE.format("fullScreen", 1)),
}
_URL = re.compile(r"""["'](https?://[^"'\s]{1,2000})""")


def needed_consents(
    reader: DocumentReader, context: SessionContext, snapshot: Snapshot
) -> tuple[ConsentRequest, ...]:
    """The first request for each consent that is unanswered. It reads no further once it has them all."""
    snapshot.hopeful = True
    wanted = context.consents.unanswered
    found: dict[Consent, ConsentRequest] = {}
    requests = _ConsentSearch(reader, context, snapshot).requests()
    while len(found) < len(wanted) and (request := next(requests, None)):
        if request.consent in wanted:
            found.setdefault(request.consent, request)
    return tuple(found[consent] for consent in Consent if consent in found)


class _ConsentSearch:
    """One pass over a document's media and scripts. Other threads get the document's lock between pages."""

    def __init__(self, reader: DocumentReader, context: SessionContext, snapshot: Snapshot) -> None:
        self._reader, self._context, self._snapshot = reader, context, snapshot
        self._judged: set[Rendition] = set()

    def requests(self) -> Iterator[ConsentRequest]:
        reader = self._reader
        actions: list[Action] = [*reader.open_actions]
        for number in range(1, reader.page_count() + 1):
            page = reader.page(number)
            yield from self._of_media(page.media)
            for triggers in (page.triggers, *page.annotations.values()):
                actions += chain.from_iterable(triggers.values())
        yield from self._of_media(reader.all_media())
        if self._context.policy.scripts:
            yield from self._of_scripts(
                [each for each in actions if isinstance(each, Play | ControlAction | Foreign)]
            )

    def _of_media(self, media: tuple[Media, ...]) -> Iterator[ConsentRequest]:
        for each in media:
            yield from self._of_rendition(internals(each).rendition, each)

    def _of_rendition(self, rendition: Rendition, media: Media | None) -> Iterator[ConsentRequest]:
        """Every choice of a selector counts, since it is tried if those before it fail."""
        if rendition in self._judged:
            return
        self._judged.add(rendition)
        self._snapshot.decide(rendition, self._context.rules, every_plan=False)  # This loads its player.
        for verdict in judge(rendition, self._snapshot.system(), self._context.rules):
            for plan in verdict.plans[:1]:
                yield from (request_for(each, media, internals(plan).found.remote) for each in plan.consents)

    def _of_scripts(self, actions: list[Play | ControlAction | Foreign]) -> Iterator[ConsentRequest]:
        """The renditions that scripts are given, and the windows and URLs that their text names."""
        for action in actions:
            if action.subject and action.subject.rendition:
                yield from self._of_rendition(action.subject.rendition, None)
        scripts = dict.fromkeys([*self._reader.scripts.library, *(each.script or "" for each in actions)])
        for script in scripts:
            for (consent, ability), pattern in _WINDOWS_IN_SCRIPTS.items():
                if ability in self._context.host.abilities and pattern.search(script):
                    yield request_for(consent, None)
            if "setSource" in script and (url := _URL.search(script)):
                yield request_for(Consent.NETWORK, None, url[1])
