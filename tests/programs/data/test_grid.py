import csv
import os
import subprocess
import sys
from pathlib import Path

import netCDF4
import numpy as np
import pytest

from helicoid.io import read
from helicoid.methods import grid_file

X, Y = 10 * np.random.default_rng(0).random((2, 60))
GIVEN = "--region 0 10 0 10 --spacing 0.5 --tension 0 --epsilon 0.1"


@pytest.fixture(autouse=True)
def points(helicoid):
    np.savetxt("p.csv", np.c_[X, Y, X - 2 * Y], delimiter=",", header="x,y,Depth (m)", comments="")


@pytest.mark.parametrize("suffix", ["nc", "h5", "csv", "npy"])
def test_a_plane_comes_back_through_every_format(helicoid, suffix):
    assert "60 used, 0 set aside" in helicoid(f"grid p.csv -o m.{suffix} {GIVEN}")
    Path("at.csv").write_text("name;Y;X\na;1,5;2\nb;3;99\nc;;1\nd;10;0\n")
    helicoid(f"sample m.{suffix} --at at.csv -o v.csv" + " --region 0 10 0 10" * (suffix == "npy"))
    assert Path("v.csv").read_text().startswith("x,y,value\n2.0,1.5,")
    values = np.loadtxt("v.csv", delimiter=",", skiprows=1)[:, 2]
    np.testing.assert_allclose(values, [-1, np.nan, np.nan, -20], atol=0.01)


def test_the_printed_settings_repeat_the_map(helicoid):
    np.save("p.npy", np.c_[X, Y, np.sin(X - Y)])
    printed = dict(
        line.split(":", 1) for line in helicoid("grid p.npy -o a.nc --spacing 1").splitlines()
    )
    assert "withheld in blocks" in printed["Error"]
    helicoid(f"grid p.npy -o b.nc {printed['Grid'].partition(',')[2]} {printed['Settings']}")
    assert Path("a.nc").read_bytes() == Path("b.nc").read_bytes()


def test_a_column_name_that_the_terminal_cannot_show_is_no_error():
    Path("p.csv").write_bytes(Path("p.csv").read_bytes().replace(b"Depth", "Höhe".encode()))
    command = [sys.executable, "-m", "helicoid", *f"grid p.csv -o m.nc {GIVEN}".split()]
    printed = subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert rb"H\xf6he" in printed


def test_the_netcdf_library_reads_it_all(helicoid):
    helicoid(f"grid p.csv -o m.nc {GIVEN} --realizations 2 --blank 1 --plot m.png")
    with netCDF4.Dataset("m.nc") as one, netCDF4.Dataset("m-realizations.nc") as many:
        assert (one["z"].long_name, one["z"].units, one["x"][-1]) == ("Depth", "m", 10)
        assert 0 < one["z"][:].mask.mean() < 0.5
        assert many["z"].shape == (2, 21, 21)
    assert Path("m.png").read_bytes().startswith(b"\x89PNG")
    assert helicoid("sample m-realizations.nc --at p.csv").startswith("x,y,value_1,value_2\n")


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("grid p.csv -o p.csv", "is an input"),
        ("sample line.csv --at p.csv -o p.csv", "is an input"),
        ("grid p.csv -o m.doc", "must end in"),
        ("grid p.csv -o m.nc --plot m.doc", "must end in"),
        ("grid p.csv -o m.nc --spacing 1e-6 --region 0 9 0 9", "9,000,001 x 9,000,001"),
        ("grid p.csv -o m.nc --spacing 0", "above zero"),
        ("grid p.csv -o m.nc --tension 2", "from 0 to 1"),
        ("grid p.csv -o m.nc --region 5 1 0 1", "XMIN XMAX"),
        ("grid p.csv -o m.nc --region 500 501 0 1", "far from the --region"),
        ("grid p.csv -o m.nc --drift", "do not follow tracks"),
        ("grid line.csv -o m.nc", "on one line"),
        ("sample p.csv --at p.csv", "nodes of a grid"),
    ],
)
def test_refusals(helicoid, command, message):
    Path("line.csv").write_text("0,0,1\n1,2,2\n2,4,5\n")
    assert message in helicoid(command, fails=True)


def test_one_call_does_what_the_command_does(helicoid):
    printed = helicoid("grid p.csv -o a.nc --spacing 1")
    assert grid_file("p.csv", "b.nc", spacing=1).notes == tuple(printed.splitlines())
    assert Path("a.nc").read_bytes() == Path("b.nc").read_bytes()


def test_the_printed_flags_repeat_a_section_with_a_peak(helicoid):
    x, y = np.indices((15, 15)).reshape(2, -1)
    values = 99 / (1 + 4 * (x - 7) ** 2 + 4 * (y - 7) ** 2) ** 1.5 + np.cos(x * y) / 9
    np.save("p.npy", np.c_[1000 * x, y, values])
    printed = dict(line.split(":", 1) for line in helicoid("grid p.npy -o a.nc").splitlines())
    assert "--y-spacing" in printed["Grid"]
    assert "--peaks" in printed["Settings"]
    helicoid(f"grid p.npy -o b.nc {printed['Grid'].partition(',')[2]} {printed['Settings']}")
    assert Path("a.nc").read_bytes() == Path("b.nc").read_bytes()


def test_a_second_run_adds_residuals_and_a_picture(helicoid):
    with Path("p.csv").open("a") as file:
        file.write("5,5,500\n6,6,-9999\n7,7,-77\n")
    helicoid(f"grid p.csv -o m.nc {GIVEN}")
    said = helicoid(f"grid p.csv -o m.nc {GIVEN} --nodata -77 --residuals r.csv --plot m.png")
    assert "No data:  1 of -77, 1 of -9999" in said
    rows = np.genfromtxt("r.csv", delimiter=",", names=True)
    assert np.flatnonzero(rows["set_aside"]).tolist() == [60]
    np.testing.assert_allclose(rows["fitted"], rows["x"] - 2 * rows["y"], atol=0.01)
    np.testing.assert_allclose(rows["residual"][59:], [0, 505, np.nan, np.nan], atol=0.01)


def test_other_columns_pass_through_as_text(helicoid):
    helicoid(f"grid p.csv -o m.nc {GIVEN}")
    Path("at.csv").write_text('id;Y;X;value;note\n007;1,5;2;-3,5;"a; ""b"""\n=1+1;;1;-;@x\n')
    rows = list(csv.reader(helicoid("sample m.nc --at at.csv --keep-columns").splitlines()))
    assert rows[0] == ["id", "Y", "X", "value", "note", "map_value"]
    assert rows[1][:5] == ["007", "1.5", "2", "-3.5", 'a; "b"']
    assert float(rows[1][5]) == pytest.approx(-1, abs=0.01)
    assert rows[2] == ["'=1+1", "", "1", "-", "'@x", "nan"]


def test_a_coordinate_system_labels_the_map(helicoid):
    rasterio = pytest.importorskip("rasterio")
    for code, label in ((32633, "x"), (4326, "Longitude")):
        helicoid(f"grid p.csv -o m.tif {GIVEN} --crs EPSG:{code}")
        with rasterio.open("m.tif") as file:
            assert (file.crs.to_epsg(), file.xy(0, 0)) == (code, (0, 10))
        assert read("m.tif").axes[1].label == label
    for flags, message in (
        ("-o m.nc --crs EPSG:0", "no coordinate system"),
        ("-o m.nc --crs p.csv", "no coordinate system"),
        ("-o m.csv --crs EPSG:4326", "cannot hold"),
        ("-o m.nc --crs EPSG:32633 --coordinates geographic", "only labels"),
    ):
        assert message in helicoid(f"grid p.csv {flags}", fails=True)


def test_the_uncertainty_is_written_and_drawn_and_errors_are_read(helicoid):
    noise = np.random.default_rng(1).normal(0, 0.1, 60)
    rows = np.c_[X, Y, 0.1 + 5 * (X > 9), X - 2 * Y + noise + 3 * (X > 9)]
    np.savetxt("e.csv", rows, delimiter=",", header="x,y,sd,Depth (m)", comments="")
    flags = "--errors sd --keep-all --uncertainty s.h5 --plot m.png"
    said = helicoid(f"grid e.csv -o m.nc {GIVEN} {flags}")
    assert "Uncertainty: s.h5" in said
    spread = read("s.h5")
    assert (spread.label, spread.unit) == ("Standard deviation of Depth", "m")
    assert 0.1 < np.median(spread.values) < 0.3
    assert "is the map" in helicoid("grid p.csv -o m.nc --uncertainty m.nc", fails=True)


def test_a_map_beyond_its_readings_names_the_flag_that_helps(helicoid):
    np.save("p.npy", np.c_[X, Y, X][X > 5])
    said = helicoid(f"grid p.npy -o m.nc {GIVEN.replace('0 10 0', '-5 10 0')} --plot m.png")
    assert "runs from -" in said
    assert "--bounds 0 inf" in said
    flag = said[said.index("--blank") :].split(" to ")[0]
    assert "negative" not in helicoid(f"grid p.npy -o m.nc {GIVEN} {flag}")
    assert "Warning" not in helicoid(f"grid p.csv -o m.nc {GIVEN} --blank 0.5")
