"""Fixtures that pytest loads by itself. Each imports what it needs, so that other test suites pay nothing."""

import contextlib
import os
import sys
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, NoReturn

import pytest

if TYPE_CHECKING:
    from . import Document, testing

pytest.register_assert_rewrite("pdfmedia.testing.contract")


@pytest.fixture
def fake_player() -> "testing.FakePlayer":
    """The player of `recording_host`. Override it to choose its identity, abilities and failures."""
    from .testing import FakePlayer

    return FakePlayer()


@pytest.fixture
def manual_clock() -> "testing.ManualClock":
    """The clock of `recording_host`."""
    from .testing import ManualClock

    return ManualClock()


@pytest.fixture
def recording_host(
    fake_player: "testing.FakePlayer", manual_clock: "testing.ManualClock"
) -> "testing.RecordingHost":
    """A host with `fake_player`, `manual_clock` and one fake monitor."""
    from .testing import RecordingHost

    return RecordingHost(fake_player, clock=manual_clock)


@pytest.fixture
def pdf_builder() -> "testing.PdfBuilder":
    from .testing import PdfBuilder

    return PdfBuilder()


@pytest.fixture
def open_document(recording_host: "testing.RecordingHost") -> Iterator[Callable[..., "Document"]]:
    """`recording_host.open`, with each document closed after the test."""
    with contextlib.ExitStack() as documents:

        def open_one(source: Any, **options: Any) -> "Document":
            return documents.enter_context(recording_host.open(source, **options))

        yield open_one


@pytest.fixture(scope="session")
def studio() -> Iterator["testing.Studio"]:
    """A private screen and loudspeaker. Without them the test is skipped, or on Linux fails if CI is set."""
    from .errors import UnavailableError
    from .testing import Studio

    if sys.platform != "linux":
        pytest.skip("The studio needs Linux.")
    try:
        made = Studio()
    except UnavailableError as error:
        skip_outside_ci(str(error))
    with made:
        yield made


def skip_outside_ci(reason: str) -> NoReturn:
    if os.environ.get("CI"):
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason)
