"""The poster of a movie that asks for its own first frame."""

from dataclasses import replace

from pdfmedia_core.internals import internals
from pdfmedia_core.model.pages import Media, with_rendition
from pdfmedia_core.model.renditions import MediaRendition, PlayParameters, ScreenParameters

from .._base.frames import Frame
from .._playback import events
from .._playback.consents import Consents
from .._playback.context import SessionContext
from .._playback.desktop import Desktop
from .._playback.policy import Policy
from .._playback.runner import SessionRunner
from .._playback.snapshot import Snapshot
from .host import Host

_FIRST_FRAME_SECONDS = 10.0


def first_frame(media: Media, context: SessionContext, policy: Policy) -> Frame | None:
    """Open the movie paused, on a host of its own that has no screen and no consent."""
    rendition = internals(media).rendition
    if not (media.annotation and internals(media).poster_from_media and isinstance(rendition, MediaRendition)):
        return None
    bare = with_rendition(media, replace(rendition, play=PlayParameters(), screen=ScreenParameters()))
    host, consents = Host(context.host.plugins), Consents(Policy())
    heard: list[events.Event] = []
    private = replace(
        context,
        host=host,
        mixer=internals(host),
        consents=consents,
        emit=lambda event: host.dispatch(lambda: heard.append(event)),
    )
    runner = SessionRunner(bare, private)
    runner.begin(Snapshot(host, policy, consents, Desktop()), paused=True)
    host.run_until(
        lambda: any(isinstance(e, events.Started | events.Failed) for e in heard), _FIRST_FRAME_SECONDS
    )
    runner.stop()
    runner.join()
    return runner.picture.frame
