import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from helicoid.io import Field, read, write
from helicoid.synthetics import twister_noise

FIRST = [0.191733, 0.337923, -0.945876, 0.584094]  # of Madagascar's sfnoise, with seed 2011


def test_the_ten_thousandth_word_is_that_of_the_cpp_standard():
    assert round(twister_noise(10000, 5489, uniform=True)[-1] * (2**32 - 1)) == 4123659995


def test_gaussian_noise_is_madagascars_at_any_length():
    assert_allclose(twister_noise((2, 2), 2011).ravel(), FIRST, atol=1e-6)
    assert_allclose(twister_noise(3, 2011), FIRST[:3], atol=1e-6)
    assert stats.kstest(twister_noise(5000, 1), "norm").pvalue > 0.01
    with pytest.raises(ValueError, match="seed runs from 0"):
        twister_noise(3, -1)


def test_the_command_scales_centres_and_fills_complex_samples(helicoid):
    write("complex.h5", Field(np.ones(2, np.complex64)))
    helicoid("noise complex.h5 --twister --seed 2011 --scale 2 -o out.h5")
    assert_allclose(read("out.h5").values.view(np.float32) - [1, 0, 1, 0], np.dot(2, FIRST), 1e-5)
    helicoid("mesh --shape 2 -o zero.h5")
    helicoid("noise zero.h5 --twister --uniform --centred --seed 2011 --scale 4 -o out.h5")
    words = np.array([3982728747, 352784717])
    assert_allclose(read("out.h5").values, 4 * (words / (2**32 - 1) - 0.5), 1e-6)
