"""The sentences by which the viewer tells of a document's events."""

from .. import events, summarise


def notice_for(event: events.Event) -> str:
    """Empty for an event that the user need not hear of."""
    match event:
        case events.Notice(message=message) | events.ScriptNotice(message=message):
            return message
        case events.PassedOver(reason=reason):
            return str(reason)
        case events.Failed(reasons=reasons):
            return summarise(reasons)
    return ""
