"""The docs' code runs, their tables are current, and their links lead somewhere."""

import os
import re
import runpy
import subprocess
import sys
import zipfile

import pytest

import pdfmedia
from desktop import find_colour, launched, xdotool
from kit import ROOT, eventually

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text("utf-8"))


@pytest.mark.parametrize(
    "page", [page for page in PAGES[1:] if blocks(page, "python")], ids=lambda page: page.name
)
def test_the_code_runs(page, tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    for number, code in enumerate(blocks(page, "python")):
        named = re.match(r"# (\w+\.py)\n", code)
        name = named[1] if named else f"block{number}.py"
        (tmp_path / name).write_text(code)
        runner = ["-m", "pytest"] * name.startswith("test_")
        done = subprocess.run([sys.executable, *runner, name], cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr


def test_the_readmes_embedding_plays_on_a_click(studio, monkeypatch):
    (code,) = blocks(PAGES[0], "python")
    assert code.count("\n") <= 10
    monkeypatch.chdir(ROOT)
    with launched(sys.executable, "-c", code):
        x, y = find_colour(studio, (230, 237, 252))
        at_rest = studio.screenshot().crop((x - 200, y - 280, x + 200, y - 200)).tobytes()
        xdotool("mousemove", x, y - 150, "click", 1)
        eventually(lambda: studio.screenshot().crop((x - 200, y - 280, x + 200, y - 200)).tobytes() != at_rest)


def test_the_minimal_player_is_under_forty_lines():
    assert blocks(ROOT / "docs" / "plugins.md", "python")[0].count("\n") < 40


def test_the_system_file_loads(tmp_path):
    (tmp_path / "system.json").write_text(blocks(ROOT / "docs" / "command.md", "json")[0])
    assert pdfmedia.load_system(tmp_path / "system.json").players[0].name == "ACME_Player"


def test_the_table_of_abilities_is_current():
    generator = runpy.run_path(str(ROOT / "docs" / "abilities.py"))
    assert generator["page"]() == generator["PAGE"].read_text("utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r'(?:\]\(|src=")(?!http)([^)"#]+)', page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_to_headings_lead_to_one(page):
    def anchors(path):
        headings = re.findall(r"(?m)^#+ (.*)", path.read_text("utf-8"))
        return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}

    links = re.findall(r"\]\(([\w./]*)#([\w-]+)\)", page.read_text("utf-8"))
    assert [link for link in links if link[1] not in anchors(page.parent / (link[0] or page.name))] == []


def test_conformance_names_modules_and_tests_that_exist():
    names = re.findall(r"`([a-z_/]+\.py)`", (ROOT / "docs" / "conformance.md").read_text("utf-8"))
    roots = {True: ROOT / "tests", False: ROOT / "core" / "pdfmedia_core"}
    assert [name for name in names if not os.path.exists(roots["test_" in name] / name)] == []


def test_the_minimal_player_builds(tmp_path):
    page = ROOT / "docs" / "plugins.md"
    (tmp_path / "pdfmedia_png.py").write_text(blocks(page, "python")[0])
    (tmp_path / "pyproject.toml").write_text(blocks(page, "toml")[0])
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel"], cwd=tmp_path, check=True)
    with zipfile.ZipFile(next(tmp_path.glob("dist/*.whl"))) as wheel:
        assert "pdfmedia_png.py" in wheel.namelist()
