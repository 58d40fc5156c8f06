"""Choosing among a clip's sound and subtitle tracks by the user's preferences."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from pdfmedia.plugin import Preferences, Track, TrackKind

_SAME_LANGUAGE = 10
"""By CLDR's distances, regions of one language are nearer than this, as are `no` and `nb`."""
_UNTAGGED, _FOREIGN = 1000, 2000
_TITLES = {
    "visual_impaired": r"audio.?des[ck]ri|\b(described|descriptive|AD)\b",
    "hearing_impaired": r"\b(SDH|CC)\b",
    "comment": r"\bcommentary\b",
    "forced": r"\bforced\b",
}
"""Many files say what a track is for in its title alone."""


@dataclass(frozen=True, slots=True)
class Candidate:
    """A track as the media describes it."""

    id: int
    language: str = ""
    """An ISO 639 code or a BCP 47 tag."""
    title: str = ""
    flags: frozenset[str] = frozenset()
    """FFmpeg's names of its dispositions, such as `default`, `forced` and `visual_impaired`."""

    def has(self, flag: str) -> bool:
        return flag in self.flags or bool(flag in _TITLES and re.search(_TITLES[flag], self.title, re.I))

    def as_track(self, kind: TrackKind, chosen: "Candidate | None") -> Track:
        return Track(kind, self.id, standard_tag(self.language), self.title, self is chosen)


def choose_sound(tracks: Sequence[Candidate], preferences: Preferences) -> Candidate | None:
    """The default track, unless the user wants overdubs or descriptions and there are some that suit."""
    if len(tracks) < 2:
        return next(iter(tracks), None)

    def rank(track: Candidate) -> tuple[bool, int, bool]:
        distance = _distance(preferences.language, track) if preferences.overdubs else 0
        return _describes(track) or track.has("comment"), min(distance, _UNTAGGED), not track.has("default")

    plain = min(tracks, key=rank)
    described = [each for each in tracks if preferences.audio_descriptions and _describes(each)]
    return _nearest(described, preferences.language, plain.language) or plain


def choose_subtitles(
    tracks: Sequence[Candidate], sound: Candidate | None, preferences: Preferences
) -> Candidate | None:
    """With no wish for text, only a forced track shows: it translates what the sound leaves foreign."""
    spoken = sound.language if sound else ""
    if not (preferences.captions or preferences.subtitles):
        forced = [each for each in tracks if each.has("forced")]
        return _nearest(forced, spoken, preferences.language)

    def rank(track: Candidate) -> tuple[bool, bool]:
        for_the_deaf = track.has("hearing_impaired") or track.has("captions")
        return for_the_deaf != preferences.captions, not track.has("default")

    full = [each for each in tracks if not (each.has("forced") or each.has("comment") or _describes(each))]
    ranked = sorted(full or tracks, key=rank)
    return _nearest(ranked, preferences.language, spoken) or next(iter(ranked), None)


def standard_tag(language: str) -> str:
    """The BCP 47 form, such as `de` for `ger` and `deu`. It is empty for no language or an unknown one."""
    if language in ("", "und"):
        return ""
    import langcodes

    tag = langcodes.standardize_tag(language) if langcodes.tag_is_valid(language) else ""
    return "" if tag in ("und", "mis", "mul", "zxx") else tag


def _describes(track: Candidate) -> bool:
    return track.has("visual_impaired") or track.has("descriptions")


def _nearest(tracks: Sequence[Candidate], *languages: str) -> Candidate | None:
    """The track nearest to the first of the languages that any is in, or else one with no language."""
    for language in languages if tracks else ():
        distance, place = min((_distance(language, each), n) for n, each in enumerate(tracks))
        if distance < _UNTAGGED:
            return tracks[place]
    return next((each for each in tracks if not standard_tag(each.language)), None)


def _distance(language: str, track: Candidate) -> int:
    wanted, own = standard_tag(language), standard_tag(track.language)
    if not (wanted and own):
        return _FOREIGN if own else _UNTAGGED
    import langcodes

    distance = langcodes.tag_distance(wanted, own)
    return distance if distance < _SAME_LANGUAGE or wanted.split("-")[0] == own.split("-")[0] else _FOREIGN
