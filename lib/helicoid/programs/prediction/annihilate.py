"""Remove the dominant plane in each patch, to show faults and crossings.

This is the local monoplane annihilator. Time is the last axis. A section gives a section, and a
cube gives two, along a new first axis: the changes along the beds in y and in x.

Example:
    helicoid annihilate section.h5 --patch 12 40 -o residual.h5
"""

from typing import Annotated

from helicoid.io.field import Field
from helicoid.methods.prediction.annihilation import annihilate_monoplanes


def run(
    data: Field,
    *,
    patch: Annotated[list[int], "the shape of a patch, in samples"],
    length: Annotated[int, "the filter's length in time; steeper planes need more"] = 5,
    whiten: Annotated[bool, "also predict each trace from its own past"] = False,
) -> Field:
    parts = annihilate_monoplanes(data.values, patch, length=length, whiten=whiten)
    return data.like(parts[0] if len(parts) == 1 else parts)
