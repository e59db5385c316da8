"""The method of conjugate directions."""

import math
from collections import deque
from collections.abc import Iterator
from typing import Unpack

import numpy as np

from helicoid.arguments import Limit, Maskable, checked
from helicoid.arrays import Array
from helicoid.operators.base import Operator
from helicoid.operators.vectors import combine, dot, norm
from helicoid.solvers.problem import Options, Problem, Solution


@checked
def conjugate_directions(
    operator: Operator,
    data: Maskable,
    *,
    iterations: Limit,
    memory: int = 1,
    **options: Unpack[Options],
) -> Solution:
    """Fit a model to data by least squares, with the method of conjugate directions.

    It minimizes::

        ‖F m - d‖²

    and any regularization in the options. Each step follows the gradient, made conjugate to earlier
    steps.

    Parameters
    ----------
    operator : Operator
        F. A matrix, or an operator of SciPy or PyLops, will do.
    data : array_like
        d, in the operator's `data_shape`. Masked samples are left out. The solver works in the
        precision of the data.
    iterations : int
        The most iterations to run. It may be ``np.inf``, with a `tolerance`.
    memory : int, optional
        The number of earlier steps. 0 is steepest descent, and 1 is conjugate gradients. More
        resists rounding and inexact adjoints, and costs one model and one data array each.
    **options
        Any of `weights`, `regularizer`, `preconditioner`, `epsilon`, `data_space`, `start`,
        `known`, `tolerance`, `snapshots` and `progress`. `Options` describes them.

    Returns
    -------
    Solution
        The model, its residual, and the history of the iterations.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 2.3.6.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.solvers import conjugate_directions
    >>> line = np.array([[1.0, 0.0], [1.0, 1.0], [1.0, 2.0]])
    >>> conjugate_directions(line, [1.0, 3.0, 5.0], iterations=2).model
    array([1., 2.])
    """
    if memory < 0:
        raise ValueError(f"the memory is a number of steps, so it cannot be {memory}")
    problem = Problem(operator, data, options)
    return problem.solve(_steps(problem, memory), iterations)


def _steps(problem: Problem, memory: int) -> Iterator[tuple[float, float]]:
    operator, unknowns, misfit = problem.operator, problem.unknowns, problem.target
    earlier: deque[tuple[Array, Array, float]] = deque()
    step, image = np.empty_like(unknowns), np.empty_like(misfit)
    rounding, gain = float(np.finfo(misfit.dtype).eps), 0.0
    first = norm(misfit)
    while True:
        operator.adjoint(misfit, step)
        size, slope = norm(misfit), norm(step)
        yield size, slope
        # Past this point the gradient is rounding noise, which drives the null space without bound.
        if slope <= rounding * gain * size or size <= rounding * first / 8:
            return
        if not 1e-6 < slope < 1e6:  # keeps the image within the range of float32
            unit = math.ldexp(1.0, -max(math.frexp(slope)[1], -120))
            combine(0.0, step, unit, step)
            slope *= unit
        operator.forward(step, image)
        taken = 0.0
        for old_step, old_image, old_power in earlier:
            share = dot(image, old_image) / old_power
            combine(-share, old_step, 1.0, step)
            combine(-share, old_image, 1.0, image)
            taken += share * share * old_power
        power = dot(image, image)
        if power <= rounding * taken:
            # The earlier steps have cancelled this one, and left only rounding. Start afresh.
            earlier.clear()
            operator.adjoint(misfit, step)
            operator.forward(step, image)
            slope, power, taken = norm(step), dot(image, image), 0.0
            if not power:
                return
        gain = max(gain, math.sqrt(power + taken) / slope)
        length = dot(image, misfit) / power
        combine(length, step, 1.0, unknowns)
        combine(-length, image, 1.0, misfit)
        earlier.append((step, image, power))
        if len(earlier) > memory:
            step, image, _ = earlier.popleft()
        else:
            step, image = np.empty_like(step), np.empty_like(image)
