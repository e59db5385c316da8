"""Each kind of interpolation, beside SciPy or its formula."""

from typing import get_args

import numpy as np
import pytest
from scipy import interpolate, linalg, ndimage, special

from helicoid.io import Axis, Field, load, save
from helicoid.methods import inverse_interpolation, sample
from helicoid.operators import Interpolation, dot_test
from helicoid.operators.interpolants import Kind

RANDOM = np.random.default_rng(3)
X = np.linspace(-17, 17, 1021)
KINDS = get_args(Kind)


def weights(kind, points=None):
    """W(X), as the result for a lone spike."""
    spike = np.eye(121)[60]
    return Interpolation(60 + X, 121, kind=kind, points=points, ends="zero") @ spike


@pytest.mark.parametrize("half", [1, 2, 4, 16])
def test_tapered_sincs(half):
    inside = np.abs(X) < half
    taper = special.i0(np.sqrt(np.where(inside, half**2 - X**2, 0))) / special.i0(half)
    np.testing.assert_allclose(weights("kaiser", 2 * half), inside * np.sinc(X) * taper, atol=1e-9)
    with np.errstate(invalid="ignore"):
        muir = np.sin(np.pi * X) / (2 * half * np.tan(np.pi * X / (2 * half)))
    muir = np.where(np.abs(X) < 1e-9, 1, inside * muir)
    np.testing.assert_allclose(weights("muir", 2 * half), muir, atol=1e-9)


def test_cubics():
    x = np.abs(X)
    pieces = [1.5 * x**3 - 2.5 * x**2 + 1, -0.5 * x**3 + 2.5 * x**2 - 4 * x + 2]
    np.testing.assert_allclose(weights("cubic"), np.select([x < 1, x < 2], pieces), atol=1e-13)
    lags = np.arange(-50, 51)
    x = np.abs(X[:, None] - lags)
    basis = np.select([x < 1, x < 2], [10 - 13 * x**2 + 6 * x**3, (2 - x) ** 2 * (5 - 2 * x)]) / 16
    cardinal = basis @ (2 * (-1 / 3) ** np.abs(lags))
    np.testing.assert_allclose(weights("rough-cubic"), cardinal, atol=1e-13)


@pytest.mark.parametrize("points", range(1, 9))
def test_lagrange_is_the_polynomial_through_the_nearest_nodes(points):
    values, places = RANDOM.normal(size=20), RANDOM.uniform(5, 14, 9)
    found = Interpolation(places, 20, kind="lagrange", points=points) @ values
    for place, value in zip(places, found, strict=True):
        near = np.argsort(np.abs(np.arange(20) - place))[:points]
        assert value == pytest.approx(np.polyfit(near - place, values[near], points - 1)[-1])


@pytest.mark.parametrize("shape", [(40,), (31, 44), (30, 33, 35)])
@pytest.mark.parametrize("order", range(6))
def test_splines_are_scipys(shape, order):
    grid, places = (
        RANDOM.normal(size=shape),
        RANDOM.uniform(-0.5, np.subtract(shape, 0.5), (300, len(shape))),
    )
    expected = ndimage.map_coordinates(grid, places.T, order=order, mode="reflect")
    found = Interpolation(places, shape, kind="spline", points=order + 1) @ grid
    np.testing.assert_allclose(found, expected, atol=1e-9)


def test_zero_ends_solve_the_toeplitz_system_and_fade_out():
    values, places = RANDOM.normal(size=12), np.linspace(-6, 17, 99)
    basis = interpolate.BSpline.basis_element(np.arange(-4, 5), extrapolate=False)
    coefficients = linalg.solve_toeplitz(np.nan_to_num(basis(np.arange(12))), values)
    expected = np.nan_to_num(basis(places[:, None] - np.arange(12))) @ coefficients
    found = Interpolation(places, 12, kind="spline", points=8, ends="zero") @ values
    np.testing.assert_allclose(found, expected, atol=1e-11)


@pytest.mark.parametrize("ends", ["mirror", "zero"])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("shape", [(1, 2), (9, 6, 11)])
def test_samples_are_kept_and_the_adjoint_is_exact(kind, ends, shape):
    grid, nodes = RANDOM.normal(size=shape), np.argwhere(np.ones(shape[:2]))
    found = Interpolation(nodes, shape, kind=kind, ends=ends) @ grid
    np.testing.assert_allclose(found.reshape(shape), grid, atol=1e-12)
    places = [*RANDOM.uniform(-1, 9, (300, 2)), (0, 0.3), (np.nan, 0), (0, 1e300)]
    sampling = Interpolation(places, shape, kind=kind, ends=ends)
    assert dot_test(sampling, dtype=np.float64) < 1e-12
    assert not sampling.inside[-2:].any()
    assert not (sampling @ grid)[~sampling.inside].any()


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"kind": "sinc"}, "kind must be one of"),
        ({"kind": "cubic", "points": 6}, "takes 4 points"),
        ({"kind": "muir", "points": 5}, "even"),
        ({"kind": "spline", "points": 1000}, "from 1 to 32"),
        ({"kind": "spline", "degree": 3}, "give 4 points"),
        ({"kind": "spline", "ends": "wrap"}, "mirror or zero"),
        ({"points": 4}, "need a kind"),
    ],
)
def test_refusals(settings, cause):
    with pytest.raises(ValueError, match=cause):
        Interpolation([1.5], 9, **settings)


@pytest.mark.parametrize("kind", KINDS[2:])
def test_inverse_interpolation_finds_the_samples_better_than_linear(kind):
    places, truth = np.linspace(0, 39, 400), np.cos(0.9 * np.arange(40))
    errors = [
        inverse_interpolation(places, np.cos(0.9 * places), 40, iterations=60, kind=each).model
        - truth
        for each in (kind, "linear")
    ]
    assert np.abs(errors[0][8:-8]).max() < np.abs(errors[1][8:-8]).max() / 5


@pytest.mark.parametrize("kind", KINDS[2:])
def test_sampling_a_globe_with_a_blank(kind):
    def height(x, y):
        return 4000 + np.cos(np.radians(4 * x + 30)) * np.cos(np.radians(2 * y))

    values = height(np.arange(0, 360, 10), np.arange(-85, 90, 10)[:, None])
    values[8:10, 17:19] = np.nan
    globe = Field(values, [Axis(-85, 10, "Latitude"), Axis(0, 10, "Longitude")])
    x, y = np.array([355, -3, 44, 175, 10]), np.array([3, 21, -10, 0, 120])
    found = sample(globe, x, y, kind=kind)
    assert np.isnan(found[3:]).all()
    linear = np.abs(sample(globe, x, y) - height(x, y))[:3].max()
    assert np.abs(found - height(x, y))[:3].max() < linear / 5


def test_the_commands(helicoid, tmp_path):
    y, x = np.indices((12, 14))
    save("map.h5", Field((x**3 - y * y * x).astype(float)))
    save("fine.h5", Field(np.zeros((3, 4)), [Axis(4, 0.3), Axis(5, 0.7)]))
    helicoid("interpolate map.h5 --like fine.h5 --kind lagrange -o out.h5")
    y, x = 4 + 0.3 * np.arange(3)[:, None], 5 + 0.7 * np.arange(4)
    np.testing.assert_allclose(load("out.h5").values, x**3 - y * y * x)
    (tmp_path / "at.csv").write_text("x,y\n5.5,4.5\n")
    helicoid("sample map.h5 --at at.csv --kind lagrange --points 6 -o out.csv")
    assert np.loadtxt("out.csv", delimiter=",", skiprows=1)[2] == pytest.approx(55)
    places = np.linspace(0, 19, 99)
    save("points.h5", Field(np.column_stack([places, places**3])))
    save("line.h5", Field(np.zeros(20)))
    settings = "--kind lagrange --kind-points 4 --epsilon 1e-6"
    helicoid(f"invert-interpolation points.h5 --like line.h5 {settings} -o out.h5")
    np.testing.assert_allclose(load("out.h5").values[6:10], np.arange(6, 10) ** 3, atol=0.02)
