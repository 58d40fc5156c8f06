"""Workers in a frozen application, and where the installed files are symbolic links."""

import contextlib
import hashlib
import os
import subprocess
import sys

import pytest

from kit import DEMO, no_screen
from pdfmedia import Plugins
from pdfmedia.plugin import Worker

READER = """
import sys, pdfmedia
pdfmedia.freeze_support()

with pdfmedia.open(sys.argv[1], policy=pdfmedia.Policy(scripts=True, isolation="require")) as document:
    events = []
    document.subscribe(events.append)
    assert document.render_page(1).width
    session = document.play(document.media(1)[0])
    assert session.wait(60) and session.state is pdfmedia.State.ENDED, session.reasons
    document.view(3)
    assert document.host.run_until(
        lambda: sum(isinstance(each, pdfmedia.events.AnnotationsChanged) for each in events) > 2, 60
    )
    print(*(usable := [each.player.id for each in document.host.plugins.players() if each.version]))

for player in {"vlc", "ffplay"}.intersection(usable):
    policy = pdfmedia.Policy(isolation="require", player_order=(player,), only_listed_players=True)
    with pdfmedia.open(sys.argv[1], policy=policy) as document:
        session = document.play(document.media(1)[0])
        document.host.run_until(lambda: session.position > 0.2 or session.reasons, 60)
        assert session.state is pdfmedia.State.PLAYING, session.reasons

if sys.platform == "linux":
    from pdfmedia.plugin import ChildProcess, Grants
    for isolation in ("require", "none"):
        child = ChildProcess(["env"], grants=Grants(), isolation=isolation, stdout=-1, text=True)
        variables = child.process.communicate()[0]
        child.close()
        assert "PATH=" in variables and "LD_LIBRARY_PATH" not in variables, variables
"""

SPECIFICATION = """
found = Analysis(["reader.py"])
code, files = (PYZ(found.pure), found.scripts), (found.binaries, found.datas)
COLLECT(EXE(*code, name="reader", exclude_binaries=True), *files, name="folder")
EXE(*code, *files, name="one-file", cdict={})  # Compressing it would take minutes.
"""


@pytest.mark.readers
@pytest.mark.timeout(900)
def test_a_frozen_reader_plays_draws_and_runs_scripts_in_confined_workers(tmp_path):
    (tmp_path / "reader.py").write_text(READER)
    (tmp_path / "reader.spec").write_text(SPECIFICATION)
    subprocess.run(
        [sys.executable, "-m", "PyInstaller", "--log-level=ERROR", "reader.spec"], cwd=tmp_path, check=True
    )
    variables = {name: value for name, value in no_screen().items() if name != "LD_LIBRARY_PATH"}
    usable = [each.player.id for each in Plugins().players() if each.version]
    for program in ("dist/folder/reader", "dist/one-file"):
        assert subprocess.check_output([tmp_path / program, DEMO], env=variables, text=True).split() == usable
    assert not list(tmp_path.glob("dist/**/PySide6"))


FILES = {
    "linked_service/__init__.py": (
        "class Service:\n"
        "    def answer(self):\n"
        "        from linked_library import late\n"
        "        return late.ANSWER\n"
    ),
    "linked_library/__init__.py": "",
    "linked_library/late.py": "ANSWER = 42\n",
    "linked-1.dist-info/METADATA": "Name: linked\nVersion: 1\n",
}


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux confines a worker.")
@pytest.mark.parametrize("links", ["files", "folders", "hashes"])
def test_code_that_is_installed_as_links_can_be_imported_under_confinement(tmp_path, monkeypatch, links):
    site, store = tmp_path / "site-packages", tmp_path / "store"
    site.mkdir()
    for name, text in (FILES | {"linked-1.dist-info/RECORD": "".join(f"{each},,\n" for each in FILES)}).items():
        target = store / (hashlib.sha256(name.encode()).hexdigest() if links == "hashes" else name)
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_text(text)
        if links != "folders":
            (site / name).parent.mkdir(exist_ok=True)
            (site / name).symlink_to(target)
    for name in os.listdir(store) if links == "folders" else ():
        (site / name).symlink_to(store / name)
    monkeypatch.syspath_prepend(site)
    with contextlib.closing(Worker("linked_service:Service", isolation="require")) as worker:
        assert worker.call("answer", timeout=60) == 42
