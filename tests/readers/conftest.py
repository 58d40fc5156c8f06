"""Each toolkit runs in the environment that `examples/readers/run` makes for it."""

import contextlib
import os
import signal
import subprocess

import pytest

from kit import ROOT, need

RUN = ROOT / "examples" / "readers" / "run"
ENVIRONMENTS = {"qpdfview": "pyside", "qpageview": "pyqt", "pympress": "gtk", "gtk4": "gtk"}
INSTALL_SECONDS = 1200
ACCESSIBILITY = ("dbus-daemon", "at-spi2-core", "gir1.2-atspi-2.0")


def pytest_collection_modifyitems(items):
    for item in items:
        if item.get_closest_marker("readers"):
            item.add_marker(pytest.mark.timeout(300, func_only=True))


@pytest.fixture(scope="session")
def installed(pytestconfig):
    """Installs everything, one process at a time, and gives the Python of an example by its name."""
    if "readers" not in pytestconfig.option.markexpr:
        pytest.skip("These tests install packages, so they run only on request: pytest -m readers")
    script = f'. scripts/setup.sh; install_packages {" ".join(ACCESSIBILITY)}; for name; do "$0" "$name"; done'
    command = ["flock", RUN, "bash", "-ec", script, RUN, *ENVIRONMENTS]
    subprocess.run(command, cwd=ROOT, check=True, timeout=INSTALL_SECONDS)
    return {name: ROOT / f".venv-{suffix}" / "bin" / "python" for name, suffix in ENVIRONMENTS.items()}


@pytest.fixture
def desktop_session(studio, installed, tmp_path, monkeypatch):
    """Settings and a message bus of the test's own, so that no reader meets another or the user's."""
    need("dbus-daemon")
    for kind in ("CONFIG", "CACHE", "DATA"):
        monkeypatch.setenv(f"XDG_{kind}_HOME", str(tmp_path))
    monkeypatch.setenv("GSK_RENDERER", "cairo")  # With no GPU, OpenGL would take a whole core.
    monkeypatch.setenv("GSETTINGS_BACKEND", "memory")
    monkeypatch.setenv("QT_LINUX_ACCESSIBILITY_ALWAYS_ON", "1")
    monkeypatch.setenv("G_DEBUG", "fatal-criticals")
    bus = ["dbus-daemon", "--session", "--print-address"]
    with subprocess.Popen(bus, stdout=subprocess.PIPE, text=True, start_new_session=True) as daemon:
        monkeypatch.setenv("DBUS_SESSION_BUS_ADDRESS", daemon.stdout.readline().strip())
        yield
        with contextlib.suppress(ProcessLookupError):
            os.killpg(daemon.pid, signal.SIGTERM)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    """A test that fails leaves a screenshot in its temporary folder."""
    try:
        return (yield)
    except AssertionError:
        if "studio" in item.funcargs:
            item.funcargs["studio"].screenshot().save(path := item.funcargs["tmp_path"] / "screen.png")
            print("The screen is in", path)
        raise
