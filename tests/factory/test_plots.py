"""Matplotlib scripts and notebooks, as their authors wrote them."""

import json
import shutil

import h5py
import numpy as np
import pytest

from projects import HEAD, Project

READ = "import matplotlib.pyplot as plt, numpy as np\nx, y = np.loadtxt('t.csv', delimiter=',').T\n"
FRAME = "import pandas as pd\nframe = pd.read_csv('t.csv', names=['x', 'y'])\n"
SCRIPTS = {
    "pyplot": READ
    + "plt.errorbar(x, y, 0.1); plt.savefig('a.png'); plt.savefig('a.pdf'); plt.show()",
    "colorbar": READ
    + """
figure, (left, right) = plt.subplots(1, 2, layout="constrained")
figure.colorbar(left.imshow(np.outer(x, y))); right.contourf(np.outer(x, y))
figure.savefig("out/none.pdf", bbox_inches="tight"); plt.close()""",
    "pandas": FRAME + "frame.plot.bar(x='x', y='y')",
    "seaborn": FRAME + "import seaborn as sns; sns.set_theme()\n"
    "sns.jointplot(frame, x='x', y='y').savefig('a')",
    "surface": READ
    + """
axes = plt.figure().add_subplot(projection="3d")
axes.plot_surface(*np.meshgrid(x, x), np.outer(x, y), cmap="viridis"); plt.show()""",
    "hdf5": "import h5py, matplotlib.pyplot as plt\n"
    "plt.semilogy(h5py.File('t.h5')['y'][:]); plt.show()",
    "objects": """
import matplotlib, numpy as np
matplotlib.use("TkAgg")
from matplotlib.figure import Figure
def main():
    x, y = np.loadtxt("t.csv", delimiter=",").T
    figure = Figure(); figure.add_subplot(projection="polar").scatter(x, y, c=y)
    figure.savefig("a.svg")
if __name__ == "__main__":
    raise SystemExit(main())""",
    "dates": READ
    + """
days = np.datetime64("2020-01-01") + x.astype(int)
plt.fill_between(days, y); plt.annotate("a", (days[2], y[2]))
plt.twinx().step(days, -y); plt.show()""",
    "pages": READ
    + """
from matplotlib.backends.backend_pdf import PdfPages
with PdfPages("a.pdf") as pages:
    plt.quiver(x, y, y, x); plt.boxplot(y); plt.table([["a"]]); pages.savefig()""",
}
CELLS = [
    "%matplotlib inline\n%config A.b = 'retina'\n" + READ,
    "%time n = (7\n% 4)",
    "plt.hist(y);",
]


def notebook(cells):
    listed = [
        {"cell_type": "code", "source": text.splitlines(True), "metadata": {"tags": tags}}
        for text, *tags in ([each] if isinstance(each, str) else each for each in cells)
    ]
    return json.dumps({"nbformat": 4, "cells": [{"cell_type": "markdown", "source": "#"}, *listed]})


def write_data(project, y):
    for name in ("t.csv", "chapters/one/t.csv"):
        np.savetxt(project.folder / name, np.column_stack([np.arange(len(y)), y]), delimiter=",")
    with h5py.File(project.folder / "t.h5", "w") as file:
        file["y"] = y


def test_ten_styles_of_script_lock_repeat_and_follow_their_data(tmp_path):
    lines = [f'env.Plot("{name}", "plot_{name}.py", caption="")' for name in SCRIPTS]
    project = Project(
        tmp_path, HEAD + "\n".join([*lines, 'env.Plot("book", "n.ipynb", caption="")'])
    )
    for name, text in SCRIPTS.items():
        project.write(f"chapters/one/plot_{name}.py", text)
    project.write("chapters/one/n.ipynb", notebook(CELLS))
    write_data(project, [1, 3, 2, 5, 4, 9])
    project.scons("lock")
    assert all((tmp_path / name).stat().st_size for name in ("a.pdf", "a.svg", "out/none.pdf"))
    first = {path: path.read_bytes() for path in tmp_path.glob("figs/one/*.p*")}
    assert not any(b"/Type3" in content for content in first.values())
    shutil.rmtree(tmp_path / "build")
    project.scons("strict=1")
    assert first == {path: path.read_bytes() for path in first}
    write_data(project, [1, 3, 6, 5, 4, 9])
    # The sketch of what is drawn must tell by itself, as it must under another Matplotlib.
    project.edit("matplotlib 3", "matplotlib 0", "figs/one/hashes.toml")
    project.scons(fails=True)
    assert list(project.verdicts().values()) == ["changed"] * 10


def test_a_script_may_make_several_figures_from_the_builds_own_arrays(tmp_path):
    chapter = """
y = env.Flow("y", None, "mesh --shape 9 | calc x")
env.Plot(["a", None, "c"], f"s.py {y}", caption=["A", "C"], width="89mm", letters=True,
    claims={"c": [Claim("It ends at 8.", Measure("max(a)", y), equals=8)]})
"""
    project = Project(tmp_path, HEAD + chapter)
    project.write(
        "chapters/one/s.py",
        "import sys, matplotlib.pyplot as plt; from helicoid.io import load\n"
        "for n in 1, 2, 3: plt.clf(); plt.plot(load(sys.argv[1]).values ** n); plt.savefig('x')",
    )
    project.scons()
    assert [(e["caption"], len(e["claims"]), e["size"][0]) for e in project.report().values()] == [
        ("A", 0, 1051),
        ("C", 1, 1051),
    ]
    project.edit("1, 2, 3", "1, 2", "chapters/one/s.py")
    assert "s.py made 2 figures, and env.Plot names 3" in project.scons(fails=True)


@pytest.mark.parametrize("last", ["figure", "display(figure)", "figure.savefig('a.png')"])
def test_a_notebook_may_add_to_a_figure_from_cell_to_cell(tmp_path, last):
    project = Project(tmp_path, HEAD + 'env.Plot("f", "n.ipynb", caption="")')
    first = "import matplotlib.pyplot as plt; figure, axes = plt.subplots()"
    project.write("chapters/one/n.ipynb", notebook([first, f"axes.set_title('Later')\n{last}"]))
    project.scons()
    assert json.loads(project.read("build/one/f.record.json"))["titles"] == ["Later"]


def test_a_stand_in_that_a_script_reads_unannounced_still_marks_its_picture(tmp_path):
    project = Project(tmp_path, HEAD + 'env.Fetch("t"); env.Plot("f", "s.py", caption="")')
    project.write(
        "data/datasets.toml", 'version = 1\n[t]\nfile = "no"\nstand_in = "mesh --shape 5"'
    )
    script = "import h5py, matplotlib.pyplot as p; p.plot(h5py.File('build/data/t.h5')['data'][:])"
    project.write("chapters/one/s.py", script)
    project.scons()
    assert project.report()["f"]["data"] == "stand-in"
    assert "STAND-IN" in project.read("build/one/f.plot.json")
    assert not project.ran()


@pytest.mark.parametrize(
    ("file", "text", "cause"),
    [
        ("s.py", "print(1)", "s.py made no Matplotlib figure"),
        ("s.py", "\n1 / 0", "s.py, line 2: ZeroDivisionError"),
        ("s.py", "import rocks\nrocks.f()", "s.py, line 2, in chapters/one/rocks.py, line 3: Key"),
        ("n.ipynb", notebook(["1", "%absent"]), "n.ipynb, cell 3: UsageError"),
        ("n.ipynb", notebook(["y"]), "cell 2: NameError"),
        ("n.ipynb", "{", "is not a notebook"),
    ],
    ids=range(6),
)
def test_a_fault_is_told_in_one_line(tmp_path, file, text, cause):
    project = Project(tmp_path, HEAD + f'env.Plot("f", "{file}", caption="")')
    project.write(f"chapters/one/{file}", text)
    project.write("chapters/one/rocks.py", "import os\ndef f():\n    os.environ['']")
    assert cause in project.scons(fails=True)


def test_a_notebook_runs_as_in_jupyter(tmp_path):
    cells = [
        "import asyncio, inspect, matplotlib.pyplot as plt\ndef f(): return 'source'",
        ["1 / 0", "raises-exception"],
        ["f = None", "skip-execution"],
        "%load_ext autoreload\n%autoreload 2\nsaid = !echo shell",
        "%%time\nprint('fitted', 6 * 7)",
        "word = await asyncio.sleep(0, 'awaited')",
        "plt.title(f'{inspect.getsource(f)[-8:-2]} {said[0]} {word}');",
    ]
    project = Project(tmp_path, HEAD + 'env.Plot("f", "n.ipynb", caption="")')
    project.write("chapters/one/n.ipynb", notebook(cells))
    project.scons()
    assert json.loads(project.read("build/one/f.record.json"))["titles"] == ["source shell awaited"]
    assert "fitted 42" in project.read(project.report()["f"]["printed"][0])
