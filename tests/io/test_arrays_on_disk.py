"""Helicoid's own array file."""

import h5py
import numpy as np
import pytest
import xarray
from numpy.testing import assert_array_equal

from helicoid.io import Axis, Field, load, save

AXES = (Axis(5.0, -0.5, "North", "km"), Axis(0.0, 0.004, "Time", "s"))
FIELD = Field(np.array([[1, 2, np.nan], [4, 5, 6]], np.float32), AXES, "Höhe", "m")


@pytest.fixture
def path(tmp_path):
    save(tmp_path / "a.h5", FIELD)
    return tmp_path / "a.h5"


@pytest.mark.parametrize("dtype", [np.float32, np.float64, np.complex64])
def test_a_field_comes_back_whole(path, dtype):
    save(path, FIELD.like(FIELD.values.astype(dtype)))
    back = load(path)
    assert (back.axes, back.label, back.unit, back.values.dtype) == (AXES, "Höhe", "m", dtype)
    assert_array_equal(back.values, FIELD.values)


def test_xarray_sees_the_coordinates(path):
    with xarray.open_dataset(path, engine="netcdf4") as dataset:
        assert dataset["data"].sel(north=4.5, time=0.004) == 5
        assert dataset["north"].units == "km"


def test_there_are_no_time_stamps(path):
    with h5py.File(path) as file:
        assert {h5py.h5o.get_info(item.id).ctime for item in [file, *file.values()]} == {0}


def test_a_cut_file_and_a_newer_one_are_named(path):
    with h5py.File(path, "a") as file:
        file.attrs["helicoid_format"] = 99
    with pytest.raises(ValueError, match="has format 99"):
        load(path)
    path.write_bytes(path.read_bytes()[:-9])
    with pytest.raises(ValueError, match=r"a\.h5 is cut short"):
        load(path)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"shape": (10**6, 10**6), "chunks": (1, 9)}, "far too small"),
        ({"shape": (4,), "external": [("other", 0, 16)]}, "in other files"),
    ],
)
def test_a_lying_header_is_refused(path, settings, cause):
    with h5py.File(path, "a") as file:
        del file["data"]
        file.create_dataset("data", dtype="f4", **settings)
    with pytest.raises(ValueError, match=cause):
        load(path)


def test_nothing_is_unpickled(tmp_path):
    np.save(tmp_path / "objects.npy", np.array([{}, None]), allow_pickle=True)
    with pytest.raises(ValueError, match="no plain array"):
        load(tmp_path / "objects.npy")


def test_a_window_keeps_its_place():
    part = FIELD.window("1, 1::-1")
    assert (part.values.tolist(), part.axes) == ([5, 4], (Axis(0.004, -0.004, "Time", "s"),))
