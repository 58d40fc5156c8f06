"""Writes api.md from the docstrings, without importing any toolkit. Run: python docs/api.py"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

import griffe

PAGE = Path(__file__).with_name("api.md")
ROOT = PAGE.parent.parent
MODULES = ("", ".events", ".errors", ".files", ".scene", ".qt", ".gtk", ".plugin", ".testing")
TOOLKIT_METHOD = re.compile(r"do_.*|[a-z]+[A-Z].*")
"""An override of one of GTK's or Qt's, which is no part of our API."""


class Reference:
    def __init__(self) -> None:
        loader = griffe.GriffeLoader(search_paths=[ROOT / "core", ROOT / "hostapi"], allow_inspection=False)
        loader.load("pdfmedia_core")
        loader.load("pdfmedia")
        self.modules = [loader.modules_collection[f"pdfmedia{name}"] for name in MODULES]
        self.homes: dict[str, str] = {}
        """For each definition, the first public name that it has."""
        for module in self.modules:
            for name, thing in exports(module):
                self.homes.setdefault(thing.path, f"{module.path}.{name}")
        self.undocumented: list[str] = []
        self.text = "\n".join(self._page()).rstrip() + "\n"

    def _page(self) -> Iterator[str]:
        yield "# API reference\n\n`python docs/api.py` writes this page from the docstrings.\n"
        yield " · ".join(map(link, (module.path for module in self.modules))) + "\n"
        for module in self.modules:
            yield f"## {module.path}\n\n{self._words(module)}\n"
            named = {f"{module.path}.{name}": thing for name, thing in exports(module)}
            if elsewhere := [
                self.homes[each.path] for name, each in named.items() if self.homes[each.path] != name
            ]:
                yield f"It also exports {', '.join(map(link, elsewhere))}.\n"
            for name, thing in named.items():
                if self.homes[thing.path] == name:
                    yield from self._entry(name, thing)

    def _entry(self, name: str, thing: griffe.Object) -> Iterator[str]:
        yield f"### {name}\n"
        if isinstance(thing, griffe.Class):
            bases = [link(self.homes[each.path]) for each in thing.mro() if each.path in self.homes][:1]
            constructor = self._constructor(thing)
            yield "".join(f"`{thing.name}{parameters(each)}`\n\n" for each in constructor) + (
                "".join(f"A kind of {base}. " for base in bases) + self._words(thing) + "\n"
            )
            if rows := [
                f"| `{escape(declaration(each))}` | {escape(self._words(each))} |"
                for each in self._members(thing)
            ]:
                yield "\n".join(["| Member | Meaning |", "|---|---|", *rows, ""])
        else:
            yield f"`{declaration(thing, name.rpartition('.')[2])}`\n\n{self._words(thing)}\n"

    def _constructor(self, kind: griffe.Class) -> list[griffe.Function]:
        """A dataclass's is its fields. One that takes private objects is for the library alone."""
        made = kind.members.get("__init__")
        if not isinstance(made, griffe.Function) or "dataclass" in kind.labels:
            return []
        paths = (getattr(each.annotation, "canonical_path", "") for each in made.parameters)
        taken = (kind.modules_collection[path] for path in paths if re.match(r"pdfmedia(?!.*_binding)", path))
        return [] if any(each.is_class and final(each).path not in self.homes for each in taken) else [made]

    def _members(self, kind: griffe.Class) -> Iterator[griffe.Object]:
        """Its own, then those that private bases document. What a public base explains is left to that base."""
        public = [base for base in kind.mro() if base.path in self.homes]
        explained = {name for base in public for name in base.all_members}
        seen: set[str] = set()
        for owner in kind, *(base for base in kind.mro() if base.path not in self.homes):
            for name, member in owner.members.items():
                hidden = (
                    name.startswith("_") or name in seen or TOOLKIT_METHOD.fullmatch(name) or member.is_alias
                )
                if not hidden and (member.docstring or (owner is kind and name not in explained)):
                    seen.add(name)
                    yield final(member)

    def _words(self, thing: griffe.Object) -> str:
        if thing.docstring is None:
            self.undocumented.append(thing.path)
            return ""
        return thing.docstring.value


def final(thing: griffe.Object | griffe.Alias) -> griffe.Object:
    return thing.final_target if isinstance(thing, griffe.Alias) else thing


def exports(module: griffe.Module) -> list[tuple[str, griffe.Object]]:
    things = [(name, final(module[name])) for name in sorted(map(str, module.exports or ()), key=str.lower)]
    return [(name, thing) for name, thing in things if not thing.is_module]


def declaration(thing: griffe.Object, name: str = "") -> str:
    name = name or thing.name
    if isinstance(thing, griffe.Function):
        return name + parameters(thing) + (f" -> {thing.returns}" if str(thing.returns) != "None" else "")
    assert isinstance(thing, griffe.Attribute)
    value = str(thing.value or "")
    is_default = "class-attribute" in thing.labels or "module-attribute" in thing.labels
    shown = is_default and 0 < len(value) <= 60 and not value.startswith(("field(", "auto("))
    return name + (f": {thing.annotation}" if thing.annotation else "") + f" = {value}" * shown


def parameters(function: griffe.Function) -> str:
    kinds, parts = griffe.ParameterKind, []
    for each in function.parameters:
        stars = {kinds.var_positional: "*", kinds.var_keyword: "**"}.get(each.kind, "")
        if each.kind is kinds.keyword_only and not any(part.startswith("*") for part in parts):
            parts.append("*")
        if each.name not in ("self", "cls"):
            annotation = f": {each.annotation}" if each.annotation else ""
            parts.append(
                stars + each.name + annotation + (f" = {each.default}" if each.default and not stars else "")
            )
    return f"({', '.join(parts)})"


def link(name: str) -> str:
    return f"[{name.removeprefix('pdfmedia.')}](#{name.replace('.', '').lower()})"


def escape(text: str) -> str:
    """For a cell of a table."""
    return " ".join(text.split()).replace("|", "\\|")


if __name__ == "__main__":
    reference = Reference()
    PAGE.write_text(reference.text, "utf-8")
    sys.exit("\n".join(f"{name} has no docstring." for name in reference.undocumented) or None)
