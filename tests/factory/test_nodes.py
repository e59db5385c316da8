"""Steps are SCons nodes: its own calls take them, and it schedules them among plain rules."""

import subprocess
from xml.etree import ElementTree

import pytest

from projects import HEAD, WINDOWS, Project, flow_script, needs_sh

COUNTED = 'env.Run("n", None, "echo ran >> ../runs && echo 1 > $TARGET")'


def runs(project):
    return project.read("../runs").count("ran")


@needs_sh
def test_what_the_calls_return_goes_into_scons_own(tmp_path):
    chapter = """
y = env.Flow("y", None, "mesh --shape 5")
pictures = env.Figure("f", caption="", panels=[Line(y)])
assert [each.path for each in pictures] == ["figs/one/f.png", "figs/one/f.pdf"]
assert (f"{y}", y[1:], y.abspath) == ("build/one/y.h5", "build/one/y.h5[1::]", File(y).abspath)
Alias("arrays", y)
Environment(tools=["install"]).Install("#out", [y, pictures[1]])
note = env.Command("#note", [], "echo 5 > $TARGET")
env.Run("both", [note, Glob("*.txt")], "cat $SOURCES > $TARGET")
"""
    project = Project(tmp_path, HEAD + chapter)
    project.write("chapters/one/a.txt", "6")
    assert list(project.ran("arrays")) == ["build/one/y.h5"]
    assert "+-build/one/y.h5" in project.scons("--tree=derived", "out")
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["f.pdf", "y.h5"]
    assert project.verdicts() == {"f": "new"}
    project.scons("build/one/both")
    assert project.read("build/one/both") == "5\n6"


def test_a_value_counts_even_when_scons_has_lost_its_signatures(tmp_path):
    project = Project(tmp_path / "p", HEAD + f"env.Depends({COUNTED}, Value('old'))")
    project.scons()
    for signatures in project.folder.glob("build/.sconsign*"):
        signatures.unlink()
    project.scons()
    assert runs(project) == 1
    project.edit("old", "new")
    project.scons()
    assert runs(project) == 2


@needs_sh
def test_requires_orders_and_ignore_spares(tmp_path):
    chapter = """
n = env.Run("n", "k", "cat $SOURCE > $TARGET; test -e first")
env.Requires(n, env.Command("#first", [], "touch $TARGET")); env.Ignore(n, "k")
"""
    project = Project(tmp_path, HEAD + chapter)
    for text in "12":
        project.write("chapters/one/k", text)
        project.scons()
    assert project.read("build/one/n") == "1"


@needs_sh
def test_steps_with_one_side_effect_take_turns(tmp_path):
    line = "mkdir busy && sleep 0.5 && rmdir busy && echo > $TARGET"
    chapter = f"env.SideEffect('#scratch', [env.Run(name, None, {line!r}) for name in 'abc'])"
    assert len(Project(tmp_path, HEAD + chapter).ran("-j3")) == 3


@needs_sh
def test_cleaning_follows_noclean_and_clean_and_can_be_shown(tmp_path):
    chapter = """
kept, gone = (env.Run(name, None, "mkdir $TARGET; echo > $TARGET/x") for name in ("kept", "gone"))
env.NoClean(kept); env.Clean(gone, "#log")
"""
    project = Project(tmp_path, HEAD + chapter)
    project.write("log", "")
    project.scons()
    assert not project.ran()
    assert "Removed log" in project.scons("-c", "-n")
    assert (tmp_path / "build/one/gone/x").exists()
    project.scons("-c")
    assert [path.name for path in tmp_path.glob("build/one/*")] == ["kept"]
    assert not (tmp_path / "log").exists()


@pytest.mark.parametrize(("more", "expected"), [("", 1), ("env.NoCache(n)", 2)])
def test_cachedir_shares_results(tmp_path, more, expected):
    project = Project(tmp_path / "p", HEAD + f"n = {COUNTED}; CacheDir('../shared'); {more}")
    project.scons()
    project.scons("-c")
    project.scons()
    assert (runs(project), project.read("build/one/n").strip()) == (expected, "1")


@needs_sh
def test_an_added_action_may_edit_the_target_or_fail(tmp_path):
    project = Project(tmp_path / "p", HEAD + COUNTED)
    added = 'env.AddPostAction("build/one/n", "test -e ../ready && echo 2 >> $TARGET")'
    project.edit("env.Finish()", f"env.Finish()\n{added}", "SConstruct")
    project.scons(fails=True)
    project.write("../ready", "")
    project.scons()
    project.scons()
    assert (runs(project), project.read("build/one/n")) == (2, "1\n2\n")


def test_the_interactive_prompt_sees_edits_between_builds(locked):
    locked.write("chapters/one/s.py", flow_script("open('k').read()"))
    locked.edit("env.Figure", 'env.Flow("y", ramp, "s.py")\nenv.Figure', "chapters/one/SConscript")
    locked.edit('env.Flow("y", ramp, "s.py")\nenv.Figure("bent"', 'env.Figure("bent"')
    for number in "12":
        locked.write(number, number)
    words = "shell cp 1 k\nbuild\nshell cp 2 k\nbuild\nbuild\nclean figs/one/ramp.png\nexit\n"
    words = words.replace("cp", "cmd /c copy /y") if WINDOWS else words
    build = locked.start("--interactive", stdin=subprocess.PIPE)
    printed = build.communicate(words, timeout=300)[0]
    assert (printed.count("s.py"), printed.count("2 identical")) == (2, 3), printed
    assert not (locked.folder / "figs/one/ramp.png").exists()


@needs_sh
def test_a_rule_that_a_script_reads_unannounced_runs_first(tmp_path, either_way):
    chapter = """
Default(env.Command("#k", "#k.in", "cp $SOURCE $TARGET"))
env.Figure("f", caption="", panels=[Line(env.Flow("y", None, "mesh --shape 3 | s.py"))])
"""
    project = Project(tmp_path, HEAD + chapter)
    project.write("chapters/one/s.py", flow_script("open('k').read()"))
    project.write("k.in", "1")
    assert not project.ran("k")
    (tmp_path / "k").unlink()
    project.scons("lock")
    project.write("k.in", "2")
    printed = project.scons(fails=True)
    assert "CHANGED one/f" in printed
    assert "Another pass" not in printed


@needs_sh
def test_a_scanner_that_asks_early_does_not_settle_a_step(tmp_path):
    chapter = """
source = env.Run("b.c", env.Run("a", None, "echo 1 > $TARGET"), "cat $SOURCE > $TARGET")
env.Command("#copy", source, Copy("$TARGET", "$SOURCE"), source_scanner=CScanner)
"""
    project = Project(tmp_path, HEAD + chapter)
    project.scons("copy")
    project.edit("echo 1", "echo 2")
    assert "Another pass" not in project.scons("copy")
    assert project.read("copy") == "2\n"


@needs_sh
def test_a_rule_may_use_the_gallery(locked):
    rule = 'Default(env.Command("site.json", "figs/report.json", "cp $SOURCE $TARGET"))'
    locked.edit("env.Finish()", f"env.Finish()\n{rule}", "SConstruct")
    locked.edit("A ramp", "A slope")
    locked.scons()
    assert "A slope" in locked.read("site.json")


@pytest.mark.parametrize("target", ["docs", "docs/page", "empty"])
def test_a_target_that_selects_nothing_is_an_error(locked, target):
    locked.write("docs/page", "")
    locked.edit("env.Finish", 'env.Alias("empty")\nenv.Finish', "SConstruct")
    assert f"{target} selects nothing" in locked.scons(target, fails=True)


@pytest.mark.parametrize(
    ("old", "new", "name"),
    [
        ("env.Finish", 'Default(env.Command("x", "figs/one/ramp.pdf", "false"))\nenv.Finish', "x"),
        (
            "env.Finish",
            'env.Fetch("absent")[0]; env.Run("x", "no", "$TARGET")\nenv.Finish',
            "scons",
        ),
        ("env.Finish()", "raise SystemExit(1)", "scons"),
    ],
    ids=["rule", "data", "script"],
)
def test_ci_is_told_of_any_failure(locked, tmp_path, old, new, name):
    locked.settings["GITHUB_STEP_SUMMARY"] = str(tmp_path / "summary")
    locked.edit(old, new, "SConstruct")
    locked.scons(fails=True)
    cases = ElementTree.parse(locked.folder / "figs/junit.xml").iter("testcase")
    assert [case.get("name") for case in cases if case.find("error") is not None] == [name]
    assert "the build fails" in (tmp_path / "summary").read_text()


def test_each_junit_test_has_a_name_of_its_own(locked):
    text = locked.read("chapters/one/SConscript")
    locked.write("chapters/one/SConscript", text + 'env.Number("bent", Measure("max(a)", bent))')
    locked.scons()
    cases = ElementTree.parse(locked.folder / "figs/junit.xml").iter("testcase")
    assert len({(case.get("classname"), case.get("name")) for case in cases}) == 4


def test_a_setting_that_a_script_takes_as_a_keyword_is_no_slip(tmp_path):
    chapter = "def declare(date, draft, **_): env.Run('n', None, f'echo {date} {draft} > $TARGET')"
    project = Project(tmp_path, HEAD + chapter + "\nARGUMENTS['draft']; declare(**ARGUMENTS)")
    project.scons("date=1", "draft=yes")
    assert project.read("build/one/n").strip() == "1 yes"


def test_a_fork_still_ends_well_without_pythons_private_names(tmp_path):
    project = Project(tmp_path, HEAD + 'env.Flow("y", None, "s.py")')
    script = "import atexit, sys; del atexit._run_exitfuncs; out = open(sys.argv[-1], 'w')\n"
    project.write("chapters/one/s.py", script + "atexit.register(out.write, 'late')")
    project.scons()
    assert project.read("build/one/y.h5") == "late"
