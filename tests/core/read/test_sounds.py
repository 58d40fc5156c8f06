"""Sound objects (13.3), annotations and actions."""

import io
import random
import wave

import numpy as np
import pytest

import pdfmedia
from kit import CENTRE, decide, ffmpeg, words
from pdfmedia import events
from pdfmedia.testing import PdfBuilder, card_sound


def sound_pdf(data, entries):
    pdf = PdfBuilder()
    pdf.annotation(f"/Subtype/Sound /Sound {pdf.stream(data, entries)}")
    return pdf


@pytest.fixture
def decoded(tmp_path):
    """The rate, the channels and the samples, scaled to 32 bits, of the WAV file that `extract` writes."""

    def decode(data, entries):
        with pdfmedia.open(sound_pdf(data, entries).to_bytes()) as document:
            (result,) = document.extract(tmp_path)
        with wave.open(str(result.path)) as file:
            width, raw = file.getsampwidth(), file.readframes(1 << 24)
            samples = [
                int.from_bytes(raw[i : i + width], "little", signed=True) for i in range(0, len(raw), width)
            ]
            return file.getframerate(), file.getnchannels(), [each << 32 - 8 * width for each in samples]

    return decode


@pytest.mark.parametrize("encoding", ["Raw", "Signed"])
@pytest.mark.parametrize("bits", range(1, 33))
def test_every_width_packed_across_bytes(decoded, bits, encoding):
    half, numbers = 1 << bits - 1, random.Random(bits)
    values = [-half, half - 1, *(numbers.randrange(-half, half) for _ in range(22))]
    codes = [value + half if encoding == "Raw" else value % (2 * half) for value in values]
    data = int("".join(f"{code:0{bits}b}" for code in codes), 2).to_bytes(3 * bits)
    assert decoded(data, f"/R 22254.54 /C 3 /B {bits} /E/{encoding}") == (
        22255,
        3,
        [v << 32 - bits for v in values],
    )


@pytest.mark.parametrize("encoding", ["muLaw", "ALaw"])
def test_companding_agrees_with_ffmpeg(decoded, tmp_path, encoding):
    (tmp_path / "codes").write_bytes(bytes(range(256)))
    linear = ffmpeg(tmp_path / "linear", "-f", encoding.lower(), "-i", tmp_path / "codes", "-f", "s32le")
    assert decoded(bytes(range(256)), f"/R 8000 /E/{encoding}")[2] == np.frombuffer(linear, "<i4").tolist()


def swapped(data):
    return np.frombuffer(data[: len(data) // 2 * 2], "<u2").byteswap().tobytes()


@pytest.mark.parametrize("damage", [bytes, lambda data: data[1:], swapped])
@pytest.mark.parametrize("extension", ["wav", "aiff", "au", "mp3", "m4a"])
def test_a_whole_file_is_trusted_over_its_dictionary(decoded, tmp_path, extension, damage):
    (tmp_path / "card.wav").write_bytes(card_sound(1, 16000))
    data = damage(ffmpeg(tmp_path / f"whole.{extension}", "-i", tmp_path / "card.wav"))
    rate, channels, samples = decoded(data, "/R 44100 /C 2 /B 8")
    spectrum = np.abs(np.fft.rfft(samples[4000:12000]))
    assert (rate, channels, spectrum.argmax() * 2) == (16000, 1, 400)
    assert spectrum.max() / 4000 / 2**31 == pytest.approx(0.5, abs=0.05)
    assert "trusted over its dictionary" in words(decide(sound_pdf(data, "/R 44100")).warnings)


@pytest.mark.parametrize(
    ("entries", "reason"),
    [
        ("/R 8000 /CO/Novel", "compressed as 'Novel'"),
        ("/R 8000 /E/Novel", "unknown encoding"),
        ("", "no sampling rate"),
        ("/R 8000 /B 33", "limits"),
        ("/R 8000 /C 0", "limits"),
        ("/R 99999999", "limits"),
    ],
)
def test_refusals(entries, reason):
    assert reason in words(decide(sound_pdf(bytes(100), entries)).reasons)


def test_an_external_file_describes_itself(open_document, tmp_path, fake_player):
    (tmp_path / "bell.wav").write_bytes(card_sound(1))
    open_document(sound_pdf(b"", "/F(bell.wav) /R 1").save(tmp_path / "a.pdf")).click(1, *CENTRE)
    with wave.open(io.BytesIO(fake_player.requests[0].source.read_at(0, 1 << 20))) as file:
        assert file.getframerate() == 48000


def sound_actions(*entries):
    pdf = PdfBuilder()
    for each in entries:
        pdf.annotation(f"/Subtype/Link /A<</S/Sound /Sound {pdf.stream(bytes(80), '/R 8000')} {each}>>")
    return pdf


def test_volume_repeat_and_mix(open_document):
    document, seen = open_document(sound_actions("/Volume .25 /Repeat true", "/Mix true", "/Volume .5")), []
    for button in document.annotations(1):
        document.activate(button)
        seen.append([(each.volume, each.plan.repeat > 1) for each in document.sessions])
    assert seen == [[(25, True)], [(25, True), (100, False)], [(50, False)]]


def test_a_synchronous_sound_holds_the_chain(open_document, recording_host):
    assert (
        open_document(sound_actions("/Synchronous true /Next<</S/Named /N/NextPage>>")).click(1, *CENTRE) == []
    )
    recording_host.wait_for(events.ActionRequested)
    assert recording_host.event_names() == ["Started", "Ended", "ActionRequested"]


def is_taken_for_a_file(data):
    return "whole" in words(decide(sound_pdf(data, "/R 8000 /E/muLaw")).warnings)


NOISE = random.Random(1).randbytes(9000)
HEADER = b"\xff\xfb\x14\x00"
"""Of an MP3 frame of 96 bytes."""


@pytest.mark.parametrize(
    "samples",
    [
        (HEADER + bytes(range(0xF0, 0xFC))) * 500,
        (HEADER + bytes(range(0xF0, 0xFC))) * 30 + NOISE,
        b"".join(HEADER + bytes(0xF8 | byte for byte in NOISE[at : at + 92]) for at in range(0, 8000, 92)),
        b"".join(HEADER + NOISE[at : at + 92] for at in range(0, 460, 92)) + NOISE,
        *(start + NOISE for start in (b"OggS", b"fLaC", b".snd\0\0", b"ID3\3\0\0\0\0\0\0", b"loudftyp")),
    ],
    ids=lambda data: f"{data[:4].hex()}-{len(data)}",
)
def test_samples_that_begin_like_a_file_are_samples(samples):
    assert not any(map(is_taken_for_a_file, (samples, samples[1:], swapped(samples))))


@pytest.mark.parametrize(
    "options",
    [
        "-i sine=d=1 -f mp3 -id3v2_version 0 -write_xing 0",
        "-i sine=d=0.2 -f mp3 -id3v2_version 0 -write_xing 0 -b:a 320k",
        "-i anullsrc=d=1 -f mp3 -id3v2_version 0 -write_xing 0",
        "-i sine=d=1 -f mp2",
        "-i sine=d=1 -f adts",
        "-i sine=d=1 -f flac",
        "-i sine=d=1 -f ogg",
    ],
)
def test_a_compressed_file_is_still_known(tmp_path, options):
    assert is_taken_for_a_file(ffmpeg(tmp_path / "sound", "-f", "lavfi", *options.split()))


def test_a_sound_with_no_samples_plays_as_a_moment_of_silence(open_document, fake_player):
    open_document(sound_pdf(b"", "/R 22050")).click(1, *CENTRE)
    with wave.open(io.BytesIO(fake_player.requests[0].source.read_at(0, 1 << 20))) as file:
        assert set(file.readframes(1 << 20)) == {0}
