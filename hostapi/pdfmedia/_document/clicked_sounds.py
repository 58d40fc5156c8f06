"""The rule that a sound which the user starts replaces the one that they started before."""

from weakref import WeakSet

from pdfmedia_core.internals import internals
from pdfmedia_core.model.pages import MediaKind
from pdfmedia_core.rules.content import is_sound

from .._playback.session import Session
from .sessions import OpenSessions


class ClickedSounds:
    """The sounds that clicks and keys have started. Use it on the host's thread.

    Sounds that one click starts play together. Video, and sounds that start with their page, are left alone.
    """

    def __init__(self, sessions: OpenSessions) -> None:
        self._sessions = sessions
        self._clicked: WeakSet[Session] = WeakSet()
        self._before: WeakSet[Session] = WeakSet()
        """The sounds that were playing before the latest click, or that a trigger has started since."""

    def __contains__(self, session: Session) -> bool:
        return session in self._clicked

    def before_click(self) -> None:
        self._before = WeakSet(self._sounding())

    def after_click(self) -> None:
        """Call it again after each part of the click's work that ran late."""
        started = {session for session in self._sounding() if session not in self._before}
        if not all(map(_is_sound_action, started)):
            for session in self._sessions.running:
                if session in self._clicked and session not in started:
                    session.stop()
        self._clicked |= started

    def _sounding(self) -> list[Session]:
        return [session for session in self._sessions.running if _is_audible(session)]


def _is_audible(session: Session) -> bool:
    if internals(session).is_paused or internals(session).is_at_rest:
        return False
    return not session.info.has_picture if session.info else is_sound(session.media)


def _is_sound_action(session: Session) -> bool:
    """Its own `Mix` says whether the other sounds stop."""
    return session.media.kind is MediaKind.SOUND and session.media.annotation is None
