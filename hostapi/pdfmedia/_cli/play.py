"""`pdfmedia play`."""

import re
from collections.abc import Iterator
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING

import click

import pdfmedia
from pdfmedia_core.errors import UnavailableError
from pdfmedia_core.internals import internals
from pdfmedia_core.text import quoted

from .. import Frame, Media, MediaKind, Plugins, events, summarise
from . import common, screen
from .choices import Choices, with_choices
from .common import say
from .interrupt import interruption

if TYPE_CHECKING:  # Loading these takes as long as starting the decoder, so the two go side by side.
    from .. import Document, Host


@click.command()
@common.document_options
@click.option("--page", type=click.IntRange(1), help="Look on this page only.")
@click.option(
    "--item", type=click.IntRange(1), help="Play this item of the page or document, as `inspect` counts."
)
@click.option("--player", metavar="ID", help="Use this player only. `pdfmedia players` lists them.")
@with_choices
@click.option("--headless", is_flag=True, help="Decode in real time, with no screen and no loudspeaker.")
@click.option(
    "--snapshot", metavar="PNG", type=click.Path(dir_okay=False, path_type=Path), help="Save the last picture."
)
@click.option(
    "--stop-after", metavar="SECONDS", type=common.Positive(zero=True), help="Stop this long after the start."
)
@click.option("--events", "print_events", is_flag=True, help="Print each event as a line of JSON.")
def play(
    file: str,
    password: str,
    page: int | None,
    item: int | None,
    player: str | None,
    choices: Choices,
    headless: bool,
    snapshot: Path | None,
    stop_after: float | None,
    print_events: bool,
) -> int:
    """Play the first clip that can play, and exit when it ends."""
    if snapshot and not snapshot.parent.is_dir():
        raise click.BadParameter(f"There is no folder {quoted(str(snapshot.parent))}.", param_hint="--snapshot")
    plugins = Plugins()
    if player:
        _check_player(plugins, player)
    policy = choices.policy(
        prepare_ahead=False, player_order=[player] * bool(player), only_listed_players=bool(player)
    )
    heard = not headless and screen.has_screen()
    internals(plugins).start_early(policy.player_order or None, policy.isolation, sound=heard)
    host, notice = (pdfmedia.Host(plugins), None) if headless else _host(plugins)
    with pdfmedia.open(file, password=password, host=host, policy=policy) as document:
        media = _choose(document, page, item)
        if media is None:
            return common.NOTHING_VIABLE
        if notice:
            say(notice)
        status, picture = _Run(document, print_events, stop_after).play(media)
    if snapshot and status == 0:
        _save(picture, snapshot)
    return status


def _check_player(plugins: Plugins, player: str) -> None:
    if player not in (known := internals(plugins).offered()):
        problems = "".join(
            f" The plugin {name} was set aside: {why}" for name, why in plugins.set_aside.items()
        )
        raise click.BadParameter(
            f"There is no {quoted(player)}. Choose from {', '.join(known)}.{problems}", param_hint="--player"
        )


def _host(plugins: Plugins) -> "tuple[Host, str | None]":
    if not screen.has_screen():
        return pdfmedia.Host(
            plugins
        ), "There is no screen, so the clip is decoded without being shown or heard."
    try:
        screen.application()
    except UnavailableError as error:
        host = pdfmedia.Host(plugins)
        host.headless, host.detached, host.abilities = False, True, frozenset()
        return host, f"Only a player with a window of its own can show a picture. {error}"
    from ..qt import QtHost

    return QtHost(plugins=plugins), None


def _choose(document: "Document", page: int | None, item: int | None) -> Media | None:
    """Reads no further than the first page with something to play. Says why if there is none."""
    if page and page > document.page_count:
        raise click.BadParameter(f"The document has only {document.page_count}.", param_hint="--page")
    place = f"Page {page} of {quoted(document.name)}" if page else quoted(document.name)
    candidates = document.media(page) if page or item else _in_order(document)
    if item:
        listed = tuple(candidates)
        if listed and item > len(listed):
            raise click.BadParameter(f"{place} has only {len(listed)}.", param_hint="--item")
        candidates = listed[item - 1 : item]
    refusals, parts = [], internals(document)
    snapshot = parts.snapshot()
    for media in candidates:
        decision = snapshot.decide(internals(media).rendition, parts.context.rules, every_plan=False)
        if decision.viable:
            return media
        refusals.append((media, decision.reasons))
    if not refusals:
        say(f"{place} holds no video or sound.")
        return None
    media, reasons = refusals[0]
    more = " `pdfmedia inspect` gives every reason." if len(refusals) > 1 or len(reasons) > 1 else ""
    page_words = f" on page {media.page}" if media.page else ""
    alternate = f" Its description: {quoted(media.alternate_text.rstrip('.'))}." if media.alternate_text else ""
    say(f"The clip{page_words} cannot play. {summarise(reasons)}{alternate}{more}")
    return None


def _in_order(document: "Document") -> Iterator[Media]:
    """Animations and attachments come last, as in `inspect`."""
    tried = set()
    for number in range(1, document.page_count + 1):
        for media in document.media(number):
            if media.kind not in (MediaKind.ANIMATION, MediaKind.ATTACHMENT):
                tried.add(media)
                yield media
    yield from (media for media in document.media() if media not in tried)


class _Run:
    def __init__(self, document: "Document", print_events: bool, stop_after: float | None) -> None:
        self._document, self._print_events, self._stop_after = document, print_events, stop_after
        self._status = 0
        self._began = document.host.clock.now()

    def play(self, media: Media) -> tuple[int, Frame | None]:
        self._document.subscribe(self._on_event)
        with interruption() as interrupted:
            session = self._document.play(media, paused=False)
            self._document.host.run_until(lambda: interrupted.is_set() or internals(session).delivered)
            session.stop()
            session.wait(10)
        return common.INTERRUPTED if interrupted.is_set() else self._status, session.picture

    def _on_event(self, event: events.Event) -> None:
        if isinstance(event, events.ScriptNotice):
            say(event.message)
        if not isinstance(event, events.SessionEvent):
            return
        if isinstance(event, events.Started) and self._stop_after is not None:
            control, delay, self._stop_after = internals(event.session), self._stop_after, None
            control.post(control.stop, delay=delay)
        elif isinstance(event, events.Notice):
            say(event.message)
        elif isinstance(event, events.PassedOver):
            say(str(event.reason))
        elif isinstance(event, events.Failed):
            self._status = common.FAILED if event.attempted else common.NOTHING_VIABLE
            said = event.attempted and event.reasons[0].player
            say("No player could play the clip." if said else summarise(event.reasons))
        if self._print_events:
            try:
                common.print_json(self._as_json(event), indent=None)
            except BrokenPipeError:
                event.session.stop()

    def _as_json(self, event: events.SessionEvent) -> dict[str, object]:
        name = re.sub(r"(?<=.)([A-Z])", r"_\1", type(event).__name__).lower()
        found: dict[str, object] = {
            "event": name,
            "time": round(self._document.host.clock.now() - self._began, 3),
        }
        match event:
            case events.Started(plan=plan):
                found |= {"page": event.session.media.page, "player": plan.player, "rendition": plan.rendition}
                found |= {
                    "content_type": plan.content_type,
                    "warnings": list(map(common.reason_json, plan.warnings)),
                }
            case events.PassedOver(reason=reason):
                found["reason"] = common.reason_json(reason)
            case events.Failed(reasons=reasons):
                found["reasons"] = list(map(common.reason_json, reasons))
            case _:
                found |= {field.name: getattr(event, field.name) for field in fields(event)[1:]}
        return found


def _save(picture: Frame | None, path: Path) -> None:
    if picture is None:
        say("No snapshot was saved: the clip has no picture, or its player draws in a window of its own.")
        return
    width, height = picture.natural_size
    common.save_png(picture.to_image().resize((max(round(width), 1), max(round(height), 1))), path)
