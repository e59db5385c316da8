import numpy as np
from numpy.testing import assert_allclose

from helicoid.methods.basic.traces import fill_linear, fill_sinc, interlace

random = np.random.default_rng(0)


def test_the_baseline_fills():
    data = random.standard_normal((9, 4))
    data[[0, 3, 4, 8]] = np.nan
    live = [1, 2, 5, 6, 7]
    assert_allclose(fill_linear(data).T, [np.interp(range(9), live, row[live]) for row in data.T])
    pulse = np.exp(-(((np.arange(81) - 40) / 8.0) ** 2))[:, None]
    assert_allclose(fill_sinc(interlace(pulse[::2], 2)), pulse, atol=1e-6)
