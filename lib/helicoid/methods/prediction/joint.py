"""A model and its prediction-error filter, estimated together.

The problem is not linear, so the answer depends on the start. Where a filter fits between the gaps,
two linear stages are safer and faster.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from helicoid.arrays import Array, Mask, ShapeLike, as_floating
from helicoid.helix.convolving import FilterConvolution, HelixConvolution
from helicoid.helix.filter import HelixFilter
from helicoid.methods.basic.missing import split_known
from helicoid.operators.base import Operator
from helicoid.operators.blocks import Block
from helicoid.operators.elementary import Diagonal, Pad, Select
from helicoid.operators.interpolation import Interpolation
from helicoid.operators.vectors import norm
from helicoid.solvers.directions import conjugate_directions

Edges = Literal["transient", "internal"]
STEPS = 30  # of conjugate directions on each linearization
HALVINGS = 20


@dataclass(frozen=True)
class JointSolution:
    """The model, its filter, and the root of all that is minimized, before and after each round."""

    model: Array
    filter: HelixFilter
    residual_norms: Array


def fill_jointly(
    data: ArrayLike, filter: HelixFilter, *, rounds: int = 100, boundary: Edges = "transient"
) -> JointSolution:
    """Minimize |A m|² over the NaN samples of m and all taps of A but the one at zero lag.

    `filter` gives the taps and their first values.
    """
    values, known = split_known(data)
    return _descend(Select(known), values[known], values, known, filter, 1.0, rounds, boundary)


def levelled_inverse_interpolation(
    positions: ArrayLike,
    values: ArrayLike,
    shape: ShapeLike,
    filter: HelixFilter,
    *,
    epsilon: float = 1.0,
    rounds: int = 100,
    boundary: Edges = "transient",
) -> JointSolution:
    """Minimize |L m - d|² + ε² |A m|² over the grid m and all taps of A but the one at zero lag.

    L is linear interpolation to the positions, given in samples. `filter` is the first guess of A,
    such as (1, -2, 1). Points outside the grid, and NaN values, are left out.
    """
    data, sampling = as_floating(values), Interpolation(positions, shape)
    used = sampling.inside & ~np.isnan(data)
    if not used.any():
        raise ValueError("no point with a value lies inside the grid")
    fitting, data = Select(used) @ sampling, data[used]
    start = conjugate_directions(
        fitting,
        data,
        iterations=10 * STEPS,
        regularizer=_error(filter, _padding(filter, fitting), boundary),
        epsilon=epsilon,
    ).model
    known = np.zeros(start.shape, bool)
    return _descend(fitting, data, start, known, filter, epsilon, rounds, boundary)


def _padding(filter: HelixFilter, fitting: Operator) -> Pad:
    return Pad(fitting.model_shape, filter.overhang(fitting.model_shape))


def _outputs(filter: HelixFilter, pad: Pad, boundary: Edges) -> Operator:
    """The mask of the outputs that count."""
    if boundary not in ("transient", "internal"):
        raise ValueError(f"the boundary is transient or internal, not {boundary!r}")
    inside = filter.valid_outputs(pad @ np.ones(pad.model_shape) > 0)
    return Diagonal(inside | (boundary == "transient"))


def _error(filter: HelixFilter, pad: Pad, boundary: Edges) -> Operator:
    return _outputs(filter, pad, boundary) @ HelixConvolution(filter, pad.data_shape) @ pad


def _descend(
    fitting: Operator,
    data: Array,
    start: Array,
    known: Mask,
    filter: HelixFilter,
    epsilon: float,
    rounds: int,
    boundary: Edges,
) -> JointSolution:
    """Gauss-Newton: drop ΔA Δm, solve for the step, and halve it until the true residual falls."""
    lead = np.asarray(~filter.offsets.any(axis=1))
    if not lead.any():
        raise ValueError("the filter needs a tap at zero lag, which stays fixed")
    # Samples and taps share one step, so the samples are scaled to the size of the taps.
    unit = norm(data) / math.sqrt(data.size) or 1.0
    kind = np.result_type(data, filter.coefficients)
    data, model = data.astype(kind) / unit, start.astype(kind) / unit
    pad = _padding(filter, fitting)
    outputs = epsilon * _outputs(filter, pad, boundary)

    def residual(model: Array, filter: HelixFilter) -> Array:
        error = epsilon * (_error(filter, pad, boundary) @ model)
        return Block.join([fitting @ model - data, error])

    misfit = residual(model, filter)
    norms = [norm(misfit)]
    for _ in range(rounds):
        by_model = epsilon * _error(filter, pad, boundary)
        by_taps = outputs @ FilterConvolution(pad @ model, filter.offsets)
        linear = Block([[fitting, None], [by_model, by_taps]])
        fixed = Block.join([known, lead])
        step = conjugate_directions(linear, -misfit, iterations=STEPS, known=fixed).model
        for _ in range(HALVINGS):
            samples, taps = linear.split_model(step)
            trial = model + samples, HelixFilter(filter.offsets, filter.coefficients + taps)
            misfit = residual(*trial)
            if norm(misfit) < norms[-1]:
                break
            step /= 2
        else:
            break
        model, filter = trial
        norms.append(norm(misfit))
    result = np.where(known, start, (model * unit).astype(start.dtype))
    return JointSolution(result, filter, unit * np.array(norms))
