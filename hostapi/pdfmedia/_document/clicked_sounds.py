"""The rule that a sound which the user starts replaces the one that they started before."""

from weakref import WeakKeyDictionary, WeakSet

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
        self._was_playing: WeakKeyDictionary[Session, bool] = WeakKeyDictionary()
        """Of each clip that was open before the latest click, or that a trigger has opened since."""

    def __contains__(self, session: Session) -> bool:
        return session in self._clicked

    def before_click(self) -> None:
        self._was_playing = WeakKeyDictionary({each: _is_playing(each) for each in self._sessions.running})

    def after_click(self) -> None:
        """Call it again after each part of the click's work that ran late."""
        started = {each for each in self._sessions.running if self._is_started(each) and _is_sound(each)}
        if not all(map(_is_sound_action, started)):
            for session in self._sessions.running:
                if session in self._clicked and session not in started:
                    session.stop()
        self._clicked |= started

    def _is_started(self, session: Session) -> bool:
        """One that the click opened counts though it is paused, since movie15 plays it once it is ready."""
        return session not in self._was_playing or (_is_playing(session) and not self._was_playing[session])


def _is_playing(session: Session) -> bool:
    return not (internals(session).is_paused or internals(session).is_at_rest)


def _is_sound(session: Session) -> bool:
    return not session.info.has_picture if session.info else is_sound(session.media)


def _is_sound_action(session: Session) -> bool:
    """Its own `Mix` says whether the other sounds stop."""
    return session.media.kind is MediaKind.SOUND and session.media.annotation is None
