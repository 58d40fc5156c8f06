"""The package as it is installed, outside the checkout. Its dependencies are those already here."""

import os
import shutil
import subprocess
import sys

import pytest
from PIL import Image

from kit import DEMO, ROOT, need, no_screen


@pytest.fixture
def wheel(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True
    )
    return str(next(tmp_path.glob("*.whl")))


@pytest.fixture
def git_url(tmp_path):
    need("git")
    copy = shutil.copytree(ROOT, tmp_path / "copy", ignore=shutil.ignore_patterns(".*", "__pycache__"))
    git = [
        "git",
        "-C",
        copy,
        "-c",
        "user.name=Test",
        "-c",
        "user.email=test@example.org",
        "-c",
        "commit.gpgsign=false",
    ]
    for arguments in (["init"], ["add", "."], ["commit", "-m", "Copy"]):
        subprocess.run([*git, *arguments], check=True, capture_output=True)
    return "git+" + copy.as_uri()


@pytest.mark.parametrize("origin", ["wheel", "git_url"])
def test_an_installed_copy_plays_the_demo(request, tmp_path, origin):
    target = tmp_path / "site"
    pip = [
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-index",
        "--no-build-isolation",
        "--target",
        target,
    ]
    subprocess.run([*pip, request.getfixturevalue(origin)], check=True, capture_output=True)
    options = {"cwd": tmp_path, "env": no_screen() | {"PYTHONPATH": os.fspath(target)}, "text": True}
    for package in ("pdfmedia", "pdfmedia_core", "pdfmedia_plugins"):
        code = f"import {package}; print({package}.__file__)"
        assert subprocess.check_output([sys.executable, "-c", code], **options).startswith(str(target))
        assert (target / package / "py.typed").exists()
    play = [target / "bin" / "pdfmedia", "play", DEMO, "--stop-after", "0.2", "--snapshot", "last.png"]
    subprocess.run(play, check=True, **options)
    assert Image.open(tmp_path / "last.png").size == (640, 360)
