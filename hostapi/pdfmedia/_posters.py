"""The picture that stands for media at rest."""

from dataclasses import replace

from pdfmedia_core.layers.states import States
from pdfmedia_core.model.pages import Media
from pdfmedia_core.model.renditions import MediaRendition, PlayParameters, ScreenParameters
from pdfmedia_core.read.document import DocumentReader

from . import events
from ._consent import Consents
from ._driver import Driver
from ._frames import Frame
from ._host import Host
from ._policy import Policy
from ._render import FormRenderer, at_scale
from ._stage import Stage
from ._system import begin_snapshot

_FIRST_FRAME_SECONDS = 10.0


def poster(
    reader: DocumentReader, media: Media, states: States, scale: float, stage: Stage, policy: Policy
) -> Frame | None:
    if media.annotation is None:
        return None
    rect = media.annotation.rect
    if reference := reader.poster(media.annotation):
        size = at_scale(scale)((rect.width, rect.height))
        return FormRenderer(reader, reference, lambda: states).render(lambda _: size)
    return _first_frame(media, stage, policy) if media._poster_from_media else None


def _first_frame(media: Media, stage: Stage, policy: Policy) -> Frame | None:
    """Open the movie paused, on a host of its own that has no screen and no consent."""
    rendition = media._rendition
    if not isinstance(rendition, MediaRendition):
        return None
    bare = replace(media, _rendition=replace(rendition, play=PlayParameters(), screen=ScreenParameters()))
    host, consents = Host(stage.host.plugins), Consents(Policy())
    heard: list[events.Event] = []
    private = replace(
        stage, host=host, consents=consents, emit=lambda event: host.dispatch(lambda: heard.append(event))
    )
    driver = Driver(bare, private, begin_snapshot(host, policy, consents), paused=True)
    driver.post(driver.try_next)
    host.run_until(
        lambda: any(isinstance(e, events.Started | events.Failed) for e in heard), _FIRST_FRAME_SECONDS
    )
    driver.stop()
    driver.join()
    return driver.picture
