"""Grids that other programs place in other ways."""

from pathlib import Path

import netCDF4
import numpy as np
import pytest

from helicoid.io import Axis, Field, read, write
from helicoid.io.grids import projections
from helicoid.methods import sample

rasterio, pyproj = pytest.importorskip("rasterio"), pytest.importorskip("pyproj")
pytestmark = pytest.mark.usefixtures("helicoid")  # for its empty folder
X, Y = np.arange(6.0), np.arange(4.0)
Z = X + 10 * Y[:, None]


def make(axes, mappings=None, named="", values=Z, name="a.nc", group="", **kind):
    with netCDF4.Dataset(name, "w", **kind) as file:
        for (axis, (places, marks)), size in zip(axes.items(), values.shape, strict=True):
            file.createDimension(axis, size)
            if places is not None:
                file.createVariable(axis, "f8", (axis,)).setncatts(marks)
                file[axis][:] = places
        for mapping, marks in (mappings or {}).items():
            file.createVariable(mapping, "i4").setncatts(marks)
        z = file.createVariable(f"{group}/height", "f4", tuple(axes))
        z[:], z.grid_mapping = values, named or " ".join(mappings or ())
    return name


def plane(x=X, y=Y, unit="m"):
    return {"y": (y, {"units": unit}), "x": (x, {"units": unit})}


def wkt(code):
    return {"crs_wkt": pyproj.CRS(code).to_wkt()}


@pytest.mark.parametrize("by_parameters", [False, True])
def test_kilometres_stay_in_place(helicoid, by_parameters):
    utm = {
        "grid_mapping_name": "transverse_mercator",
        "longitude_of_central_meridian": 15.0,
        "scale_factor_at_central_meridian": 0.9996,
        "false_easting": 500.0,
    }
    make(plane(500 + X, Y, "km"), {"crs": utm if by_parameters else wkt(32633)})
    helicoid("convert a.nc -o b.nc"), helicoid("convert b.nc -o c.tif")
    with rasterio.open("c.tif") as file:
        change = pyproj.Transformer.from_crs(file.crs.to_wkt(), 4326, always_xy=True)
        assert change.transform(*file.xy(3, 0)) == pytest.approx((15, 0), abs=1e-9)
        assert file.res == (1000, 1000)
    with netCDF4.Dataset("b.nc") as file:
        assert file["crs"].false_easting == 500


@pytest.mark.parametrize("named", ["globe: lat lon flat: x y", "flat: y x globe: lat lon"])
def test_the_mapping_is_that_of_the_axes(named):
    make(plane(), {"globe": wkt(4326), "flat": wkt(27700)}, named)
    assert projections.system(read("a.nc").crs).to_epsg() == 27700


def test_a_geotransform_places_a_grid_with_no_coordinates():
    make(plane(None, None), {"crs": wkt(32633) | {"GeoTransform": "100 10 0 900 0 -20"}})
    assert sample(read("a.nc"), 125, 870) == 12


def test_a_sidecar_places_a_tiff():
    place = {"transform": rasterio.Affine(10, 0, 100, 0, -20, 900), "profile": "BASELINE"}
    with rasterio.open("a.tif", "w", "GTiff", 6, 4, 1, dtype="float32", **place) as file:
        file.write(Z.astype("f4"), 1)
    assert sample(read("a.tif"), 125, 870) == 12


def test_our_map_is_turned_back_after_another_program_turned_it():
    write("ours.nc", Field(Z, [Axis(), Axis()]))
    with netCDF4.Dataset("ours.nc") as file:
        axes = {name: (file[name][:], vars(file[name])) for name in "xy"}
    np.testing.assert_array_equal(read(make(axes, values=Z.T)).values, Z)


def test_true_degrees_are_moved_to_a_rotated_pole(helicoid):
    pole = {"grid_north_pole_latitude": 40.0, "grid_north_pole_longitude": -170.0}
    axes = {"rlat": (Y, {"standard_name": "grid_latitude"}), "rlon": (X - 2, {})}
    make(axes, {"pole": pole | {"grid_mapping_name": "rotated_latitude_longitude"}})
    # The rotated equator crosses the meridian opposite the pole at 90° - 40°.
    Path("at.csv").write_text("lon,lat\n10,52\n1,1\n")
    lines = helicoid("sample a.nc --at at.csv").splitlines()
    assert [float(line.split(",")[2]) for line in lines[1:3]] == pytest.approx(
        [22, np.nan], nan_ok=True
    )
    assert "rotated pole" in helicoid("convert a.nc -o b.tif", fails=True)


@pytest.mark.parametrize(
    "how", [{"format": "NETCDF3_64BIT_DATA"}, {"group": "a/b"}, {"name": "a.nc4"}]
)
def test_every_kind_of_netcdf_is_read(how):
    assert sample(read(make(plane(), **how)), 2.5, 1) == 12.5


def test_months_are_numbered():
    months = {"time": ([0, 31, 59], {"units": "days since 2021-01-01"})}
    found = read(make(months | plane(), values=Z + np.arange(3)[:, None, None]))
    assert sample(found, 2, 1).tolist() == [[12, 13, 14]]
    assert found.axes[0] == Axis(1, 1, "Number of time")


@pytest.mark.parametrize(("cells", "expected"), [(0, [0, 6]), (1, [2.5, 5])])
def test_the_first_format_of_gmt(cells, expected):
    with netCDF4.Dataset("a.grd", "w", format="NETCDF3_CLASSIC") as file:
        file.createDimension("side", 2), file.createDimension("xysize", Z.size)
        for name, pair in {"x_range": [0, 30], "y_range": [0, 12], "dimension": [6, 4]}.items():
            file.createVariable(name, "i4", ("side",))[:] = pair
        file.createVariable("z", "f4", ("xysize",))[:] = Z[::-1].ravel()
        file["z"].node_offset = cells
    found = read("a.grd")
    np.testing.assert_array_equal(found.values, Z)
    assert [found.axes[1].origin, found.axes[1].step] == expected


def test_a_range_given_unpacked_masks_packed_values():
    with netCDF4.Dataset("a.nc", "w") as file:
        file.createDimension("n", 3)
        file.createVariable("t", "i2", ("n",))[:] = [-100, 0, 4000]
        file["t"].setncatts({"scale_factor": 0.5, "add_offset": 300.0, "valid_range": [200.0, 400]})
    np.testing.assert_array_equal(read("a.nc").values, [250, 300, np.nan])


def test_a_table_of_some_nodes_becomes_a_map(helicoid):
    wanted = np.where((Z == 35) | (X == 2), np.nan, Z)
    j, i = np.nonzero(~np.isnan(wanted))
    np.savetxt("a.xyz", np.c_[5 * X[i], Y[j], Z[j, i]])
    helicoid("convert a.xyz -o a.tif")
    np.testing.assert_array_equal(read("a.tif").values, wanted)
    np.savetxt("b.xyz", np.random.default_rng(0).integers(0, 60, (80, 3)))
    assert "nodes of a grid" in helicoid("convert b.xyz -o b.tif", fails=True)
