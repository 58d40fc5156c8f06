"""Which tracks the preferences choose. A track is written as its language and its flags."""

import pytest

from pdfmedia.plugin import Preferences
from pdfmedia_plugins._shared.tracks import Candidate, choose_sound, choose_subtitles, standard_tag


def tracks(text):
    words = (each.split() for each in text.split(","))
    return [Candidate(n, language, flags=frozenset(flags)) for n, (language, *flags) in enumerate(words)]


def wishes(text):
    language, *wanted = text.split()
    return Preferences(language, **dict.fromkeys(wanted, True))


@pytest.mark.parametrize(
    ("offered", "wanted", "chosen"),
    [
        ("deu, eng default", "de", 1),
        ("eng default, ger", "de-CH overdubs", 1),
        ("eng default, chi", "zh-TW overdubs", 1),
        ("eng default, nor", "nb overdubs", 1),
        ("pt-PT default, pt-BR", "pt_BR overdubs", 1),
        ("und, deu, eng default", "fr overdubs", 2),
        ("eng default, deu comment", "de overdubs", 0),
        ("eng visual_impaired default, eng", "en", 1),
        ("eng default, deu visual_impaired, eng descriptions", "en audio_descriptions", 2),
        ("eng default, eng visual_impaired", "fr audio_descriptions", 1),
        ("eng default, deu visual_impaired", "en audio_descriptions", 0),
        ("eng default, deu, deu visual_impaired", "de overdubs", 1),
        ("eng default, deu", "C overdubs", 0),
        ("???, eng default", "de overdubs", 1),
    ],
)
def test_the_sound_track(offered, wanted, chosen):
    assert choose_sound(tracks(offered), wishes(wanted)).id == chosen


@pytest.mark.parametrize(
    ("offered", "wanted", "chosen"),
    [
        ("eng default, deu", "en", None),
        ("eng default, fre", "fr-CA subtitles", 1),
        ("eng, eng hearing_impaired", "en captions", 1),
        ("eng hearing_impaired default, eng", "en subtitles", 1),
        ("eng hearing_impaired, deu", "de captions", 1),
        ("eng forced default, eng", "en subtitles", 1),
        ("eng, deu forced, eng forced", "de", 2),
        ("fra forced", "de", None),
        ("fra, eng", "de captions", 1),
        ("fra, und", "de subtitles", 1),
        ("fra, ita default", "de subtitles", 1),
    ],
)
def test_the_subtitles_with_english_sound(offered, wanted, chosen):
    track = choose_subtitles(tracks(offered), Candidate(0, "eng"), wishes(wanted))
    assert (track and track.id) == chosen


def test_a_title_can_say_what_a_track_is_for():
    offered = [Candidate(0, "eng", "Audio Description"), Candidate(1, "eng", "Broad mix")]
    assert [choose_sound(offered, wishes(each)).id for each in ("en", "en audio_descriptions")] == [1, 0]


def test_languages_are_given_as_standard_tags():
    assert list(map(standard_tag, ["ger", "deu", "pt_br", "und", "mul", "\x1b", ""])) == [
        "de",
        "de",
        "pt-BR",
        *[""] * 4,
    ]
