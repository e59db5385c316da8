"""A missing shot gather found from its two neighbours, by one banded solve for each frequency."""

import numpy as np
from scipy import linalg

from helicoid.arguments import Finite, Gappy, checked, need_axes
from helicoid.arrays import Array, as_floating
from helicoid.methods.prestack.log_stretch import LogStretch
from helicoid.operators.continuation import shot_filter


@checked
def fill_shots(
    data: Gappy,
    clock: LogStretch,
    half_offsets: Finite,
    *,
    epsilon: float = 0.0,
    damping: float = 0.01,
    toward_zero: bool = False,
) -> Array:
    """Restore each missing shot gather from its two neighbours.

    This is equation 1.49 of the chapter cited below.

    Parameters
    ----------
    data : array_like
        As [shot, half-offset, time], after normal moveout. NaN marks a missing gather.
    clock : LogStretch
        The log stretch for the times of these traces.
    half_offsets : array_like
        In shot intervals, signed as midpoint less shot, and 1/n apart for a whole n.
    epsilon : float, optional
        The weight of a three-point prediction-error filter, found from the neighbours, that keeps
        their dips.
    damping : float, optional
        Draws what the equations leave free toward the mean of the neighbours. Noisy data need more.
    toward_zero : bool, optional
        Let the damping only add to the diagonal, as in Fomel's programs.

    Returns
    -------
    ndarray
        The filled data.

    References
    ----------
    Fomel, *Three-dimensional seismic data regularization*, chapter "Choice of regularization and
    numerical results", section "Shot continuation".

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.methods import LogStretch, fill_shots
    >>> from helicoid.synthetics import event
    >>> data = event(np.full((3, 8), 16), 24, 0.1)
    >>> data[1] = np.nan
    >>> int(fill_shots(data, LogStretch(np.arange(24.0)), np.arange(8.0))[1, 4].argmax())
    16
    """
    if damping <= 0:
        raise ValueError(f"the damping must be above zero, not {damping}")
    values, offsets = as_floating(data).copy(), np.asarray(half_offsets, float)
    need_axes(data=(values, "shot half-offset time"), half_offsets=(offsets, "half-offset"))
    steps = np.diff(offsets)
    sets = round(1 / steps[0]) if steps.size and steps[0] > 0 else 0
    if not sets or not np.allclose(steps * sets, 1, atol=1e-3) or offsets.size < 4 * sets:
        raise ValueError(
            "half-offsets must rise by the shot interval, or a whole fraction of it, "
            "and span 4 intervals; resample them"
        )
    gaps = np.asarray(np.isnan(values).any(axis=(1, 2)))
    missing = np.flatnonzero(gaps)
    if gaps[0] or gaps[-1] or (np.diff(missing) == 1).any():
        raise ValueError("each missing shot needs a whole shot on both sides")
    for shot in missing:
        before, after = (clock.slices(values[s]).astype(complex) for s in (shot - 1, shot + 1))
        between = np.zeros_like(before) if toward_zero else damping * (before + after) / 2
        # The filter takes half-offsets one shot interval apart, so denser ones form several sets.
        for part in (slice(first, None, sets) for first in range(sets)):
            for i, frequency in enumerate(clock.frequencies):
                taps = shot_filter(frequency, offsets[part][1:-1])
                between[i, part] = _between(
                    before[i, part], after[i, part], between[i, part], taps, epsilon, damping
                )
        values[shot] = np.where(np.isnan(values[shot]), clock.traces(between), values[shot])
    return values


def _between(
    before: Array, after: Array, pull: Array, taps: Array, epsilon: float, damping: float
) -> Array:
    """Fit S p = S' after, S' p = S before and ε A p = 0, by five-diagonal normal equations.

    `damping` adds to their diagonal, and `pull` to their right side.
    """
    mirror, count = taps[:, ::-1].conj(), len(taps)
    equations = [(taps, _apply(mirror, after)), (mirror, _apply(taps, before))]
    if epsilon:
        pef = epsilon * _burg(np.stack([before, after]))
        equations.append((np.broadcast_to(pef, taps.shape), np.zeros(count)))
    bands, right = np.zeros((3, before.size), complex), pull.copy()
    bands[0] = damping
    for rows, wanted in equations:
        for j in range(3):
            right[j : j + count] += rows[:, j].conj() * wanted
            for i in range(j, 3):
                bands[i - j, j : j + count] += rows[:, i].conj() * rows[:, j]
    return np.asarray(linalg.solveh_banded(bands, right, lower=True, check_finite=False))


def _apply(taps: Array, gather: Array) -> Array:
    return np.asarray(
        taps[:, 0] * gather[:-2] + taps[:, 1] * gather[1:-1] + taps[:, 2] * gather[2:]
    )


def _burg(rows: Array) -> Array:
    """Burg's three-point prediction-error filter for all the rows, with its leading 1 last."""
    forward, backward, pef = rows, rows, np.ones(1, complex)
    for _ in range(2):
        forward, backward = forward[:, 1:], backward[:, :-1]
        power = np.sum(np.abs(forward) ** 2 + np.abs(backward) ** 2)
        reflection = -2 * np.sum(forward * backward.conj()) / (power or 1)
        forward, backward = forward + reflection * backward, backward + reflection.conj() * forward
        pef = np.append(pef, 0) + reflection * np.append(pef, 0)[::-1].conj()
    return pef[::-1]
