"""Moving prestack data between offsets, and filling missing traces that way.

The data have had normal moveout taken out. Half-offsets are in midpoint samples.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import Literal

import numpy as np
from scipy import fft, linalg

from helicoid.arguments import Count, Finite, Gappy, checked, need_axes, need_shape
from helicoid.arrays import Array, as_floating
from helicoid.methods.basic.missing import fill_missing, split_known
from helicoid.methods.prestack.log_stretch import LogStretch
from helicoid.operators.blocks import Block
from helicoid.operators.continuation import OffsetContinuation, asymptotic_response, offset_filters
from helicoid.operators.vectors import dot

Method = Literal["filter", "fourier"]
FAINT = 1e-4  # of the strongest slice's energy: weaker slices are not worth their iterations


@checked
def continue_offset(
    section: Finite, clock: LogStretch, start: float, end: float, *, method: Method = "filter"
) -> Array:
    """Turn a section at one offset into the section at another.

    An `end` of zero is dip moveout, and a `start` of zero its inverse.

    Parameters
    ----------
    section : array_like
        As [midpoint, time], after normal moveout and with nothing missing.
    clock : LogStretch
        The log stretch for the times of these traces.
    start : float
        The half-offset of the section, in midpoint samples.
    end : float
        The half-offset wanted.
    method : str, optional
        "filter" takes implicit steps of at most one sample. "fourier" takes one step, and is right
        at all dips.

    Returns
    -------
    ndarray
        The section at `end`.

    References
    ----------
    Fomel, *Three-dimensional seismic data regularization*, chapter "Choice of regularization and
    numerical results", section "Regularizing reflection seismic data with offset continuation".

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.methods import LogStretch, continue_offset
    >>> from helicoid.synthetics import event
    >>> flat = event(np.full(16, 25), 40, 0.1)
    >>> int(continue_offset(flat, LogStretch(np.arange(40.0)), 2.0, 0.0)[8].argmax())
    25
    """
    values = as_floating(section)
    if values.ndim != 2 or np.isnan(values).any():
        raise ValueError("continuation needs a section [midpoint, time] with no missing samples")
    # Events move sideways by up to the change in half-offset; keep them from the edges.
    margin, frequencies = int(abs(abs(end) - abs(start))) + 2, clock.frequencies[:, None]
    slices = np.pad(clock.slices(values).astype(complex), ((0, 0), (margin, margin)))
    if method == "fourier":
        k = 2 * np.pi * fft.fftfreq(slices.shape[1])
        before, after = (asymptotic_response(frequencies, k, h) for h in (start, end))
        slices = fft.ifft(fft.fft(slices) * after / before)
    elif method == "filter":
        stops = np.linspace(abs(start), abs(end), margin)
        slices = continue_slices(slices, clock.frequencies, stops)
    else:
        raise ValueError(f"the method is filter or fourier, not {method!r}")
    return clock.traces(slices[:, margin:-margin])


@checked
def continue_slices(slices: Finite, frequencies: Finite, stops: Finite) -> Array:
    """Continue frequency slices through a list of half-offsets.

    Each step is implicit, with zeros beyond the ends of the line.

    Parameters
    ----------
    slices : array_like
        As [frequency, midpoint], at the first of the `stops`.
    frequencies : array_like
        Ω of each slice, as `LogStretch` gives them. None may be 0.
    stops : array_like
        The half-offsets, in midpoint samples.

    Returns
    -------
    ndarray
        The slices at the last stop. They are in double precision and come from LAPACK, so `settle`
        them if their bits matter.

    References
    ----------
    Fomel, *Three-dimensional seismic data regularization*, chapter "Choice of regularization and
    numerical results", section "Regularizing reflection seismic data with offset continuation".

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.methods import continue_slices
    >>> abs(continue_slices(np.ones((1, 21)), [20.0], [0.0, 1.0])[0, 9:12]).round(2)
    array([1., 1., 1.])
    """
    need_axes(
        slices=(slices, "frequency midpoint"),
        frequencies=(frequencies, "frequency"),
        stops=(stops, "stop"),
    )
    values, omega = np.asarray(slices, complex), np.asarray(frequencies, float)
    if not omega.all():
        raise ValueError(f"each row of shape {values.shape} needs a frequency that is not 0")
    for start, end in pairwise(np.asarray(stops, float)):
        values = _step(values, *offset_filters(omega[:, None], start, end))
    return values


def _step(slices: Array, above: Array, below: Array) -> Array:
    """Multiply by G1 and divide by G2. All frequencies make one tridiagonal system."""
    right = slices + above * np.diff(slices, 2, prepend=0, append=0)
    bands = np.stack([below, 1 - 2 * below, below]) * np.ones(slices.shape)
    bands[0, :, 0] = bands[2, :, -1] = 0
    solved = linalg.solve_banded((1, 1), bands.reshape(3, -1), right.ravel(), check_finite=False)
    return np.asarray(solved.reshape(slices.shape))


@checked
def fill_offsets(
    data: Gappy, clock: LogStretch, half_offsets: Sequence[Finite], *, iterations: Count = 200
) -> Array:
    """Restore missing traces so that the offset-continuation filter leaves the least energy.

    Each frequency is solved by itself. In 3-D, one filter acts across the lines and one along them.

    Parameters
    ----------
    data : array_like
        As [h, y, time], or [h2, h1, y2, y1, time] in 3-D, after normal moveout. NaN marks a missing
        trace.
    clock : LogStretch
        The log stretch for the times of these traces.
    half_offsets : sequence of array_like
        The values on each offset axis, in midpoint samples.
    iterations : int, optional
        The most iterations to run.

    Returns
    -------
    ndarray
        The filled data. Known samples are kept, and restored ones are zero before the clock's
        start.

    References
    ----------
    Fomel, *Three-dimensional seismic data regularization*, chapter "Choice of regularization and
    numerical results", section "Regularizing reflection seismic data with offset continuation".

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.methods import LogStretch, fill_offsets
    >>> from helicoid.synthetics import event
    >>> data = event(np.full((3, 6), 16), 24, 0.1)
    >>> data[1, 3] = np.nan
    >>> int(fill_offsets(data, LogStretch(np.arange(24.0)), [[0.0, 1.0, 2.0]])[1, 3].argmax())
    16
    """
    values, known = split_known(data)
    count = len(half_offsets)
    if values.ndim != 2 * count + 1:
        raise ValueError(
            f"the data must be [half-offset, midpoint, time], or two axes of each, "
            f"not {values.shape}"
        )
    for axis, offsets in enumerate(half_offsets):
        need_shape("the half_offsets of these data", offsets, values.shape[axis : axis + 1])
    if not known.all(axis=-1).any():
        raise ValueError("every trace has missing samples; continuation needs some whole traces")
    slices = clock.slices(data)
    energies = [dot(each, each) for each in map(np.nan_to_num, slices)]
    for i, frequency in enumerate(clock.frequencies):
        if energies[i] <= FAINT * max(energies):
            slices[i] = 0
            continue
        filters = [
            [OffsetContinuation(values.shape[:-1], offsets, frequency, (axis, axis + count))]
            for axis, offsets in enumerate(half_offsets)
        ]
        roughener = Block(filters) if count > 1 else filters[0][0]
        slices[i] = fill_missing(slices[i], roughener, iterations=iterations).model
    return np.where(known, values, clock.traces(slices))
