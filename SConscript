"""The chapters, in the order of their texts."""

from pathlib import Path

Import("env")

TEXTBOOK = [
    "operators",
    "least_squares",
    "empty_bins",
    "helix",
    "preconditioning",
    "autoregression",
    "noisy_data",
    "aliasing",
    "patching",
    "plane_waves",
]
THESIS = ["interpolation", "regularization", "tension", "local_slopes", "continuation"]
THESIS += ["continuation_theory"]
PAPER = ["adaptive_pef"]

# A chapter of your own needs only a folder; it comes after these.
order = {name: place for place, name in enumerate(TEXTBOOK + THESIS + PAPER)}
scripts = Path("chapters").glob("*/SConscript")
for script in sorted(scripts, key=lambda path: (order.get(path.parent.name, len(order)), path)):
    SConscript(str(script), exports="env")
