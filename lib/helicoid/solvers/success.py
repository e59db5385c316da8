"""Two measures of how a fit went (Claerbout, Image Estimation by Example, section 2.3.9)."""

from helicoid.arguments import checked
from helicoid.arrays import Array
from helicoid.solvers.problem import Solution


@checked
def fitting_success(solution: Solution) -> float:
    """The share of the data that a model explains.

    ::

        1 - ‖r‖ / ‖d‖

    Parameters
    ----------
    solution : Solution
        What a solver returned.

    Returns
    -------
    float
        1 for a perfect fit, and 0 for no gain over the start.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 2.3.9.

    Examples
    --------
    >>> from helicoid.solvers import fitting_success, lsqr
    >>> round(fitting_success(lsqr([[1.0], [0.0]], [4.0, 3.0], iterations=1)), 6)
    0.4
    """
    return _fall(solution.residual_norms)


@checked
def solver_success(solution: Solution) -> float:
    """How near a solver came to the minimum, however poor the fit is there.

    ::

        1 - ‖F* r‖ / ‖F* d‖

    Parameters
    ----------
    solution : Solution
        What a solver returned.

    Returns
    -------
    float
        0 at the start, and 1 at the minimum.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 2.3.9.

    Examples
    --------
    >>> from helicoid.solvers import lsqr, solver_success
    >>> round(solver_success(lsqr([[1.0], [0.0]], [4.0, 3.0], iterations=1)), 6)
    1.0
    """
    return _fall(solution.gradient_norms)


def _fall(norms: Array) -> float:
    return float(1 - norms[-1] / norms[0]) if norms[0] else 1.0
