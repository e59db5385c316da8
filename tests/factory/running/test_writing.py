"""Telling what a step made from what it only opened, and from what several steps share."""

import h5py
import numpy as np
import pytest

from projects import HEAD, Project, needs_sh

pytestmark = pytest.mark.usefixtures("either_way")


def scripts(folder, *texts, chained=False):
    """A project with a Run for each script. What a script prints is its target."""
    lines = ["last = []"]
    for number in range(len(texts)):
        run = f'env.Run("{number}", ["s{number}.py", last], "python $SOURCE > $TARGET")'
        lines.append(f"last = {run}" if chained else run)
    project = Project(folder, HEAD + "\n".join(lines))
    for number, text in enumerate(texts):
        project.write(f"chapters/one/s{number}.py", text)
    return project


@pytest.mark.parametrize(
    "read", ["numpy.memmap('k', float)[0]", "h5py.File('k', 'a')['k'][0]"], ids=["map", "hdf5"]
)
def test_a_source_that_is_only_opened_for_update_is_no_output(tmp_path, read):
    project = scripts(tmp_path / "p", f"import h5py, numpy; print({read})")
    for number in (1.0, 2.0, 1.0):
        if "memmap" in read:
            np.full(1, number).tofile(project.folder / "k")
        else:
            with h5py.File(project.folder / "k", "w") as file:
                file["k"] = [number]
        given = (project.folder / "k").read_bytes()
        project.scons(f"cache={tmp_path / 'cache'}")
        assert (project.folder / "k").read_bytes() == given
        assert float(project.read("build/one/0")) == number


@pytest.mark.parametrize("place", ["build/shared", "shared"])
@pytest.mark.parametrize("chained", [False, True])
def test_steps_that_share_a_log_and_an_hdf5_file_come_to_rest(tmp_path, place, chained):
    text = f"""import h5py; print(file=open("{place}.log", "a"))
with h5py.File("{place}.h5", "a") as file: file.attrs[__file__] = 1"""
    project = scripts(tmp_path, text, text, chained=chained)
    assert "Another pass" not in project.scons()
    assert not project.ran()
    project.edit("= 1", "= 2", "chapters/one/s0.py")
    assert len(project.ran()) == 1 + chained
    assert not project.ran()
    with h5py.File(tmp_path / f"{place}.h5") as file:
        assert sorted(file.attrs.values()) == [1, 2]


@pytest.mark.parametrize(
    "search", ["glob.glob('**/*.csv', recursive=True)", "list(pathlib.Path().rglob('*.csv'))"]
)
def test_a_search_from_the_root_rests_only_on_the_names_that_fit(tmp_path, search):
    text = f"import glob, pathlib; print(len({search})); open(__file__ + '.out', 'w')"
    project = scripts(tmp_path, text, text)
    project.write("data/a.csv", "")
    assert "Another pass" not in project.scons()
    project.write("data/notes.txt", "")
    assert not project.ran()
    project.write("data/deep/b.csv", "")
    project.scons()
    assert project.read("build/one/1") == "2\n"


def test_the_whole_environment_counts_but_for_a_logins_own_variables(tmp_path):
    text = "import configparser, os; c = configparser.ConfigParser(os.environ, strict=False)\n"
    project = scripts(tmp_path, text + "print(c['DEFAULT']['gain'])")
    project.settings = {
        name: project.settings.get(name, "") for name in ("PATH", "HELICOID_STRACE")
    }
    project.settings |= {"GAIN": "1", "SSH_TTY": "1"}
    project.scons()
    project.settings |= {"SSH_TTY": "2", "XDG_SESSION_ID": "7", "TERM_SESSION_ID": "8"}
    assert not project.ran()
    project.settings["GAIN"] = "2"
    assert project.ran() == {"build/one/0": "the variable GAIN changed"}


@needs_sh
def test_a_variable_that_the_line_sets_is_the_steps_own(tmp_path):
    line = "(GAIN=2 python s.py; GAIN=$LEVEL python s.py; env -u LEVEL python s.py) > $TARGET"
    project = Project(tmp_path, HEAD + f'env.Run("out", None, {line!r})')
    project.write("s.py", "import os; print(os.getenv('GAIN'), os.getenv('LEVEL'))")
    for level in "34":
        project.settings["LEVEL"] = level
        project.scons()
        assert project.read("build/one/out") == f"2 {level}\n{level} {level}\nNone None\n"
        assert not project.ran()


def test_a_file_that_a_later_script_writes_is_made_first(tmp_path):
    project = scripts(tmp_path, "print(open('k').read())", "open('k', 'w').write('1')")
    assert "No such file" not in project.scons()
    project.edit("'1'", "'2'", "chapters/one/s1.py")
    assert "Another pass" not in project.scons("build/one/0")
    assert project.read("build/one/0") == "2\n"
    project.write("k", "by hand")
    assert project.ran() == {"build/one/1": "k was changed by hand"}
    project.edit("'k'", "'absent'", "chapters/one/s0.py")
    assert "No such file" in project.start().communicate()[0]


def test_the_cache_never_replaces_a_file_that_may_be_the_users(tmp_path):
    text = "import os; os.path.exists('k') or open('k', 'w').write('1'); print(open('k').read())"
    scripts(tmp_path / "a", text).scons(f"cache={tmp_path / 'cache'}")
    other = scripts(tmp_path / "b", text)
    other.write("k", "mine")
    other.scons(f"cache={tmp_path / 'cache'}")
    assert (other.read("k"), other.read("build/one/0")) == ("mine", "mine\n")


@needs_sh
@pytest.mark.parametrize("line", ["cp -r $SOURCE $TARGET", "mkdir $TARGET && cp $SOURCE/* $TARGET"])
def test_a_folder_is_made_again_from_nothing(tmp_path, line):
    project = Project(tmp_path, HEAD + f'env.Run("copy", "given", "{line}")')
    project.write("chapters/one/given/a", "1")
    project.scons()
    (tmp_path / "chapters/one/given/a").rename(tmp_path / "chapters/one/given/b")
    assert "did not take" not in project.scons("cache=shared")
    assert [path.name for path in (tmp_path / "build/one/copy").rglob("*")] == ["b"]
    assert "Could not" not in project.scons("-c")
    assert not (tmp_path / "build/one/copy").exists()


@needs_sh
@pytest.mark.parametrize(
    ("sources", "line"),
    [
        ("../../k", "ln $SOURCE $TARGET"),
        ("../../k", "chmod +x $SOURCE; cat $SOURCE > $TARGET"),
        (None, "ln k $TARGET"),
        (None, "chmod +x k; cat k > $TARGET"),
        (None, "python s.py $TARGET"),
    ],
)
def test_a_source_that_gets_a_link_or_a_mode_has_not_changed(tmp_path, sources, line):
    project = Project(tmp_path, HEAD + f'env.Run("n", {sources!r}, "{line}")')
    project.write("s.py", "import os, sys; os.chmod('k', 0o755); os.link('k', sys.argv[1])")
    for text in "12":
        (tmp_path / "k").unlink(missing_ok=True)
        project.write("k", text)
        assert "Another pass" not in project.scons()
        assert (project.read("build/one/n"), project.ran()) == (text, {})
    project.scons("-c")
    assert project.read("k") == "2"
