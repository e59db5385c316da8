"""SCons' own options and rules, and the many ways to spell a path."""

import shutil

import pytest

from projects import CHAPTER, HEAD, Project, needs_links, needs_sh

TWO = 'SConscript("chapters/two/SConscript", exports="env")\nenv.Finish'


def test_a_dry_run_and_a_question_change_nothing(locked):
    locked.scons("-q")
    assert "helicoid " not in locked.scons("-n")
    locked.edit("a ** 2", "a ** 3")
    before = {path: path.read_bytes() for path in locked.folder.glob("[bf]*/one/*")}
    locked.scons("-q", fails=True)
    printed = locked.scons("-n", "explain=1")
    assert "helicoid calc 'a ** 3'" in printed
    assert "-o figs/one/bent.png" in printed
    assert "ramp.png" not in printed
    assert "no such option" in locked.scons("--dry-rnu", fails=True)
    assert before == {path: path.read_bytes() for path in before}


def test_keeping_going_judges_what_can_be_built(locked):
    locked.edit("calc 'a ** 2'", "calc q")
    locked.edit("A ramp", "A slope")
    (locked.folder / "figs/one/ramp.png").unlink()
    assert "NOT BUILT one/bent" in locked.scons("-k", fails=True)
    assert locked.verdicts() == {"ramp": "identical", "bent": "stale"}


def test_climbing_up_means_this_chapter(locked):
    locked.write("chapters/two/SConscript", CHAPTER.replace('Figure("', 'Figure("other'))
    locked.edit("env.Finish", TWO, "SConstruct")
    inside = Project(locked.folder.parent / "scratch")
    inside.folder = locked.folder / "chapters/two"
    locked.edit("a ** 2", "a ** 3")
    inside.settings["PYTHONUTF8"] = "1"  # SCons prints the folder's name, in Windows' code page
    inside.scons("-u", "lock")
    assert (locked.verdicts()["otherbent"], locked.verdicts()["bent"]) == ("identical", "stale")
    inside.scons("-u", "-c")
    assert sorted(path.name for path in locked.folder.glob("figs/*/*p.png")) == ["ramp.png"]


@needs_sh
def test_plain_rules_come_before_and_after_our_steps(tmp_path):
    chapter = """
first = env.Run("first", None, "echo 1 > $TARGET")
env.Command("#middle", "#build/one/first", "cat $SOURCE $SOURCE > $TARGET")
env.Run("last", "../../middle", "cat $SOURCE > $TARGET")
env.Command("#end", "#build/one/last", "cat $SOURCE > $TARGET")
"""
    project = Project(tmp_path, HEAD + chapter)
    project.scons("end")
    project.edit("echo 1", "echo 2")
    project.scons("end")
    assert project.read("end") == "2\n2\n"
    project.edit("echo 2", "echo 3")
    project.scons()
    assert project.read("build/one/last") == "3\n3\n"


@needs_sh
def test_a_rule_that_uses_a_changed_figure_gets_the_new_one_and_fails(locked):
    rule = 'env.Command("copy.png", "figs/one/bent.png", "cp $SOURCE $TARGET")\nenv.Finish'
    locked.edit("env.Finish", rule, "SConstruct")
    locked.scons("copy.png")
    locked.edit("a ** 2", "a ** 3")
    assert "CHANGED one/bent" in locked.scons("copy.png", fails=True)
    copy, picture = (locked.folder / name for name in ("copy.png", "figs/one/bent.png"))
    assert copy.read_bytes() == picture.read_bytes()


def test_depends_and_always_build_still_count(tmp_path):
    chapter = """
env.Run("a", None, "echo > $TARGET"); env.Depends("#build/one/a", "#hidden")
env.Run("b", None, "echo > $TARGET"); env.AlwaysBuild("#build/one/b")
"""
    project = Project(tmp_path, HEAD + chapter)
    for text in "12":
        project.write("hidden", text)
        reasons = project.ran()
    assert reasons == {"build/one/a": "hidden changed", "build/one/b": "it is always built"}


@pytest.mark.parametrize("target", ["figs/one/bent.png", "chapters/one", "", "chapters/../figs"])
@needs_links
def test_a_target_is_found_through_a_link(locked, target):
    link = locked.folder.with_name("link")
    link.symlink_to(locked.folder)
    locked.edit("a ** 2", "a ** 3")
    assert "CHANGED one/bent" in locked.scons(str(link / target), fails=True)


@needs_links
def test_linked_folders_keep_their_names(tmp_path):
    chapter = (
        'env.Figure("f", caption="", panels=[Line(env.Flow("y", "../../data/t.csv", "read"))])'
    )
    project = Project(tmp_path / "p $HOME #1 [x]", HEAD + chapter)
    for name in ("data", "build"):
        (tmp_path / f"large-{name}").mkdir()
        (project.folder / name).symlink_to(tmp_path / f"large-{name}")
    project.write("data/t.csv", "0,1\n1,2\n")
    project.scons("lock")
    assert "large-" not in project.read("figs/report.json") + project.read("build/.records")
    assert not project.ran("strict=1")
    project.write("data/t.csv", "0,1\n1,3\n2,0\n")
    project.scons(fails=True)
    assert sorted(path.name for path in tmp_path.iterdir())[2:] == [project.folder.name]


@needs_sh
def test_odd_characters_in_a_chapters_folder(tmp_path):
    chapter = """
ramp = env.Flow("ramp", None, "mesh --shape 5")
env.Run("copy", None, f'cat {ramp} > "$TARGET"')
env.Figure("f", caption="", panels=[Line(ramp)])
"""
    project, odd = Project(tmp_path, HEAD + chapter), 'it\'s "a" $b; é'
    shutil.move(tmp_path / "chapters/one", tmp_path / "chapters" / odd)
    named = repr(f"chapters/{odd}/SConscript")
    project.edit('"chapters/one/SConscript"', named, "SConstruct")
    project.scons("lock")
    assert (tmp_path / "build" / odd / "copy").stat().st_size
