"""The clips that scripts open and command: `app.media` players, and RichMedia."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from pdfmedia_core.clips import ClipData
from pdfmedia_core.content_types import is_playlist
from pdfmedia_core.errors import PdfMediaError
from pdfmedia_core.internals import internals
from pdfmedia_core.model.files import Reference
from pdfmedia_core.model.pages import ControlAction, Media, Play
from pdfmedia_core.model.plans import MediaInfo, Plan
from pdfmedia_core.model.renditions import MediaRendition, Offset, Section, Unit, WindowKind, Wish, walk
from pdfmedia_core.model.scripts import Part
from pdfmedia_core.read.document import DocumentReader
from pdfmedia_core.read.player_settings import plays_alike, read_offset
from pdfmedia_core.rules.sections import locate

from .._playback import events
from .._playback.session import Session, State
from .commands import Activate, Call, DrivePlayer, DriveSound, MediaCommand, MovePlayer, OpenPlayer
from .needs import ClipControls, PlayingClips
from .tasks import PlayerNews

_MOST_MARKERS = 1000
_EVENTS: dict[type, str] = {events.Paused: "Pause", events.Resumed: "Play", events.Seeked: "Seek"}


@dataclass
class _ScriptedPlayer:
    """One `app.media` player. It is open for its script even with no session, as after a stop out of sight."""

    media: Media
    session: Session | None = None
    seek: Offset | None = None
    """Where to go once there is a session that can."""
    untold: Mapping[str, object] = field(default_factory=dict)
    """What its clip has shown of itself, until the engine has been told."""


class ScriptedPlayers:
    """The players that a document's scripts have opened. Use it on the host's thread."""

    def __init__(
        self, reader: DocumentReader, sessions: PlayingClips, controls: ClipControls, data: ClipData
    ) -> None:
        self._data = data
        self._page, self._reader = reader.page, reader.scripts
        self._sessions, self._controls = sessions, controls
        self._players: dict[int, _ScriptedPlayer] = {}
        self._durations: dict[object, float] = {}
        self._sound: tuple[str, Session] | None = None
        """The named sound that was played last."""

    def owns(self, session: Session) -> bool:
        return any(player.session is session for player in self._players.values())

    def forget(self) -> None:
        """The context is lost, and its clips play on as any others."""
        self._players.clear()

    def facts(self) -> dict[int, Mapping[str, object]]:
        found: dict[int, Mapping[str, object]] = {}
        for number, player in self._players.items():
            found[number], player.untold = {**_facts(player.session), **player.untold}, {}
        return found

    def rich_media(self) -> dict[Reference | None, Mapping[str, object]]:
        found: dict[Reference | None, Mapping[str, object]] = {}
        for annotation in self._controls.activated:
            session = self._sessions.playing_in(annotation)
            found[internals(annotation).reference] = {
                "activated": True,
                **_facts(session),
                "muted": self._controls.is_muted(annotation),
                "duration": self._durations.get(annotation, 0),
            }
        return found

    def observe(self, event: events.SessionEvent) -> list[PlayerNews]:
        """What a player's listeners are to hear of it."""
        session = event.session
        info = session.info if isinstance(event, events.Started) and self._is_embedded(event.plan) else None
        if isinstance(event, events.Started):
            is_known = info and math.isfinite(session.span[1])
            self._durations[session.media.annotation] = session.span[1] if is_known else 0
        number = next((number for number, each in self._players.items() if each.session is session), None)
        if number is None:
            return []
        names, reason = [_EVENTS[type(event)]] if type(event) in _EVENTS else [], "general"
        match event:
            case events.Started(paused=paused):
                self._seek(self._players[number])
                self._players[number].untold = _chapters(info)
                names = ["Ready"] if paused else ["Ready", "Play"]
            case events.Ended(cause="finished"):
                self._players[number] = _ScriptedPlayer(session.media)  # A listener may play it again.
                names, reason = ["Done", "Close"], "done"
            case events.Ended():
                names = ["Close"]
            case events.Failed():
                names, reason = ["Error", "Close"], "error"
        return [PlayerNews(number, name, session.media.page, reason) for name in names]

    def perform(self, command: MediaCommand, page: int | None) -> Session | None:
        """Returns the session that it has dealt with."""
        match command:
            case OpenPlayer(number, rendition, screen, settings):
                media, paused = self._as_listed(self._reader.media(rendition, screen, page, settings))
                self._players[number] = _ScriptedPlayer(media)
                self._start(self._players[number], paused)
                return None
            case DrivePlayer(number, changes):
                return self._drive(number, changes) if number in self._players else None
            case MovePlayer(number, screen):
                return self._move(self._players[number], screen) if number in self._players else None
            case DriveSound(name, operation):
                return self._drive_sound(name, operation, page)
            case Activate(part, active):
                action = self._reader.activation(part, active)
            case Call(part, name, arguments):
                action = self._reader.command(part, name, arguments)
        if isinstance(action, ControlAction):
            return self._controls.perform(action)
        if isinstance(action, Play) and self._sessions.is_shown(annotation := action.media.annotation):
            return self._sessions.playing_in(annotation) or self._controls.start(action.media, action.paused)
        return None

    def _is_embedded(self, plan: Plan) -> bool:
        """Whether all of a clip lies in the document, which a playlist's pieces need not.

        Of any other clip, scripts get no length and no chapters.
        """
        clip = internals(plan).clip
        try:
            is_outside = clip is None or self._data.external(clip.data) is not None
        except PdfMediaError:
            return False
        return not is_outside and not any(
            map(is_playlist, (plan.content_type, internals(plan).found.content_type))
        )

    def _drive_sound(self, name: str, operation: str, page: int | None) -> Session | None:
        """One named sound plays at a time. `play` goes on from a pause, and otherwise starts again."""
        playing, session = self._sound or ("", None)
        if session and playing == name and session.state not in (State.ENDED, State.FAILED):
            if operation == "pause" or (operation == "play" and internals(session).is_paused):
                (session.pause if operation == "pause" else session.resume)()
                return session
        elif operation != "play":
            return None
        if session:
            session.stop()
        started = self._sessions.play(self._reader.sound(name, page), None) if operation == "play" else None
        self._sound = (name, started) if started else None
        return started

    def _as_listed(self, media: Media) -> tuple[Media, bool | None]:
        """The page's own item if it plays alike, since that one is got ready ahead; and whether to pause it."""
        wanted = internals(media).rendition
        if media.annotation and isinstance(wanted, MediaRendition):
            for each in self._page(media.annotation.page).media:
                own = internals(each).rendition
                if (
                    each.annotation is media.annotation
                    and isinstance(own, MediaRendition)
                    and plays_alike(own, wanted)
                ):
                    return each, not wanted.play.autoplay.value
        return media, None

    def _start(self, player: _ScriptedPlayer, paused: bool | None) -> None:
        windows = {leaf.screen.window.value for leaf in walk(internals(player.media).rendition, most=64)}
        if WindowKind.ANNOTATION not in windows or self._sessions.is_shown(player.media.annotation):
            player.session = self._sessions.play(player.media, paused)

    def _move(self, player: _ScriptedPlayer, screen: Part) -> Session | None:
        player.media = self._reader.moved(player.media, screen)
        if player.session and player.session.media.annotation is not player.media.annotation:
            if other := self._sessions.playing_in(player.media.annotation):
                other.stop()
            self._controls.move(player.session, player.media)
        return player.session

    def _drive(self, number: int, changes: Mapping[str, object]) -> Session | None:
        player, playing = self._players[number], changes.get("playing")
        if changes.get("closed"):
            del self._players[number]
        player.seek = read_offset(changes.get("seek")) or player.seek
        if changes.get("closed") or (changes.get("stopped") and not changes.get("visible")):
            session, player.session = player.session, None
            if session:
                player.media = session.media  # It may have carried on to an overlay.
                session.stop()
            return None
        if player.session is None and (playing or changes.get("revealed")):
            self._start(player, paused=True)
        if player.session:
            self._seek(player)
            if playing is not None:
                (player.session.resume if playing else player.session.pause)()
        return player.session

    def _seek(self, player: _ScriptedPlayer) -> None:
        session, offset = player.session, player.seek
        if session and offset and (offset.unit is Unit.SECONDS or session.info):
            player.seek = None
            session.seek(locate([Section(Wish(offset))], session.info).begin if session.info else offset.amount)


def _chapters(info: MediaInfo | None) -> dict[str, object]:
    markers = sorted(info.markers.items(), key=lambda marker: marker[1]) if info else []
    return {"markers": markers[:_MOST_MARKERS], "frameRate": info and info.frame_rate}


def _facts(session: Session | None) -> dict[str, object]:
    return {"playing": _is_playing(session), "time": round(session.position, 6) if session else 0}


def _is_playing(session: Session | None) -> bool:
    """By the last command. A session that has had none and has not started will do as its plan says."""
    if session is None or session.state in (State.ENDED, State.FAILED):
        return False
    if internals(session).commanded is None and session.plan and session.state is State.OPENING:
        return session.plan.autoplay
    return not internals(session).is_paused
