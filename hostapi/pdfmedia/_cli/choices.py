"""The options by which `play`, `view` and `inspect` make a Policy."""

import functools
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import click

from .. import Consent, Policy, System

_PREFERENCES = ("captions", "subtitles", "overdubs", "audio-descriptions")


@dataclass(frozen=True)
class Choices:
    allow: tuple[str, ...]
    strict: bool
    scripts: bool
    isolation: Any
    preferences: dict[str, Any]
    """Those that were given, under the names that Policy and System share."""

    def policy(self, **others: Any) -> Policy:
        consents: dict[str, Any] = dict.fromkeys(self.allow, "allow")
        return Policy(
            strict=self.strict,
            scripts=self.scripts,
            buttons=True,
            isolation=self.isolation,
            **(consents | others | self.preferences),
        )

    def laid_over(self, system: System) -> System:
        return replace(system, allowed=system.allowed | set(map(Consent, self.allow)), **self.preferences)


def _language(context: click.Context, parameter: click.Parameter, tag: str | None) -> str | None:
    if tag is not None and not re.fullmatch(r"[A-Za-z]{2,3}([-_][A-Za-z0-9]{1,8})*", tag):
        raise click.BadParameter(f"{tag!r} is not a language tag, such as de or pt-BR.")
    return tag and tag.replace("_", "-")


def with_choices(command: Callable[..., Any]) -> Callable[..., Any]:
    """Adds the options, which reach the command as one argument, `choices`."""

    @click.option(
        "--allow",
        multiple=True,
        type=click.Choice([consent.value for consent in Consent]),
        help="Give a consent. Repeat for more.",
    )
    @click.option("--strict", is_flag=True, help="Follow the standard's text and repair nothing.")
    @click.option(
        "--prefer",
        multiple=True,
        type=click.Choice(_PREFERENCES),
        help="Choose renditions and tracks that have this. Repeat for more.",
    )
    @click.option("--language", metavar="TAG", callback=_language, help="Your language, if not the system's.")
    @click.option(
        "--bandwidth", metavar="BITS", type=click.IntRange(0), help="Your bandwidth in bits a second."
    )
    @click.option("--no-scripts", is_flag=True, help="Do not run the document's JavaScript.")
    @click.option(
        "--isolation",
        type=click.Choice(["prefer", "require", "none"]),
        default="prefer",
        help="Decode in confined processes where that can be had, always, or never.",
    )
    @functools.wraps(command)
    def gathered(
        allow: tuple[str, ...],
        strict: bool,
        prefer: tuple[str, ...],
        language: str | None,
        bandwidth: int | None,
        no_scripts: bool,
        isolation: str,
        **others: Any,
    ) -> Any:
        given = {"language": language, "bandwidth": bandwidth} | {
            name.replace("-", "_"): True for name in prefer
        }
        preferences = {name: value for name, value in given.items() if value is not None}
        return command(choices=Choices(allow, strict, not no_scripts, isolation, preferences), **others)

    return gathered
