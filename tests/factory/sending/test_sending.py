"""`verify`, `bundle` and `archive`: what they take, and that they leave the project alone."""

import hashlib
import json
import shutil
import subprocess
import zipfile

import pytest

from helicoid.factory.sending.copies import _can_guard
from projects import HEAD, Project, needs_sh

typst = pytest.importorskip("typst", exc_type=ImportError)
CHAPTER = """
gain = open("gain.txt").read()
t = env.Run("t.csv", None, f"python chapters/one/s.py {gain} > $TARGET")
env.Figure("f", caption="", panels=[Line(env.Flow("y", t, "read"))])
env.Run("size", env.Fetch("closed"), "wc -c < $SOURCE > $TARGET")
env.Paper("../../text/paper.typ")
"""
SCRIPT = """import os, sys, joblib
VALUE = 1
for name in "large.bin", ".hidden/kept", "linked/out", "../beside/out":
    with open(name, "w") as file:
        file.write(str(VALUE) * 5_000_000)
print(file=open("log", "a"))
print(f"0,{open('../outside').read()}\\n1,{sys.argv[1]}")
"""


@pytest.fixture
def project(tmp_path):
    project = Project(tmp_path / "p", HEAD + CHAPTER)
    for name in ("../beside/x", "../disk/x", ".hidden/x", ".env", "../outside", "data/closed.txt"):
        project.write(name, "3")
    (project.folder / "linked").symlink_to(tmp_path / "disk")
    project.write("gain.txt", "2")
    project.write("chapters/one/s.py", SCRIPT)
    project.write("text/paper.typ", '// "/gain.txt"\n#image("/figs/one/f.pdf")')
    catalogue = 'version = 3\n[closed]\nfile = "closed.txt"\nkind = "file"\nredistribute = false'
    project.write("data/datasets.toml", catalogue)
    project.scons("lock")
    return project


def snapshot(top):
    files = [path for path in top.rglob("*") if path.is_file()]
    files = [path for path in files if not {"build", "figs", "dist"} & set(path.parts)]
    return {p: (hashlib.sha256(p.read_bytes()).digest(), p.stat().st_mtime_ns) for p in files}


@needs_sh
def test_none_of_them_changes_a_file_whatever_the_scripts_write(project, tmp_path):
    project.edit("VALUE = 1", "VALUE = 2", "chapters/one/s.py")
    before = snapshot(tmp_path)
    assert "Verified against the lock" in project.scons("verify")
    assert "built in a copy" in project.scons("bundle", "archive")
    assert snapshot(tmp_path) == before
    assert sorted(path.name for path in tmp_path.glob("p/dist/*")) == ["archive.zip", "paper.zip"]
    if _can_guard(project.folder, tmp_path / "scratch"):
        project.edit('"large.bin"', repr(str(project.folder / "large.bin")), "chapters/one/s.py")
        before = snapshot(tmp_path)
        assert "Read-only file system" in project.start("verify").communicate()[0]
        assert snapshot(tmp_path) == before


@needs_sh
def test_the_zip_files_hold_what_was_read_and_name_the_rest(project, tmp_path):
    before = snapshot(tmp_path)
    printed = project.scons("bundle", "archive", "slow=0")
    assert snapshot(tmp_path) == before
    assert "Not in the archive: ../outside, which is outside the project" in printed
    assert "the data set closed, which may not be passed on" in printed
    first = (project.folder / "dist/archive.zip").read_bytes()
    project.scons("archive", "slow=0")
    assert (project.folder / "dist/archive.zip").read_bytes() == first
    with zipfile.ZipFile(project.folder / "dist/paper.zip") as bundle:
        assert bundle.namelist() == ["figs/one/f.pdf", "paper.typ", "text/paper.typ"]
        bundle.extractall(tmp_path / "journal")
    assert typst.compile(str(tmp_path / "journal/paper.typ")).startswith(b"%PDF")
    with zipfile.ZipFile(project.folder / "dist/archive.zip") as archive:
        names = set(archive.namelist())
        archive.extractall(tmp_path / "referee")
    assert {"gain.txt", "chapters/one/s.py", "figs/index.html", "text/paper.pdf"} <= names
    assert not names & {".env", "large.bin", "log", "data/closed.txt", ".hidden/x"}
    referee = Project(tmp_path / "scratch")
    referee.folder = tmp_path / "referee"
    assert "\njoblib==" in referee.read("requirements.txt")
    graph = json.loads(referee.read("ro-crate-metadata.json"))["@graph"]
    files = {name for name in names if name[-1] != "/"} - {"ro-crate-metadata.json"}
    assert {part["@id"] for part in graph[1]["hasPart"]} == files
    (wheel,) = referee.folder.glob("helicoid-*.whl")
    assert "helicoid/factory/checking/templates/gallery.html" in zipfile.ZipFile(wheel).namelist()
    referee.write("data/closed.txt", "3")
    assert "s.py" not in referee.scons("strict=1", "cache=saved-results", "--cache-readonly")


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
@needs_sh
def test_verify_uses_raw_data_that_git_ignores_but_no_result_that_a_script_kept(tmp_path):
    chapter = """
t = env.Run("t.csv", None, "cat raw > $TARGET && (test -e kept || sed s/1$/2/ raw > kept) && "
    "cat kept >> $TARGET")
env.Figure("f", caption="", panels=[Line(env.Flow("y", t, "read"))])
"""
    project = Project(tmp_path / "p", HEAD + chapter)
    project.write("raw", "0,1\n1,1\n")
    project.write(".gitignore", "raw\nkept\n")
    subprocess.run(["git", "init", "-q"], cwd=project.folder, check=True)
    project.scons("lock")
    assert "Verified against the lock" in project.scons("verify")
    project.edit("/2/", "/3/")
    project.scons("strict=1")
    assert "CHANGED one/f" in project.scons("verify", fails=True)
