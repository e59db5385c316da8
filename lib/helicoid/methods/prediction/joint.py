"""A model and its prediction-error filter, estimated together.

The problem is not linear, so the answer depends on the start. Where a filter fits between the gaps,
two linear stages are safer and faster.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from helicoid.arguments import Count, Gappy, Samples, checked, need_shape
from helicoid.arrays import Array, Mask, ShapeLike, as_floating
from helicoid.helix.convolving import FilterConvolution, HelixConvolution
from helicoid.helix.filter import HelixFilter
from helicoid.methods.basic.missing import split_known
from helicoid.operators.base import Operator
from helicoid.operators.blocks import Block
from helicoid.operators.elementary import Diagonal, Pad, Select
from helicoid.operators.interpolation import Interpolation
from helicoid.operators.vectors import dot, norm
from helicoid.solvers.directions import conjugate_directions

Edges = Literal["transient", "internal"]
Guess = tuple[Array, HelixFilter]
Descent = tuple[Array, HelixFilter, list[float]]
STEPS = 30  # of conjugate directions on each linearization
HALVINGS = 20


@dataclass(frozen=True)
class JointSolution:
    """The model, its filter, and the root of all that is minimized, before and after each round."""

    model: Array
    filter: HelixFilter
    residual_norms: Array


@checked
def fill_jointly(
    data: Gappy,
    filter: HelixFilter,
    *,
    rounds: Count = 100,
    boundary: Edges = "transient",
    single_steps: bool = False,
) -> JointSolution:
    """Estimate the missing samples and a prediction-error filter together.

    ::

        minimize ‖A m‖²  over the NaN samples of m, and all taps of A but that at zero lag

    The problem is not linear, so the answer depends on the start.

    Parameters
    ----------
    data : array_like
        The samples, with time last. NaN marks a missing one.
    filter : HelixFilter
        The taps of A, and their first values.
    rounds : int, optional
        The most rounds to run. Each is one step of Gauss-Newton, and lowers the residual.
    boundary : str, optional
        What the filter does at the edges, as for `convolution`: "transient" or "internal".
    single_steps : bool, optional
        Make each round one step of conjugate directions, as in Claerbout's programs. That is
        cheaper, but may go uphill, and depends on the scale of the data.

    Returns
    -------
    JointSolution
        The filled `model`, its `filter`, and `residual_norms` before and after each round.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 6.6.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.helix import HelixFilter
    >>> from helicoid.methods import fill_jointly
    >>> start = HelixFilter.from_array([1, -1])
    >>> fill_jointly([8.0, 4.0, np.nan, 1.0, 0.5], start, boundary="internal").model.round(3)
    array([8. , 4. , 2. , 1. , 0.5])
    """
    values, known = split_known(data)
    return _descend(
        Select(known), values[known], values, known, filter, 1.0, rounds, boundary, single_steps
    )


@checked
def levelled_inverse_interpolation(
    positions: Samples,
    values: Gappy,
    shape: ShapeLike,
    filter: HelixFilter,
    *,
    epsilon: float = 1.0,
    rounds: Count = 100,
    boundary: Edges = "transient",
    single_steps: bool = False,
    warm_up: Count = 300,
) -> JointSolution:
    """Estimate a grid from scattered values together with its prediction-error filter.

    With L linear interpolation, and A held at 1 at zero lag::

        minimize ‖L m - d‖² + ε² ‖A m‖²  over m and A

    Points outside the grid are left out.

    Parameters
    ----------
    positions : array_like
        A row for each point and a column for each axis of the grid, in samples.
    values : array_like
        The value at each point. NaN values are left out.
    shape : int or tuple of int
        The shape of the grid.
    filter : HelixFilter
        The first guess of A, such as (1, -2, 1).
    epsilon : float, optional
        ε.
    rounds : int, optional
        The most rounds to run. Each is one step of Gauss-Newton, and lowers the residual.
    boundary : str, optional
        What the filter does at the edges, as for `convolution`: "transient" or "internal".
    single_steps : bool, optional
        Make each round one step of conjugate directions, as in Claerbout's programs. That is
        cheaper, but may go uphill, and depends on the scale of the data.
    warm_up : int, optional
        The number of first iterations, in which A stays fixed.

    Returns
    -------
    JointSolution
        The grid as `model`, its `filter`, and `residual_norms` before and after each round.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 6.7.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.helix import HelixFilter
    >>> from helicoid.methods import levelled_inverse_interpolation
    >>> x, start = np.linspace(0, 3, 9), HelixFilter.from_array([1, -1])
    >>> levelled_inverse_interpolation(x, 1 + x, 4, start, epsilon=0.001, rounds=3).model.round(2)
    array([1., 2., 3., 4.])
    """
    data, sampling = as_floating(values), Interpolation(positions, shape)
    need_shape("the values at these positions", data, sampling.inside.shape)
    used = sampling.inside & ~np.isnan(data)
    if not used.any():
        raise ValueError("no point with a value lies inside the grid")
    fitting, data = Select(used) @ sampling, data[used]
    start = conjugate_directions(
        fitting,
        data,
        iterations=warm_up,
        regularizer=_error(filter, _padding(filter, fitting), boundary),
        epsilon=epsilon,
    ).model
    known = np.zeros(start.shape, bool)
    return _descend(fitting, data, start, known, filter, epsilon, rounds, boundary, single_steps)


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


class _Bilinear:
    """The residual (F m - d, ε A m) and its linearization, with m and A's taps as one vector."""

    def __init__(
        self,
        fitting: Operator,
        data: Array,
        known: Mask,
        filter: HelixFilter,
        epsilon: float,
        boundary: Edges,
    ) -> None:
        lead = np.asarray(~filter.offsets.any(axis=1))
        if not lead.any():
            raise ValueError("the filter needs a tap at zero lag, which stays fixed")
        self.fitting, self.data, self.epsilon, self.boundary = fitting, data, epsilon, boundary
        self.fixed, self.pad = Block.join([known, lead]), _padding(filter, fitting)
        self.outputs = epsilon * _outputs(filter, self.pad, boundary)

    def residual(self, model: Array, filter: HelixFilter) -> Array:
        error = self.epsilon * (_error(filter, self.pad, self.boundary) @ model)
        return Block.join([self.fitting @ model - self.data, error])

    def linearized(self, model: Array, filter: HelixFilter) -> Block:
        by_model = self.epsilon * _error(filter, self.pad, self.boundary)
        by_taps = self.outputs @ FilterConvolution(self.pad @ model, filter.offsets)
        return Block([[self.fitting, None], [by_model, by_taps]])


def _descend(
    fitting: Operator,
    data: Array,
    start: Array,
    known: Mask,
    filter: HelixFilter,
    epsilon: float,
    rounds: int,
    boundary: Edges,
    single_steps: bool,
) -> JointSolution:
    # For Gauss-Newton the samples are scaled to the size of the taps, as they share one step.
    unit = 1.0 if single_steps else norm(data) / math.sqrt(data.size) or 1.0
    kind = np.result_type(data, filter.coefficients)
    problem = _Bilinear(fitting, data.astype(kind) / unit, known, filter, epsilon, boundary)
    solver = _single_steps if single_steps else _gauss_newton
    model, filter, norms = solver(problem, start.astype(kind) / unit, filter, rounds)
    result = np.where(known, start, (model * unit).astype(start.dtype))
    return JointSolution(result, filter, unit * np.array(norms))


def _moved(linear: Block, step: Array, model: Array, filter: HelixFilter) -> Guess:
    samples, taps = linear.split_model(step)
    return model + samples, HelixFilter(filter.offsets, filter.coefficients + taps)


def _gauss_newton(problem: _Bilinear, model: Array, filter: HelixFilter, rounds: int) -> Descent:
    """Drop ΔA Δm, solve for the step, and halve it until the true residual falls."""
    misfit = problem.residual(model, filter)
    norms = [norm(misfit)]
    for _ in range(rounds):
        linear = problem.linearized(model, filter)
        step = conjugate_directions(linear, -misfit, iterations=STEPS, known=problem.fixed).model
        for _ in range(HALVINGS):
            trial = _moved(linear, step, model, filter)
            misfit = problem.residual(*trial)
            if norm(misfit) < norms[-1]:
                break
            step /= 2
        else:
            break
        model, filter = trial
        norms.append(norm(misfit))
    return model, filter, norms


def _single_steps(problem: _Bilinear, model: Array, filter: HelixFilter, rounds: int) -> Descent:
    """Move by the best mix of the gradient and the last step, as the linearizations predict."""
    misfit = problem.residual(model, filter)
    norms = [norm(misfit)]
    step, image = np.zeros(problem.fixed.shape, misfit.dtype), np.zeros_like(misfit)
    for _ in range(rounds):
        linear = problem.linearized(model, filter)
        gradient = np.where(problem.fixed, 0, linear.H @ misfit)
        change, power = linear @ gradient, dot(image, image)
        # The part of the gradient's effect that the last step does not have.
        share = dot(change, image) / power if power else 0.0
        gradient, change = gradient - share * step, change - share * image
        if not dot(change, change):
            break
        new = -dot(change, misfit) / dot(change, change)
        old = -dot(image, misfit) / power if power else 0.0
        step, image = new * gradient + old * step, new * change + old * image
        model, filter = _moved(linear, step, model, filter)
        misfit = problem.residual(model, filter)
        norms.append(norm(misfit))
    return model, filter, norms
