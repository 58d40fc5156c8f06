"""`pdfmedia check`."""

import contextlib
import json
import os
import signal
import subprocess
import sys

import pytest
from click.testing import CliRunner

from kit import clip_pdf, command, eventually, ffmpeg, no_screen, real_player, run
from pdfmedia import Plugins
from pdfmedia._cli import check, findings, rehearsal
from pdfmedia.testing import FakePlayer, PdfBuilder, card_sound, card_video
from web import serving


@pytest.fixture
def checked(tmp_path):
    """Gives the status, whether each item plays, and each finding's page, level and topic, with its words."""

    def check_one(pdf, *options):
        done = CliRunner().invoke(
            check.check, [str(pdf.save(tmp_path / "a.pdf")), "--json", *options], standalone_mode=False
        )
        assert done.exception is None
        told = json.loads(done.stdout)
        found = {
            (each["page"], each["level"], each["topic"]): f"{each['message']} {each['cure']}"
            for each in told["findings"]
        }
        return done.return_value, [each["plays"] for each in told["media"]], found

    return check_one


@pytest.fixture(autouse=True)
def whatever_the_machine(monkeypatch):
    monkeypatch.setattr(findings, "_SLOW_START", 1000)
    monkeypatch.setattr(findings, "_SPEED_TO_SPARE", 0)


@pytest.fixture
def use(monkeypatch):
    def use_only(*players):
        monkeypatch.setattr(
            check, "RehearsalHost", lambda: rehearsal.RehearsalHost(Plugins(players, discover=False))
        )
        return players[0]

    return use_only


def linked(name):
    return f"<</Type/Filespec {'/FS/URL' * name.startswith('http')} /F({name})>>"


def test_each_page_is_told_what_would_go_wrong(checked, use, tmp_path):
    use(real_player("builtin"), FakePlayer(content_types=["video/mp4"]))
    whole = ffmpeg(tmp_path / "here.mp4", "-f", "lavfi", "-i", "testsrc=d=4", "-movflags", "+faststart")
    (tmp_path / "here.srt").write_text("")
    pdf = PdfBuilder()
    for arguments, options in [
        ((whole[: len(whole) // 2],), {}),
        ((linked("gone.mp4"),), {}),
        ((b"CWS\x09", "application/x-shockwave-flash"), {}),
        ((card_sound(2)[:30000], "audio/wav"), {}),
        ((linked("here.mp4"),), {"play": "/RC 0 /A false /D<</S/F>>"}),
        ((card_video(1),), {"screen": "/W 1"}),
        ((card_video(1),), {"begin": 5}),
        ((b"",), {}),
    ]:
        pdf.page()
        pdf.screen(pdf.rendition(*arguments, **options))
    status, plays, found = checked(pdf)
    assert (status, plays) == (1, [False, False, False, False, True, True, False, False])
    expected = {
        (1, "error", "damaged"): "cut short at",
        (2, "error", "missing"): "gone.mp4",
        (3, "error", "refused"): "Ask the author for an MP4.",
        (4, "error", "damaged"): "cut short",
        (5, "warning", "outside"): "'here.srt' is not in the PDF",
        (6, "warning", "consent"): "--allow fullscreen",
        (7, "error", "refused"): "section is empty",
        (8, "error", "damaged"): "is empty. Get a copy",
    }
    assert list(found) == list(expected)
    assert all(words in found[key] for key, words in expected.items())


@pytest.mark.parametrize(
    ("name", "content_type", "making"),
    [
        ("a.mp3", "audio/mpeg", "sine=d=4"),
        ("a.mp3", "audio/mpeg", "sine=d=4:r=22050 -ac 2 -q:a 2 -id3v2_version 0 -write_id3v1 1"),
        ("a.ogg", "audio/ogg", "anoisesrc=d=4:seed=1"),
        ("a.gif", "image/gif", "testsrc=d=2:s=64x48"),
        ("a.flac", "audio/flac", "sine=d=4"),
        ("a.flac", "audio/flac", "sine=d=3 -frame_size 256"),
    ],
)
def test_a_file_whose_player_misses_no_end_is_still_cut_short(
    checked, use, tmp_path, name, content_type, making
):
    use(real_player("builtin"))
    whole, pdf = ffmpeg(tmp_path / name, "-f", "lavfi", "-i", *making.split()), PdfBuilder()
    for data in whole, whole + b"\r\n" * 50, whole[: len(whole) * 2 // 3]:
        pdf.page()
        pdf.screen(pdf.rendition(data, content_type))
    status, plays, found = checked(pdf)
    assert (status, plays, "cut short" in found[3, "error", "damaged"]) == (1, [True, True, False], True)


def test_what_builtin_skips_is_an_error(checked, use, tmp_path):
    """The check knows these notices by their first words."""
    use(real_player("builtin"))
    film = ffmpeg(tmp_path / "a.mov", "-f", "lavfi", "-i", "testsrc=d=1:s=64x48", "-c:v", "png")
    before, header, after = film.rpartition(b"\x89PNG")
    before = b"lost".join(before.rsplit(header, 3))
    pdf = PdfBuilder()
    for arguments in (before + header + after, "video/quicktime"), (b"a.mov\ngone.mov", "audio/x-mpegurl"):
        pdf.page()
        pdf.screen(pdf.rendition(*arguments))
    status, plays, found = checked(pdf, "--allow", "network")
    assert (status, plays) == (1, [False, False])
    assert "is skipped" in found[1, "error", "damaged"] and "gone.mov" in found[2, "error", "damaged"]


@pytest.mark.parametrize("options", [(), ("--no-scripts",)])
def test_the_consent_of_a_second_choice_may_be_asked(checked, use, options):
    use(FakePlayer(duration=1))
    pdf = PdfBuilder()
    pdf.screen(pdf.add(f"<</S/SR /R[{pdf.rendition()} {pdf.rendition(screen='/W 1')}]>>"))
    status, _, found = checked(pdf, *options)
    assert (status, "may ask" in found[1, "warning", "consent"]) == (0, True)


def test_nothing_is_fetched_without_consent(checked):
    with serving(lambda request: request.ranged(card_video(1))) as server:
        pdf = clip_pdf(linked(f"{server.url}/a.mp4"))
        status, plays, found = checked(pdf)
        assert (status, plays, server.requests) == (0, [None], [])
        assert list(found) == [(1, "warning", "consent"), (1, "warning", "unchecked")]
        assert checked(pdf, "--allow", "network") == (0, [True], {})


def test_a_clip_that_its_server_lacks_is_an_error(checked, use):
    use(real_player("builtin"))
    with serving(lambda request: request.reply(404)) as server:
        status, _, found = checked(clip_pdf(linked(f"{server.url}/a.mp4")), "--allow", "network")
    assert (status, "embed it" in found[1, "error", "damaged"]) == (1, True)


def test_a_clip_that_is_used_many_times_is_decoded_once_and_in_a_hurry(checked, use):
    player, pdf = use(FakePlayer(duration=2)), PdfBuilder()
    data = pdf.embed(b"media")
    for options in ({"begin": 1}, {}, {"play": "/RC 3 /V 50"}, {"end": 1}):
        pdf.page()
        pdf.screen(pdf.rendition(data, **options))
    assert checked(pdf) == (0, [True] * 4, {})
    assert (len(player.requests), ("set_rate", 16) in player.calls) == (1, True)


def test_a_player_that_stands_in_is_a_warning(checked, use):
    use(FakePlayer("First", duration=1, fail_at=0.5), FakePlayer("Second", duration=1))
    status, plays, found = checked(clip_pdf())
    assert (status, plays, "Second then plays" in found[1, "warning", "damaged"]) == (0, [True], True)


def test_a_slow_start_and_slow_decoding_are_warnings(checked, use, monkeypatch):
    use(FakePlayer(duration=2))
    monkeypatch.setattr(findings, "_SLOW_START", 0)
    monkeypatch.setattr(findings, "_SPEED_TO_SPARE", 17)
    status, _, found = checked(clip_pdf())
    assert (status, list(found)) == (0, [(1, "warning", "slow_start"), (1, "warning", "slow")])


def test_a_script_that_cannot_be_run_is_a_warning(checked):
    pdf = PdfBuilder()
    pdf.page()
    pdf.page()
    pdf.annotation("/Subtype/Link /A<</S/JavaScript /JS(this.mailDoc\\(\\);)>>")
    status, _, found = checked(pdf)
    assert (status, "mailDoc" in found[2, "warning", "script"]) == (0, True)
    assert checked(pdf, "--no-scripts") == (0, [], {})


def test_the_report_is_plain_text(tmp_path):
    done = run("check", clip_pdf(linked("gone.mp4"), name="[red]\x1b[2J").save(tmp_path / "a.pdf"))
    assert (done.returncode, done.stderr, "\x1b" in done.stdout) == (1, "", False)
    assert done.stdout.startswith("Page 1\n") and "item 1 '[red]" in done.stdout
    assert done.stdout.endswith("0 of 1 played to the end. 1 would not.\n")


@pytest.mark.skipif(sys.platform == "win32", reason="It needs a pseudo-terminal.")
def test_a_terminal_shows_progress_and_ctrl_c_ends_it(tmp_path):
    long = ffmpeg(tmp_path / "a.mp4", "-f", "lavfi", "-i", "color=s=16x16:r=0.1:d=20000")
    ours, its = os.openpty()
    os.set_blocking(ours, False)
    path, seen = clip_pdf(long).save(tmp_path / "a.pdf"), bytearray()

    def shows_progress():
        with contextlib.suppress(BlockingIOError):
            seen.extend(os.read(ours, 1 << 16))
        return b"Page 1, item 1" in seen and b"0%" in seen

    def heed_ctrl_c():
        """A shell has what it runs in the background ignore the signal."""
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    env = no_screen() | {"TERM": "xterm"}
    with subprocess.Popen(command("check", path), stderr=its, env=env, preexec_fn=heed_ctrl_c) as process:
        try:
            eventually(shows_progress)
        finally:
            process.send_signal(signal.SIGINT)
        assert process.wait(20) == 130
    os.close(ours)
    os.close(its)
