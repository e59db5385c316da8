"""A build with nothing to do ends before it reads the chapters, unless that could hide a change."""

import pytest

from projects import HEAD, Project


def is_idle(project, *arguments):
    """Whether a build ended early. One that goes on takes the folder's lock, and so needs it."""
    lock = project.folder / "build/.lock"
    lock.unlink(missing_ok=True)
    lock.mkdir()
    build = project.start(*arguments)
    build.communicate(timeout=300)
    lock.rmdir()
    return build.returncode == 0


def test_an_idle_build_says_the_same_and_any_change_ends_it(locked):
    said = locked.scons("strict=1")
    assert is_idle(locked, "strict=1")
    assert locked.scons("strict=1") == said
    assert not is_idle(locked, "strict=1", "data=real")
    for name in [
        "chapters/one/SConscript",
        "SConstruct",
        "figs/one/hashes.toml",
        "figs/index.html",
    ]:
        text = locked.read(name)
        locked.write(name, text + "\n")
        assert not is_idle(locked, "strict=1"), name
        locked.write(name, text)
        assert is_idle(locked, "strict=1"), name
    locked.write("figs/two/hashes.toml", locked.read("figs/one/hashes.toml"))
    assert "GONE two/bent" in locked.scons("strict=1", fails=True)


@pytest.mark.parametrize(
    "value",
    [
        "open('k.txt').read()",
        "1 + __import__('os').path.exists('flag')",
        "len(list(__import__('pathlib').Path('runs').glob('*')))",
        "__import__('os').environ['GAIN']",
        "__import__('helper').K",
        "__import__('os').popen('cat k.t?t').read()",
    ],
)
def test_what_an_sconscript_reads_is_followed(tmp_path, value):
    project = Project(tmp_path, HEAD + f'env.Run("n", None, "echo %s > $TARGET" % ({value}))')
    for number in "12":
        project.write("k.txt", number)
        project.write(f"runs/{number}", "")
        project.write("chapters/one/helper.py", f"K = {number}")
        project.settings["GAIN"] = number
        project.scons()
        assert project.read("build/one/n") == f"{number}\n"
        project.write("flag", "")


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("chapters/one/SConscript", "ramp = ", "import time\nramp = "),
        ("chapters/one/SConscript", "ramp = ", "print('Hello')\nramp = "),
        ("SConstruct", "env = ", "gain = open('SConstruct').read()\nenv = "),
        ("SConstruct", "env.Finish()", "env.Finish()\nopen('log', 'a')"),
    ],
)
def test_a_script_that_does_more_than_declare_is_always_read(locked, name, old, new):
    locked.edit(old, new, name)
    locked.scons()
    assert not is_idle(locked)
