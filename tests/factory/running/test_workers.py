"""A step gives the same in a warm worker as in a new process, whatever ran before it."""

import gzip
import json
from pathlib import Path

import h5py
import pytest

from projects import HEAD, Project, flow_script, needs_fork, needs_sh

ENDLESS = "import sys; sys.tracebacklimit = 0\nwhile 1: print(7)"
MEDDLER = """
import builtins, os, random, sys, warnings
import matplotlib, numpy as np, utils
np.random.seed(0); random.seed(0); np.seterr(all="raise"); np.pi = 3
matplotlib.rcParams["lines.linewidth"] = 200
os.environ["LEAK"] = "1"; builtins.leak = 1; sys.path.append("leak"); os.umask(0o77)
open(sys.argv[-1], "w").write(utils.NAME)
os.chdir("chapters")
"""
WITNESS = """
import atexit, builtins, json, os, sys
import matplotlib, numpy as np, utils
seen = [utils.NAME, np.pi, np.geterr(), matplotlib.rcParams["lines.linewidth"], os.getenv("LEAK"),
    hasattr(builtins, "leak"), "leak" in sys.path, os.getcwd(), os.umask(0o22), __name__, __file__,
    sys.argv[0], sys.path[0], list({"a", "b", "c", "d"}), sys.stdin.read()]
out = open(sys.argv[-1], "w")  # never closed
atexit.register(lambda: out.write(json.dumps(seen)))
"""


def outputs(project, setting, *names):
    project.scons("-c")
    project.scons(setting)
    return [project.read(f"build/one/{name}.h5") for name in names]


def test_nothing_leaks_from_one_script_to_the_next(tmp_path):
    lines = [f'env.Flow("{n}{k}", None, "{n}/s.py")' for k in "12" for n in ("meddler", "witness")]
    project = Project(tmp_path, HEAD + "\n".join(lines))
    for name, text in (("meddler", MEDDLER), ("witness", WITNESS)):
        project.write(f"chapters/one/{name}/s.py", text)
        project.write(f"chapters/one/{name}/utils/__init__.py", f"NAME = {name!r}")
    warm = outputs(project, "workers=1", "meddler2", "witness2")
    assert warm == outputs(project, "workers=0", "meddler2", "witness2")
    assert (warm[0], json.loads(warm[1])[0]) == ("meddler", "witness")


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("import queue; seen = queue.MINE", "mine"),  # the worker has imported Python's own
        (
            "import os; os.environ['MPLBACKEND'] = 'svg'\n"
            "seen = __import__('matplotlib').get_backend()",
            "svg",
        ),
    ],
)
def test_a_script_that_needs_a_new_process_gets_one(tmp_path, script, expected):
    lines = [f'env.Flow("{n}", None, "{n}.py")' for n in ("first", "again", "sub/s")]
    project = Project(tmp_path, HEAD + "\n".join(lines).replace('"sub/s"', '"s"'))
    for name in ("first", "again"):
        project.write(f"chapters/one/{name}.py", "import matplotlib, sys; open(sys.argv[-1], 'w')")
    project.write(
        "chapters/one/sub/s.py", f"{script}\nopen(__import__('sys').argv[-1], 'w').write(seen)"
    )
    if "queue" in script:
        project.write("chapters/one/sub/queue.py", "MINE = 'mine'")
    assert outputs(project, "workers=1", "s") == [expected]


@needs_fork
def test_an_ordinary_script_runs_in_a_fork(tmp_path):
    project = Project(tmp_path, HEAD + 'env.Flow("y", None, "s.py")')
    script = (
        "import matplotlib.pyplot, numba, sys; open(sys.argv[-1], 'w').write(sys.orig_argv[-1])"
    )
    project.write("chapters/one/s.py", script)
    assert outputs(project, "workers=1", "y") == ["helicoid.programs.machinery.worker"]


@pytest.mark.parametrize(
    ("script", "read"),
    [
        (
            "import gzip; f = gzip.open(OUT, 'wt'); f.write('1')",
            lambda path: gzip.decompress(path.read_bytes()),
        ),
        (
            "import h5py; f = h5py.File(OUT, 'w'); f['k'] = b'1'",
            lambda path: h5py.File(path)["k"][()],
        ),
        ("import json; json.kept = open(OUT, 'w'); json.kept.write('1')", Path.read_bytes),
        ("f = open(OUT, 'w'); f.write('1')\ndef cycle(): pass", Path.read_bytes),
        (
            "import threading as t; t.Timer(0.2, lambda: open(OUT, 'w').write('1')).start()",
            Path.read_bytes,
        ),
    ],
    ids=["gzip", "hdf5", "kept", "cycle", "thread"],
)
def test_a_fork_ends_as_python_does(tmp_path, script, read):
    project = Project(tmp_path, HEAD + 'env.Flow("y", None, "s.py")')
    project.write("chapters/one/s.py", f"import sys; OUT = sys.argv[-1]\n{script}")
    project.scons()
    assert read(tmp_path / "build/one/y.h5") == b"1"


def test_a_fork_can_compile_a_kernel_that_the_worker_has_imported(tmp_path):
    project = Project(
        tmp_path, HEAD + 'env.Flow("y", None, "mesh --shape 9 | smooth --radii 2 | s.py")'
    )
    smooth = "from helicoid.operators import TriangleSmoothing as T; T(9, 2) @ np.ones(9)"
    project.write("chapters/one/s.py", flow_script(1, smooth))
    project.scons()


def test_unseeded_scripts_do_not_share_their_numbers(tmp_path):
    project = Project(tmp_path, HEAD + "\n".join(f'env.Flow("{n}", None, "s.py")' for n in "abc"))
    script = "import numpy as np, sys; open(sys.argv[-1], 'w').write(str(np.random.rand()))"
    project.write("chapters/one/s.py", script)
    assert len(set(outputs(project, "workers=1", *"abc"))) == 3


@pytest.mark.parametrize(
    ("line", "made"),
    [
        ("(echo 1; exit 3) | sort > $TARGET", None),
        ("false | sort > $TARGET; echo 1 >> $TARGET", None),
        ("yes | head -1 > $TARGET && echo n >> $TARGET", "y\nn\n"),
        ("seq 999999 | head -2 >> $TARGET", "1\n2\n"),
        ("seq 999999 | head -1 > $TARGET; cat absent | sort >> $TARGET", None),
        ("while :; do echo n; done | head -1 > $TARGET && echo m >> $TARGET", "n\nm\n"),
        (
            f"python -c '{ENDLESS}' | head -1 >> $TARGET && echo 8 >> $TARGET",
            "7\n8\n",
        ),
        ("python -c 'print(7); exit(3)' | head -1 > $TARGET", None),
        ("if yes | grep -q y; then echo found; fi > $TARGET", "found\n"),
        ("(false | sort || echo spared) > $TARGET", "spared\n"),
        ("false; echo 1 | cat > $TARGET", "1\n"),
        ('echo 1 > "$TARGET"', "1\n"),
    ],
)
@needs_sh
def test_a_pipeline_fails_if_any_command_dies_but_not_if_its_reader_stops(tmp_path, line, made):
    project = Project(tmp_path, HEAD + f'env.Run("out", None, {line!r})')
    project.scons(fails=made is None)
    assert (tmp_path / "build/one/out").exists() == (made is not None)
    assert made is None or project.read("build/one/out") == made


def test_a_second_output_is_kept_and_made_again(tmp_path):
    project = Project(tmp_path, HEAD + 'env.Run("a.pdf", "s.py", "python $SOURCE $TARGET")')
    project.write(
        "chapters/one/s.py", "import sys\nfor e in 'pdf', 'png': open(sys.argv[1][:-3] + e, 'w')"
    )
    project.scons()
    (tmp_path / "build/one/a.png").unlink()
    assert project.ran() == {"build/one/a.pdf": "build/one/a.png is gone"}


def test_a_measure_may_print_its_number(locked):
    locked.write(
        "chapters/one/m.py", "import sys; [_, file] = sys.argv; print('Reading'); print(0.5)"
    )
    locked.edit('Measure("a[-1]", bent), equals=1', 'Measure("m.py", bent), equals=0.5')
    locked.scons("strict=1")
