import numpy as np
from numpy.testing import assert_allclose
from scipy import ndimage

from helicoid.io import Field, read, write
from helicoid.programs import as_filter


def test_taps_go_to_their_lags(helicoid):
    helicoid("stencil --values 1 -0.5 0.25 --at 0 0 1 -1 0 2 -o taps.h5")
    taps = as_filter(read("taps.h5"))
    assert taps.offsets.tolist() == [[0, 0], [0, 2], [1, -1]]
    assert taps.coefficients.tolist() == [1, 0.25, -0.5]
    assert "as many lags" in helicoid("stencil --values 1 2 --at 0 0 1 -o bad.h5", fails=True)
    assert "two taps" in helicoid("stencil --values 1 2 --at 0 0 -o bad.h5", fails=True)


def test_a_factor_has_the_taps_of_another_filter(helicoid):
    helicoid("stencil --values 2 0.5 -0.6 --at 0 0 0 3 1 -2 -o taps.h5")
    helicoid("stencil --values 1 9 9 --at 0 0 0 3 1 -2 -o like.h5")
    helicoid("autocorrelate taps.h5 -o both.h5")
    helicoid("factor both.h5 --like like.h5 -o root.h5")
    assert_allclose(read("root.h5").values, read("taps.h5").values)
    assert "either" in helicoid("factor both.h5 --like like.h5 --shape 2 3 -o bad.h5", fails=True)


def test_inverse_interpolation_defaults_to_a_laplacian_with_free_edges(helicoid):
    points = np.array([[0, 1, 2.0], [3, 2, -1.0], [1, 0, 4.0]])
    write("points.h5", Field(points))
    helicoid("mesh --shape 3 4 -o grid.h5")
    command = "invert-interpolation points.h5 --like grid.h5 --epsilon 0.5"
    helicoid(f"{command} -o map.h5")
    rough = np.array([ndimage.laplace(unit.reshape(3, 4)).ravel() for unit in np.eye(12)])
    goals = np.vstack([np.eye(12)[[4, 11, 1]], 0.5 * rough])
    best = np.linalg.lstsq(goals, np.r_[points[:, 2], np.zeros(12)])[0]
    assert_allclose(read("map.h5").values.ravel(), best)
    assert "needs a --filter" in helicoid(f"{command} --precondition -o bad.h5", fails=True)
