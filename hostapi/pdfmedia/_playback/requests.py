"""What a player is asked to play."""

from dataclasses import fields

from pdfmedia_core.internals import internals
from pdfmedia_core.model.pages import Media
from pdfmedia_core.model.plans import Plan, Preferences
from pdfmedia_core.model.renditions import Form
from pdfmedia_core.model.system import Consent
from pdfmedia_core.text import printable

from .._base.frames import Surface
from .._plugins.protocol import Reporter, Request
from .context import SessionContext
from .inputs import PlayerInputs


def window_title(media: Media, plan: Plan | None, context: SessionContext) -> str:
    own = (plan.window.title if plan else "") or printable(media.name, 120)
    return f"Media in {printable(context.name, 80)}" + (f": {own}" if own else "")


def make_request(
    media: Media, plan: Plan, context: SessionContext, inputs: PlayerInputs, surface: Surface, report: Reporter
) -> Request:
    clip, rect = internals(plan).clip, media.rect
    data = clip.data if clip else None
    return Request(
        source=inputs.source,
        content_type=plan.content_type,
        window=plan.window,
        surface=surface,
        report=report,
        clock=context.host.clock,
        title=window_title(media, plan, context),
        size=(round(rect.width), round(rect.height)) if rect else None,
        headless=context.host.headless,
        path=inputs.path,
        related=inputs.related,
        base_url=plan.base_url,
        open_named=inputs.named.open if inputs.named else None,
        allow_network=context.consents.is_granted(Consent.NETWORK),
        form=context.form(data) if isinstance(data, Form) else None,
        preferences=Preferences(
            **{each.name: getattr(context.policy, each.name) for each in fields(Preferences)}
        ),
        subtitles=inputs.subtitles,
        needs_duration=(plan.repeat < 1 and plan.duration is None) or plan.palindrome or plan.rate < 0,
        isolation=context.policy.isolation,
    )
