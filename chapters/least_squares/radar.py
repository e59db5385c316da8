"""Steps on interferograms."""

from dataclasses import replace
from typing import Literal

import numpy as np

from helicoid.arrays import single
from helicoid.io import Field
from helicoid.methods import phase_curl
from helicoid.programs import script


def curl(phase: Field) -> Field:
    """The curl of the phase steps, at the centres of the cells."""
    axes = [replace(axis, origin=axis.origin + axis.step / 2) for axis in phase.axes]
    return Field(phase_curl(phase.values), axes, "Curl", "rad")


def rewrap(unwrapped: Field, observed: Field) -> Field:
    """Wrap a phase, after adding the constant that unwrapping cannot find."""
    turns = np.exp(1j * unwrapped.values.astype(np.float64))
    constant = np.sum(np.exp(1j * observed.values.astype(np.float64)) / turns)
    return observed.like(single(np.angle(turns * constant)))


def view(terrain: Field, *, slant: float, part: Literal["height", "skipped"]) -> Field:
    """What parallel rays from the left meet first: its height, or whether ground was skipped.

    A ray moves `slant` along x as it falls by 1, and its pixel is where it would reach height zero.
    """
    x, pixels = terrain.coordinates(1), terrain.window(":, ::4")
    rays, rows = pixels.coordinates(1), []
    for heights in terrain.values:
        landing = x + slant * heights
        visible = landing >= np.maximum.accumulate(landing)
        if part == "height":
            rows.append(np.interp(rays, landing[visible], heights[visible]))
        else:
            passed = np.cumsum(~visible)[visible][np.searchsorted(landing[visible], rays)]
            rows.append(np.diff(passed, append=passed[-1]) > 0)
    return pixels.like(single(rows))


if __name__ == "__main__":
    script(curl, rewrap, view)
