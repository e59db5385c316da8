"""The kernels that solve many small systems, against dense algebra on one system at a time."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import BSpline

from helicoid.kernels.kriging import krige
from helicoid.kernels.local_fits import fit_filters
from helicoid.kernels.simd import LANES
from helicoid.kernels.spectra import fit_waves
from helicoid.kernels.splines import basis, solve_banded


def complex_noise(random, *shape):
    return random.normal(size=shape) + 1j * random.normal(size=shape)


def krylov_basis(matrix, vector, steps):
    """Orthonormal columns for the space that so many steps of conjugate gradients search."""
    columns = np.empty((len(vector), 0))
    for _ in range(steps):
        columns = np.linalg.qr(np.column_stack([columns, vector]))[0]
        vector = matrix @ columns[:, -1]
    return columns


@pytest.mark.parametrize("count", [1, 3, 4, 5, 11])
def test_kriging(count):
    random, size, systems = np.random.default_rng(count), count + 2, 2 * LANES + 7
    roots = complex_noise(random, systems, size, size)
    matrices = roots @ roots.conj().mT
    lags = np.arange(size * size).reshape(size, size)
    noise = random.uniform(1, 4, (count, systems))
    data = complex_noise(random, count, systems)
    estimates, errors = np.zeros((2, systems), complex), np.zeros_like(data)
    covariance = matrices.reshape(systems, -1).T.copy()
    krige(lags, covariance, noise, data, estimates, errors, 2, systems - 1)
    assert not estimates[:, [0, 1, -1]].any()
    for s in range(2, systems - 1):
        whole, d = matrices[s, :count, :count] + np.diag(noise[:, s]), data[:, s]
        expected = matrices[s, count:, :count] @ np.linalg.solve(whole, d)
        assert_allclose(estimates[:, s], expected, atol=1e-11)
        for i, others in enumerate(~np.eye(count, dtype=bool)):
            guess = whole[i, others] @ np.linalg.solve(whole[others][:, others], d[others])
            assert errors[i, s] == pytest.approx(d[i] - guess, abs=1e-11)


@pytest.mark.parametrize("iterations", [0, 1, 2, 4, 60])
def test_each_patch_gets_the_iterate_of_conjugate_gradients(iterations):
    random, lags = np.random.default_rng(1), np.array([1, 2, 5, 6, 7])
    patches = random.normal(size=(6, 40)).cumsum(axis=1)
    valid = (random.random(patches.shape) < 0.8) & (np.arange(40) >= 7)
    valid[4] = False
    scales = np.array([1, 1e-200, 1e200, -3, 1, 0])
    taps = np.zeros((6, 5))
    fit_filters(scales[:, None] * patches, valid, lags, iterations, taps)
    assert not taps[4:].any()
    for patch, where, found in zip(patches[:4], valid, taps, strict=False):
        inputs = patch[np.flatnonzero(where)[:, None] - lags]
        space = krylov_basis(inputs.T @ inputs, inputs.T @ patch[where], min(iterations, 5))
        expected = space @ np.linalg.lstsq(inputs @ space, -patch[where])[0]
        assert_allclose(found, expected, atol=1e-9)


def test_a_patch_that_is_predicted_exactly_stays_so_however_long_the_fit_runs():
    patch, lags = np.cos(0.7 * np.arange(40)), np.arange(1, 6)
    taps = np.zeros((1, 5))
    fit_filters(patch[None], np.arange(40)[None] >= 5, lags, 200, taps)
    inputs = patch[np.arange(5, 40)[:, None] - lags]
    assert_allclose(inputs @ taps[0], -patch[5:], atol=1e-12)


@pytest.mark.parametrize(
    ("nodes", "waves"), [((6,), (10,)), ((4, 6), (6, 8)), ((2, 4, 2), (4, 6, 2))]
)
@pytest.mark.parametrize("plan", [[(0.3, 3)], [(0.5, 2), (0.3, 1), (0.2, 3)]])
def test_fitting_plane_waves(nodes, waves, plan):
    random, fourier = np.random.default_rng(2), np.ones((1, 1))
    for n, m in zip(nodes, waves, strict=True):
        place, wavenumber = np.arange(n) - (n - 1) / 2, np.arange(m) - (m - 1) / 2
        fourier = np.kron(fourier, np.exp(2j * np.pi * np.outer(place, wavenumber) / m))
    halves = np.outer(np.arange(max(nodes) // 2) + 0.5, np.arange(max(waves) // 2) + 0.5)
    angles = np.array([2 * np.pi * halves / m for m in waves])
    turns = np.stack([np.cos(angles), np.sin(angles)], axis=-1).astype(np.float32)

    def uniform(*shape):
        return random.uniform(0.1, 1, shape).astype(np.float32)

    known, asked = ((random.integers(len(fourier), size=(n, 3)), uniform(n, 3)) for n in (7, 5))
    at_known, at_asked = (np.einsum("ik,ikw->iw", w, fourier[cells]) for cells, w in (known, asked))
    prior, taper = uniform(fourier.shape[1]) / fourier.shape[1], uniform(len(fourier))
    blur = uniform(LANES, LANES) ** 8
    data = random.normal(size=(3, 7, 2, LANES)).astype(np.float32)
    data[..., 5] = 0  # a frequency with nothing in it
    out = np.zeros((3, 5, 2, LANES), np.float32)
    arrays = turns, np.array([nodes, waves]), prior, taper, blur, np.array(plan)
    fit_waves(data, known, asked, *arrays, out, 1, 3)

    assert not out[0].any()
    for given, found in zip(data[1:], out[1:], strict=True):
        spectra = np.tile(prior, (LANES, 1))
        for noise, steps in plan:
            amplitudes = []
            for spectrum, d in zip(spectra, (given[:, 0] + 1j * given[:, 1]).T, strict=True):
                matrix = (at_known * spectrum) @ at_known.conj().T + noise * np.eye(7)
                space = krylov_basis(matrix, d, steps)
                dual = space @ np.linalg.solve(space.conj().T @ matrix @ space, space.conj().T @ d)
                amplitudes.append(spectrum * (at_known.conj().T @ dual))
            spectra = blur.T @ np.abs((amplitudes @ fourier.T * taper) @ fourier.conj()) ** 2
            spectra /= spectra.sum(axis=1, keepdims=True)
        expected = at_asked @ np.transpose(amplitudes)
        assert_allclose(found[:, 0] + 1j * found[:, 1], expected, atol=2e-4)


@pytest.mark.parametrize("degree", [1, 2, 3, 5])
def test_splines_on_uneven_knots_and_their_derivatives(degree):
    random = np.random.default_rng(3)
    knots = random.uniform(0.3, 2, 2 * degree + 6).cumsum()
    places = random.uniform(knots[degree], knots[-degree - 1], 30)
    first = np.searchsorted(knots, places) - degree - 1
    for derivative in range(degree + 1):
        found = np.full((30, degree + 1), np.nan)
        basis(knots, places, first, derivative, found)
        every = BSpline(knots, np.eye(degree + 5), degree)(places, derivative)
        expected = np.take_along_axis(every, first[:, None] + np.arange(degree + 1), axis=1)
        assert_allclose(found, expected, atol=1e-12)


@pytest.mark.parametrize("by_reciprocal", [False, True])
def test_banded_systems_that_need_rows_exchanged(by_reciprocal):
    random = np.random.default_rng(4)
    for _ in range(200):
        size, reach = random.integers(1, 12), random.integers(1, 4)
        matrix = np.triu(np.tril(random.normal(size=(size, size)), reach), -reach)
        matrix *= random.choice([1e-14, 1], matrix.shape)  # a small pivot would spoil the result
        padded = np.pad(matrix, ((0, 0), (reach, 2 * reach)))
        bands = np.array([row[i : i + 3 * reach + 1] for i, row in enumerate(padded)])
        right = matrix @ random.normal(size=(size, 2))
        solved = right.copy()
        solve_banded(bands, by_reciprocal, solved)
        assert_allclose(matrix @ solved, right, atol=1e-13 * np.abs(solved).max())
