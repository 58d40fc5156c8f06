"""Taking the snapshot of this machine on which a decision rests."""

import re
import sys
from collections.abc import Callable

from pdfmedia_core import content_types
from pdfmedia_core.internals import internals
from pdfmedia_core.model.system import Ability, PlayerProfile, System

from .._plugins.protocol import Output
from .._plugins.registry import PlayerStatus, version_array
from .consents import Consents
from .host_protocol import SURFACE_ABILITIES, SessionHost
from .policy import Policy

_WINDOWS = {Ability.ANNOTATION, Ability.FLOATING, Ability.WINDOW_CONTROLS, Ability.FULLSCREEN}


def begin_snapshot(host: SessionHost, policy: Policy, consents: Consents) -> Callable[[], System]:
    """Ask the host now, on its thread. The function that comes back asks the plugins, which may take time."""
    monitors, document, application = host.monitors(), host.document_window(), host.application_window()

    def finish() -> System:
        order = list(policy.player_order)
        statuses = host.plugins.players([*order, "form-xobject"] if policy.only_listed_players else None)
        statuses.sort(key=lambda each: order.index(each.player.id) if each.player.id in order else len(order))
        return System(
            players=tuple(_profile(status, host) for status in statuses),
            monitors=internals(host.plugins).monitors() if monitors is None else tuple(monitors),
            document_window=document,
            application_window=application,
            allowed=consents.possible,
            reader_name=policy.reader_name,
            reader_version=policy.reader_version,
            os={"darwin": "macos", "win32": "winnt"}.get(sys.platform) or re.sub(r"\d+$", "", sys.platform),
            language=policy.language,
            bandwidth=policy.bandwidth,
            audio_descriptions=policy.audio_descriptions,
            captions=policy.captions,
            overdubs=policy.overdubs,
            subtitles=policy.subtitles,
        )

    return finish


def _profile(status: PlayerStatus, host: SessionHost) -> PlayerProfile:
    player, problem = status.player, status.problem
    abilities = set(player.abilities)
    if player.output is Output.WINDOW:
        abilities |= {Ability.ANNOTATION} if host.detached or host.headless else set()
    else:
        abilities |= {
            Ability.HIDDEN,
            *host.abilities & (SURFACE_ABILITIES if player.output is Output.FRAMES else _WINDOWS),
        }
    if player.output is Output.HANDLE and not (host.native_handles or host.headless):
        problem = problem or "It draws into a native window, and this host offers none."
    return PlayerProfile(
        player.id,
        player.name,
        version_array(status.version),
        frozenset(map(content_types.bare, player.content_types)),
        frozenset(abilities),
        player.needs_file,
        problem,
        status.cure,
        own_window=player.output is Output.WINDOW,
    )
