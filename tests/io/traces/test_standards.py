"""What the revisions of SEG-Y allow, SU's own fields, and RSF's other forms."""

from pathlib import Path

import numpy as np
import pytest
import segyio
from numpy.testing import assert_array_equal

from helicoid.io import Axis, Field, read, write
from helicoid.io.traces import headers, samples
from trace_bytes import SECOND_REVISION, Traces, pulses, put

DATA = pulses(0.1 + 0.003 * np.arange(30))
TEXT = "((SEG: Notes))".ljust(3200)
END = "((SEG: EndText))".ljust(3200)
FORMS = {
    "extra headers": {"binary": SECOND_REVISION | {3507: ("i", 2)}, "extra": 2},
    "those of 2.1": {"binary": SECOND_REVISION | {3502: ("B", 1), 3507: ("H", 1)}, "extra": 1},
    "a trailer": {"binary": SECOND_REVISION | {3529: ("i", 2)}, "trailer": (TEXT + END).encode()},
    "an open trailer": {"binary": SECOND_REVISION | {3529: ("i", -1)}, "trailer": END.encode()},
    "open text": {"binary": {3505: ("h", -1)}, "texts": (TEXT + END).encode("cp037")},
    "a first byte": {"binary": SECOND_REVISION | {3521: ("Q", 3700)}, "texts": b" " * 100},
    "junk in 0": {"binary": {3501: ("B", 0), 3505: ("h", 1), 3507: ("i", 9)}, "words": {215: 10}},
    "junk in 1": {"binary": {3269: ("i", 7), 3273: ("d", 3.0), 3507: ("i", 9), 3529: ("i", 4)}},
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_is_read_and_written_so_that_segyio_opens_it(helicoid, form):
    put("a.sgy", DATA, **FORMS[form])
    field = read("a.sgy")
    assert_array_equal(field.values, DATA)
    assert field.axes[-1] == Axis(0, 0.004, "Time", "s")
    for command in ("convert a.sgy -o b.sgy", "fill a.sgy -o b.sgy --densify 2 --method pwd"):
        said = helicoid(command)
        assert ("extra trace headers are left out" in said) == ("extra" in FORMS[form])
        with segyio.open("b.sgy", ignore_geometry=True) as file:
            assert_array_equal(file.trace.raw[:: 2 if "fill" in command else 1], DATA)
        assert FORMS[form].get("trailer", b"") in Path("b.sgy").read_bytes()
        assert_array_equal(read("b.sgy").values[0], DATA[0])


def test_extra_headers_are_kept_when_asked_for(helicoid):
    put("a.sgy", DATA, **FORMS["extra headers"])
    helicoid("convert a.sgy -o b.sgy --extra-headers")
    assert Path("b.sgy").read_bytes() == Path("a.sgy").read_bytes()


def test_ibm_floats_follow_their_formula_and_segyio(tmp_path):
    words = np.random.default_rng(0).integers(0, 2**24, (4, 50)) >> np.arange(50) % 24
    words |= np.random.default_rng(1).choice([0x3C, 0x41, 0x46, 0xC2], (4, 50)) << 24
    exact = [
        (-1) ** (word >> 31) * (word % 2**24) / 2**24 * 16.0 ** ((word >> 24) % 128 - 64)
        for word in words.ravel().tolist()
    ]
    put(tmp_path / "a.sgy", words.astype("u4"), binary={3225: ("H", 1)})
    assert read(tmp_path / "a.sgy").values.ravel().tolist() == exact
    values = np.float32(np.random.default_rng(2).normal(size=(4, 50)) * 10.0 ** np.arange(-25, 25))
    segyio.tools.from_array2D(tmp_path / "b.sgy", values.copy())
    theirs = np.fromfile(tmp_path / "b.sgy", "u1", offset=3600).reshape(4, -1)[:, 240:]
    assert_array_equal(samples.encode(values, 1, ">"), theirs)


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("code", [2, 3, 7, 8, 9, 10, 11, 12, 15, 16])
def test_integers_of_every_width(code, order):
    size, signed = samples.sample_bytes(code), samples.TYPES[code][0] == "i"
    numbers = [-100 if signed else 200, 0, 2 ** (8 * size - 2)]
    endian = "big" if order == ">" else "little"
    stored = b"".join(n.to_bytes(size, endian, signed=signed) for n in numbers)
    assert samples.decode(np.frombuffer(stored, "u1")[None], code, order).tolist() == [numbers]
    assert samples.encode(np.array([numbers], float), code, order).tobytes() == stored


def test_the_fields_of_a_header_are_those_of_segyio():
    assert list(headers.WIDTHS) == sorted(int(field) for field in segyio.TraceField.enums())


@pytest.mark.parametrize(
    ("words", "binary", "origin", "step"),
    [
        ({117: 31}, SECOND_REVISION | {3217: ("H", 31), 3273: ("d", 31.25)}, 0, 31.25e-6),
        ({117: 1000}, {3503: ("h", 1)}, 0, 0.004),
        ({117: 1000}, {}, 0, 0.001),
        ({117: 0, 109: 1005, 215: -10}, {}, 0.1005, 0.004),
        ({109: 20, 215: 100}, {3501: ("B", 0)}, 0.02, 0.004),
        ({109: 20, 215: 37}, {}, 0.02, 0.004),
    ],
)
def test_times_follow_the_revision_and_pass_to_su(helicoid, words, binary, origin, step):
    put("a.sgy", DATA, words, binary)
    helicoid("convert a.sgy -o b.su")
    for axis in (read("a.sgy").axes[-1], read("b.su").axes[-1]):
        assert (axis.origin, axis.step) == pytest.approx((origin, step))


@pytest.mark.parametrize("suffix", [".sgy", ".su"])
@pytest.mark.parametrize(
    "time",
    [
        Axis(50, 0.002, "Time", "s"),
        Axis(-0.0125, 1 / 3000, "Time", "s"),
        Axis(0, 0.1, "Time", "s"),
        Axis(1500, 2.5, "Depth", "m"),
    ],
)
def test_axes_survive_a_round_trip(tmp_path, suffix, time):
    axes = (Axis(0.5, 0.25, "Midpoint", "km"), Axis(-0.1, 0.0125, "Offset", "km"), time)
    write(path := tmp_path / f"a{suffix}", Field(DATA.reshape(3, 10, -1), axes))
    found = read(path).axes
    assert (found[-1].origin, found[-1].step) == pytest.approx((time.origin, time.step))
    if suffix == ".sgy":
        assert found == axes
        assert Traces(path)[37][:3].tolist() == [-100, -88, -75]
        with segyio.open(path, ignore_geometry=True) as file:
            assert_array_equal(file.trace.raw[:], DATA)


def test_axes_in_the_text_give_way_to_edited_headers(tmp_path):
    write(path := tmp_path / "a.sgy", Field(DATA, [Axis(10, 5, "Offset"), Axis(0, 0.004)]))
    with segyio.open(path, "r+", ignore_geometry=True) as file:
        file.bin[3217] = 2000
    assert read(path).axes[-1].step == 0.002


def test_a_depth_section_in_su_passes_through_segy(helicoid):
    put("a.su", DATA, {29: 130, 117: 4000, 181: np.float32(12.5), 185: np.float32(300)})
    helicoid("convert a.su -o b.sgy")
    helicoid("convert b.sgy -o c.su")
    assert {read(name).axes[-1] for name in ("a.su", "b.sgy", "c.su")} == {Axis(300, 12.5, "Depth")}


@pytest.mark.parametrize(
    ("header", "content", "values"),
    [
        ("n1=2 n2=2 data_format=ascii_int", b"1 -2\n3 4", [[1, -2], [3, 4]]),
        ("n1=2 data_format=ascii_complex", b"1 2i 3e1 -4i", [1 + 2j, 30 - 4j]),
        ("n1=2 data_format=native_long", np.array([2**40, -1], "<i8").tobytes(), [2**40, -1]),
        ("n1=2 data_format=xdr_int esize=2", np.array([7, -1], ">i2").tobytes(), [7, -1]),
        ("n1=1 n2=3 data_format=native_uchar\nn2=2", b"abc", [[97], [98]]),
        ("n1=3", np.array([1.5, -20, 0.1], "<f4").tobytes(), np.float32([1.5, -20, 0.1]).tolist()),
        ("n1=3", np.array([1.5, -20, 0.1], ">f4").tobytes(), np.float32([1.5, -20, 0.1]).tolist()),
    ],
)
def test_rsf_in_other_forms(tmp_path, header, content, values):
    (tmp_path / "a.rsf").write_bytes(header.encode() + b"\n\x0c\x0c\x04" + content)
    assert read(tmp_path / "a.rsf").values.tolist() == values


@pytest.mark.parametrize(
    ("header", "content", "cause"),
    [
        ("n1=3 data_format=ascii_float", b"1 2", "cut short"),
        ("n1=2 data_format=ascii_float", b"1 x", "no float32"),
        ("n1=2 n2=3 n2=2 data_format=native_uchar", b"abcde", "too long"),
    ],
)
def test_rsf_that_does_not_add_up_is_refused(tmp_path, header, content, cause):
    (tmp_path / "a.rsf").write_bytes(header.encode() + b"\n\x0c\x0c\x04" + content)
    with pytest.raises(ValueError, match=cause):
        read(tmp_path / "a.rsf")
