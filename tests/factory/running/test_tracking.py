"""Whatever a step reads, an edit to it is seen; and nothing else makes the step run."""

import os
import sys
from pathlib import Path

import h5py
import netCDF4
import numpy as np
import pytest
import segyio

from helicoid.io import load
from projects import HEAD, ON_DASK, Project, eventually, flow_script, needs_dask, needs_sh

CAT = "type" if os.name == "nt" else "cat"
SEARCH = "import sys; sys.path.append('common'); "


def write_hdf5(path, value):
    with h5py.File(path, "w") as file:
        file["k"] = value


def write_netcdf(path, value):
    with netCDF4.Dataset(path, "w") as file:
        file.k = value


def write_segy(path, value):
    segyio.tools.from_array2D(str(path), np.full((2, 3), value, np.float32))


def text(form):
    return lambda path, value: path.write_text(form.format(value))


def if_two(path, value):
    if value == 2:
        path.write_text("K = 2")


# For each way of reading a value: the script's expression, the file, and how to write that.
WAYS = {
    "helper": ("__import__('deep').K", "chapters/one/deep/core.py", text("K = {}")),
    "elsewhere": ("__import__('far').K", "common/far.py", text("K = {}")),
    "shadow": ("__import__('plain').K", "chapters/one/plain.py", if_two),
    "opened": ("open('k.txt').read()", "k.txt", text("{}")),
    "asked": ("1 + os.path.exists('flag')", "flag", if_two),
    "listed": ("1 + len(os.listdir('runs'))", "runs/new", if_two),
    "program": (
        f"os.popen('{CAT} named.txt').read()",
        "named.txt",
        text("{}"),
    ),
    "child": ("os.popen('python child.py').read()", "far.txt", text("{}")),
    "hdf5": ("__import__('h5py').File('k.h5')['k'][()]", "k.h5", write_hdf5),
    "netcdf": ("__import__('netCDF4').Dataset('k.nc').k", "k.nc", write_netcdf),
    "segy": ("__import__('segyio').open('k.sgy').trace[0][0]", "k.sgy", write_segy),
    "package": ("__import__('fitlib').K", "../site/fitlib.py", text("K = {}")),
}


def value(project, name):
    return load(project.folder / f"build/one/{name}.h5").values[1]


@pytest.mark.parametrize("setting", ["workers=1", "workers=0", ON_DASK])
def test_each_way_of_reading_is_followed(tmp_path, setting, either_way):
    lines = [f'env.Flow("{way}", None, "mesh --shape 2 | use_{way}.py")' for way in [*WAYS, "env"]]
    project = Project(tmp_path / "p", HEAD + "\n".join(lines))
    project.settings |= {"PYTHONPATH": str(tmp_path / "site"), "GAIN": "1"}
    project.settings.pop("PYTHONDONTWRITEBYTECODE", None)  # stale bytecode is one of the traps
    project.write("chapters/one/deep/__init__.py", "from .core import K")
    project.write("child.py", "print(open('far.txt').read())")
    project.write("common/plain.py", "K = 1")
    project.write("chapters/one/use_env.py", flow_script("os.environ['GAIN']", "import os"))
    for way, (expression, file, write) in WAYS.items():
        project.write(f"chapters/one/use_{way}.py", flow_script(expression, SEARCH + "import os"))
        (project.folder / file).parent.mkdir(exist_ok=True)
        write(project.folder / file, 1)
    project.scons(setting)
    project.write("chapters/one/unrelated.py", "")
    project.settings["UNRELATED"] = "1"
    assert not project.ran(setting)
    for _, file, write in WAYS.values():
        path = project.folder / file
        before = path.stat() if path.exists() else None
        write(path, 2)
        if before:  # the same size and the same time, as after an unzip
            os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    project.settings["GAIN"] = "2.000"
    reasons = project.ran(setting)
    assert {way: value(project, way) for way in [*WAYS, "env"]} == dict.fromkeys([*WAYS, "env"], 2)
    assert reasons["build/one/opened.h5"] == "k.txt changed"
    assert reasons["build/one/env.h5"] == "the variable GAIN changed"
    assert "2.000" not in project.read("build/.records")


@needs_sh
def test_a_shell_line_follows_its_words_its_python_and_what_is_declared(tmp_path, either_way):
    chapter = """
env.Run("word", None, "cat a.txt > $TARGET")
env.Run("pattern", None, "cat runs/*.txt > $TARGET")
env.Run("folder", "../../runs", "ls $SOURCE > $TARGET")
env.Run("variable", None, "echo $GAIN > $TARGET")
env.Run("python", None, "python tool.py > $TARGET")
env.Run("hidden", None, "sh tool.sh > $TARGET", reads=["../../c.txt", "$LEVEL"])
env.Run("scratch", None, "cp a.txt copy.tmp && cat copy.tmp > $TARGET")
"""
    project = Project(tmp_path, HEAD + chapter)
    project.write("tool.py", "print(open('b.txt').read())")
    project.write("tool.sh", "cat c.txt; echo $LEVEL")
    for number in "12":
        for name in ("a.txt", "b.txt", "c.txt", f"runs/{number}.txt"):
            project.write(name, number)
        project.settings["GAIN"] = number
        project.scons()
        assert not project.ran()
    made = {path.name: path.read_text().strip() for path in (tmp_path / "build/one").iterdir()}
    twos = dict.fromkeys(["word", "variable", "python", "hidden", "scratch"], "2")
    assert made == twos | {"pattern": "12", "folder": "1.txt\n2.txt"}
    project.settings["LEVEL"] = "9"
    assert project.ran() == {"build/one/hidden": "the variable LEVEL is new"}


def test_an_installed_package_is_known_by_its_version_and_its_files(tmp_path, monkeypatch):
    from helicoid.factory.running import packages
    from helicoid.tracing.looking import content

    def identity(version, digest):
        site = tmp_path / f"{version}{digest}"
        (site / f"fit_tools-{version}.dist-info").mkdir(parents=True)
        (site / "fitlib").mkdir()
        (site / "fitlib/__init__.py").touch()
        lines = f"fitlib/core.py,sha256={digest},5\n../../bin/fit,sha256={site},9\n"
        (site / f"fit_tools-{version}.dist-info/RECORD").write_text(lines)
        monkeypatch.setattr(packages, "site_folders", lambda: [str(site)])
        return packages.Packages({}, content).identity("fitlib")

    assert len({identity("1.0", "a"), identity("2.0", "a"), identity("1.0", "b")}) == 3


def test_a_data_files_sidecar_is_followed(tmp_path):
    project = Project(tmp_path, HEAD + 'env.Flow("y", "head.rsf", "read")')
    project.write("chapters/one/head.rsf", 'n1=2 data_format="native_float" in="samples.bin"')
    for number in (1, 2):
        np.full(2, number, np.float32).tofile(tmp_path / "chapters/one/samples.bin")
        project.scons()
        assert value(project, "y") == number


@pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")
def test_a_file_saved_and_restored_during_a_step_is_seen(tmp_path, either_way):
    project = Project(tmp_path / "p", HEAD + 'env.Flow("y", None, "mesh --shape 2 | s.py")')
    steps = """import os, time
def gate(name):
    open(f"../at-{name}", "w").close()
    while not os.path.exists(f"/proc/self/cwd/../past-{name}"):  # out of the tracer's sight
        time.sleep(0.01)
gate("start"); K = open("k.txt").read(); gate("end")"""
    project.write("chapters/one/s.py", flow_script("K", steps))
    project.write("k.txt", "1")
    build = project.start()
    for gate, text in (("start", "9"), ("end", "1")):
        eventually((tmp_path / f"at-{gate}").exists)
        project.write("k.txt", text)
        (tmp_path / f"past-{gate}").touch()
    assert "k.txt changed while the step ran" in build.communicate(timeout=300)[0]
    assert (build.returncode, value(project, "y")) == (0, 1)


def test_a_product_that_is_read_but_not_declared_is_made_first(tmp_path, either_way):
    chapter = """
env.Flow("y", None, "mesh --shape 2 | s.py")
env.Run("k.txt", None, "echo 1 > $TARGET")
"""
    project = Project(tmp_path, HEAD + chapter)
    project.write("chapters/one/s.py", flow_script("open('build/one/k.txt').read()"))
    project.scons("build/one/y.h5")
    project.edit("echo 1", "echo 2")
    project.scons("build/one/y.h5")
    assert value(project, "y") == 2
    project.edit("env.Run", "# env.Run")
    assert "No such file" in project.start().communicate()[0]
    project.edit("# env.Run", "env.Run")
    assert "build/one/k.txt" not in project.ran()  # it was kept


def test_the_cache_goes_by_what_was_read(tmp_path):
    cache = f"cache={tmp_path / 'cache'}"
    for name, number, runs in [("a", 1, True), ("b", 2, True), ("c", 1, False)]:
        project = Project(tmp_path / name, HEAD + 'env.Flow("y", None, "mesh --shape 2 | s.py")')
        project.write("chapters/one/s.py", flow_script("open('k.txt').read()"))
        project.write("k.txt", str(number))
        assert ("s.py" in project.scons(cache)) == runs
        assert value(project, "y") == number
    for stored in (tmp_path / "cache/files").rglob("?" * 64):
        stored.write_text("damaged")
    (project.folder / "build/one/y.h5").unlink()
    project.scons(cache)
    assert value(project, "y") == 1


@needs_dask
def test_a_named_cluster_is_sent_only_the_variables_that_are_asked_for(tmp_path, monkeypatch):
    from helicoid.cluster import connect

    project = Project(tmp_path, HEAD + 'env.Flow("y", None, "mesh --shape 2 | s.py")')
    project.write("chapters/one/s.py", flow_script("os.environ['GAIN']", "import os"))
    project.settings["GAIN"] = "3"
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    with connect("local") as client:
        project.scons(f"scheduler={client.scheduler.address}")
    assert value(project, "y") == 3
    assert not project.ran()
