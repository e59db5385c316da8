"""Numbers behind this chapter's claims."""

import numpy as np
from scipy import ndimage

from helicoid.io import Field
from helicoid.programs import script


def anisotropy(response: Field) -> float:
    """The range over the mean, on a circle of 8 samples around the spike of a map."""
    angles = np.linspace(0, 2 * np.pi, 72, endpoint=False)
    circle = (
        np.array(response.shape)[:, None] // 2 - 1 + 8 * np.array([np.sin(angles), np.cos(angles)])
    )
    values = ndimage.map_coordinates(response.values, circle)
    return np.ptp(values) / abs(values.mean())


if __name__ == "__main__":
    script(anisotropy)
