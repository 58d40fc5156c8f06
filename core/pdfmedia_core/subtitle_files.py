"""Finding the subtitle files that lie beside an external clip."""

import os
from pathlib import Path

from .content_types import names_video_or_sound
from .files.names import folded

_EXTENSIONS = (".srt", ".vtt")
_MOST = 64


def subtitle_files(clip: Path, confine_to: str | os.PathLike[str] | None) -> dict[str, Path]:
    """The regular files named like the clip, in any letter case, that the confinement allows.

    In the keys the clip's own name is `clip`, as in `clip.de.srt`, so that no part of it passes for a language.
    """
    try:
        names = sorted(os.listdir(clip.parent))
    except OSError:
        return {}
    own = folded(clip.stem) + "."
    alike = [name for name in names if folded(name).startswith(own)]
    # `talk.2.srt` is not for `talk.mp4` if there is a `talk.2.mp4`.
    others = tuple({folded(Path(name).stem) + "." for name in alike if names_video_or_sound(name)} - {own})
    found: dict[str, Path] = {}
    for name in alike:
        if name.lower().endswith(_EXTENSIONS) and not folded(name).startswith(others) and len(found) < _MOST:
            real = Path(os.path.realpath(clip.parent / name))
            if os.path.isfile(real) and (
                confine_to is None or real.is_relative_to(os.path.realpath(confine_to))
            ):
                words = name.split(".")[own.count(".") :]
                found[".".join(["clip", *words[folded(words[0]) == folded(clip.suffix[1:]) :]])] = real
    return found
