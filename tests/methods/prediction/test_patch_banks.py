import numpy as np
import pytest

from helicoid.helix import BankConvolution, causal_offsets
from helicoid.methods import local_filters, patch_filter_bank
from helicoid.operators import Patches, Patching

TAPS = causal_offsets((2, 3))


@pytest.mark.parametrize("iterations", [2, 30])
@pytest.mark.parametrize("scale", [1e-25, 1, 1e25])
def test_the_bank_holds_the_filters_of_the_general_solver(iterations, scale):
    data = np.random.default_rng(0).standard_normal((12, 30)).astype(np.float32)
    data[3, 4] = np.nan
    patches = Patches(data.shape, (6, 12))
    bank = patch_filter_bank(data * scale, TAPS, patches, iterations=iterations)
    filters = local_filters(data.astype(float), TAPS, patches, iterations=iterations)
    np.testing.assert_allclose(bank.coefficients, [f.coefficients for f in filters], atol=1e-5)


def test_a_plane_is_cancelled_and_an_empty_patch_is_left_alone():
    trace = np.random.default_rng(1).standard_normal(40)
    data = np.array([np.roll(trace, x) * (x < 4) for x in range(12)])
    data[8:] = np.nan
    patches = Patches(data.shape, (4, 40), (3, 1))
    bank = patch_filter_bank(data, TAPS, patches, iterations=50)
    np.testing.assert_array_equal(bank.coefficients[1:], [[1, 0, 0, 0, 0]] * 2)
    errors = BankConvolution(bank) @ (Patching(patches) @ np.nan_to_num(data))
    assert np.abs(errors[0, 1:, 1:-1]).max() < 1e-12
    with pytest.raises(ValueError, match="real"):
        patch_filter_bank(1j * data, TAPS, patches, iterations=1)


def test_starts_rounded_down():
    assert Patches(100, 17, 5, round_down=True).starts == [[0, 20, 41, 62, 83]]
    assert Patches(100, 17, 5).starts == [[0, 21, 42, 62, 83]]
