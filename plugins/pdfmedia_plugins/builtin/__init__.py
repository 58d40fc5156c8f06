"""The default player, on PyAV. It needs nothing but wheels."""

import importlib

from pdfmedia.plugin import (
    AUDIO_TYPES,
    BASIC_ABILITIES,
    VIDEO_TYPES,
    Ability,
    Playback,
    Player,
    Request,
    UnavailableError,
    extra_cure,
    hookimpl,
)

_IMAGES = frozenset({"image/bmp", "image/gif", "image/jpeg", "image/png", "image/tiff", "image/webp"})
_PLAYLISTS = frozenset(
    {"application/vnd.apple.mpegurl", "application/x-mpegurl", "audio/mpegurl", "audio/x-mpegurl"}
)


class BuiltinPlayer(Player):
    id = "builtin"
    name = "PDFM_Builtin"
    isolated = gives_samples = True
    content_types = VIDEO_TYPES | AUDIO_TYPES | _IMAGES | _PLAYLISTS
    abilities = BASIC_ABILITIES | {
        Ability.VOLUME,
        Ability.FRAME_OFFSETS,
        Ability.MARKER_OFFSETS,
        Ability.RATE,
        Ability.REVERSE,
        Ability.TRACKS,
        Ability.BASE_URL,
    }

    def probe(self) -> str:
        try:
            import av
        except ImportError as error:
            problem = "PyAV is not installed." if error.name == "av" else f"PyAV does not load: {error}."
            raise UnavailableError(problem, extra_cure("builtin")) from None
        importlib.import_module(
            ".movie", __name__
        )  # A worker has time for it now, and none when a clip is due.
        return av.__version__

    def open(self, request: Request) -> Playback:
        if request.content_type in _IMAGES:
            from .still import StillPlayback, animated_format

            animated = animated_format(request.source)
            if animated is None:
                return StillPlayback(request)
            if animated != "GIF":
                from .animation import AnimationPlayback

                return AnimationPlayback(request)
        from .movie import MoviePlayback

        return MoviePlayback(request)


@hookimpl
def pdfmedia_players() -> list[Player]:
    return [BuiltinPlayer()]
