"""What the kernel says that a step read, for programs of any kind, with nothing declared."""

import shutil
import subprocess
import tempfile

import pytest

from helicoid.factory.running.packages import site_folders
from projects import HEAD, Project, flow_script, needs_sh

pytestmark = pytest.mark.usefixtures("with_strace")
PROGRAM = """
#include <stdio.h>
#include <unistd.h>
int main(void) {
    int k;
    if (chdir("runs/latest") || access("k", R_OK)) return 1;
    return fscanf(fopen("k", "r"), "%d", &k) != 1 || printf("%d", k + !access("more", F_OK)) < 0;
}
"""
MAP = """gmt xyz2grd "$SURVEY/$1.xyz" -R0/1/0/1 -I1 -G$1.nc
gmt grdinfo -C $1.nc | cut -f7
"""


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"needs {program}")


@needs("gcc")
def test_a_c_program_runs_again_when_what_it_read_changes_and_not_otherwise(tmp_path):
    project = Project(tmp_path / 'a "b" <é>', HEAD + 'env.Run("n", None, "nice solver > $TARGET")')
    project.settings["PATH"] = f"{tmp_path}:{project.settings['PATH']}"

    def compile_(text):
        command = ["gcc", "-xc", "-", "-o", tmp_path / "solver"]
        subprocess.run(command, input=text, text=True, check=True)

    def result(reason):
        assert project.ran() == {"build/one/n": reason}
        return project.read("build/one/n")

    compile_(PROGRAM)
    for run in "15":
        project.write(f"runs/{run}/k", run)
    (link := project.folder / "runs/latest").symlink_to("1")
    assert result("it has not been made yet") == "1"
    project.write("runs/1/unread", "")
    project.write("runs/5/k", "6")
    assert not project.ran()
    project.write("runs/1/k", "2")
    assert result("runs/1/k changed") == "2"
    project.write("runs/1/more", "")
    assert result("runs/1/more is new") == "3"
    link.unlink()
    link.symlink_to("5")
    assert result("the link runs/latest changed") == "6"
    compile_(PROGRAM.replace("k +", "2 * k +"))
    assert result(f"{tmp_path}/solver changed") == "12"


@needs("gmt")
def test_gmt_scripts_follow_their_own_files_though_they_share_a_history(tmp_path):
    lines = [f'env.Run("{name}", None, "sh map.sh {name} > $TARGET")' for name in "ab"]
    project = Project(tmp_path / "p", HEAD + "\n".join(lines))
    project.write("map.sh", MAP)
    project.settings |= {"SURVEY": str(tmp_path / "old"), "HOME": str(tmp_path)}
    for name in ("old/a", "old/b", "new/a", "new/b"):
        project.write(f"../{name}.xyz", "0 0 1\n0 1 2\n1 0 3\n1 1 4\n")
    project.scons()
    assert not project.ran()
    project.write("../old/a.xyz", "0 0 1\n0 1 2\n1 0 3\n1 1 9\n")
    assert list(project.ran()) == ["build/one/a"]
    assert (project.read("build/one/a"), project.ran()) == ("9\n", {})
    project.settings["SURVEY"] = str(tmp_path / "new")
    assert set(project.ran().values()) == {"the variable SURVEY changed"}


def test_a_library_in_c_is_followed_in_a_warm_script(tmp_path):
    import sqlite3

    address = "'file:k.db?mode=ro', uri=True"
    read = f"sqlite3.connect({address}).execute('select * from t').fetchone()[0]"
    project = Project(tmp_path, HEAD + 'env.Flow("y", None, "mesh --shape 2 | s.py")')
    project.write("chapters/one/s.py", flow_script(read, "import sqlite3"))
    database = sqlite3.connect(tmp_path / "k.db")
    database.executescript("create table t (k); insert into t values (1)")
    project.scons()
    database.executescript("update t set k = 2")
    assert project.ran() == {"build/one/y.h5": "k.db changed"}


@needs_sh
def test_installing_another_package_or_using_tmp_is_no_change(tmp_path):
    listed = f"{site_folders()[-1]} {tempfile.gettempdir()}"
    project = Project(tmp_path, HEAD + f'env.Run("n", None, "ls {listed} > $TARGET")')
    project.scons()
    assert not any(f':{folder}"' in project.read("build/.records") for folder in listed.split())


def test_a_strace_that_may_not_trace_is_left_alone_until_one_can(tmp_path):
    project = Project(tmp_path / "p", HEAD + 'env.Run("n", None, "echo > $TARGET")')
    project.write("../strace", "#!/bin/sh\necho 'Operation not permitted' >&2; exit 1")
    (tmp_path / "strace").chmod(0o755)
    project.settings["PATH"] = f"{tmp_path}:{project.settings['PATH']}"
    assert project.ran()
    assert not project.ran()
    (tmp_path / "strace").unlink()
    assert project.ran() == {"build/one/n": "strace is new"}


@needs_sh
def test_a_server_that_a_step_leaves_running_does_not_hold_the_build(tmp_path):
    project = Project(tmp_path, HEAD + 'env.Run("n", None, "sleep 280 & echo > $TARGET")')
    assert project.start().wait(timeout=200) == 0
    for each in project.processes():
        each.kill()


@pytest.mark.parametrize(
    "script",
    [
        "ln -s runs/k fort.10; cat fort.10; rm fort.10",
        "ln -s runs in; cat in/*; rm in",
        "ln -s runs/k a; touch b; ln -sf a b; cat b; rm a b",
        'ln -s "$PWD/runs/k" "${t=$(mktemp -d)}/in"; cd "$t"; cat in; rm -r "$t"',
        "ln -s a a; cat a; rm a; ln -s runs/k a; cat a; rm a; echo > a; rm a",
    ],
)
def test_a_file_is_followed_through_a_link_that_the_step_makes_and_removes(tmp_path, script):
    project = Project(tmp_path, HEAD + 'env.Run("n", None, "sh s.sh > $TARGET")')
    project.write("s.sh", script)
    project.write("runs/k", "1")
    project.scons()
    assert not project.ran()
    project.write("runs/k", "2")
    assert project.ran() == {"build/one/n": "runs/k changed"}
    assert project.read("build/one/n") == "2"
