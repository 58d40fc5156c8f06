"""Reading the JSON description of another machine."""

import difflib
import json
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from pdfmedia_core import content_types
from pdfmedia_core.errors import SystemFileError
from pdfmedia_core.geometry import Rect
from pdfmedia_core.model.renditions import ANIMATION
from pdfmedia_core.model.system import Ability, Consent, Monitor, PlayerProfile, System
from pdfmedia_core.text import printable, quoted

T = TypeVar("T")
Parser = Callable[[Any, str], T]

_FORM_RENDERER = PlayerProfile("form-xobject", "PDFM_FormXObject", (1,), frozenset({content_types.FORM}))
_ANIMATION_PLAYER = PlayerProfile("animation", "PDFM_Animation", (1,), frozenset({ANIMATION}))
_LARGEST_FILE = 1 << 20


class _Mistake(Exception):
    pass


def load_system(path: str | os.PathLike[str]) -> System:
    """A machine as docs/command.md describes it. Raises SystemFileError, naming the key that is wrong."""
    name = quoted(os.fspath(path))
    try:
        with Path(path).open("rb") as file:
            data = file.read(_LARGEST_FILE + 1)
        if len(data) > _LARGEST_FILE:
            raise _Mistake(f"it is larger than the limit of {_LARGEST_FILE} bytes")
        return _system(json.loads(data, object_pairs_hook=_without_repeats))
    except OSError as error:
        raise SystemFileError(f"{name} cannot be read: {error.strerror}.") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise SystemFileError(
            f"Line {line} of {name} is not UTF-8 or UTF-16. Save the file as UTF-8."
        ) from None
    except json.JSONDecodeError as error:
        raise SystemFileError(
            f"{name} is not JSON: {error.msg} at line {error.lineno}, column {error.colno}."
        ) from None
    except (_Mistake, RecursionError, ValueError) as error:
        raise SystemFileError(f"{name} has a mistake: {error}.") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise _Mistake(f"the key {quoted(key)} stands twice")
        found[key] = value
    return found


def _expect(is_right: bool, value: Any, key: str, kind: str) -> Any:
    if not is_right:
        raise _Mistake(f"{key or 'the file'} must be {kind}, not {printable(json.dumps(value), 60)}")
    return value


def _text(value: Any, key: str) -> str:
    return str(
        _expect(
            isinstance(value, str) and value.isprintable() and bool(value.strip()), value, key, "printable text"
        )
    ).strip()


def _flag(value: Any, key: str) -> bool:
    return bool(_expect(isinstance(value, bool), value, key, "true or false"))


def _integer(value: Any, key: str) -> int:
    return int(
        _expect(
            type(value) in (int, float) and abs(value) < 1e18 and value % 1 == 0, value, key, "a whole number"
        )
    )


def _count(value: Any, key: str) -> int:
    return int(_expect(_integer(value, key) >= 0, value, key, "zero or more"))


def _list(item: Parser[T]) -> Parser[tuple[T, ...]]:
    def parse(value: Any, key: str) -> tuple[T, ...]:
        _expect(isinstance(value, list), value, key, "a list")
        return tuple(item(each, f"{key}[{index}]") for index, each in enumerate(value))

    return parse


def _choice(*names: str) -> Parser[str]:
    return lambda value, key: str(_expect(value in names, value, key, "one of " + ", ".join(names)))


def _version(value: Any, key: str) -> tuple[int, ...]:
    if isinstance(value, str) and re.fullmatch(r"[0-9]+(\.[0-9]+)*", value):
        return tuple(map(int, value.split(".")))
    return _list(_count)(_expect(bool(value), value, key, "a list of one number or more"), key)


def _rect(value: Any, key: str) -> Rect:
    numbers = _list(_integer)(value, key)
    _expect(len(numbers) == 4 and min(numbers[2:]) >= 0, value, key, "[x, y, width, height]")
    return Rect(*numbers)


def _fields(value: Any, key: str, parsers: dict[str, Parser[Any]], *required: str) -> dict[str, Any]:
    _expect(isinstance(value, dict), value, key, "an object")
    prefix = key + "." if key else ""
    for name in value:
        if name not in parsers:
            near = difflib.get_close_matches(name.lower(), parsers, 1)
            hint = f"did you mean {near[0]}" if near else "the keys are " + ", ".join(parsers)
            raise _Mistake(f"the key {quoted(prefix + name)} is unknown ({hint})")
    for name in required:
        if name not in value:
            raise _Mistake(f"the key {prefix}{name} is missing")
    return {name: parsers[name](each, prefix + name) for name, each in value.items()}


def _monitor(value: Any, key: str) -> Monitor:
    parsers: dict[str, Parser[Any]] = {"x": _integer, "y": _integer, "primary": _flag}
    parsers |= dict.fromkeys(("width", "height", "depth"), _count)
    fields = _fields(value, key, parsers, "width", "height")
    return Monitor(fields.pop("x", 0), fields.pop("y", 0), **fields)


def _player(value: Any, key: str) -> PlayerProfile:
    parsers: dict[str, Parser[Any]] = {"name": _text, "version": _version, "needs_file": _flag}
    parsers |= {"content_types": _list(_text), "cannot": _list(_choice(*Ability))}
    fields = _fields(value, key, parsers, "name")
    cannot = {Ability(name) for name in fields.get("cannot", ())}
    return PlayerProfile(
        fields["name"],
        fields["name"],
        fields.get("version", (0,)),
        frozenset(map(content_types.bare, fields.get("content_types", ()))),
        frozenset(Ability) - cannot - ({Ability.SCROLL} if Ability.FIT in cannot else set()),
        fields.get("needs_file", False),
    )


def _reader(value: Any, key: str) -> dict[str, Any]:
    return {
        "reader_" + name: each
        for name, each in _fields(value, key, {"name": _text, "version": _version}).items()
    }


def _system(value: Any) -> System:
    parsers: dict[str, Parser[Any]] = {"reader": _reader, "os": _text, "language": _text, "bandwidth": _count}
    parsers |= dict.fromkeys(("audio_descriptions", "captions", "overdubs", "subtitles"), _flag)
    parsers |= dict.fromkeys(("document_window", "application_window"), _rect)
    parsers |= {"allow": _list(_choice(*Consent)), "monitors": _list(_monitor), "players": _list(_player)}
    fields = _fields(value, "", parsers)
    fields["allowed"] = frozenset(map(Consent, fields.pop("allow", ())))
    fields["players"] = (*fields.get("players", ()), _FORM_RENDERER, _ANIMATION_PLAYER)
    return System(**fields.pop("reader", {}), **fields, described=True)
