"""Between media and files: the data behind a clip, and a file as a clip."""

from .. import content_types
from ..clips import stream_reference
from ..geometry import Fit
from ..internals import internals
from ..model.files import FileSpec, Reference
from ..model.pages import Media, MediaInternals, MediaKind
from ..model.plans import Plan
from ..model.renditions import (
    Clip,
    Floating,
    MediaRendition,
    PlayParameters,
    Resize,
    ScreenParameters,
    WindowKind,
    Wish,
    walk,
)

_MOST_RENDITIONS = 256
_SOUND_WINDOW = (420, 120)


def clips_of(item: Media | Plan) -> list[Clip]:
    """A plan's clip, or those of the media's renditions in order of preference."""
    if isinstance(item, Plan):
        clips = [internals(item).clip]
    else:
        clips = [each.clip for each in walk(internals(item).rendition, _MOST_RENDITIONS)]
    return [clip for clip in clips if clip]


def stream_of(item: Media | Plan) -> Reference | None:
    """The number and generation of the stream that a plan plays, or that the media prefers.

    It equals `Extracted.stream` and `EmbeddedFile.reference` for that data. An external file has none.
    """
    return next((stream_reference(clip.data) for clip in clips_of(item)), None)


def named_type(spec: FileSpec) -> str | None:
    """The type of a file going by its name, else by its Subtype, if we know that type."""
    stated = content_types.usual(content_types.bare((spec.file and spec.file.content_type) or ""))
    return content_types.from_file_name(spec.name) or (stated if content_types.is_known(stated) else None)


def file_as_media(spec: FileSpec, content_type: str | None) -> Media | None:
    """In a floating window with a controller. None unless the type is of video, sound or pictures."""
    kind = (content_type or "").partition("/")[0]
    if kind not in ("video", "audio", "image") or content_types.is_playlist(content_type):
        return None
    window = Floating(
        size=Wish(_SOUND_WINDOW if kind == "audio" else None),
        resize=Wish(Resize.FREE),
        title=Wish((("", spec.name),)),
        scale=1.0,
    )
    rendition = MediaRendition(
        spec.name,
        spec.where,
        clip=Clip(spec, self_describing=True, where=spec.where),
        play=PlayParameters(controller=Wish(not content_types.is_still(content_type)), fit=Wish(Fit.MEET)),
        screen=ScreenParameters(
            Wish(WindowKind.FLOATING, must_honour=True), floating=window, needs_consent=False
        ),
    )
    return Media(MediaKind.FILE, spec.name, None, None, spec.description, MediaInternals(rendition))
