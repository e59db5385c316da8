"""Files from the netCDF library, read by the CF conventions."""

import netCDF4
import numpy as np
import pytest

from helicoid.io import Axis, Field, read, write
from helicoid.methods import sample

LON, LAT = np.arange(4.0), 10 + np.arange(3.0)
Z = LON + 10 * LAT[:, None]


def make(path, values=Z, kind="f4", dimensions=("lat", "lon"), lon=LON, more=None, **attributes):
    with netCDF4.Dataset(path, "w") as file:
        for name, places, unit in (("lat", LAT, "degree_N"), ("lon", lon, "degrees_E")):
            file.createDimension(name, len(places))
            file.createVariable(name, "f8", (name,)).units = unit
            file[name][:] = places
        file.createDimension("two", 2)
        z = file.createVariable("z", kind, dimensions)
        z.set_auto_maskandscale(False)
        z[:] = values
        z.setncatts(attributes)
        if more:
            more(file)
    return path


@pytest.mark.parametrize(
    ("kind", "stored", "attributes"),
    [
        ("i1", -56, {"_Unsigned": "true"}),
        ("i1", -1, {"_Unsigned": "true", "missing_value": np.int8(-1)}),
        ("i1", -127, {}),
        ("i2", -32767, {"scale_factor": 0.5}),
        ("f4", 9.969209968386869e36, {}),
        ("f4", 500, {"valid_range": np.float32([0, 200])}),
        ("i2", -5, {"valid_min": np.int16(0), "add_offset": 20.0}),
        ("i2", 300, {"valid_max": np.int16(299), "scale_factor": 0.1}),
    ],
)
def test_values_are_those_of_the_library(tmp_path, kind, stored, attributes):
    path = make(tmp_path / "a.nc", np.where(Z == 111, stored, Z), kind, **attributes)
    with netCDF4.Dataset(path) as file:
        wanted = file["z"][:].astype(float).filled(np.nan)
    if stored == -127:  # the conventions give bytes no default fill value
        wanted[1, 1] = -127
    np.testing.assert_allclose(read(path).values, wanted)


def test_our_own_integers_have_no_default_fill(tmp_path):
    write(tmp_path / "a.nc", Field(np.uint16([[65535, 1]])))
    assert read(tmp_path / "a.nc").values.tolist() == [[65535, 1]]


def test_longitude_first_is_turned(tmp_path):
    flat = read(make(tmp_path / "a.nc", Z.T, dimensions=("lon", "lat")))
    np.testing.assert_array_equal(flat.values, Z)
    stack = read(make(tmp_path / "b.nc", np.stack([Z.T, -Z.T], 2), "f4", ("lon", "lat", "two")))
    assert sample(stack, 2.5, 11).tolist() == [[112.5, -112.5]]


def test_bounds_and_flags_are_not_the_data(tmp_path):
    def more(file):
        file.createVariable("edges", "f8", ("lat", "two"))
        file.createVariable("quality", "i1", ("lat", "lon"))
        file["lat"].bounds = "edges"

    path = make(tmp_path / "a.nc", more=more, ancillary_variables="quality")
    np.testing.assert_array_equal(read(path).values, Z)


@pytest.mark.parametrize("shear", [0, 0.1])
def test_auxiliary_coordinates_place_a_grid_unless_it_is_curved(tmp_path, shear):
    with netCDF4.Dataset(tmp_path / "a.nc", "w") as file:
        file.createDimension("j", 3), file.createDimension("i", 4)
        lon, lat = np.meshgrid(LON, LAT)
        for name, values in (("z", Z), ("lon", lon + shear * lat), ("lat", lat)):
            file.createVariable(name, "f8", ("j", "i"))[:] = values
        file["z"].coordinates = "lon lat"
    if shear:
        with pytest.raises(ValueError, match="curved grid"):
            read(tmp_path / "a.nc")
    else:
        assert sample(read(tmp_path / "a.nc"), 2.5, 11) == 112.5


@pytest.mark.parametrize("lon", [[0, 90, 180, 270], [180, 270, 0, 90], [315, 225, 135, 45]])
def test_a_globe_has_no_seam(tmp_path, lon):
    world, step = read(make(tmp_path / "a.nc", lon=lon)), lon[1] - lon[0]
    between = lon[0] - step / 3 + np.array([-360, 0, 360])
    np.testing.assert_allclose(sample(world, between, 10), 101)


def test_masked_samples_are_written_as_missing(tmp_path):
    for kind in ("i2", "f4", "f8"):
        write(tmp_path / "a.nc", Field(np.ma.masked_equal(Z.astype(kind), 111), [Axis(), Axis()]))
        np.testing.assert_array_equal(read(tmp_path / "a.nc").values, np.where(Z == 111, np.nan, Z))
