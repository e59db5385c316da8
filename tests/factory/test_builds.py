"""Building, checking and locking, end to end."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import helicoid
from projects import CHAPTER, ON_DASK, SCONSTRUCT, Project, needs_sh


def commands_in(printed):
    return [line for line in printed.splitlines() if line.startswith(("helicoid ", "python "))]


def test_a_new_paper_builds_locks_and_checks(tmp_path, helicoid):
    helicoid("init paper")
    assert "exists already" in helicoid("init paper", fails=True)
    paper = Project(tmp_path / "scratch")
    paper.folder = tmp_path / "paper"
    assert "NEW first/hole" in paper.scons("strict=1", fails=True)
    paper.scons("lock", "strict=1")
    assert paper.report()["hole"]["claims"][0]["status"] == "holds"
    assert (paper.folder / "paper.pdf").read_bytes().startswith(b"%PDF")
    assert "scons -k strict=1" in (paper.folder / ".github/workflows/paper.yml").read_text()
    paper.edit("x / 9", "x / 10", "chapters/first/surface.py")
    assert "CHANGED first/hole" in paper.scons(fails=True)


def test_init_says_what_it_left_alone_and_names_this_python(tmp_path, helicoid):
    (tmp_path / ".gitignore").write_text("/build/\n")
    said = helicoid("init .")
    assert ".gitignore was there, and is left alone. Add these lines" in said
    assert "/figs/*" in said
    assert "/build/" not in said
    assert (tmp_path / ".gitignore").read_text() == "/build/\n"
    version = 'python-version: "{}.{}"'.format(*sys.version_info)
    assert version in (tmp_path / ".github/workflows/paper.yml").read_text()


def test_a_changed_parameter_rebuilds_and_names_only_what_depends_on_it(locked):
    assert not commands_in(locked.scons("strict=1"))
    locked.edit("a ** 2", "a ** 3")
    printed = locked.scons(fails=True)
    assert "CHANGED one/bent: panel (b) Bent: the numbers differ" in printed
    assert [command.split()[1] for command in commands_in(printed)] == ["calc", "figure", "measure"]
    assert locked.verdicts() == {"ramp": "identical", "bent": "changed"}
    assert (locked.folder / "figs" / locked.report()["bent"]["before"]).exists()
    locked.scons("figs/one/ramp.png")
    assert locked.verdicts() == {"ramp": "identical", "bent": "changed"}
    locked.scons("lock", "chapters/one")
    assert locked.verdicts() == {"ramp": "identical", "bent": "identical"}


def test_a_changed_kernel_rebuilds_and_names_only_what_depends_on_it(locked, tmp_path):
    shutil.copytree(Path(helicoid.__file__).parent, tmp_path / "lib/helicoid")
    locked.settings |= {
        "PYTHONPATH": str(tmp_path / "lib"),
        "NUMBA_CACHE_DIR": str(tmp_path / "jit"),
    }
    locked.edit("calc 'a ** 2'", "integrate | calc 'a / a[-1]'")
    locked.scons("lock")
    kernel = "total[a] = source[b, i, a] + leak * total[a]"
    locked.edit(kernel, f"{kernel} * 0.9", tmp_path / "lib/helicoid/kernels/running.py")
    printed = locked.scons(fails=True)
    assert "CHANGED one/bent" in printed
    assert not any("ramp.h5 -o" in line or "ramp.png" in line for line in commands_in(printed))
    assert not any(line.startswith("helicoid mesh") for line in commands_in(printed))


def test_a_new_description_of_the_same_picture_is_no_change(locked):
    locked.edit('title="Bent"', 'title="Bent", aspect=0.62')
    locked.scons("strict=1")
    locked.edit("a ** 2", "a ** 2.00001")
    locked.scons()


def test_equivalent_passes_unless_strict(locked):
    locked.edit("a ** 2", "a ** 2.00001")
    locked.scons()
    assert "EQUIVALENT one/bent" in locked.scons("strict=1", fails=True)


def test_strict_passes_where_only_the_platform_differs(locked):
    lock = "figs/one/hashes.toml"
    locked.write(lock, re.sub('pixels = ".*"', f'pixels = "{"0" * 64}"', locked.read(lock)))
    assert "EQUIVALENT one/ramp" in locked.scons("strict=1", fails=True)
    for platform in ('platform = "another"', ""):  # release 0.2 named none
        locked.write(lock, re.sub("platform = .*", platform, locked.read(lock)))
        assert "Figures: 2 equivalent" in locked.scons("strict=1")
    locked.edit("a ** 2", "a ** 2.00001")
    assert "EQUIVALENT one/bent" in locked.scons("strict=1", fails=True)


def test_a_failing_claim_stops_the_build_and_is_not_locked(locked):
    before = (locked.folder / "figs/one/hashes.toml").read_bytes()
    locked.edit("a ** 2", "2 * a")
    assert "FAILS one/bent: It ends at one. It is 2.0, not equal to 1" in locked.scons(
        "lock", fails=True
    )
    assert (locked.folder / "figs/one/hashes.toml").read_bytes() == before
    locked.edit("equals=1", "equals=1, differs='It is doubled.'")
    locked.scons("lock")
    assert locked.report()["bent"]["claims"][0]["status"] == "differs"


@needs_sh
def test_the_reported_commands_give_the_same_bits_in_a_shell(locked):
    files = [
        locked.folder / name
        for name in ("build/one/bent.h5", "figs/one/bent.png", "figs/one/bent.pdf")
    ]
    warm = [file.read_bytes() for file in files]
    for file in files:
        file.unlink()
    settings = os.environ | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    script = "\n".join(locked.report()["bent"]["commands"])
    subprocess.run(["sh", "-ec", script], cwd=locked.folder, env=settings, check=True)
    assert [file.read_bytes() for file in files] == warm


def test_a_shared_cache_spares_the_work(locked, tmp_path):
    locked.scons(f"cache={tmp_path / 'cache'}", "--cache-force")
    colleague = Project(tmp_path / "colleague")
    assert not commands_in(colleague.scons(f"cache={tmp_path / 'cache'}"))
    assert (colleague.folder / "figs/one/bent.pdf").exists()


@pytest.mark.parametrize("setting", ["workers=0", ON_DASK])
def test_other_ways_to_run_steps_give_the_same_bits(locked, setting):
    (locked.folder / "build/one/bent.h5").unlink()
    assert commands_in(locked.scons(setting, "strict=1"))
    assert not locked.processes()


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("calc 'a ** 2'", "clac", "SConscript, line 5: 'clac' is neither"),
        ('Flow("bent"', 'Flow("ramp"', "two steps make build/one/ramp.h5"),
        (", equals=1", "", "needs a bound"),
        ("a ** 2", "q", "q is not a known name"),
    ],
)
def test_mistakes_in_a_chapter_are_named(locked, old, new, cause):
    locked.edit(old, new)
    assert cause in locked.scons(fails=True)


def test_a_mistyped_target_or_setting_is_named(locked):
    assert "try figs/one/bent.png" in locked.scons("figs/one/bnet.png", fails=True)
    assert "stirct=; did you mean strict=" in locked.scons("stirct=1", fails=True)
    assert "names the setting colour=" in locked.scons("colour=red")
    locked.edit("env.Finish", 'ARGUMENTS.get("date")\nenv.Finish', "SConstruct")
    assert "date" not in locked.scons("date=today")
    assert "data=fake is not one of" in locked.scons("data=fake", fails=True)


def test_a_project_chooses_its_look_and_its_chapters_number(tmp_path):
    chapter = CHAPTER.replace('"ramp", caption', '"ramp", number="1.7", caption')
    project = Project(tmp_path, chapter + 'env.Chapter("One", number=4)\n')
    project.scons("lock")
    assert project.report()["ramp"]["number"] == "1.7"
    assert "Figure 4.7" in (tmp_path / "figs/index.html").read_text("utf-8")
    project.write("SConstruct", SCONSTRUCT.replace('<b>"', '<b>", look=1'))
    project.scons("strict=1")
    project.write("SConstruct", SCONSTRUCT.replace('<b>"', '<b>", look=2'))
    project.scons(fails=True)
    assert project.report()["ramp"]["verdict"] == "changed"
    project.write("SConstruct", SCONSTRUCT.replace('<b>"', '<b>", look=3'))
    assert "look=3 is not one of 1, 2" in project.scons(fails=True)
