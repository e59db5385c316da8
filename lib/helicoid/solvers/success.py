"""Two measures of how a fit went (Claerbout, Image Estimation by Example, section 2.3.9)."""

from helicoid.arguments import checked
from helicoid.arrays import Array
from helicoid.solvers.problem import Solution


@checked
def fitting_success(solution: Solution) -> float:
    """1 - |r| / |d|: the share of the first residual that the model explains."""
    return _fall(solution.residual_norms)


@checked
def solver_success(solution: Solution) -> float:
    """1 - |F* r| / |F* d|: it reaches 1 at the minimum, however poor the fit there is."""
    return _fall(solution.gradient_norms)


def _fall(norms: Array) -> float:
    return float(1 - norms[-1] / norms[0]) if norms[0] else 1.0
