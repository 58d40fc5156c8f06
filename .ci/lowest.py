"""Prints pip constraints that hold each dependency at the lowest version that pyproject.toml states."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text("utf-8"))["project"]
extras = [each for name, group in project["optional-dependencies"].items() if name != "dev" for each in group]
for requirement in dict.fromkeys(project["dependencies"] + extras):
    if bound := re.match(r"([\w.-]+)(?:\[.*\])?>=([\w.]+)[^;]*(;.*)?", requirement):
        print(f"{bound[1]}=={bound[2]}{bound[3] or ''}")
