"""The sentences by which the viewer tells of a document's events and errors."""

from .. import events, summarise
from ..errors import FileChangedError

_BEING_WRITTEN = "The file is being written. It will be loaded again once it is whole."


def notice_for_error(error: BaseException) -> str:
    return _BEING_WRITTEN if isinstance(error, FileChangedError) else str(error)


def notice_for(event: events.Event) -> str:
    """Empty for an event that the user need not hear of."""
    match event:
        case events.Notice(message=message) | events.ScriptNotice(message=message):
            return message
        case events.PassedOver(reason=reason):
            return str(reason)
        case events.Failed(reasons=reasons):
            return summarise(reasons)
        case events.FileChanged():
            return _BEING_WRITTEN
    return ""
