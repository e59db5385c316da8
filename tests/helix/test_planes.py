import numpy as np
import pytest

from helicoid.helix import HelixDivision, convolution
from helicoid.helix.planes import plane_wave_filter, steering_filter
from helicoid.synthetics.waves import plane_wave


def left(filter, slopes):
    wave = plane_wave((*[30] * len(slopes), 60), slopes, 0.1, 1)
    return np.linalg.norm(convolution(filter, wave.shape, "internal") @ wave)


def test_one_filter_destroys_a_plane_in_three_dimensions():
    filter = plane_wave_filter([0.5, -0.75])
    assert HelixDivision(filter, (20, 30, 40)).is_stable()
    for other in ([-0.5, -0.75], [0.5, 0.75]):
        assert left(filter, [0.5, -0.75]) < left(filter, other) / 4


@pytest.mark.parametrize("degree", [1, 3])
def test_steering_follows_its_direction(degree):
    filter = steering_filter([1, 0.6], degree=degree)
    assert left(filter, [0.6]) < left(filter, [-0.6]) / 5


def test_linear_splines_give_the_finite_element_laplacian():
    box = steering_filter([1, 0], degree=1, across=1, damping=0.1).autocorrelation().to_array()[0]
    wanted = -np.ones((3, 3)) / 3 + 0.1 * np.outer([1, 4, 1], [1, 4, 1]) / 36
    wanted[1, 1] += 3
    middle = box.shape[1] // 2
    np.testing.assert_allclose(box[:, middle - 1 : middle + 2], wanted, atol=0.01)


def test_program_errors(helicoid):
    assert "2-D" in helicoid("plane-filter --slopes 1 1 --degree 3 -o x.h5", fails=True)
    assert "up to 2" in helicoid("plane-filter --slopes 3 -o x.h5", fails=True)
