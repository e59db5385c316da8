"""Numbers behind this chapter's claims."""

import numpy as np
from scipy import ndimage, spatial

from helicoid.io import Field
from helicoid.programs import script


def reach(correlation: Field, data: Field) -> float:
    """The last time lag above rounding, over the span of time in which the data are not zero."""
    lags = np.flatnonzero(np.abs(correlation.values).max(axis=0) > 1e-6)
    return lags[-1] / np.ptp(np.flatnonzero(data.values.any(axis=0)))


def outward_share(cube: Field, *, centre: list[float], within: float) -> float:
    """The share of the traces near a centre (x, y) at which events get later away from it."""
    along_y, along_x, along_time = np.gradient(cube.values)
    x, y = np.meshgrid(cube.coordinates(1) - centre[0], cube.coordinates(0) - centre[1])
    outward = -x * (along_x * along_time).sum(-1) - y * (along_y * along_time).sum(-1)
    return np.mean(outward[np.hypot(x, y) < within] > 0)


def clear_misfit(altitude: Field, phase: Field, curl: Field, *, distance: float) -> float:
    """The RMS angle from minus the altitude to the phase, far from any non-zero curl.

    The constant that unwrapping cannot find is taken out.
    """
    clear = ndimage.distance_transform_edt(np.abs(curl.values) < 1) > distance
    turns = np.exp(1j * (altitude.values + phase.values))[clear]
    return np.sqrt(np.mean(np.angle(turns / turns.sum()) ** 2))


def paired_share(curl: Field) -> float:
    """The share of the non-zero curls that have one of the other sign among their 8 neighbours."""
    signs = np.rint(curl.values / (2 * np.pi))
    paired = ndimage.maximum_filter(signs, 3) - ndimage.minimum_filter(signs, 3) == 2
    return np.mean(paired[signs != 0])


def farthest_curl(curl: Field, landing: Field) -> float:
    """The greatest distance, in cells, from a non-zero curl to ground that lands out of order."""
    rows, columns = np.nonzero(np.diff(landing.values) < 0)
    folded = np.column_stack([landing.values[rows, columns] - curl.axes[0].origin, rows])
    return spatial.KDTree(folded).query(np.argwhere(np.abs(curl.values) > 1) + 0.5)[0].max()


if __name__ == "__main__":
    script(reach, outward_share, clear_misfit, paired_share, farthest_curl)
