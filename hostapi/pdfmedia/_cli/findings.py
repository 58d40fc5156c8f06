"""What would go wrong with a document's clips and scripts during a talk, and the cure for each."""

import contextlib
import itertools
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from pdfmedia_core import content_types, limits
from pdfmedia_core.errors import PdfMediaError
from pdfmedia_core.files.locate import MissingFile
from pdfmedia_core.internals import internals
from pdfmedia_core.model.renditions import ANIMATION, Clip, Form, MediaRendition, walk
from pdfmedia_core.rules.resolve import judge
from pdfmedia_core.subtitle_files import subtitle_files
from pdfmedia_core.text import quoted

from .. import Consent, ConsentRequest, Document, Media, Plan, Reason, summarise
from .._playback.consents import request_for
from .._scripts.trial import try_scripts
from .rehearsal import Outcome, Rehearsal

Topic = Literal[
    "refused", "missing", "damaged", "outside", "consent", "script", "slow_start", "slow", "unchecked", "notice"
]

_SLOW_START = 1.5
_SPEED_TO_SPARE = 1.2
"""Decoding must be this much faster than the clip plays, since showing it takes time too."""
_PART_IS_LOST, _CUT_SHORT = "Part of the ", "cut short"
"""The words by which the bundled players say that they skip some of the media, and that its end is missing.

A player's report is only a sentence, so the tests of `check` hold builtin to these.
"""
_OWN_COPY = "Get a copy of the media as one file, and embed it or put it beside the PDF."
_ANOTHER_COPY = "Get a whole copy of it, or encode it again, as H.264 in MP4."


@dataclass(frozen=True)
class Finding:
    """One thing that would go wrong, or that the speaker must know."""

    topic: Topic
    message: str
    cure: str = ""
    is_error: bool = False
    """Whether something would not play."""


@dataclass
class Item:
    """One of the document's media, with the ways to play it and what was found."""

    number: int
    media: Media
    plans: list[Plan] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    outcome: Outcome | None = None
    """Of the plan that played, if one did."""

    @property
    def plays(self) -> bool | None:
        """None if it was not tried."""
        return False if any(each.is_error for each in self.findings) else True if self.outcome else None


class Checker:
    """Checks one document, whose policy must leave to the user each consent that was not given."""

    def __init__(self, document: Document, folder: Path) -> None:
        self._document, self._parts, self._folder = document, internals(document), folder
        self._rehearsal = Rehearsal(document)
        self._to_ask = {each.consent: each for each in document.consents_needed()}
        self._told: set[Consent] = set()
        self._snapshot = self._parts.snapshot()
        self.items = [Item(*each) for each in enumerate(document.media(), 1)]
        for item in self.items:  # All are decided before a rehearsal has any consent settled.
            with _caught(item):
                self._decide(item)

    def in_order(self) -> list[Item]:
        """Those that can be tried. Whole clips come first, so that their sections need no decoding."""
        tried = (each for each in self.items if each.plans)
        return sorted(tried, key=lambda each: bool(internals(each.plans[0]).sections))

    def rehearse(self, item: Item, progress: Callable[[float], None]) -> None:
        """Try its plans in turn, as a session would, until one plays."""
        failures: list[str] = []
        cut_short: list[Clip | None] = []
        is_unchecked = False
        with _caught(item):
            for plan in item.plans:
                item.findings += (*self._consents(plan, item), *self._outside(plan))
                if Consent.NETWORK in plan.consents and self._document.policy.network != "allow":
                    is_unchecked = True
                    message = "It needs the network, so it has not been tried."
                    item.findings.append(Finding("unchecked", message, "Check it with --allow network."))
                elif internals(plan).clip in cut_short:
                    continue
                elif (outcome := self._rehearsal.run(item.media, plan, progress)).failure:
                    failures.append(outcome.failure)
                    # Another player would only fail to notice it.
                    cut_short += [internals(plan).clip] * (_CUT_SHORT in outcome.failure)
                else:
                    item.outcome = outcome
                    item.findings += _of_outcome(outcome, plan, failures)
                    break
            else:
                if failures:
                    is_fetched = Consent.NETWORK in item.plans[0].consents and not is_unchecked
                    cure = _OWN_COPY if is_fetched else _ANOTHER_COPY
                    item.findings.insert(0, Finding("damaged", failures[0], cure, not is_unchecked))
        item.findings = list(dict.fromkeys(item.findings))

    def of_scripts(self) -> Iterator[tuple[int | None, Finding]]:
        """With their pages."""
        if not self._document.policy.scripts:
            return
        for problem in try_scripts(self._parts.reader, self._parts.layers.viewed, self._parts.context):
            cure = "Do without it, or put a plain action in its place."
            message = f"A script cannot be run. {problem.message.removesuffix('.')}."
            yield problem.page, Finding("script", message, cure)

    def of_other_consents(self) -> Iterator[tuple[int | None, Finding]]:
        """Those of scripts and of later choices, with their pages. Call it after the rehearsals."""
        for request in self._to_ask.values():
            if request.consent not in self._told:
                yield request.media.page if request.media else None, _question(request, "may")

    def _decide(self, item: Item) -> None:
        rendition, rules = internals(item.media).rendition, self._parts.context.rules
        decision = self._snapshot.decide(rendition, rules)
        verdicts = itertools.islice(judge(rendition, self._snapshot.system(), rules), limits.NESTING)
        item.plans = [plan for verdict in verdicts for plan in verdict.plans] if decision.viable else []
        missing = self._missing(item.media)
        if missing:
            cure = "Put it there or beside the PDF, or embed it."
            item.findings.append(Finding("missing", missing, cure, not decision.viable))
        elif not decision.viable:
            item.findings.append(self._unreadable(item.media) or _refusal(decision.reasons))

    def _unreadable(self, media: Media) -> Finding | None:
        """For a lone clip whose data is empty or cannot be read."""
        rendition = internals(media).rendition
        clip = rendition.clip if isinstance(rendition, MediaRendition) else None
        fault = clip and self._parts.context.data.look(clip).fault
        return Finding("damaged", fault.message, fault.cure or _OWN_COPY, is_error=True) if fault else None

    def _missing(self, media: Media) -> str:
        """The first of its files that is not there, in words."""
        data = self._parts.context.data
        for rendition in walk(internals(media).rendition, limits.NESTING):
            try:
                if rendition.clip and (external := data.external(rendition.clip.data)):
                    data.locate(external.spec)
            except MissingFile as error:
                return str(error)
            except PdfMediaError:
                continue
        return ""

    def _consents(self, plan: Plan, item: Item) -> Iterator[Finding]:
        for consent in sorted(plan.consents):
            if getattr(self._document.policy, consent) == "ask":
                self._told.add(consent)
                yield _question(request_for(consent, item.media, internals(plan).found.remote), "will")

    def _outside(self, plan: Plan) -> Iterator[Finding]:
        clip, data = internals(plan).clip, self._parts.context.data
        external = clip and data.external(clip.data)
        if path := external and data.locate(external.spec).path:
            beside = () if clip and isinstance(clip.data, Form) else subtitle_files(path, None).values()
            for each in (path, *beside):
                yield self._must_travel(each)
        if content_types.is_playlist(plan.content_type) and not internals(plan).found.remote:
            cure = "Take along those that are not on a server."
            yield Finding("outside", "It is a playlist, and the files that it names are outside the PDF.", cure)

    def _must_travel(self, path: Path) -> Finding:
        if path.is_relative_to(self._folder):
            name, cure = path.relative_to(self._folder), "Copy it along with the PDF, under the same name."
        else:
            name, cure = path, "It is outside the PDF's folder too. Copy it into that folder, and take both."
        return Finding(
            "outside", f"{quoted(os.fspath(name))} is not in the PDF, and must travel with it.", cure
        )


@contextlib.contextmanager
def _caught(item: Item) -> Iterator[None]:
    """One bad clip does not spoil the check of the rest."""
    try:
        yield
    except PdfMediaError as error:
        item.findings.append(Finding("damaged", str(error), is_error=True))


def _refusal(reasons: tuple[Reason, ...]) -> Finding:
    summary = summarise(reasons)
    cure = next((each.cure for each in reasons if each.cure and str(each) == summary), "")
    message = summary.removesuffix(cure).strip()
    return Finding("refused", message, cure or "`pdfmedia inspect` gives every reason.", is_error=True)


def _question(request: ConsentRequest, how: str) -> Finding:
    cure = f"Answer it before the talk, or start with --allow {request.consent}."
    return Finding("consent", f'The reader {how} ask: "{request.question}"', cure)


def _of_outcome(outcome: Outcome, plan: Plan, failures: list[str]) -> Iterator[Finding]:
    """For a clip that played, after the plans with these `failures`."""
    is_remote = Consent.NETWORK in plan.consents
    is_drawn = plan.content_type in (content_types.FORM, ANIMATION)
    if failures:
        message = f"Its first choice fails, and {plan.player} then plays it or its substitute. {failures[0]}"
        yield Finding("damaged", message, _ANOTHER_COPY)
    for notice in outcome.notices:
        is_lost = notice.startswith(_PART_IS_LOST)
        yield Finding("damaged", notice, _ANOTHER_COPY, True) if is_lost else Finding("notice", notice)
    if outcome.lacks_its_end:
        ends_early = outcome.info is None or outcome.span.end >= (outcome.info.duration or 0)
        yield Finding("damaged", "Its file is cut short.", _ANOTHER_COPY, is_error=ends_early)
    if outcome.span.begin >= outcome.span.end and internals(plan).sections:
        cure = "Give the section a beginning that lies within the media, and before its end."
        yield Finding("refused", "Its section is empty, so nothing of it plays.", cure, is_error=True)
    if outcome.start and outcome.start > _SLOW_START and not is_drawn:
        cure = _OWN_COPY if is_remote else "Embed it uncompressed, and make an MP4 with `-movflags +faststart`."
        yield Finding("slow_start", f"It takes {outcome.start:.1f} s to start.", cure)
    if outcome.speed and outcome.speed < _SPEED_TO_SPARE * abs(plan.rate):
        what = "fetches and decodes" if is_remote else "decodes"
        message = f"This machine {what} it at {outcome.speed:.1f} times its speed, so it may stutter."
        cure = "Give it fewer or simpler frames." if is_drawn else "Encode it smaller, as H.264 in MP4."
        yield Finding("slow", message, _OWN_COPY if is_remote else cure)
    if outcome.was_stopped and is_remote:
        yield Finding("unchecked", "It has no known end, so only its beginning has been tried.")
