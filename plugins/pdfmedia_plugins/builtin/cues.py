"""Reading the cues of a SubRip or WebVTT file, as people save and type them.

FFmpeg and the libraries for these formats each misread several common forms, most without a word. Here a line
of times begins a cue, wherever it stands, and the lines up to the next one are its text.
"""

import itertools
import re
from typing import NamedTuple

_STAMP = r"-?\d{1,4}(?: ?[:\uff1a.,;] ?\d{1,9}){1,3}"
_ARROW = r"(?:[-\u2013\u2014=] ?){1,3}(?:>|&gt;)|→"
_TIMES = re.compile(rf"(?:\d+\.? )?\[?({_STAMP}) ?(?:{_ARROW}|[-\u2013\u2014]+) ?({_STAMP})\]?(?: (.*))?")
_SETTING = re.compile(r"\b(?:[XY][12]|align|line|position|region|size|vertical|[ADLST]):\S+ ?")
_LIKE_TIMES = re.compile(r"\S{0,12}\d:\w\w[:.,]\w")
_NUMBER = re.compile(r"#?(\d{1,9})[.):]?")
_UNSEEN = re.compile(r"[\u061c\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069]")
_HEADER = re.compile(r"WEBVTT\b")
_NO_TEXT = re.compile(r"NOTE(?: |$)|(?:STYLE|REGION)$")


class SubtitleCue(NamedTuple):
    """A text, and the seconds between which it shows."""

    start: float
    end: float
    text: str


class CueFile(NamedTuple):
    """What a file holds. The cues come in its order, with their markup."""

    cues: list[SubtitleCue]
    bad_lines: list[int]
    """Where each cue that cannot be read has, or lacks, its times. The first line is 1."""
    webvtt: bool


def read_cues(text: str) -> CueFile:
    lines, numbers = [], []
    for number, whole in enumerate(text.split("\n"), 1):
        # A byte-order mark within a line is where another file was joined on.
        for line in whole.replace("\x1a", "").split("\ufeff"):
            lines.append(_tidied(line))
            numbers.append(number)
    heads = _heads(lines)
    opening = [line for line in lines[: next(iter(heads), None)] if line]
    numbered = bool(opening and _NUMBER.fullmatch(opening[-1]))
    reading = CueFile([], [], any(map(_HEADER.match, opening)))
    for at, until in itertools.pairwise([*heads, len(lines)]):
        if (head := heads[at]) is None or head.end < head.start:
            reading.bad_lines.append(numbers[at])
        else:
            body = _own_lines(lines[at + 1 : until], numbered) if until < len(lines) else lines[at + 1 :]
            reading.cues.append(head._replace(text="\n".join([head.text, *_without_notes(body)]).strip()))
    return reading


def _tidied(line: str) -> str:
    """Editors of right-to-left text put unseen marks on any line. Only numbers, times and blanks lose them."""
    line = " ".join(line.split())
    bare = _UNSEEN.sub("", line).strip()
    return bare if bare != line and (not bare or _NUMBER.fullmatch(bare) or _TIMES.fullmatch(bare)) else line


def _heads(lines: list[str]) -> dict[int, SubtitleCue | None]:
    """The lines that begin a cue, each with its times and any text after them, or None if they are wrong."""
    found = {at: times for at, line in enumerate(lines) if (times := _TIMES.fullmatch(line))}
    in_full = {at for at, times in found.items() if "-->" in times[0] or len(re.findall(r"\d+", times[1])) > 3}
    heads: dict[int, SubtitleCue | None] = {}
    count = 0
    for at, line in enumerate(lines):
        before = lines[at - 1] if at else ""
        number = _NUMBER.fullmatch(before) if at < 2 or not lines[at - 2] else None
        # Such a line as `10:30 - 11:00` is text among cues whose times are written in full.
        if (times := found.get(at)) and (at in in_full or not in_full or number or not (before or times[3])):
            heads[at] = SubtitleCue(seconds(times[1]), seconds(times[2]), _SETTING.sub("", times[3] or ""))
        elif line and not _NO_TEXT.match(line):
            like_times, arrow = _LIKE_TIMES.match(line), "-->" in line
            is_due = number and int(number[1]) == count + 1 and at + 1 not in found
            if is_due or (arrow and (number or like_times or (not before and ":" in line))):
                heads[at] = None
        if at in heads:
            count = int(number[1]) if number else count
    return heads


def seconds(stamp: str) -> float:
    *whole, last = re.findall(r"\d+", stamp)
    marks = re.findall("[:.,;]", stamp.replace("\uff1a", ":"))
    # `01:02:03` and `01.02.03` end in seconds, and `01:02,03`, `01:02:030` and `1.5` in a part of one.
    in_seconds = len(whole) < 3 and len(last) < 3 and (marks == [":"] or marks == marks[:1] * 2)
    total = 0
    for field in [*whole, last] if in_seconds else whole:
        total = 60 * total + int(field)
    return 0.0 if stamp[0] == "-" else total + (0.0 if in_seconds else float("." + last))


def _own_lines(body: list[str], numbered: bool) -> list[str]:
    """Without the number or name of the next cue, and the title of a file that was joined on."""
    filled = [at for at, line in enumerate(body) if line]
    if not filled:
        return []
    last = filled[-1]
    set_apart, touches_next = last > 0 and not body[last - 1], last == len(body) - 1
    number = _NUMBER.fullmatch(body[last])
    if number and numbered and (touches_next or len(filled) > 1):
        if int(number[1]) == 1 and len(filled) > 1:
            return list(itertools.takewhile(bool, body[filled[0] : last]))
        return body[:last]
    return body[:last] if set_apart and touches_next else body


def _without_notes(body: list[str]) -> list[str]:
    """Without WebVTT's header, comments and styles, each of which lasts until a blank line."""
    kept, skipping = [], False
    for before, line in itertools.pairwise(["times", *body]):
        skipping = bool(line and (skipping or _HEADER.match(line) or (not before and _NO_TEXT.match(line))))
        if line and not skipping:
            kept.append(line)
    return kept
