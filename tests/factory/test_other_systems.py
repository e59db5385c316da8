"""What Windows and macOS do otherwise, run there or else faked."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from helicoid.factory import cmd
from helicoid.factory.steps import FactoryError, Graph, Step
from helicoid.io import load
from projects import CHAPTER, HEAD, Project, flow_script, needs_links, needs_sh

on_windows = pytest.mark.skipif(os.name != "nt", reason="needs cmd.exe")
# Every Python of the build takes itself for one on macOS, with none of what Linux alone has.
AS_MACOS = """
import os, select, sys, sysconfig
sysconfig.get_config_vars()
import subprocess, urllib.request, ctypes
sys.platform = "darwin"
del os.sched_getaffinity, select.poll
def refuse():
    raise AssertionError("a fork is not safe on macOS")
os.fork = refuse
def without_proc(event, details):
    if event == "open" and str(details[0]).startswith(("/proc/", "/sys/")):
        raise FileNotFoundError(2, "No such file or directory", details[0])
sys.addaudithook(without_proc)
"""


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("copy $SOURCE $TARGET", r'copy "my data\a&b.csv" build\one\t'),
        ('type "$SOURCE" >$TARGET', r'type "my data\a&b.csv" >build\one\t'),
        ("x ${SOURCES[1]}", 'x "%%cd:~,%PATH%%cd:~,%.txt"'),
        ("python -c \"open('$TARGET')\"", "python -c \"open('build/one/t')\""),
        ("type 'build/my chapter/t'", r'type "build\my chapter\t"'),
    ],
)
def test_paths_are_quoted_for_cmd(line, expected):
    assert cmd.substitute(line, ["my data/a&b.csv", "%PATH%.txt"], ["build/one/t"]) == expected


def test_a_line_for_cmd_is_split_into_words_and_into_commands():
    line = r'type runs\a.txt "b | c.txt" | find "^" 2>&1 | sort ^| >out'
    words = ["type", "runs/a.txt", "b | c.txt", "|", "find", "^", "2", ">&", "1", "|", "sort"]
    assert cmd.tokens(line) == [*words, "|", ">", "out"]
    parts = [command.partition("/c ")[2] for command in cmd.commands(line)]
    assert parts == [r'"type runs\a.txt "b | c.txt""', '"find "^" 2>&1"', '"sort ^| >out"']
    assert len(cmd.commands("cd runs && type a.txt | sort")) == 1


@pytest.mark.parametrize("name", ["a b.txt", "a&b (1).txt", "it's ^ 100%PATH%!.txt", "пример.txt"])
def test_a_shell_line_gets_an_awkward_name_whole(tmp_path, name):
    chapter = f'env.Run("out", [{name!r}], "python copier.py $SOURCE $TARGET")'
    project = Project(tmp_path, HEAD + chapter)
    project.write("copier.py", "import shutil, sys; shutil.copy(*sys.argv[1:])")
    for text in ("1", "2"):
        project.write(f"chapters/one/{name}", text)
        project.scons()
        assert project.read("build/one/out") == text
    assert not project.ran()


@on_windows
def test_a_line_for_cmd_follows_its_words_and_its_variables(tmp_path):
    chapter = r"""
word = env.Run("word", None, r"type runs\a.txt > $TARGET")
env.Run("product", word, "copy $SOURCE $TARGET")
env.Run("variable", None, "echo %Gain% > $TARGET")
env.Run("python", None, 'python tool.py | python -c "print(input())" > $TARGET')
"""
    project = Project(tmp_path, HEAD + chapter)
    project.write("tool.py", "print(open('runs/a.txt').read())")
    for number in "12":
        project.write("runs/a.txt", number)
        project.settings["GAIN"] = number
        project.scons()
        assert not project.ran()
    assert [path.read_text().strip() for path in (tmp_path / "build/one").iterdir()] == ["2"] * 4
    project.write("tool.py", "print(3); raise SystemExit('the writer died')")
    assert "the writer died" in project.scons(fails=True)


@pytest.mark.parametrize("system", ["darwin", "win32"])
def test_names_that_differ_only_in_case_are_refused_where_they_are_one(monkeypatch, system):
    graph = Graph()
    graph.add(Step(["build/one/map.h5"]))
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "linux")
        graph.add(Step(["build/one/MAP.h5"]))
        patch.setattr(sys, "platform", system)
        with pytest.raises(FactoryError, match="are one file here"):
            graph.add(Step(["build/one/Map.h5"]))


@needs_links
@pytest.mark.skipif(sys.platform != "linux", reason="fakes macOS on Linux")
def test_a_project_is_locked_followed_and_verified_as_on_macos(tmp_path):
    (tmp_path / "private/tmp").mkdir(parents=True)
    (tmp_path / "tmp").symlink_to(tmp_path / "private/tmp")  # as /tmp and /var are there
    script = 'env.Flow("y", None, "mesh --shape 2 | s.py")'
    project = Project(tmp_path / "tmp/p", CHAPTER + script)
    project.write("../site/sitecustomize.py", AS_MACOS)
    project.settings |= {"TMPDIR": f"{tmp_path}/tmp", "PYTHONPATH": f"{tmp_path}/tmp/site"}
    project.settings["HELICOID_STRACE"] = "0"
    before = "from helicoid.memory import available_memory\nassert 0 < available_memory() < 1e15"
    project.write("chapters/one/s.py", flow_script(f"open('{project.folder}/k').read()", before))
    project.write("k", "1")
    project.scons("lock")
    assert 'platform = "macos ' in project.read("figs/one/hashes.toml")
    project.write("k", "2")
    assert project.ran("strict=1") == {"build/one/y.h5": "k changed"}
    assert load(project.folder / "build/one/y.h5").values[1] == 2
    assert "Verified against the lock" in project.scons("verify", "figs/one/ramp.png")


@needs_sh
def test_the_launcher_sets_up_once_without_the_flock_program(tmp_path):
    root, programs = Path(__file__).parents[2], tmp_path / "bin"
    programs.mkdir()
    for name in ("run", "requirements.txt", "pyproject.toml"):
        shutil.copy(root / name, tmp_path)
    for name in ("cat", "cksum", "cp", "dirname", "mkdir"):
        (programs / name).symlink_to(shutil.which(name))
    # A Python that only notes its calls, and puts itself into the environment that it is asked for.
    python = programs / "python3"
    python.write_text(
        '#!/bin/sh\necho "$2" >> calls\n'
        '[ "$2" != venv ] || { mkdir -p "$4/bin"; cp "$0" "$4/bin/python"; }\n'
    )
    python.chmod(0o755)
    for word in ("first", "second"):
        command = ["./run", "python", "-m", word]
        subprocess.run(command, cwd=tmp_path, env={"PATH": str(programs)}, check=True)
    calls = (tmp_path / "calls").read_text().splitlines()
    assert calls[1:] == ["venv", "pip", "pip", "compileall", "first", "second"]


def test_an_scons_that_is_too_old_is_named(tmp_path):
    project = Project(tmp_path)
    older = "Factory.__base__.GetSConsVersion = lambda: (4, 9, 1)"
    project.edit("env = ", f"{older}\nenv = ", "SConstruct")
    assert "SCons 4.10.1 or greater required" in project.scons(fails=True)
