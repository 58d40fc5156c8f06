import json

import pytest
from PIL import Image

from kit import DEMO, clip_pdf, encrypted, no_screen, run
from pdfmedia.testing import PdfBuilder, card_video, read_card

SYSTEM = {"players": [{"name": "Thère", "content_types": ["video/mp4"], "cannot": ["volume"]}]}


@pytest.mark.parametrize(
    ("content", "status", "sentence"),
    [
        (None, 1, "There is no file at"),
        (b"plain text", 1, "is not a PDF file."),
        (b"%PDF-1.7\n", 1, "is too damaged to read"),
        (encrypted(clip_pdf(), user="secret"), 1, "the password is wrong."),
        (PdfBuilder().to_bytes(), 3, "holds no video or sound."),
        (clip_pdf(screen="/W 1").to_bytes(), 3, "--allow fullscreen"),
    ],
    ids=["missing", "no PDF", "damaged", "password", "no media", "not viable"],
)
def test_an_error_is_one_line_and_a_status(tmp_path, content, status, sentence):
    if content:
        (tmp_path / "a.pdf").write_bytes(content)
    done = run("play", tmp_path / "a.pdf", *["--password", "wrong"] * ("password" in sentence))
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (status, "", 1)
    assert sentence in done.stderr


@pytest.mark.parametrize(
    "option", ["--page=9", "--item=99", "--player=none", "--stop-after=nan", "--allow=all"]
)
def test_wrong_usage(option):
    done = run("play", DEMO, option)
    assert (done.returncode, option.partition("=")[0] in done.stderr) == (2, True)


def test_with_no_screen_an_encrypted_clip_is_decoded_to_its_end(tmp_path):
    (tmp_path / "a.pdf").write_bytes(encrypted(clip_pdf(card_video(), begin=3.6), user="secret"))
    done = run("play", tmp_path / "a.pdf", "--password", "secret", "--events", "--snapshot", tmp_path / "a.png")
    assert (done.returncode, "no screen" in done.stderr) == (0, True)
    assert [json.loads(line)["event"] for line in done.stdout.splitlines()] == ["started", "ended"]
    assert read_card(Image.open(tmp_path / "a.png")).frame == 99


def test_stop_after_ends_an_endless_clip():
    done = run("play", DEMO, "--page", 2, "--stop-after", 0.1, "--events")
    assert (done.returncode, json.loads(done.stdout.splitlines()[-1])["cause"]) == (0, "stopped")


def test_media_that_no_player_decodes(tmp_path):
    done = run("play", clip_pdf(b"garbage").save(tmp_path / "a.pdf"), "--headless")
    assert (done.returncode, "PDFM_Builtin failed" in done.stderr) == (1, True)


def test_players_say_why_they_are_unusable(tmp_path):
    (tmp_path / "libvlc.so").write_bytes(b"\x7fELF\x01\x01\x01".ljust(1024, b"\0"))
    env = no_screen() | {"PATH": "", "PYTHON_VLC_LIB_PATH": str(tmp_path / "libvlc.so")}
    found = {each["id"]: each for each in json.loads(run("players", "--json", env=env).stdout)["players"]}
    assert found["builtin"]["version"] == pytest.importorskip("av").__version__
    assert (found["ffplay"]["usable"], "install" in found["ffplay"]["cure"].lower()) == (False, True)
    assert "another architecture" in found["vlc"]["problem"]


def test_inspect_explains_as_a_tree_and_as_json():
    assert "Flash application, which no player here runs" in run("inspect", DEMO).stdout
    media = {each["name"]: each for each in json.loads(run("inspect", DEMO, "--json").stdout)["media"]}
    assert [media["Loop"][key] for key in ("page", "begin", "end", "volume", "window")] == [
        2,
        1,
        4,
        0,
        "annotation",
    ]
    assert (media["Flash"]["viable"], media["Flash"]["reasons"][0]["clause"]) == (False, "13.2.7.2")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_a_system_file_in_any_unicode(tmp_path, encoding):
    (tmp_path / "s.json").write_text(json.dumps(SYSTEM, ensure_ascii=False), encoding)
    first = json.loads(run("inspect", DEMO, "--json", "--system", tmp_path / "s.json").stdout)["media"][0]
    assert first["player"] == "Thère"


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ('{"monitor": []}', "did you mean monitors"),
        ('{"monitors": [{"width": "wide", "height": 1}]}', "monitors[0].width"),
        ('{"players": [{"name": "A", "cannot": ["fly"]}]}', "players[0].cannot[0]"),
        ('{"os": "a", "os": "b"}', "'os' stands twice"),
        ("{", "line 1"),
    ],
)
def test_a_mistake_in_a_system_file_is_named(tmp_path, text, key):
    (tmp_path / "s.json").write_text(text)
    done = run("inspect", DEMO, "--system", tmp_path / "s.json")
    assert (done.returncode, key in done.stderr) == (2, True)


def test_layers_lists_turns_and_draws(tmp_path):
    assert "[on]  Notes" in run("layers", DEMO).stdout
    done = run("layers", DEMO, "--json", "--off", "Notes", "--render", 1, "-o", tmp_path / "a.png")
    assert [group["on"] for group in json.loads(done.stdout)["groups"]] == [False, True]
    assert Image.open(tmp_path / "a.png").convert("L").crop((1070, 100, 1440, 400)).getextrema() == (255, 255)


def test_a_locked_layer_is_refused(tmp_path, pdf_builder):
    group = pdf_builder.add("<</Type/OCG /Name(Seal)>>")
    pdf_builder.catalog = f"/OCProperties<</OCGs[{group}] /D<</Locked[{group}]>>>>"
    done = run("layers", pdf_builder.save(tmp_path / "a.pdf"), "--off", "Seal")
    assert (done.returncode, done.stderr) == (1, "pdfmedia: The layer 'Seal' is locked by the document.\n")


@pytest.mark.parametrize("arguments", ["inspect", "inspect --json", "play", "layers", "extract -o out"])
def test_control_characters_never_reach_the_terminal(tmp_path, pdf_builder, arguments):
    name, pdf = "\x1b[31m\x07\x9b[bold]", pdf_builder
    pdf.screen(pdf.rendition(pdf.embed(b"x", name), name=name, clip=r"/Alt[()(\033[2J)]", play="/#1b 1"))
    pdf.catalog = "/OCProperties<</OCGs[" + pdf.add(r"<</Type/OCG /Name(\033]0;x\007)>>") + "] /D<<>>>>"
    done = run(*arguments.split(), pdf.save(tmp_path / "a.pdf"), cwd=tmp_path)
    assert done.stdout + done.stderr
    assert (done.stdout + done.stderr).replace("\n", "").isprintable()


@pytest.mark.parametrize(
    ("criterion", "flags"),
    [
        ("/C true", ["--prefer", "captions"]),
        ("/A true /S true", ["--prefer", "audio-descriptions", "--prefer", "subtitles"]),
        ("/L[(pt-BR)]", ["--language", "pt_BR"]),
        ("/R 200000000", ["--bandwidth", "200000000"]),
    ],
)
def test_the_flag_that_a_refusal_names_lifts_it(tmp_path, criterion, flags):
    path = clip_pdf(entries=f"/MH<</C<<{criterion}>>>>").save(tmp_path / "a.pdf")
    (system := tmp_path / "system.json").write_text(json.dumps(SYSTEM))
    before, after = (
        json.loads(run("inspect", path, "--json", "--system", system, *given).stdout)["media"][0]
        for given in ([], flags)
    )
    assert (flags[0] in before["reasons"][0]["cure"], after["viable"]) == (True, True)
