"""Commands to the clip in an annotation, and what a RichMedia player remembers between its clips."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

from pdfmedia_core.internals import internals
from pdfmedia_core.model.pages import Annotation, ControlAction, Media, MediaKind, Operation

from .._playback.session import Session, State
from .sessions import OpenSessions

_LONGEST_GLANCE, _SHORTEST_GLANCE = 0.1, 0.002
"""Seconds between looks at a clip that is to pause at an offset."""


@dataclass
class _Player:
    source: Media | None = None
    volume: float | None = None
    muted: bool = False
    activated: bool = False
    pause: "_PauseAt | None" = None


class Controls:
    """Performs the actions that start and control clips. Use it on the host's thread."""

    def __init__(self, sessions: OpenSessions) -> None:
        self._sessions = sessions
        self._players: dict[Annotation | None, _Player] = {}

    def start(self, media: Media, paused: bool | None) -> Session:
        """Play it, with the source and volume that commands have given its player."""
        if media.kind is not MediaKind.RICH_MEDIA:
            return self._sessions.play(media, paused)
        player = self._players.setdefault(media.annotation, _Player())
        player.activated = True
        session = self._sessions.play(player.source or media, paused)
        _set_volume(session, player)
        return session

    @property
    def activated(self) -> set[Annotation]:
        """The RichMedia annotations that have been started and not stopped, even if their clips have ended."""
        running = (
            each.media.annotation for each in self._sessions.running if each.media.kind is MediaKind.RICH_MEDIA
        )
        return set(
            filter(None, (*running, *(key for key, player in self._players.items() if player.activated)))
        )

    def is_muted(self, annotation: Annotation) -> bool:
        return annotation in self._players and self._players[annotation].muted

    def move(self, session: Session, media: Media) -> None:
        """The clip carries on as this media, which stands on another page."""
        if player := self._players.pop(session.media.annotation, None):
            self._players[media.annotation], player.source = player, player.source and media
        internals(session).media = media
        self._sessions.placed.emit()

    def forget(self, pages: Collection[int]) -> None:
        """These pages are out of view, so their players that are at rest start afresh."""
        for annotation in list(self._players):
            if annotation and annotation.page in pages and not self._sessions.playing_in(annotation):
                del self._players[annotation]

    def perform(self, action: ControlAction) -> Session | None:
        """Returns the session that it has dealt with."""
        session = self._sessions.playing_in(action.annotation)
        if action.operation is Operation.SET_SOURCE:
            self._player(action).source, session = action.activates, None
        if session is None and action.activates and self._sessions.is_shown(action.annotation):
            session = self.start(action.activates, None if action.operation is Operation.SET_SOURCE else True)
        if action.operation in (Operation.VOLUME, Operation.MUTE):
            self._change_volume(action, session)
        elif action.operation is Operation.STOP:
            self._players.pop(action.annotation, None)
        if session is None:
            return None
        if action.operation in (Operation.SEEK, Operation.PLAY_FROM):
            session.seek(action.amount)
        match action.operation:
            case Operation.STOP:
                session.stop()
            case Operation.PAUSE:
                session.pause()
            case Operation.RESUME | Operation.PLAY_FROM:
                session.resume()
            case Operation.TOGGLE:
                session.toggle()
            case Operation.PAUSE_AT:
                player = self._player(action)
                player.pause = _PauseAt(session, action.amount, lambda: player.pause)
                internals(session).post(player.pause.look)
        return session

    def _player(self, action: ControlAction) -> _Player:
        return self._players.setdefault(action.annotation, _Player())

    def _change_volume(self, action: ControlAction, session: Session | None) -> None:
        player = self._player(action)
        if action.operation is Operation.VOLUME:
            player.volume, player.muted = action.amount, False
        else:
            if session and session.plan and not player.muted and (session.volume or player.volume is None):
                player.volume = session.volume or 100
            player.muted = not player.muted if action.amount < 0 else bool(action.amount)
            player.volume = player.volume if player.muted else player.volume or 100
        if session:
            _set_volume(session, player)


def _set_volume(session: Session, player: _Player) -> None:
    if (volume := 0 if player.muted else player.volume) is not None:
        session.set_volume(volume)


class _PauseAt:
    """Pauses a clip once, when it plays from before an offset up to it. It runs on the session's lane."""

    def __init__(self, session: Session, offset: float, latest: Callable[[], object]) -> None:
        self._session, self._offset, self._latest = session, offset, latest
        self._was_before = False

    def look(self) -> None:
        session = self._session
        if self._latest() is not self:
            return
        left = self._offset - session.position
        playing = session.state is State.PLAYING
        if playing and self._was_before and left < _SHORTEST_GLANCE:
            session.pause()
            return
        self._was_before = self._was_before or left > 0
        wait = left / abs(session.rate) if left > 0 and playing else _LONGEST_GLANCE
        internals(session).post(self.look, delay=min(max(wait, _SHORTEST_GLANCE), _LONGEST_GLANCE))
