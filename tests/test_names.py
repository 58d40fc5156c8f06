"""One name has one meaning."""

import ast
from collections import defaultdict

from kit import ROOT

ADAPTERS = {"qt", "gtk"}
"""Each has the same classes as the other, on purpose."""


def test_no_two_classes_outside_the_adapters_share_a_name():
    homes = defaultdict(list)
    for root in ("core", "hostapi", "plugins"):
        for path in (each.relative_to(ROOT) for each in (ROOT / root).rglob("*.py")):
            for node in ast.walk(ast.parse((ROOT / path).read_text("utf-8"))):
                if isinstance(node, ast.ClassDef) and ADAPTERS.isdisjoint(path.parts):
                    homes[node.name].append(path.as_posix())
    assert "Document" in homes
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}
