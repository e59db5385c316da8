"""SEP, RSF, R and raw files, and what every parser does with a damaged one."""

import contextlib
import gzip
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from helicoid.io import Axis, Field, read, write
from helicoid.io.formats import open_volume

FIELD = Field(
    np.arange(1, 61, dtype=np.float32).reshape(3, 4, 5),
    [Axis(1, 2, "Inline"), Axis(7, -1, "Crossline"), Axis(0.1, 0.004, "Time", "s")],
)
SUFFIXES = [".h5", ".npy", ".rsf", ".H", ".sgy", ".su"]


@pytest.mark.parametrize("suffix", [*SUFFIXES, ".nc"])
def test_every_format_gives_back_the_array_and_its_windows(tmp_path, suffix):
    path = tmp_path / f"it's «a» file{suffix}"
    write(path, FIELD)
    assert_array_equal(read(path).values, FIELD.values)
    assert suffix == ".npy" or read(path).coordinates(2) == pytest.approx(FIELD.coordinates(2))
    window = np.s_[1:3, 1:3, 2:4]
    assert_array_equal(open_volume(path).read(window), FIELD.values[window])
    dense = open_volume(path).densified((2, 3, 1)).read(np.s_[1:4, 2:7, 0:5])
    assert_array_equal(dense[1, [1, 4]], FIELD.values[1, 1:3])
    assert np.isnan(dense).sum() == dense.size - 10


def test_a_header_is_a_history_and_its_samples_may_have_moved(tmp_path):
    header = 'n1=9 n2=2\n#n1=7\nlater: n1=3 label1="Two words" d1=.5 in="/gone/a.H@" esize=8'
    (tmp_path / "a.H").write_text(header)
    np.arange(12).astype(">f4").tofile(tmp_path / "a.H@")
    field = read(tmp_path / "a.H")
    assert (field.values[1, 2], field.axes[1]) == (10 + 11j, Axis(0, 0.5, "Two words"))


def test_in_is_only_ever_a_file_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.H").write_text('n1=1 in="touch ran |"')
    with pytest.raises(ValueError, match="not a file here"):
        read("a.H")
    assert not (tmp_path / "ran").exists()


def test_raw_gzipped_and_fortran_ordered_files(tmp_path):
    (tmp_path / "a.gz").write_bytes(gzip.compress(FIELD.values.astype(">i2").tobytes()))
    np.save(tmp_path / "a.npy", np.asfortranarray(FIELD.values))
    assert_array_equal(read(tmp_path / "a.gz", shape=(3, 4, 5), dtype=">i2").values, FIELD.values)
    assert_array_equal(read(tmp_path / "a.npy").values, FIELD.values)


def test_the_real_files(shared):
    soundings = read(shared("data/galilee.H")).values
    assert (soundings.shape, np.sum(soundings[:, 2] == 0)) == ((132044, 3), 531)
    assert read(shared("data/vesuvio.H")).values.dtype == np.complex64
    assert read(shared("data/gom_cdp_nmo.su")).shape == (92, 1751)
    assert read(shared("data/sic97.rda"), key="sic_obs").shape == (100, 3)
    with pytest.raises(ValueError, match="choose one with --key"):
        read(shared("data/sic97.rda"))


def test_an_r_matrix_keeps_its_rows_and_a_list_is_refused(shared):
    border = read(shared("data/SIC.rda"), key="sic.borders").values
    assert border.shape == (1286, 2)
    assert_array_equal(border[0], border[-1])  # the outline is closed
    with pytest.raises(ValueError, match="is not a matrix"):
        read(shared("data/SIC.rda"), key="sic.100")


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_cut_file_is_refused(tmp_path, suffix):
    path = tmp_path / f"a{suffix}"
    write(path, FIELD)
    path.write_bytes(path.read_bytes()[:-3])
    with pytest.raises(ValueError, match="cut short"):
        read(path)


def test_a_lying_header_is_refused(tmp_path):
    (tmp_path / "a.rsf").write_bytes(b"n1=99999999999 n2=99999999999\x0c\x0c\x04" + bytes(8))
    with pytest.raises(ValueError, match="cut short"):
        read(tmp_path / "a.rsf")


@pytest.mark.parametrize("suffix", [".npy", ".rsf", ".sgy", ".su"])
@settings(max_examples=150)
@given(
    edits=st.lists(
        st.tuples(st.integers(0, 700), st.binary(max_size=4) | st.just(b"9999")), max_size=6
    ),
    end=st.none() | st.integers(0, 7000),
)
def test_damage_gives_a_plain_refusal_and_no_large_allocation(tmp_path_factory, suffix, edits, end):
    path = tmp_path_factory.getbasetemp() / f"fuzzed{suffix}"
    write(path, FIELD)
    content = bytearray(path.read_bytes())
    for at, replacement in edits:
        at = (at + 3200 * (suffix == ".sgy")) % len(content)
        content[at : at + len(replacement)] = replacement
    path.write_bytes(content[:end])
    tracemalloc.start()
    with contextlib.suppress(ValueError):
        read(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20e6


def test_an_axis_that_overflows_is_refused(tmp_path):
    path = tmp_path / "far.rsf"
    path.write_bytes(
        b'n1=4 d1=1e308 data_format="native_float" in="stdin"\n\x0c\x0c\x04' + bytes(16)
    )
    with pytest.raises(ValueError, match=r"4 steps of 1e\+308"):
        read(path)
