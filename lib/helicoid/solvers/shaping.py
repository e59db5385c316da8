"""Shaping regularization (Fomel, 2007): a smoother says what the model may look like."""

import math

import numpy as np

from helicoid.arguments import Count, Maskable, checked
from helicoid.arrays import Array
from helicoid.operators.base import Operator, fitted, shaped
from helicoid.operators.vectors import combine, dot
from helicoid.solvers.problem import weighted_data


@checked
def shaped_least_squares(
    operator: Operator,
    data: Maskable,
    shaper: Operator,
    *,
    iterations: Count,
    scale: float = 1.0,
    tolerance: float = 1e-6,
) -> Array:
    """Fit a model with shaping regularization, where a smoother says what it may look like.

    ::

        m = [λ² I + S (F* F - λ² I)]⁻¹ S F* d

    This is conjugate gradients on ``F* F + λ² (S⁻¹ - I)``, preconditioned by S. Each direction is
    kept both before and after shaping, so S is applied once per iteration and never inverted. It
    holds five models.

    Parameters
    ----------
    operator : Operator
        F. A matrix, or an operator of SciPy or PyLops, will do.
    data : array_like
        d, in the operator's `data_shape`. Masked samples are left out. The solver works in the
        precision of the data.
    shaper : Operator
        S. It must be self-adjoint with eigenvalues from 0 to 1, as triangle smoothing is.
    iterations : int
        The most iterations to run.
    scale : float, optional
        λ, the typical gain of F.
    tolerance : float, optional
        Stop when the shaped gradient has fallen to this share of the first one.

    Returns
    -------
    ndarray
        The model m.

    Examples
    --------
    >>> from helicoid.operators import Select, TriangleSmoothing
    >>> from helicoid.solvers import shaped_least_squares
    >>> ends = Select([True, False, False, True])
    >>> shaped_least_squares(ends, [2.0, 2.0], TriangleSmoothing(4, 2), iterations=10).round(3)
    array([2., 2., 2., 2.])
    """
    operator = shaped(operator, shaper.model_shape, np.shape(data))
    shaper = fitted(shaper, "shaper", operator.model_shape, operator.model_shape)
    values, mask = weighted_data(data, None, operator.data_shape)
    operator = mask @ operator if mask else operator
    if shaper.is_complex:
        values = values.astype(np.result_type(values, np.complex64))
    gradient = operator.H @ values
    model, direction, unshaped, work = (np.zeros_like(gradient) for _ in range(4))
    image, damping = np.empty(operator.data_shape, gradient.dtype), scale * scale
    first = previous = 0.0
    for done in range(iterations):
        shaper.forward(gradient, work)
        power = dot(gradient, work)
        if not math.isfinite(power):
            raise FloatingPointError(f"iteration {done} gave NaN or infinity; check the data")
        first = first or power
        if power <= tolerance * tolerance * first:
            break
        share, previous = power / previous if done else 0.0, power
        combine(1.0, work, share, direction)
        combine(1.0, gradient, share, unshaped)
        operator.forward(direction, image)
        operator.adjoint(image, work)
        combine(damping, unshaped, 1.0, work)
        combine(-damping, direction, 1.0, work)
        curvature = dot(direction, work)
        if curvature <= 0:
            break
        combine(power / curvature, direction, 1.0, model)
        combine(-power / curvature, work, 1.0, gradient)
    return model
