"""
A paper that checks itself
==========================

We write a one-page paper with a figure and a number. One command computes both and sets the PDF.
Then we change the experiment, and see the build notice it.

This tutorial needs Typst, which sets the page: ``pip install ".[paper]"`` in a clone of Helicoid.
"""

# %%
# Start a project
# ---------------
# In a terminal you would type ``helicoid init paper``, and then ``scons`` in that folder. Here a
# small function runs the same commands in a temporary folder.

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import typst

project = Path(tempfile.mkdtemp()).resolve()


def run(command):
    """Run `helicoid` or `scons` in the project, print what it says, and return its status."""
    program, *words = command.split()
    module = {"helicoid": "helicoid", "scons": "SCons"}[program]
    done = subprocess.run(
        [sys.executable, "-m", module, *words], cwd=project, capture_output=True, text=True
    )
    print((done.stdout + done.stderr).replace(str(project), "paper"))
    return done.returncode


assert run("helicoid init .") == 0

# %%
# Describe the experiment
# -----------------------
# A chapter is a file named ``SConscript``. Each ``Flow`` is a step that makes an array by a pipe of
# ``helicoid`` commands. A ``Measure`` computes one number from arrays, which its formula calls
# a, b and c. A ``Claim`` says what the figure must show.

chapter = project / "chapters/first/SConscript"
chapter.write_text("""
from helicoid.factory import Claim, Measure, Section

Import("env")

wave = env.Flow("wave", None, "mesh --shape 30 100 | plane-wave --slopes 1.5 --seed 1")
gappy = env.Flow("gappy", wave, "withhold --share 0.3 --keep-ends")
filled = env.Flow("filled", gappy, "pef-fill")
snr = Measure("snr(a[isnan(b)], c[isnan(b)])", wave, gappy, filled)

env.Figure(
    "restored",
    caption="A prediction-error filter carries a plane wave across the gaps.",
    panels=[Section(gappy, title="Given"), Section(filled, title="Filled")],
    claims=[Claim("The withheld traces come back above 15 dB.", snr, above=15)],
)
env.Number("snr", snr, format=".0f")
env.Paper("../../paper.typ")
""")

# %%
# The manuscript reads the figure and the number from the build. No result is typed into it.

manuscript = project / "paper.typ"
manuscript.write_text("""
#let numbers = json("figs/numbers.json")
#set page(width: 15cm, height: auto, margin: 1cm)

= Restoring a plane wave

The missing traces come back with a signal-to-noise ratio of #numbers.snr dB.

#figure(image("figs/first/restored.pdf"), caption: [The given traces, and the fill.])
""")

# %%
# Build and lock
# --------------
# ``scons`` runs the steps, measures the claim and writes ``paper.pdf``. ``scons lock`` also records
# the results in ``figs/first/hashes.toml``, which you commit. Later builds are compared with it.


def show_page():
    typst.compile(manuscript, output=project / "page.png", ppi=130)
    _, ax = plt.subplots(figsize=(7, 5), layout="constrained")
    ax.imshow(plt.imread(project / "page.png"))
    ax.set_axis_off()
    plt.show()


assert run("scons lock") == 0
show_page()

# %%
# Change the experiment
# ---------------------
# Replace the filter by straight lines across the gaps. Only the steps after the change run again.
# The figure and the number now differ from the lock, and the claim fails, so the build fails.

chapter.write_text(chapter.read_text().replace('"pef-fill"', '"bridge"'))
assert run("scons strict=1") != 0
show_page()

shutil.rmtree(project)

# %%
# Try it yourself
# ---------------
# Leave out the last line, and open ``figs/index.html`` in the project to see its gallery.
# "A paper of your own", in the manual, shows how to use the Matplotlib scripts, notebooks and LaTeX
# that you already have, and how to pack a paper for a journal.
