import numpy as np
import pytest

from helicoid.operators.varying import Footprint, VaryingConvolution, VaryingRegression
from operator_cases.varying import random_footprint


@pytest.mark.parametrize("samples", [1, 16, 17, 45])
def test_both_operators_are_the_plain_sum(samples):
    random = np.random.default_rng(samples)
    traces, offsets = [(1, 0), (2, 1)], [(0, 0, 0), (1, -1, 3), (1, -1, 2), (0, 0, -20)]
    footprint = Footprint((3, 3, samples), traces, offsets)
    signal, filters = (
        random.normal(size=footprint.shape),
        random.normal(size=footprint.filter_shape),
    )
    expected, nodes = np.zeros(footprint.data_shape), 16 * np.arange(filters.shape[1])
    for r, (y, x) in enumerate(traces):
        for k, (dy, dx, dt) in enumerate(offsets):
            for t in range(max(dt, 0), min(samples + dt, samples)):
                tap = np.interp(t, nodes, filters[r, :, k])
                expected[r, t] += tap * signal[y - dy, x - dx, t - dt]
    np.testing.assert_allclose(
        VaryingConvolution(footprint, filters) @ signal, expected, atol=1e-12
    )
    np.testing.assert_allclose(VaryingRegression(footprint, signal) @ filters, expected, atol=1e-12)


def test_nothing_is_read_out_of_bounds():
    with pytest.raises(ValueError, match="reaches past"):
        Footprint((3, 20), [(0,)], [(1, 0)])
    with pytest.raises(ValueError, match="expected filters"):
        VaryingConvolution(random_footprint(np.random.default_rng(0)), np.ones((1, 1, 1)))
