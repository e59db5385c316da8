import os
import sys

import h5netcdf
import netCDF4
import numpy as np
import pytest
from scipy.io import netcdf_file

from helicoid.io.field import Axis, Field
from helicoid.io.grids.netcdf import read_netcdf, write_netcdf

AXES = [Axis(), Axis(-3, 0.1, "Latitude", "°"), Axis(5e6, -25, "Höhe", "µm"), Axis(0, 0.004, "z")]


@pytest.mark.parametrize("dtype", ["f2", "f4", ">f8", "i2", "c8"])
@pytest.mark.parametrize("shape", [(5,), (1, 4), (2, 3, 4), (2, 3, 1, 4)])
def test_a_field_comes_back_whole(tmp_path, shape, dtype):
    values = np.arange(np.prod(shape)).reshape(shape).astype(dtype)
    field = Field(values, AXES[: len(shape)], "Depth", "m²")
    for name in "ab":
        write_netcdf(tmp_path / name, field)
    back = read_netcdf(tmp_path / "a")
    assert (back.axes, back.label, back.unit) == (field.axes, "Depth", "m²")
    assert back.values.dtype == values.dtype.newbyteorder("=")
    np.testing.assert_array_equal(back.values, values)
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


def test_longitude_follows_the_conventions(tmp_path):
    axes = [Axis(0, 1, "Latitude", "°"), Axis(179, 1, "Longitude", "°")]
    write_netcdf(tmp_path / "a.nc", Field([[1.0, np.nan, 3]], axes))
    with h5netcdf.File(tmp_path / "a.nc") as file:
        assert file["longitude"].attrs["units"] == "degrees_east"
        assert file["z"].attrs["actual_range"].tolist() == [1, 3]


def classic(path, x=(0, 2, 4), names=("z",)):
    with netcdf_file(path, "w") as file:
        file.createDimension("y", 2)
        file.createDimension("x", 3)
        file.createVariable("x", "f", ("x",))[:] = x
        for name in names:
            packed = file.createVariable(name, "h", ("y", "x"))
            packed[:] = [[0, 1, 2], [3, 4, -99]]
            packed._FillValue, packed.scale_factor, packed.add_offset = -99, 0.5, 10.0
    return path


def test_classic_files_are_unpacked(tmp_path):
    field = read_netcdf(classic(tmp_path / "a.nc", names="ab"), "b")
    np.testing.assert_array_equal(field.values, [[10, 10.5, 11], [11.5, 12, np.nan]])
    assert field.axes == (Axis(label="y"), Axis(0, 2, "x"))


def test_a_long_header_over_few_samples_is_sound(tmp_path):
    with netcdf_file(classic(tmp_path / "a.nc"), "a") as file:
        file.history = "x" * 3000
    assert read_netcdf(tmp_path / "a.nc").shape == (2, 3)


def test_faults_are_named(tmp_path):
    with pytest.raises(ValueError, match="unevenly spaced x"):
        read_netcdf(classic(tmp_path / "a.nc", x=(0, 1, 5)))
    with pytest.raises(ValueError, match="a, b; choose one with --key"):
        read_netcdf(classic(tmp_path / "b.nc", names="ab"))
    write_netcdf(tmp_path / "c.nc", Field(np.ones((9, 9))))
    for name in ("a.nc", "c.nc"):
        (tmp_path / "cut.nc").write_bytes((tmp_path / name).read_bytes()[:-9])
        with pytest.raises(ValueError, match="cut short"):
            read_netcdf(tmp_path / "cut.nc")


@pytest.mark.parametrize("form", ["NETCDF3_CLASSIC", "NETCDF3_64BIT_DATA", "NETCDF4"])
def test_a_file_opens_whatever_its_name(tmp_path, form):
    with netCDF4.Dataset(tmp_path / "a.nc", "w", format=form) as file:
        file.createDimension("x", 3)
        file.createVariable("z", "f4", ("x",))[:] = [1, 2, 3]
    name = os.fsdecode(b"Zo\xeb.nc") if sys.platform == "linux" else "Zoë пример.nc"
    assert read_netcdf((tmp_path / "a.nc").rename(tmp_path / name)).values.tolist() == [1, 2, 3]
