import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import signal

from helicoid.helix import causal_offsets
from helicoid.methods import (
    prediction_error_filter,
)

random = np.random.default_rng(0)


def test_a_sinusoid_with_holes_gives_its_exact_filter():
    data = np.sin(0.4 * np.arange(80))
    data[[5, 6, 40]] = np.nan
    found = prediction_error_filter(data, causal_offsets(3))
    assert_allclose(found.coefficients, [1, -2 * np.cos(0.4), 1])


def test_the_filter_of_an_autoregression_is_recovered():
    taps = np.array([1, -0.5, 0.2, -0.3, 0.1])
    strip = np.r_[taps[:2], np.zeros(197), taps[2:]]
    data = signal.lfilter([1], strip, random.standard_normal(40000)).reshape(200, 200)
    data[50:90, 60:150] = np.nan
    found = prediction_error_filter(data, causal_offsets((2, 3)))
    assert_allclose(found.coefficients, taps, atol=0.02)
    with pytest.raises(ValueError, match="fits nowhere"):
        prediction_error_filter(data[:1], causal_offsets((2, 3)))
