"""Shaping regularization (Fomel, 2007): a smoother says what the model may look like."""

import math

import numpy as np
from numpy.typing import ArrayLike

from helicoid.arrays import Array, as_floating
from helicoid.operators.base import Operator
from helicoid.operators.vectors import combine, dot


def shaped_least_squares(
    operator: Operator,
    data: ArrayLike,
    shaper: Operator,
    *,
    iterations: int,
    scale: float = 1.0,
    tolerance: float = 1e-6,
) -> Array:
    """Return m = [λ² I + S (F* F - λ² I)]⁻¹ S F* d, with λ the `scale` of F.

    The shaper S is self-adjoint with eigenvalues from 0 to 1, as triangle smoothing is. This is
    conjugate gradients on F* F + λ² (S⁻¹ - I), preconditioned by S. Each direction is kept both
    before and after shaping, so S is applied once per iteration and never inverted. It holds five
    models. It stops when the shaped gradient has fallen to `tolerance` times the first.
    """
    gradient = (operator.H @ as_floating(data)).reshape(operator.model_shape)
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
