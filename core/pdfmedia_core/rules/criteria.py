"""Media criteria (13.2.3.1). They bind in BE as they do in MH."""

from collections.abc import Iterator

from ..model.renditions import Criteria, MonitorMinimum, Wish
from ..model.system import System
from ..reasons import Reason
from ..text import language_tag, primary_language, printable
from . import software
from .monitors import choose_monitor

PDF_VERSION = (1, 7)
"""The version whose multimedia constructs we support in full."""

_PREFERENCES = ("audio_descriptions", "captions", "overdubs", "subtitles")


def unmet_criteria(criteria: Criteria, system: System) -> list[Reason]:
    wishes = (getattr(criteria, name) for name in Criteria.__slots__)
    return [wish.fault for wish in wishes if wish.fault] + list(_unmet(criteria, system))


def _reason(wish: Wish[object], asked: str, have: str, cure: str = "") -> Reason:
    return Reason(
        "13.2.3.1", f"The rendition needs {asked}, and here there is {have}.", wish.where, asked, have, cure
    )


def _unmet(criteria: Criteria, system: System) -> Iterator[Reason]:
    for name in _PREFERENCES:
        wish, preferred = getattr(criteria, name), getattr(system, name)
        if wish.value is not None and wish.value != preferred:
            words = name.replace("_", " ")
            asked, have = (
                f"a preference {'for' if on else 'against'} {words}" for on in (wish.value, preferred)
            )
            flag = f"{'with' if wish.value else 'by leaving out'} --prefer {name.replace('_', '-')}"
            cure = f"Turn {words} {'on' if wish.value else 'off'} in the preferences, or {flag}."
            yield _reason(wish, asked, have, cure)
    if system.bandwidth < criteria.bandwidth.value:
        asked, have = (f"a bandwidth of {bits} bit/s" for bits in (criteria.bandwidth.value, system.bandwidth))
        yield _reason(
            criteria.bandwidth, asked, have, "Raise the bandwidth in the preferences, or with --bandwidth."
        )
    yield from _monitor_minimum(criteria.depth, system)
    yield from _monitor_minimum(criteria.size, system)
    readers = criteria.readers
    if readers.value and not any(
        reader.viable
        and not (reader.partly_recognised and readers.must_honour)
        and software.matches(reader, system.reader_name, system.reader_version, system.os)
        for reader in readers.value
    ):
        have = f"{system.reader_name} {software.dotted(system.reader_version)} on {system.os}"
        yield _reason(readers, f"the reader {software.describe(readers.value)}", have)
    versions = criteria.pdf_versions.value
    if versions and not (versions[0] <= PDF_VERSION and (len(versions) == 1 or versions[1] >= PDF_VERSION)):
        asked = (
            "PDF " + " to ".join(map(software.dotted, versions)) + (" or later" if len(versions) == 1 else "")
        )
        yield _reason(criteria.pdf_versions, asked, f"PDF {software.dotted(PDF_VERSION)}")
    own, tags = language_tag(system.language), criteria.languages.value
    if tags and not any(own in (language_tag(tag), primary_language(tag)) for tag in tags):
        asked = f"the language {printable(' or '.join(tags), 200)}"
        yield _reason(
            criteria.languages,
            asked,
            system.language,
            "Change the language in the preferences, or with --language.",
        )


def _monitor_minimum(wish: Wish[MonitorMinimum | None], system: System) -> Iterator[Reason]:
    if (minimum := wish.value) is None:
        return
    if minimum.monitor not in range(7):
        yield Reason("13.2.3.1", "The criterion names an unknown monitor specifier.", wish.where + "/M")
        return
    is_depth = len(minimum.values) == 1

    def words(values: tuple[int, ...]) -> str:
        return f"a screen of {' by '.join(map(str, values))} {'bits' if is_depth else 'pixels'}"

    index = choose_monitor(minimum.monitor, system)
    if index is None:
        if any(minimum.values):
            yield _reason(wish, words(minimum.values), "no screen")
        return
    monitor = system.monitors[index]
    have = (monitor.depth,) if is_depth else (monitor.width, monitor.height)
    if any(got < needed for got, needed in zip(have, minimum.values, strict=True)):
        yield _reason(wish, words(minimum.values), words(have))
