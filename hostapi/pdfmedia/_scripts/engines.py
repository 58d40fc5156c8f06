"""Finding the script engine among a host's plugins."""

from pdfmedia_core.internals import internals

from .._playback.context import SessionContext

NO_ENGINE = "There is no script engine. Run: pip install 'pdfmedia[scripts]'"


def engine_of(shared: SessionContext) -> type | None:
    return internals(shared.host.plugins).script_engine()
