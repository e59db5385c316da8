"""Numbers behind this chapter's claims."""

import numpy as np
from scipy import ndimage, signal

from helicoid.io import Field
from helicoid.programs import script


def off_curve(response: Field, curve: Field, *, reach: float) -> float:
    """How far the envelope's nearest peak strays from a curve, within `reach` of its middle."""
    x, times = curve.values.T
    near = np.abs(x - x.mean()) <= reach
    traces = np.rint(x[near] / response.axes[0].step).astype(int)
    away = np.abs(response.coordinates(1) - times[near, None])
    envelope = np.abs(signal.hilbert(response.values))[traces] * (away < 0.08)
    return np.take_along_axis(away, envelope.argmax(axis=1)[:, None], 1).max()


def branches(reflector: Field, *, half_offset: float, velocity: float) -> float:
    """The most rays that join one source to its receiver: the stationary points of the path."""
    x, z = reflector.coordinates(0), reflector.values * velocity / 2
    away = x - np.linspace(0.5, 1.5, 101)[:, None]
    path = np.hypot(away - half_offset, z) + np.hypot(away + half_offset, z)
    return np.count_nonzero(np.diff(np.diff(path) > 0), axis=1).max()


def steep_over_gentle(shots: Field, error: Field) -> float:
    """The middle shot's relative error on the steeper half of its events, over that on the rest."""
    before, middle, after = shots.values.astype(float)
    power, along, across = (
        ndimage.gaussian_filter(part * part, 3)
        for part in (middle, np.gradient(middle, axis=1), after - before)
    )
    event = power > 0.01 * power.max()
    dip = across[event] / along[event]
    steep, wrong, right = dip > np.median(dip), error.values[1][event], middle[event]
    high, low = (np.linalg.norm(wrong[at]) / np.linalg.norm(right[at]) for at in (steep, ~steep))
    return high / low


def flatness(shots: Field) -> float:
    """The semblance of the first shot's live samples: 1 if every trace is the same."""
    values = shots.values[0].astype(float)
    fold = np.maximum(np.count_nonzero(values, axis=0), 1)
    return np.sum(values.sum(axis=0) ** 2 / fold) / np.sum(values**2)


if __name__ == "__main__":
    script(off_curve, branches, steep_over_gentle, flatness)
