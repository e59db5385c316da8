"""Local slopes by plane-wave destruction, for one wave or for several that cross.

Time is the last axis, NaN marks a missing sample, and a slope is in samples per trace.
"""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from helicoid.arguments import Count, Finite, Gappy, checked
from helicoid.arrays import Array, as_floating
from helicoid.methods.basic.missing import split_known
from helicoid.operators.base import Chain, Operator
from helicoid.operators.blocks import Block
from helicoid.operators.destruction import PlaneWaveDestructor
from helicoid.operators.elementary import Diagonal
from helicoid.operators.smoothing import RunningTriangle
from helicoid.operators.vectors import dot
from helicoid.solvers.shaping import shaped_least_squares

HALVINGS = 6  # of a Newton step that does not lower the residual, before giving up


@checked
def local_slopes(
    data: Gappy,
    radii: int | Sequence[int] = 10,
    *,
    start: Sequence[Finite] = (0.0,),
    axis: int = -2,
    points: int = 5,
    stretch: int = 1,
    held: int = 0,
    steps: Count = 5,
    iterations: Count = 10,
    repeat: int = 1,
    stiffness: float = 1.0,
    tolerance: float = 1e-6,
    bounded: bool = True,
) -> Array:
    """Find the smooth local slopes that best destroy the data.

    With C the `PlaneWaveDestructor` of the slopes s, each Newton step solves::

        C'(s) Δs d + C(s) d ≈ 0

    Shaping by triangles keeps Δs smooth, and carries slopes across gaps. Only equations whose
    samples are all known count; with none, the start comes back. Fomel's programs have a `repeat`
    of 2, a `stiffness` of the root of the number of waves, and a `tolerance` of 0.001.

    Parameters
    ----------
    data : array_like
        The samples, with time last. NaN marks a missing one.
    radii : int or sequence of int, optional
        Those of the triangles, in samples.
    start : sequence of array_like, optional
        A first guess for each wave: a number, or an array like the data.
    axis : int, optional
        The axis of traces along which slopes are measured.
    points : int, optional
        The length of the plane-wave filter: an odd number. It follows slopes up to ``points - 1``.
    stretch : int, optional
        As for `PlaneWaveDestructor`.
    held : int, optional
        So many of the first waves keep their starting slopes.
    steps : int, optional
        The number of Newton steps.
    iterations : int, optional
        The iterations of shaping in each step.
    repeat : int, optional
        How many times the shaping applies the triangles.
    stiffness : float, optional
        The weight of the shaping against the data.
    tolerance : float, optional
        That of `shaped_least_squares`.
    bounded : bool, optional
        Keep slopes within ``points - 1``. The filter follows steeper ones only at low frequency.

    Returns
    -------
    ndarray
        The slopes in samples per trace, of shape ``(waves, *data.shape)``.

    References
    ----------
    Fomel, *Three-dimensional seismic data regularization*, chapter "Choice of regularization and
    numerical results", section "Slope estimation".

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.methods import local_slopes
    >>> from helicoid.synthetics import event
    >>> wave = event(15 + 0.5 * np.arange(8), 40, 0.1).astype(float)
    >>> round(float(local_slopes(wave)[0, 4, 17]), 2)
    0.5
    """
    values, known = split_known(data)
    if np.iscomplexobj(values) or values.ndim < 2:
        raise ValueError(
            f"the data must be real traces, time last, not {values.dtype} {values.shape}"
        )
    if not 0 <= held < len(start):
        raise ValueError(f"of {len(start)} starting slopes, {held} cannot be held; free one")
    if any(np.ndim(each) and np.shape(each) != values.shape for each in start):
        raise ValueError(f"a starting slope is a number, or a field of shape {values.shape}")
    if repeat < 1 or not stiffness > 0:
        raise ValueError("the smoothing is applied 1 or more times, with a stiffness above 0")
    values /= np.abs(values).max() or 1
    slopes = np.array([np.broadcast_to(each, values.shape) for each in start], values.dtype)
    stage = partial(PlaneWaveDestructor, axis=axis, points=points, stretch=stretch)
    for field in slopes:
        known = stage(field).valid_outputs(known)

    def output(trial: Array, varied: int | None = None) -> Array:
        result = values
        for wave, field in enumerate(trial):
            result = stage(field, derivative=wave == varied) @ result
        return np.asarray(result * known)

    free, triangle = range(held, len(slopes)), RunningTriangle(values.shape, radii)
    smoothing = Chain(*[triangle] * repeat) if repeat > 1 else triangle
    shaper = Block([[smoothing if row == column else None for column in free] for row in free])
    residual = output(slopes)
    for _ in range(steps):
        rates = [output(slopes, wave) for wave in free]
        scale = math.sqrt(sum(dot(rate, rate) for rate in rates) / (len(free) * values.size))
        if not scale:
            break
        change = shaped_least_squares(
            Block([[Diagonal(rate) for rate in rates]]),
            -residual,
            shaper,
            iterations=iterations,
            scale=stiffness * scale,
            tolerance=tolerance,
        ).reshape(-1, *values.shape)
        for _ in range(HALVINGS):
            trial = slopes.copy()
            trial[held:] += change
            if bounded:
                np.clip(trial[held:], 1 - points, points - 1, out=trial[held:])
            left = output(trial)
            if dot(left, left) < dot(residual, residual):
                slopes, residual = trial, left
                break
            change /= 2
        else:
            break
    return slopes


def destructor(slopes: ArrayLike, *, axis: int = -2, points: int = 5, stretch: int = 1) -> Operator:
    """The cascade that destroys each wave of `slopes`, [wave, ...]. Its edges give zero."""
    stages = [
        PlaneWaveDestructor(each, axis=axis, points=points, stretch=stretch)
        for each in as_floating(slopes)
    ]
    if len(stages) == 1:
        return stages[0]
    valid = np.ones(stages[0].model_shape, bool)
    for stage in stages:
        valid = stage.valid_outputs(valid)
    return Chain(Diagonal(valid), *stages[::-1])
