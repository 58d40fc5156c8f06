"""Finding the script engine among a host's plugins."""

from pdfmedia_core.cures import extra_cure
from pdfmedia_core.internals import internals

from .._playback.context import SessionContext

NO_ENGINE = f"There is no script engine. {extra_cure('scripts')}"


def engine_of(shared: SessionContext) -> type | None:
    return internals(shared.host.plugins).script_engine()
