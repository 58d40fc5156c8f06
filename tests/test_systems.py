"""What differs between Linux, macOS and Windows. `scripts/test-windows` runs these on Windows too."""

import os
import platform
import plistlib
import shutil
import subprocess
import sys
import threading
import time
import tomllib
from types import SimpleNamespace

import pikepdf
import pytest
from packaging.requirements import Requirement

import pdfmedia
from kit import CENTRE, DEMO, ROOT, clip_pdf, command, encrypted, eventually, run, words
from pdfmedia.errors import HostError
from pdfmedia.files import SpecPath
from pdfmedia.plugin import extra_cure, system_cure
from pdfmedia_core.read.lock import PdfLock

on_windows = pytest.mark.skipif(sys.platform != "win32", reason="These are the paths of Windows.")


@pytest.fixture
def pretend(monkeypatch):
    def pretend_to_be(system, machine="x86_64", programs=()):
        monkeypatch.setattr(sys, "platform", system)
        monkeypatch.setattr(platform, "machine", lambda: machine)
        monkeypatch.setattr(sys, "version", f"3.11.9 [64 bit ({machine})]")
        monkeypatch.setattr(shutil, "which", lambda name: name in programs)

    return pretend_to_be


# Cures


@pytest.mark.parametrize(
    ("system", "programs", "cure"),
    [
        ("linux", ["apt"], "Run: sudo apt install a"),
        ("linux", [], "Install It with your system's package manager."),
        ("darwin", ["apt"], "Run: brew install b"),
        ("win32", ["winget"], "Run: winget install w"),
        ("win32", [], "Install It."),
    ],
)
def test_a_cure_names_the_systems_own_package_manager(pretend, system, programs, cure):
    pretend(system, programs=programs)
    assert system_cure("It", apt="a", brew="b", winget="w") == cure


def test_the_shell_takes_the_quotes_of_a_cure():
    arguments = extra_cure("qt").partition("pip install ")[2]
    echo = f'"{sys.executable}" -c "import sys; print(sys.argv[1:])" {arguments}'
    assert subprocess.check_output(echo, shell=True, text=True).strip() == "['pdfmedia[qt]']"


def test_pip_is_no_cure_in_a_frozen_application(monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    assert "pip" not in extra_cure("render") and "`render`" in extra_cure("render")


@pytest.mark.parametrize(
    ("system", "machine", "has_wheel"),
    [
        ("linux", "aarch64", True),
        ("darwin", "arm64", True),
        ("darwin", "x86_64", False),
        ("win32", "AMD64", True),
        ("win32", "ARM64", False),
    ],
)
def test_the_cure_says_where_the_default_install_has_no_script_engine(pretend, system, machine, has_wheel):
    default = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"][
        "default"
    ]
    (engine,) = (each for each in map(Requirement, default) if each.name == "quickjs-ng")
    assert engine.marker.evaluate({"sys_platform": system, "platform_machine": machine}) is has_wheel
    pretend(system, machine)
    assert ("no wheel" not in extra_cure("scripts")) is has_wheel


# Language and time


@pytest.mark.parametrize(
    ("settings", "language"),
    [
        (plistlib.dumps({"AppleLanguages": ["zh-Hant-TW", "en"]}, fmt=plistlib.FMT_BINARY), "zh-Hant-TW"),
        (b"<", "en"),
    ],
    ids=["set", "damaged"],
)
def test_an_application_from_the_finder_has_the_users_language(
    pretend, monkeypatch, tmp_path, settings, language
):
    (tmp_path / "Library" / "Preferences").mkdir(parents=True)
    (tmp_path / "Library" / "Preferences" / ".GlobalPreferences.plist").write_bytes(settings)
    monkeypatch.setattr(os, "environ", {"HOME": str(tmp_path), "USERPROFILE": str(tmp_path)})
    monkeypatch.setattr("locale.getlocale", lambda: (None, None))
    pretend("darwin")
    assert pdfmedia.Policy().language == language


def test_the_clock_is_fine_and_the_same_in_every_process(monkeypatch):
    monkeypatch.setattr(time, "monotonic", lambda coarse=time.monotonic: coarse() // 0.0156 * 0.0156)
    now = pdfmedia.Host().clock.now
    before = now()
    other = float(
        subprocess.check_output([sys.executable, "-c", "import pdfmedia; print(pdfmedia.Host().clock.now())"])
    )
    assert before < other < now()
    assert len({now() for _ in range(2000)}) > 100


def test_a_turn_at_the_document_ends_between_two_ticks_of_the_coarse_clock(monkeypatch):
    def take_a_turn():
        with lock:
            pass

    lock, waiting = PdfLock(), threading.Thread(target=take_a_turn)
    monkeypatch.setattr("pdfmedia_core.read.lock.time", SimpleNamespace(**vars(time) | {"monotonic": float}))
    with lock:
        waiting.start()
        eventually(lambda: lock.is_wanted)
    waiting.join()


# Files


def test_a_host_may_keep_pikepdfs_numbers_as_objects_unless_it_is_too_old(monkeypatch):
    data = clip_pdf().to_bytes()
    if hasattr(pikepdf, "implicit_conversion"):
        with pikepdf.explicit_conversion(), pdfmedia.open(data) as document:
            assert document.media()[0].rect.contains(*CENTRE)
        monkeypatch.delattr(pikepdf, "implicit_conversion")
    with pdfmedia.open(data) as document:
        assert document.media()[0].rect.contains(*CENTRE)
    with pikepdf.explicit_conversion(), pytest.raises(HostError, match="implicit conversion"):
        pdfmedia.open(data)


def test_an_open_document_can_be_renamed_away_and_deleted(tmp_path):
    path = shutil.copy(DEMO, tmp_path / "talk.pdf")
    with pdfmedia.open(path) as document:
        os.rename(path, tmp_path / "old.pdf")
        os.rename(clip_pdf().save(tmp_path / "new.pdf"), path)
        os.remove(tmp_path / "old.pdf")
        assert document.page_count > 1 and document.extract(tmp_path / "out")


def test_a_name_in_an_old_code_page_makes_a_path():
    expected = "caf\xe9.mp4" if sys.platform == "win32" else os.fsdecode(b"caf\xe9.mp4")
    assert SpecPath.parse(b"/C:/caf\xe9.mp4").to_path("dos") == "C:\\" + expected


@pytest.fixture
def decide_on(open_document, tmp_path):
    def decide(name):
        (tmp_path / "far").mkdir()
        document = open_document(
            clip_pdf(f"<</Type/Filespec /F<{name.encode().hex()}>>>").save(tmp_path / "far/a.pdf")
        )
        return document.decide(document.media()[0])

    return decide


@on_windows
@pytest.mark.parametrize("form", ["/{drive}{rest}", "/{drive}:{rest}", "{drive}:{rest}", "{native}"])
def test_a_path_with_a_drive_plays_with_no_warning(decide_on, tmp_path, form):
    (clip := tmp_path / "é 1.mp4").write_bytes(b"media")
    decision = decide_on(form.format(drive=clip.drive[0], rest=clip.as_posix()[2:], native=clip))
    assert (decision.viable, decision.warnings) == (True, ())


@on_windows
@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("/Users/author/a.mp4", "missing"),
        ("/home/author/a.mp4", "missing"),
        ("/Macintosh HD/films/a.mp4", "missing"),
        ("/Q:/films/a.mp4", "missing"),
        ("/server/share/a.mp4", "network"),
    ],
)
def test_only_a_servers_name_is_on_the_network(decide_on, name, said):
    assert said in words(decide_on(name).reasons)


# The command


@pytest.mark.parametrize("password", ["pa$$word", "%PATH%", "~", "*"])
def test_an_argument_is_taken_as_given(tmp_path, password):
    (tmp_path / "a.pdf").write_bytes(encrypted(clip_pdf(), user=password))
    assert run("extract", "a.pdf", "--list", "--password", password, cwd=tmp_path).returncode == 0


def test_redirected_output_keeps_every_name(tmp_path):
    with pikepdf.new() as pdf:
        pdf.add_blank_page()
        pdf.attachments["отчёт 报告.txt"] = b"text"
        pdf.save(tmp_path / "a.pdf")
    assert "отчёт 报告.txt" in run("extract", tmp_path / "a.pdf", "--list").stdout
    assert "нет.pdf" in run("extract", "нет.pdf", "--list").stderr


@pytest.mark.parametrize("arguments", [["--list"], ["--list", "--json"]], ids=["table", "json"])
def test_a_closed_pipe_ends_the_command_quietly(arguments):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run(command("extract", DEMO, *arguments), stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (1, b"")
