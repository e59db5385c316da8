"""The pieces of patching, one at a time, so that each can be seen."""

import numpy as np

from helicoid.arrays import single
from helicoid.helix import HelixFilter, convolution
from helicoid.io import Axis, Field
from helicoid.operators import Identity, Patches, Patching, patchwise
from helicoid.programs import script


def mosaic(wall: Field, *, size: list[int], counts: list[int]) -> Field:
    """Every patch, laid side by side with a blank line after it."""
    cut = Patching(Patches(wall.shape, size, counts, round_down=True)) @ wall.values
    framed = np.pad(cut, [(0, 0), (0, 2), (0, 2)], constant_values=np.nan)
    rows = np.concatenate(framed.reshape(*counts, *framed.shape[1:]), axis=1)
    return Field(np.concatenate(rows, axis=1), [Axis(label="Row"), Axis(label="Column")])


def mosaic_errors(wall: Field, mosaic: Field, *, size: list[int], counts: list[int]) -> float:
    """How many samples of the mosaic differ from the wall, if the patches overlap by half."""
    height, width = size
    errors = 0
    for row, column in np.ndindex(*counts):
        window = wall.values[row * height // 2 :, column * width // 2 :]
        patch = mosaic.values[row * (height + 2) :, column * (width + 2) :]
        errors += np.count_nonzero(window[:height, :width] != patch[:height, :width])
    return errors


def add_back(wall: Field, *, size: list[int], counts: list[int]) -> Field:
    """P* P: cut the patches out, and add them back without weights."""
    cut = Patching(Patches(wall.shape, size, counts, round_down=True))
    return wall.like(cut.H @ cut @ wall.values)


def reconstruct(wall: Field, *, size: list[int], counts: list[int]) -> Field:
    """Equation 9.1, with a tent on each patch."""
    patches = Patches(wall.shape, size, counts, round_down=True)
    return wall.like(patchwise(Identity(size), patches) @ wall.values)


def tent(patch: Field) -> Field:
    return Field(single(Patches(patch.shape, patch.shape).tent()), patch.axes, "Weight")


def tent_sum(wall: Field, *, size: list[int], counts: list[int]) -> Field:
    patches = Patches(wall.shape, size, counts, round_down=True)
    total = Patching(patches).H @ np.stack([patches.tent()] * len(patches))
    return Field(single(total), wall.axes, "Weight")


def wall_weight(wall: Field, *, size: list[int], counts: list[int]) -> Field:
    return Field(
        single(Patches(wall.shape, size, counts, round_down=True).wall()), wall.axes, "Weight"
    )


def pass_through(wall: Field, *, size: list[int], counts: list[int], box: list[int]) -> Field:
    """Equation 9.2, with a filter that is a lone 1 in the middle of the first row of its box."""
    offsets = np.argwhere(np.ones(box)) - [0, box[1] // 2]
    filter = HelixFilter(offsets, ~offsets.any(axis=1))
    before, after = filter.reach
    patches = Patches(
        wall.shape, size, counts, margins=list(zip(after, before, strict=True)), round_down=True
    )
    return wall.like(patchwise(convolution(filter, size, "internal"), patches) @ wall.values)


if __name__ == "__main__":
    script(mosaic, mosaic_errors, add_back, reconstruct, tent, tent_sum, wall_weight, pass_through)
