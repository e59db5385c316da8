"""Add layers with unconformities and a fault: Claerbout's sigmoid or qdome, or a like model.

The sigmoid is 2-D: dipping beds over a faulted fold. The qdome is 3-D: a quarter of a faulted dome
between flat beds and dipping ones. They are the published arrays at the shapes 200 200 and
50 100 200, and stretch to fit any other, with time last. The fold (2-D) and the dome (3-D) are
models of the same kinds with parallel beds, a Ricker wavelet and unit power.

Example:
    helicoid mesh --shape 50 100 200 | helicoid strata --model qdome -o qdome.h5
"""

from collections.abc import Callable
from functools import partial
from typing import Annotated, Literal

from helicoid.io.field import Field
from helicoid.programs.machinery.command import Output
from helicoid.programs.synthetics.event import Frequency, per_sample
from helicoid.synthetics.layers import domed_beds, folded_beds
from helicoid.synthetics.strata import Strata, qdome, sigmoid


def run(
    data: Field,
    *,
    model: Annotated[
        Literal["sigmoid", "qdome", "fold", "dome"],
        "sigmoid and fold have two axes, the domes three",
    ],
    frequency: Frequency = None,
    seed: Annotated[int, "the same seed gives the same beds; 1 gives the published ones"] = 1,
    impedance: Annotated[bool, "make the qdome from its impedance, as in Fomel's thesis"] = False,
    blocks: Annotated[Output | None, "also write the number of each unbroken block here"] = None,
) -> Field:
    if impedance and model != "qdome":
        raise ValueError(f"--impedance is for the qdome, not the {model}")
    models: dict[str, Callable[..., Strata]] = {
        "sigmoid": sigmoid,
        "qdome": partial(qdome, impedance=impedance),
        "fold": folded_beds,
        "dome": domed_beds,
    }
    made = models[model](data.shape, frequency=per_sample(frequency, data), seed=seed)
    if blocks:
        blocks.field = Field(made.blocks, data.axes, "Block")
    return data.like(data.values + made.image)
