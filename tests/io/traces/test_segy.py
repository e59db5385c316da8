"""SEG-Y and SU, checked against segyio's own reading and writing."""

import numpy as np
import pytest
import segyio
from numpy.testing import assert_allclose, assert_array_equal

from helicoid.io import Axis, Field, read, write
from surveys import CUBE, make_segy, read_back

REAL = {
    "Format1msb.sgy": (23, 18, 75),
    "Format2msb.sgy": (23, 18, 75),
    "Format5lsb.sgy": (23, 18, 75),
    "f3.sgy": (23, 18, 75),
    "f3-lsb.sgy": (23, 18, 75),
    "delay-scalar.sgy": (1, 251),
    "multi-text.sgy": (1, 1),
    "shot-gather.sgy": (61, 25),
    "small-ps.sgy": (4, 3, 2, 10),
    "small.su": (5, 5, 50),
    "small-lsb.su": (5, 5, 50),
}


@pytest.mark.parametrize("name", REAL)
def test_real_files_open_and_are_copied_byte_for_byte(name, shared, helicoid, tmp_path):
    path = shared(f"formats/{name}")
    opener = segyio.su.open if name.endswith(".su") else segyio.open
    with opener(path, ignore_geometry=True, endian="little" if "lsb" in name else "big") as file:
        field = read(path)
        assert_array_equal(field.values, file.trace.raw[:].reshape(REAL[name]))
        assert field.axes[-1].origin == pytest.approx(file.samples[0] / 1000)
    helicoid(f"convert {path} -o {name}")
    assert (tmp_path / name).read_bytes() == path.read_bytes()


@pytest.mark.parametrize("endian", ["big", "little"])
@pytest.mark.parametrize("code", [1, 2, 3, 5, 8])
def test_every_sample_type_and_byte_order_passes_through_su(helicoid, endian, code):
    make_segy("a.sgy", endian=endian, code=code)
    helicoid("convert a.sgy -o b.su")
    helicoid("convert b.su -o c.sgy")
    assert_array_equal(read("b.su").values, CUBE)
    assert read("c.sgy").axes == (
        Axis(10, 2, "Inline"),
        Axis(50, -1, "Crossline"),
        Axis(0, 0.004, "Time", "s"),
    )
    assert read_back("c.sgy")[1] == read_back("a.sgy", endian)[1]


def test_absent_and_dead_traces_are_nan(tmp_path):
    present = np.ones(CUBE.shape[:2], bool)
    present[0, :2] = present[3] = False
    make_segy(tmp_path / "a.sgy", present=present, dead=[(1, 1)])
    present[1, 1] = False
    assert_array_equal(read(tmp_path / "a.sgy").values, np.where(present[..., None], CUBE, np.nan))


def test_line_numbers_elsewhere_are_pointed_out(helicoid):
    make_segy("a.sgy", line_bytes=(9, 21))
    assert "give --line-bytes 9 21" in helicoid("convert a.sgy -o a.npy", fails=True)
    assert "do not number a grid" in helicoid(
        "convert a.sgy -o a.npy --line-bytes 9 17", fails=True
    )
    helicoid("convert a.sgy -o cube.npy --line-bytes 9 21")
    helicoid("convert a.sgy -o line.npy --line-bytes 0 0")
    assert_array_equal(np.load("cube.npy"), CUBE)
    assert_array_equal(np.load("line.npy"), CUBE.reshape(-1, CUBE.shape[-1]))


def test_segyio_finds_the_geometry_of_what_we_write(tmp_path):
    write(tmp_path / "a.sgy", Field(CUBE, [Axis(), Axis(0.5, 0.1), Axis(0.1, 0.002)]))
    with segyio.open(tmp_path / "a.sgy") as file:
        assert_array_equal(segyio.tools.cube(file), CUBE)
        assert_allclose(file.samples[:2], [100, 102])


@pytest.mark.parametrize("endian", ["<", ">"])
def test_su_whose_sample_count_reads_the_same_both_ways(tmp_path, endian):
    traces = np.zeros(3, [("header", endian + "u2", 120), ("samples", endian + "f4", 257)])
    traces["header"][:, 57], traces["samples"] = 257, np.sin(np.arange(257) / 5)
    traces.tofile(tmp_path / "a.su")
    assert_array_equal(read(tmp_path / "a.su").values, traces["samples"])
