"""Scripts write where they always did, and what a manuscript takes of that is locked."""

import json
import shutil

import numpy as np
import pytest
from PIL import Image

from projects import HEAD, Project, needs_sh

PYPLOT = "import matplotlib.pyplot as plt\n"
SNIPPET = PYPLOT + (
    "plt.plot([0, 1]); plt.savefig('plots/fit.pdf')\n"
    "open('value.typ', 'w').write(open('value.txt').read())\n"
    "plt.figure(); plt.title(open('title.txt').read()); plt.savefig('plots/other.svg')\n"
)


def plotting(folder, script, names="'f'", more=""):
    project = Project(folder, HEAD + f'env.Plot({names}, "s.py", caption=""{more})')
    project.write("chapters/one/s.py", script)
    return project


def titles(project, name):
    return json.loads(project.read(f"build/one/{name}.record.json"))["titles"]


def test_a_script_saves_what_it_asks_for_whatever_the_checked_view_is(tmp_path):
    script = """plt.figure(figsize=(2, 1)); plt.plot([0, 1]); plt.savefig("f.pdf")
plt.savefig("new/f.tiff", dpi=600); plt.savefig("/no/such/folder/f.svg")"""
    project = plotting(tmp_path, PYPLOT + script, more=", width='3in', letters=True")
    assert "f.svg was not saved" in project.scons()
    assert Image.open(tmp_path / "new/f.tiff").size == (1200, 600)
    assert project.report()["f"]["size"] == [900, 450]
    first = (tmp_path / "f.pdf").read_bytes()
    (tmp_path / "f.pdf").unlink()
    assert project.ran() == {"figs/one/f.png": "f.pdf is gone"}
    assert (tmp_path / "f.pdf").read_bytes() == first


def test_saving_does_not_move_the_pixels_of_a_constrained_layout(tmp_path):
    """Release 0.2 never drew a figure for its script, so `show` gives the pixels that it locked."""
    draw = "f, a = plt.subplots(2, 2, layout='constrained'); f.colorbar(a[0, 0].imshow([[1, 9]]))\n"
    lines = [f'env.Plot("{name}", "{name}.py", caption="")' for name in ("saves", "shows")]
    project = Project(tmp_path, HEAD + "\n".join(lines))
    project.write("chapters/one/saves.py", PYPLOT + draw + "f.savefig('a.png', dpi=37)")
    project.write("chapters/one/shows.py", PYPLOT + draw + "plt.show()")
    project.scons()
    assert np.array_equal(*(Image.open(tmp_path / f"figs/one/{n}.png") for n in ("saves", "shows")))


def test_figures_go_by_the_names_that_they_are_saved_under(tmp_path):
    script = """import multiprocessing
from matplotlib.animation import FuncAnimation
def draw(name):
    plt.figure(figsize=(2, 2)); plt.title(name); plt.savefig(f"{name}.png")
for name in "west", "spare", "east":
    draw(name)
FuncAnimation(plt.gcf(), lambda n: plt.title(n), frames=9).save("m.gif", writer="pillow")
if __name__ == "__main__":
    apart = multiprocessing.get_context().Process(target=draw, args=["north"])
    apart.start(); apart.join()"""
    project = plotting(tmp_path, PYPLOT + script, '["east", "north", "west"]')
    project.scons()
    assert titles(project, "east") + titles(project, "west") == ["east", "west"]
    saved, view = (Image.open(tmp_path / name) for name in ("north.png", "figs/one/north.png"))
    assert np.array_equal(saved.convert("RGB"), view)
    assert Image.open(tmp_path / "m.gif").n_frames == 9


@pytest.mark.parametrize(
    "declared",
    [
        'env.Plot("f", env.Run("f.svg", "p.svg", "cat $SOURCE > $TARGET"), caption="")',
        'env.Plot("f", "p.svg", caption="", width="2in")',
        'env.Plot("f", "s.sh", caption="")',
    ],
    ids=["run", "file", "script"],
)
@needs_sh
def test_a_picture_from_any_program_is_judged_by_its_look(tmp_path, declared):
    project = Project(tmp_path, HEAD + declared)
    drawing = (
        '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="60"><circle r="40"/></svg>'
    )
    project.write("chapters/one/p.svg", drawing)
    project.write("chapters/one/s.sh", "mkdir -p maps; cat chapters/one/p.svg > maps/f.svg")
    project.scons("lock")
    assert Image.open(tmp_path / "figs/one/f.png").getpixel((9, 9)) == (0, 0, 0)
    project.write("chapters/one/p.svg", drawing + "<!-- drawn today -->")
    project.scons("strict=1")
    project.edit('r="40"', 'r="41"', "chapters/one/p.svg")
    assert "CHANGED one/f" in project.scons(fails=True)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_may_set_a_scripts_labels(tmp_path):
    script = r"""import matplotlib; matplotlib.use("pgf")
plt.rcParams.update({"pgf.texsystem": "pdflatex", "pgf.rcfonts": False,
    "pgf.preamble": r"\newcommand{\own}{c}"})
plt.figure(figsize=(2, 2)); plt.xlabel(r"$\own$"); plt.tight_layout(); plt.savefig("f.pdf")"""
    project = plotting(tmp_path, PYPLOT + script)
    project.scons()
    assert b"pdfTeX" in (tmp_path / "f.pdf").read_bytes()
    assert project.report()["f"]["size"] == [300, 300]


@pytest.fixture
def paper(tmp_path):
    project = plotting(tmp_path, SNIPPET, "'fit'", ")\nenv.Paper('../../paper.typ'")
    project.write("value.txt", "1.06")
    project.write("title.txt", "Tides")
    project.write(
        "paper.typ", '#include "value.typ"\n#image("plots/fit.pdf")#image("plots/other.svg")'
    )
    return project


def test_whatever_a_manuscript_reads_of_a_scripts_files_is_locked(paper):
    assert "NEW one/value.typ" in paper.scons("strict=1", fails=True)
    paper.scons("lock")
    assert "version = 3" in paper.read("figs/one/hashes.toml")
    paper.edit("plt.figure();", "plt.figure(); plt.gca().set_gid('unseen');", "chapters/one/s.py")
    paper.write("value.typ", "by hand")
    assert "Included files: 2 identical" in paper.scons("strict=1")
    paper.write("value.txt", "2.03")
    paper.write("title.txt", "Waves")
    printed = paper.scons(fails=True)
    assert "CHANGED one/value.typ: it was '1.06', and is '2.03'" in printed
    assert "CHANGED one/plots/other.svg" in printed
    paper.write("paper.typ", "Nothing.")
    assert "GONE one/value.typ" in paper.scons("strict=1", fails=True)


def test_a_lock_from_before_included_files_still_passes_and_says_so(paper):
    paper.scons("lock", "figs/one/fit.png")
    paper.edit("version = 3", "version = 2", "figs/one/hashes.toml")
    assert "did not lock plots/other.svg, value.typ" in paper.scons("strict=1")


def test_a_broken_manuscript_does_not_keep_a_figure_from_being_locked(paper):
    paper.write("paper.typ", "#unknown")
    assert "NOT LOCKED" not in paper.scons("lock", fails=True)
    assert paper.verdicts() == {"fit": "identical"}
