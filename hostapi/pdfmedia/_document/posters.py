"""The picture that stands for media at rest."""

from dataclasses import replace

from pdfmedia_core.internals import internals
from pdfmedia_core.layers.states import States
from pdfmedia_core.model.pages import Media, with_rendition
from pdfmedia_core.model.renditions import MediaRendition, PlayParameters, ScreenParameters
from pdfmedia_core.read.document import DocumentReader

from .._base.frames import Frame
from .._playback import events
from .._playback.consents import Consents
from .._playback.context import SessionContext
from .._playback.policy import Policy
from .._playback.runner import SessionRunner
from .._playback.snapshot import begin_snapshot
from .drawing.drawer import at_scale
from .host import Host
from .render import FormRenderer

_FIRST_FRAME_SECONDS = 10.0


def poster(
    reader: DocumentReader, media: Media, states: States, scale: float, context: SessionContext, policy: Policy
) -> Frame | None:
    if media.annotation is None:
        return None
    rect = media.annotation.rect
    if reference := reader.poster(media.annotation):
        size = at_scale(scale)((rect.width, rect.height))
        return FormRenderer(reader, reference, lambda: states).render(lambda _: size)
    return first_frame(media, context, policy)


def first_frame(media: Media, context: SessionContext, policy: Policy) -> Frame | None:
    """Open the movie paused, on a host of its own that has no screen and no consent."""
    rendition = internals(media).rendition
    if not (media.annotation and internals(media).poster_from_media and isinstance(rendition, MediaRendition)):
        return None
    bare = with_rendition(media, replace(rendition, play=PlayParameters(), screen=ScreenParameters()))
    host, consents = Host(context.host.plugins), Consents(Policy())
    heard: list[events.Event] = []
    private = replace(
        context, host=host, consents=consents, emit=lambda event: host.dispatch(lambda: heard.append(event))
    )
    runner = SessionRunner(bare, private, begin_snapshot(host, policy, consents), paused=True)
    runner.post(runner.try_next)
    host.run_until(
        lambda: any(isinstance(e, events.Started | events.Failed) for e in heard), _FIRST_FRAME_SECONDS
    )
    runner.stop()
    runner.join()
    return runner.picture.frame
