import numpy as np
import pytest
from scipy.interpolate import RBFInterpolator

from helicoid.kernels import surfaces
from helicoid.methods import grid, sample
from helicoid.methods.gridding import maps, tiles
from helicoid.methods.gridding.energy import Mesh, Settings, energy_products, random_load

random = np.random.default_rng(0)
X, Y = 40 * random.random((2, 400))
GIVEN = {"spacing": 1, "region": (0, 40, 0, 40), "tension": 0.01, "epsilon": 0.1}


def hills(x, y):
    return np.sin(x / 6) * np.cos(y / 8)


def error(field, truth=hills):
    return np.std(field.values - truth(field.coordinates(1), field.coordinates(0)[:, None]))


def energy_matrix(mesh, settings):
    bands, (rows, width) = np.zeros((mesh.length, surfaces.BANDS)), mesh.shape
    surfaces.set_products(*energy_products(mesh, settings), bands)
    matrix = np.zeros((rows * width, mesh.length))
    for unit, row in zip(np.eye(mesh.length), matrix, strict=False):
        surfaces.multiply(bands, width, unit, row)
    return matrix[:, : rows * width]


@pytest.mark.parametrize("stride", [1, 2])
def test_the_energy_is_the_integral(stride):
    mesh = Mesh((0, 0), (5, 3), stride)
    y, x = stride * (np.indices(mesh.shape).reshape(2, -1) - 0.5)
    plate, membrane = (
        energy_matrix(mesh, Settings(0, 2)),
        energy_matrix(mesh, Settings(1, 1, 4, 45)),
    )
    assert (x * y) @ plate @ (x * y) == pytest.approx(4 * 2 * 15)
    assert (x + y) @ membrane @ (x + y) == pytest.approx(4 * 2 * 15)
    assert (x - y) @ membrane @ (x - y) == pytest.approx(2 * 15 / 4)


def test_the_random_load_has_the_energy_as_covariance():
    mesh, settings = Mesh((0, 0), (1, 2), 1, (50, 5)), Settings(0.3, 2, 2, 30)
    draws = np.random.default_rng(1)
    loads = np.array([random_load(mesh, settings, draws).ravel() for _ in range(250)])
    wanted = energy_matrix(mesh, settings)
    assert np.linalg.norm(loads.T @ loads / 250 - wanted) < 0.25 * np.linalg.norm(wanted)


def test_with_no_tension_it_is_scipys_thin_plate_spline():
    x, y, z = X[:25], Y[:25], hills(X[:25], Y[:25])
    wide = {"spacing": 1, "region": (-120, 160, -120, 160)}  # SciPy's plate has no edge
    ours = grid(x, y, z, **wide, tension=0, epsilon=1, robust=False).map
    nodes = np.rint(np.c_[X, Y])
    theirs = RBFInterpolator(np.c_[x, y], z, smoothing=8 * np.pi)(nodes)
    assert np.sqrt(np.mean((sample(ours, *nodes.T) - theirs) ** 2)) < 0.01 * np.std(theirs)


def test_wild_readings_are_set_aside_and_a_cliff_is_not():
    z = hills(X, Y) + 50 * (X > 20)
    z[[3, 77]] = 9999, -999
    aside = grid(X, Y, z, **GIVEN).set_aside
    assert aside[[3, 77]].all()
    assert aside[abs(X - 20) < 2].mean() < 0.25
    assert aside[abs(X - 20) > 2].sum() <= 2
    z = np.where(np.arange(400) == 3, 1e30, hills(X, Y))
    result = grid(X, Y, z, **GIVEN)
    assert np.flatnonzero(result.set_aside).tolist() == [3]
    assert error(result.map) < 0.03


def test_validation_finds_the_noise_and_the_grain():
    def ridges(x, y):
        return np.sin((x - y) / 4)

    z = ridges(X, Y) + 0.2 * np.random.default_rng(2).standard_normal(400)
    result = grid(X, Y, z, spacing=2)
    assert result.settings.anisotropy > 1.5
    assert result.settings.azimuth == 45
    assert result.validation.rms_error == pytest.approx(0.22, abs=0.04)
    assert error(result.map, ridges) < 0.12


def test_drift_is_taken_out():
    along, across = np.tile(np.linspace(0, 40, 80), 11), np.repeat(np.linspace(0, 40, 11), 80)
    x, y = np.r_[along, across], np.r_[across, along]
    levels = np.repeat(np.random.default_rng(3).standard_normal(22), 80)
    z = hills(x, y) + levels + 0.02 * np.random.default_rng(4).standard_normal(len(x))
    result = grid(x, y, z, spacing=2, drift=True, anisotropy=1, tension=0.01)
    assert result.validation.withheld.startswith("runs")
    assert error(result.map) < 0.15 < 0.4 < error(grid(x, y, z, **GIVEN).map)
    assert np.corrcoef(result.drift[result.used], levels[result.used])[0, 1] > 0.98


def test_realizations_spread_in_gaps_and_repeat():
    x, y = X[X < 25], Y[X < 25]
    first, again = (grid(x, y, hills(x, y), **GIVEN, realizations=12) for _ in range(2))
    spread = (first.realizations.values - first.map.values).std(axis=0)
    assert spread[:, 35:].mean() > 5 * spread[:, :20].mean() > 0
    np.testing.assert_array_equal(first.realizations.values, again.realizations.values)


def test_tiles_leave_no_seam_even_in_a_gap(monkeypatch):
    kept = np.hypot(X - 20, Y - 20) > 12
    points, fine = (X[kept], Y[kept], hills(X, Y)[kept]), GIVEN | {"spacing": 0.25, "epsilon": 1}
    whole = grid(*points, **fine).map.values
    monkeypatch.setattr(maps, "ONE_PIECE", 3000)
    monkeypatch.setattr(tiles, "TILE", 64)
    tiled = grid(*points, **fine).map.values
    assert 0 < np.abs(tiled - whole).max() < 0.005
    assert grid(*points, **fine, scheduler="local").map.values.tobytes() == tiled.tobytes()
    with pytest.raises(ValueError, match="realizations need"):
        grid(*points, **fine, realizations=1)


def test_the_date_line_changes_nothing():
    options = {"spacing": 1, "tension": 0.1, "epsilon": 0.1, "geographic": True, "blank": 1.5}
    plain = grid(X, Y, hills(X, Y), **options).map
    across = grid((X + 160 + 180) % 360 - 180, Y, hills(X, Y), **options).map
    assert across.axes[1].origin == 160
    np.testing.assert_allclose(across.values, plain.values, atol=1e-3)
    assert 0 < np.isnan(plain.values).mean() < 0.5
    np.testing.assert_allclose(sample(across, X - 200, Y), sample(plain, X, Y), atol=1e-3)


def test_a_world_map_meets_itself():
    x, y = 9 * X - 180, 4 * Y - 80
    z = np.sin(np.radians(x)) * np.cos(np.radians(y))
    world = GIVEN | {"spacing": 5, "region": (-180, 180, -90, 90), "geographic": True}
    values = grid(x, y, z, **world).map.values
    assert np.abs(values[4:-4, 0] - values[4:-4, -1]).max() < 0.02


def test_awkward_points_give_sensible_maps():
    assert (grid(X, Y, np.full(400, 0.1)).map.values == 0.1).all()
    far = grid(X + 5e6, Y + 7e6, hills(X, Y) + 978000, **GIVEN | {"region": None}).map
    np.testing.assert_allclose(
        far.values - 978000, grid(X, Y, hills(X, Y), **GIVEN).map.values, atol=1e-5
    )
    twice = grid([0, 1, 0, 0, 1, 0], [0, 0, 1, 0, 0, 1], [0, 1, 2, 2, 3, 4]).map
    assert sample(twice, [0, 1, 0], [0, 0, 1]) == pytest.approx([1, 2, 3], abs=0.2)


def test_a_stray_position_does_not_stretch_the_map():
    x, y = np.r_[X + 5e5, 0], np.r_[Y + 5e6, 0]
    result = grid(x, y, np.r_[np.ones(399), 999, 1], spacing=1)
    assert result.map.shape == (41, 41)
    assert np.flatnonzero(~result.used).tolist() == [399, 400]
    assert (result.map.values == 1).all()


def test_points_outside_a_small_region_still_count():
    zoom = grid(X, Y, hills(X, Y), **GIVEN | {"region": (20, 22, 20, 22), "spacing": 0.5})
    assert error(zoom.map) < 0.01
