"""Fitting with the hyperbolic penalty, which is r²/2 below a threshold R and grows as R |r| above.

On the data it lets bursts of noise go unfitted. On the model it allows a few large values, so the
result is sparse, or blocky if the regularizer is a derivative. After Claerbout, "Image Estimation
by Example".
"""

import math
from collections.abc import Iterator
from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from helicoid.arguments import Bound, Count, Limit, Maskable, checked
from helicoid.arrays import Array, as_floating
from helicoid.kernels.penalty import clip_softly, plane_sums
from helicoid.operators.base import Operator
from helicoid.operators.vectors import combine, norm
from helicoid.solvers.directions import conjugate_directions
from helicoid.solvers.problem import Options, Problem, Solution

MOST_TRIALS = 40  # of Newton steps and their halvings, in one plane
SETTLED = 0.02  # a plane is left when Newton's next step promises this share of the gain so far


@checked
def soft_clip(values: ArrayLike, threshold: Bound) -> Array:
    """Clip values softly: small ones pass, and large ones tend to ±R.

    This is the slope of the hyperbolic penalty::

        r / √(1 + r²/R²)

    Parameters
    ----------
    values : array_like
        r, real numbers.
    threshold : float
        R, above zero.

    Returns
    -------
    ndarray
        The clipped values.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 7.2.1.

    Examples
    --------
    >>> from helicoid.solvers import soft_clip
    >>> soft_clip([0.1, 100.0], 1.0).round(2)
    array([0.1, 1. ])
    """
    given = _real(as_floating(values))
    clipped = np.empty_like(given)
    clip_softly(given.reshape(-1), np.full(given.size, _sharpness(threshold)), clipped.reshape(-1))
    return clipped


@checked
def hyperbolic_directions(
    operator: Operator,
    data: Maskable,
    *,
    iterations: Limit,
    threshold: float = math.inf,
    model_threshold: float = math.inf,
    **options: Unpack[Options],
) -> Solution:
    """Fit a model with the hyperbolic penalty, which bursts of noise hardly affect.

    It minimizes, with a threshold R for each sum::

        Σ H(W (F m - d)) + Σ H(ε A m),  where H(r) = R² (√(1 + r²/R²) - 1)

    Each iteration searches the plane of the gradient and the last step by Newton's method. With
    both thresholds infinite this is conjugate gradients.

    Parameters
    ----------
    operator : Operator
        F. A matrix, or an operator of SciPy or PyLops, will do.
    data : array_like
        d, in the operator's `data_shape`. Masked samples are left out. The solver works in the
        precision of the data.
    iterations : int
        The most iterations to run. It may be ``np.inf``, with a `tolerance`.
    threshold : float, optional
        R for the data, in the units of the weighted residual. Larger residuals count by their size,
        not by its square.
    model_threshold : float, optional
        R for the regularization. A small one gives a sparse model, or a blocky one if A is a
        derivative.
    **options
        Any of `weights`, `regularizer`, `preconditioner`, `epsilon`, `data_space`, `start`,
        `known`, `tolerance`, `snapshots` and `progress`. `Options` describes them.

    Returns
    -------
    Solution
        The model, its residual, and the history of the iterations.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 7.2.6.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.solvers import hyperbolic_directions
    >>> data = [1.0, 1.0, 1.0, 100.0]  # the mean is 25.75
    >>> hyperbolic_directions(np.ones((4, 1)), data, iterations=20, threshold=0.01).model.round(1)
    array([1.])
    """
    problem = Problem(operator, data, options)
    sharpness = _sharpnesses(problem, options, threshold, model_threshold)
    return problem.solve(_plane_steps(problem, sharpness), iterations)


@checked
def reweighted_least_squares(
    operator: Operator,
    data: Maskable,
    *,
    rounds: Count,
    iterations: Limit,
    threshold: float = math.inf,
    model_threshold: float = math.inf,
    **options: Unpack[Options],
) -> Solution:
    """Minimize the same sums as `hyperbolic_directions`, by a series of least-squares fits.

    Each round takes the residuals r of the round before, and weights them by::

        (1 + r²/R²)^(-1/4)

    Parameters
    ----------
    operator : Operator
        F. A matrix, or an operator of SciPy or PyLops, will do.
    data : array_like
        d, in the operator's `data_shape`. Masked samples are left out. The solver works in the
        precision of the data.
    rounds : int
        The number of fits. Snapshots, norms and progress count rounds.
    iterations : int
        The iterations of each fit.
    threshold : float, optional
        R for the data, in the units of the weighted residual. Larger residuals count by their size,
        not by its square.
    model_threshold : float, optional
        R for the regularization. A small one gives a sparse model, or a blocky one if A is a
        derivative.
    **options
        Any of `weights`, `regularizer`, `preconditioner`, `epsilon`, `data_space`, `start`,
        `known`, `tolerance`, `snapshots` and `progress`. `Options` describes them.

    Returns
    -------
    Solution
        The model, its residual, and the history of the rounds.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 7.2.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.solvers import reweighted_least_squares
    >>> mean, data = np.ones((4, 1)), [1.0, 1.0, 1.0, 100.0]
    >>> reweighted_least_squares(mean, data, rounds=20, iterations=1, threshold=0.01).model.round(1)
    array([1.])
    """
    problem = Problem(operator, data, options)
    sharpness = _sharpnesses(problem, options, threshold, model_threshold)
    return problem.solve(_rounds(problem, sharpness, iterations), rounds)


def _real(values: Array) -> Array:
    if np.iscomplexobj(values):
        raise ValueError("the hyperbolic penalty is for real values, not complex ones")
    return values


def _sharpness(threshold: float) -> float:
    if not threshold > 0:
        raise ValueError(f"a threshold must be above zero, not {threshold}")
    return 1 / threshold / threshold


def _sharpnesses(
    problem: Problem, options: Options, threshold: float, model_threshold: float
) -> Array:
    """1/R² for each residual. Those of the data come first."""
    if options.get("data_space"):
        raise ValueError("the data-space form is for least squares, not the hyperbolic penalty")
    sharpness = np.full(_real(problem.target).size, _sharpness(model_threshold))
    sharpness[: problem.equations] = _sharpness(threshold)
    return sharpness


def _plane_steps(problem: Problem, sharpness: Array) -> Iterator[tuple[float, float]]:
    operator, unknowns, residual = problem.operator, problem.unknowns, -problem.target
    gradient, step = np.zeros_like(unknowns), np.zeros_like(unknowns)
    image, step_image = np.zeros_like(residual), np.zeros_like(residual)
    plane = (residual.reshape(-1), image.reshape(-1), step_image.reshape(-1), sharpness)
    penalty = plane_sums(*plane, 0.0, 0.0)[0]
    while True:
        clip_softly(plane[0], sharpness, plane[1])
        operator.adjoint(image, gradient)
        slope = norm(gradient)
        yield math.sqrt(2 * penalty), slope
        if slope <= np.finfo(gradient.dtype).tiny:
            return
        combine(0.0, gradient, 1 / slope, gradient)
        operator.forward(gradient, image)
        alpha, beta, penalty = _search_plane(plane)
        if not (alpha or beta):
            return
        combine(alpha, gradient, beta, step)
        combine(alpha, image, beta, step_image)
        combine(1.0, step, 1.0, unknowns)
        combine(1.0, step_image, 1.0, residual)


def _search_plane(plane: tuple[Array, Array, Array, Array]) -> tuple[float, float, float]:
    """The α and β of least penalty, and that penalty."""
    alpha = beta = 0.0
    sums, share = plane_sums(*plane, alpha, beta), 1.0
    first = sums[0]
    for _ in range(MOST_TRIALS):
        penalty, by_a, by_b, by_aa, by_ab, by_bb = sums
        determinant = by_aa * by_bb - by_ab * by_ab
        if determinant > 1e-10 * by_aa * by_bb:
            along_a = (by_ab * by_b - by_bb * by_a) / determinant
            along_b = (by_ab * by_a - by_aa * by_b) / determinant
        else:  # there is no earlier step, or it is parallel to the gradient
            along_a, along_b = -by_a / by_aa if by_aa else 0.0, 0.0
        if -(along_a * by_a + along_b * by_b) / 2 <= SETTLED * (first - penalty):
            break
        trial = plane_sums(*plane, alpha + share * along_a, beta + share * along_b)
        if trial[0] < penalty:
            alpha, beta = alpha + share * along_a, beta + share * along_b
            sums, share = trial, min(4 * share, 1.0)
        else:  # far out on the asymptotes, a parabola overshoots by a long way
            share /= 4
    return alpha, beta, sums[0]


def _rounds(problem: Problem, sharpness: Array, iterations: int) -> Iterator[tuple[float, float]]:
    operator, unknowns, target = problem.operator, problem.unknowns, problem.target
    while True:
        residual = operator @ unknowns - target
        squares = np.square(residual, dtype=np.float64)
        root = np.sqrt(1 + sharpness.reshape(target.shape) * squares)
        gradient = operator.H @ (residual / root).astype(target.dtype)
        yield math.sqrt(2 * np.sum(squares / (1 + root))), norm(gradient)
        weights = 1 / np.sqrt(root)
        unknowns += conjugate_directions(
            operator, -residual, iterations=iterations, weights=weights
        ).model
