"""Make a wrong answer in the likeness of an array, to see that a check can fail.

Example:
    helicoid spoil filled.h5 --to noise -o wrong.h5
"""

from typing import Annotated, Literal

import numpy as np

from helicoid.io.field import Field


def run(
    *arrays: Annotated[Field, "the result; and for --to input, what the method was given"],
    to: Annotated[
        Literal["zeros", "input", "noise"],
        "zeros; the input, with its gaps as zeros; or seeded noise of the same RMS",
    ],
) -> Field:
    result, given = arrays[0], arrays[-1]
    if len(arrays) != (2 if to == "input" else 1):
        raise ValueError("give one array, or two with --to input")
    if given.shape != result.shape:
        raise ValueError(f"the input has the shape {given.shape}, and the result {result.shape}")
    if to == "input":
        return result.like(np.where(np.isnan(given.values), 0, given.values))
    known = np.abs(result.values[np.isfinite(result.values)]).astype(np.float64)
    rms = np.sqrt(np.mean(known**2)) if to == "noise" and known.size else 0.0
    noise = np.random.default_rng(0).standard_normal(result.shape)
    return result.like((rms * noise + 0.0).astype(result.values.dtype))
