import numpy as np
import pytest

from helicoid.arrays import settle
from helicoid.methods import LogStretch
from helicoid.methods.prestack.spectra import settled_spectrum


def test_a_given_number_of_samples_spans_the_trace_without_padding():
    times = 0.004 * np.arange(51, 257)
    clock = LogStretch(times, times[0], samples=256)
    assert clock.frequencies[1] == pytest.approx(3.8793, abs=1e-4)
    wave = np.cos(clock.frequencies[5] * np.log(times / times[0]))[None]
    slices = clock.slices(wave)
    np.testing.assert_allclose(slices[:, 0], 128 * (np.arange(129) == 5), atol=0.05)
    np.testing.assert_allclose(clock.traces(slices), wave, atol=0.01)


@pytest.mark.parametrize("length", [6, 12, 30, 42, 64, 96, 108, 1080])
def test_a_settled_spectrum_is_numpys(length):
    traces = settle(np.random.default_rng(length).standard_normal((2, 3, length - 1)))
    wanted = np.fft.rfft(traces.astype(float), length)
    found = settled_spectrum(traces, length)
    np.testing.assert_allclose(found, wanted, atol=3e-7 * np.abs(wanted).max())
