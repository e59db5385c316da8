import numpy as np
import pytest

from helicoid.helix import HelixConvolution, HelixFilter, causal_offsets
from helicoid.helix.banks import (
    BankConvolution,
    BankDivision,
    BankFilterConvolution,
    FilterBank,
    block_regions,
)


def test_each_region_has_its_own_filter_and_division_undoes_it():
    random, offsets = np.random.default_rng(0), causal_offsets((2, 3))
    regions, counts = block_regions((5, 8), (3, 4))
    bank = np.c_[np.ones(4), 0.1 * random.standard_normal((4, 4))]
    filter, x = FilterBank(offsets, bank, regions), random.standard_normal((5, 8))
    each = [HelixConvolution(HelixFilter(offsets, row), x.shape) @ x for row in bank]
    y = BankConvolution(filter) @ x
    assert counts == (2, 2)
    np.testing.assert_allclose(y, np.choose(regions, each))
    np.testing.assert_allclose(BankFilterConvolution(x, filter) @ bank, y)
    np.testing.assert_allclose(BankDivision(filter) @ y, x)


def test_bad_filters_are_refused():
    with pytest.raises(ValueError, match="regions run"):
        FilterBank([0, 1], [[1, 2]], [0, 1])
    with pytest.raises(ValueError, match="1 at zero lag"):
        BankDivision(FilterBank([0, 1], [[2, 1]], [0, 0]))
