"""Numbers behind this chapter's claims."""

import numpy as np
from scipy import ndimage

from helicoid.io import Field
from helicoid.programs import script


def anisotropy(response: Field) -> float:
    """The greatest value over the least, on a circle of 8 samples around the spike of a map."""
    angles = np.linspace(0, 2 * np.pi, 72, endpoint=False)
    circle = (
        np.array(response.shape)[:, None] // 2 - 1 + 8 * np.array([np.sin(angles), np.cos(angles)])
    )
    values = ndimage.map_coordinates(response.values, circle)
    return values.max() / values.min()


def fault_share(error: Field, blocks: Field) -> float:
    """The share of the error's energy that lies within three samples of the fault."""
    near = [ndimage.maximum_filter(blocks.values == side, 7) for side in (1, 2)]
    energy = np.square(error.values, dtype=np.float64)
    return energy[near[0] & near[1]].sum() / energy.sum()


if __name__ == "__main__":
    script(anisotropy, fault_share)
