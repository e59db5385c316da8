"""Tension that varies in space: the energy is Σ (1 - λ) (∇² f)² + λ |∇f|², with λ a map."""

import numpy as np

from helicoid.arrays import single
from helicoid.helix import BankDivision, FilterBank, HelixFilter, convolution
from helicoid.io import Field
from helicoid.methods import fill_missing, fill_preconditioned
from helicoid.operators import Block, Diagonal
from helicoid.programs import as_filter, script

LEVELS = 101  # of tension in the bank, from 0 to 1


def curve(given: Field, tension: Field) -> Field:
    """Fill a curve so that this energy is least. A difference takes the λ of its last sample."""
    weights = tension.values.astype(np.float64)
    bend, stretch = (
        convolution(HelixFilter.from_array(taps), given.shape, "internal")
        for taps in ([1.0, -2.0, 1.0], [1.0, -1.0])
    )
    energy = Block(
        [[Diagonal(np.sqrt(1 - weights)) @ bend], [Diagonal(np.sqrt(weights)) @ stretch]]
    )
    filled = fill_missing(given.values.astype(np.float64), energy, iterations=500)
    return given.like(single(filled.model))


def surface(
    given: Field,
    tension: Field,
    *filters: Field,
    tensions: list[float],
    epsilon: float,
    iterations: int,
) -> Field:
    """Fill a map by division by each bin's own filter, blended from the `filters` at `tensions`.

    Where λ changes slowly, this stands for the factor of the energy.
    """
    taps = [
        dict(zip(map(tuple, each.offsets.tolist()), each.coefficients, strict=True))
        for each in map(as_filter, filters)
    ]
    offsets = sorted(set().union(*taps))
    levels = np.arange(LEVELS) / (LEVELS - 1)
    bank = [np.interp(levels, tensions, [each.get(at, 0) for each in taps]) for at in offsets]
    regions = np.rint(tension.values * (LEVELS - 1))
    division = BankDivision(FilterBank(offsets, single(np.column_stack(bank)), regions))
    filled = fill_preconditioned(
        given.values, division, epsilon=epsilon, data_space=True, iterations=iterations
    )
    return given.like(filled.model)


if __name__ == "__main__":
    script(curve, surface)
