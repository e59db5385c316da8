"""LSQR: least squares by bidiagonalization (Paige and Saunders, 1982)."""

import math
from collections.abc import Iterator
from typing import Unpack

import numpy as np

from helicoid.arguments import Limit, Maskable, checked
from helicoid.arrays import Array
from helicoid.operators.base import Operator
from helicoid.operators.vectors import combine, norm
from helicoid.solvers.problem import Options, Problem, Solution


@checked
def lsqr(
    operator: Operator, data: Maskable, *, iterations: Limit, **options: Unpack[Options]
) -> Solution:
    """Fit a model to data by least squares, with the LSQR method of Paige and Saunders.

    It minimizes::

        ‖F m - d‖²

    and any regularization in the options. In exact arithmetic its iterates are those of conjugate
    gradients.

    Parameters
    ----------
    operator : Operator
        F. A matrix, or an operator of SciPy or PyLops, will do.
    data : array_like
        d, in the operator's `data_shape`. Masked samples are left out. The solver works in the
        precision of the data.
    iterations : int
        The most iterations to run. It may be ``np.inf``, with a `tolerance`.
    **options
        Any of `weights`, `regularizer`, `preconditioner`, `epsilon`, `data_space`, `start`,
        `known`, `tolerance`, `snapshots` and `progress`. `Options` describes them.

    Returns
    -------
    Solution
        The model, its residual, and the history of the iterations.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.solvers import lsqr
    >>> line = np.array([[1.0, 0.0], [1.0, 1.0], [1.0, 2.0]])
    >>> lsqr(line, [1.0, 3.0, 5.0], iterations=2).model
    array([1., 2.])
    """
    problem = Problem(operator, data, options)
    return problem.solve(_steps(problem), iterations)


def _normalize(vector: Array) -> float:
    size = norm(vector)
    if size > np.finfo(vector.dtype).tiny:
        combine(0.0, vector, 1 / size, vector)
    return size


def _steps(problem: Problem) -> Iterator[tuple[float, float]]:
    operator, unknowns, u = problem.operator, problem.unknowns, problem.target
    v, new_v, new_u = np.empty_like(unknowns), np.empty_like(unknowns), np.empty_like(u)
    first = residual = _normalize(u)
    operator.adjoint(u, v)
    alpha = diagonal = gain = _normalize(v)
    direction, slope, rounding = v.copy(), alpha * residual, float(np.finfo(u.dtype).eps)
    while True:
        yield residual, slope
        if slope <= rounding * gain * residual or residual <= rounding * first / 8:
            return
        operator.forward(v, new_u)
        combine(1.0, new_u, -alpha, u)
        beta = _normalize(u)
        operator.adjoint(u, new_v)
        combine(1.0, new_v, -beta, v)
        alpha = _normalize(v)
        gain = max(gain, math.sqrt(alpha * alpha + beta * beta))
        # A plane rotation clears beta from the bidiagonal matrix.
        rho = math.sqrt(diagonal * diagonal + beta * beta)
        cosine, sine = diagonal / rho, beta / rho
        combine(cosine * residual / rho, direction, 1.0, unknowns)
        combine(1.0, v, -sine * alpha / rho, direction)
        diagonal, residual = -cosine * alpha, sine * residual
        slope = residual * alpha * abs(cosine)
