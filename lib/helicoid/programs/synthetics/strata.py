"""Add layers with unconformities and a fault: the sigmoid or qdome model.

The sigmoid is 2-D: dipping beds, a faulted fold and flat beds. The qdome is 3-D: a quarter of a
faulted dome between flat beds and dipping ones. Both stretch to fit the input, with time last.

Example:
    helicoid mesh --shape 50 100 200 | helicoid strata --model qdome -o qdome.h5
"""

from typing import Annotated, Literal

from helicoid.io.field import Field
from helicoid.programs.machinery.command import Output
from helicoid.programs.synthetics.event import Frequency, per_sample
from helicoid.synthetics.strata import qdome, sigmoid


def run(
    data: Field,
    *,
    model: Annotated[Literal["sigmoid", "qdome"], "sigmoid has two axes and qdome three"],
    frequency: Frequency = None,
    seed: Annotated[int, "the same seed gives the same beds"] = 1,
    blocks: Annotated[Output | None, "also write the number of each unbroken block here"] = None,
) -> Field:
    build = qdome if model == "qdome" else sigmoid
    made = build(data.shape, frequency=per_sample(frequency, data), seed=seed)
    if blocks:
        blocks.field = Field(made.blocks, data.axes, "Block")
    return data.like(data.values + made.image)
