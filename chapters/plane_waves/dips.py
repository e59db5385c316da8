"""Claerbout's section of conflicting dips."""

import numpy as np

from helicoid.arrays import single
from helicoid.io import Field
from helicoid.operators import Interpolation
from helicoid.programs import script
from helicoid.synthetics import congruential_draws


def parts(like: Field) -> Field:
    """Three sections: spikes that fade to the left, spikes that fade to the right, and a hiss."""
    nx, nt = like.shape
    x = np.arange(nx)[:, None]

    def family(times: np.ndarray, strength: np.ndarray) -> np.ndarray:
        kept = (times >= 0) & (times < nt - 1)
        traces, heights = (np.broadcast_to(each, times.shape)[kept] for each in (x, strength))
        return Interpolation(np.column_stack([traces, times[kept]]), like.shape).H @ heights

    falling = family(0.75 * (x + 1) + 50 * np.arange(15) - 300, (x + 1) / nx)
    rising = family(1.3125 * (nx - 1 - x) + 30 * np.arange(25) - 300, (nx - x) / nx)
    hiss = 0.01 * (congruential_draws(nx * nt, 1992) - 0.5).reshape(like.shape)
    return like.like(single([falling, rising, hiss]))


if __name__ == "__main__":
    script(parts)
