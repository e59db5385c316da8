"""What the lock and the report vouch for."""

import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

import helicoid
from projects import HEAD, Project, flow_script, needs_sh

VERSION_1 = Path(__file__).parents[2] / "release/stored/hashes-1.toml"


def test_only_what_repeats_is_locked(locked):
    before = locked.read("figs/one/hashes.toml")
    locked.write("chapters/one/s.py", flow_script("np.random.rand()"))
    locked.edit("calc 'a ** 2'", "s.py | calc 'where(x < 49, a, 1)'")
    printed = locked.scons("lock", fails=True)
    assert "NOT LOCKED one/bent: build/one/bent.h5 is not the same" in printed
    assert locked.read("figs/one/hashes.toml") == before


@needs_sh
def test_a_time_stamp_on_the_way_does_not_stop_a_lock(tmp_path):
    chapter = """
t = env.Run("t.csv", None, "(date +'# %N'; echo 0,1; echo 1,2) > $TARGET")
env.Figure("f", caption="", panels=[Line(env.Flow("y", t, "read"))])
"""
    Project(tmp_path, HEAD + chapter).scons("lock", "strict=1")


def test_a_figure_or_a_chapter_cannot_vanish(locked):
    locked.edit('env.Figure("ramp"', '# env.Figure("ramp"')
    assert "GONE one/ramp" in locked.scons("strict=1", "chapters/one", fails=True)
    assert not (locked.folder / "figs/one/ramp.pdf").exists()
    assert "Gone one/ramp" in locked.scons()
    locked.scons("lock", "strict=1")
    locked.edit("SConscript(", "# SConscript(", "SConstruct")
    assert "GONE one/bent" in locked.scons("strict=1", fails=True)


def test_the_report_does_not_vouch_for_what_was_not_built_again(locked):
    locked.edit("a ** 2", "a ** 3")
    locked.scons("figs/one/ramp.png")
    entry = locked.report()["bent"]
    assert (entry["verdict"], entry["claims"][0]["status"]) == ("stale", "unchecked")


def test_a_change_to_our_own_drawing_code_is_a_change(locked, tmp_path):
    shutil.copytree(Path(helicoid.__file__).parent, tmp_path / "lib/helicoid")
    locked.settings["PYTHONPATH"] = str(tmp_path / "lib")
    locked.edit('color="0.9"', 'color="0.2"', tmp_path / "lib/helicoid/plot/graphs.py")
    assert "the pixels differ by more than rounding" in locked.scons(fails=True)


def test_a_drawing_follows_its_helper(tmp_path):
    project = Project(tmp_path, HEAD + 'env.Figure("f", caption="", panels=[Drawing("d.py")])')
    project.write("chapters/one/d.py", "from k import K\ndef draw(axes): axes.plot([0, K, 1])")
    project.write("chapters/one/k.py", "K = 0.5")
    project.scons("lock")
    project.write("chapters/one/k.py", "K = 0.6")
    assert "what is drawn has moved" in project.scons(fails=True)


def test_ci_is_told_what_changed_and_why(locked, tmp_path):
    locked.settings["GITHUB_STEP_SUMMARY"] = str(tmp_path / "summary.md")
    locked.edit("a ** 2", "2 * a")
    locked.edit("It ends at one.", "<b>```It ends")
    locked.scons(fails=True)
    cases = ElementTree.parse(locked.folder / "figs/junit.xml").iter("testcase")
    failed = {case.get("name"): case.find("failure") is not None for case in cases}
    assert failed == {"ramp": False, "bent": True, "bent: <b>```It ends": True}
    summary = (tmp_path / "summary.md").read_text()
    assert "first step whose output differs makes build/one/bent.h5" in summary
    assert re.search(r"^````text\nCHANGED one/bent.*\nFAILS.*\n````$", summary, re.M)


@needs_sh
def test_verify_finds_what_cannot_be_traced(tmp_path, monkeypatch):
    monkeypatch.setenv("HELICOID_STRACE", "0")
    chapter = """
t = env.Run("t.csv", None, "sh tool.sh > $TARGET")
env.Figure("f", caption="", panels=[Line(env.Flow("y", t, "read"))])
"""
    project = Project(tmp_path / "p", HEAD + chapter)
    project.write("tool.sh", "cat ../hidden")
    project.write("../hidden", "0,1\n1,2\n")
    assert "no lock to compare with" in project.scons("verify", fails=True)
    project.scons("lock")
    assert "Verified against the lock" in project.scons("verify", "chapters/one")
    project.write("../hidden", "0,2\n1,1\n")
    assert "1 of the figures rest on steps that were seen only in part" in project.scons("strict=1")
    assert project.report()["f"]["seen_in_part"] == ["build/one/t.csv"]
    assert "CHANGED one/f" in project.scons("verify", fails=True)
    assert project.read("build/one/t.csv") == "0,1\n1,2\n"


def test_a_version_1_lock_is_left_alone_until_it_is_locked_again(tmp_path):
    project = Project(tmp_path)
    project.write("figs/one/hashes.toml", VERSION_1.read_text())
    project.scons()
    assert project.read("figs/one/hashes.toml") == VERSION_1.read_text()
    project.scons("lock", "figs/one/ramp.png")
    assert project.read("figs/one/hashes.toml").count("versions") == 1
    project.scons()
    assert set(project.verdicts().values()) <= {"identical", "equivalent"}
