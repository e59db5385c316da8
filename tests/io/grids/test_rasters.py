"""Maps to and from GIS. The tests against GDAL's and GMT's own programs skip without them."""

import json
import shutil
import subprocess
from pathlib import Path

import netCDF4
import numpy as np
import pytest
from PIL import Image

from helicoid.io import Axis, Field, read, write
from helicoid.io.grids import projections
from helicoid.methods import sample

rasterio = pytest.importorskip("rasterio")
pytestmark = pytest.mark.usefixtures("helicoid")  # for its empty folder
X, Y = 500_000 + 10.0 * np.arange(8), 6_000_000 + 10.0 * np.arange(6)
AT = np.array([[500_020.0, 6_000_010], [500_070, 6_000_050], [500_000, 6_000_000]])


def plane(x, y):
    return (x - X[0]) + 100 * (y - Y[0])


def utm(name):
    values = plane(X, Y[:, None]).astype("f4")
    values[3, 4] = np.nan
    axes = [Axis(Y[0], 10, "y", "m", "EPSG:32633"), Axis(X[0], 10, "x", "m", "EPSG:32633")]
    write(name, Field(values, axes, "Depth", "m"))
    return values


def run(line, given=""):
    if not shutil.which(line.split()[0]):
        pytest.skip(f"{line.split()[0]} is not installed")
    return subprocess.run(
        line.split(), input=given, text=True, capture_output=True, check=True
    ).stdout


def is_the_plane(name, hole=True):
    found = read(name)
    np.testing.assert_allclose(sample(found, *(AT - 2 * np.sign(AT - AT[0])).T), [1020, 4868, 202])
    assert np.isnan(sample(found, X[4], Y[3])) == hole
    return found


@pytest.mark.parametrize("name", ["a.tif", "a.nc"])
def test_gdal_and_gmt_put_our_maps_in_their_place(name):
    utm(name)
    told = json.loads(run(f"gdalinfo -json {name}"))
    assert told["geoTransform"] == [X[0] - 5, 10, 0, Y[-1] + 5, 0, -10]
    assert 'ID["EPSG",32633]' in told["coordinateSystem"]["wkt"]
    for line, shift in (
        (f"gdallocationinfo -valonly -geoloc {name}", 4),
        (f"gmt grdtrack -G{name} -Z", 0),
    ):
        found = run(line, "".join(f"{x + shift} {y - shift}\n" for x, y in AT))
        np.testing.assert_allclose(np.array(found.split(), float), plane(*AT.T), atol=1e-3)


@pytest.mark.parametrize(
    ("flags", "name"),
    [
        ("-co COMPRESS=DEFLATE -co TILED=YES -co BIGTIFF=YES", "b.tif"),
        ("-mo AREA_OR_POINT=Point", "b.tif"),
        ("-co PROFILE=BASELINE -co TFW=YES", "b.tif"),
        ("-ot Int16 -scale 0 1 -100 -98 -a_scale 0.5 -a_offset 50", "b.tif"),
        ("-of AAIGrid", "b.asc"),
        ("-of GSAG", "b.grd"),
        ("-of GSBG", "b.grd"),
        ("-of GS7BG", "b.grd"),
        ("-of netCDF", "b.nc"),
    ],
)
def test_we_put_gdals_maps_in_their_place(flags, name):
    utm("a.tif")
    run("gdalwarp -dstnodata -9999 a.tif holed.tif")
    run(f"gdal_translate {flags} holed.tif {name}")
    found = is_the_plane(name)
    assert name == "b.grd" or projections.system(found.crs).to_epsg() == 32633


@pytest.mark.parametrize("name", ["b.nc", "b.tif=gd:GTiff"])
@pytest.mark.parametrize(
    "region", ["500000/500070/6000000/6000050", "499995/500075/5999995/6000055 -r"]
)
def test_we_put_gmts_maps_in_their_place(name, region):
    run(f"gmt grdmath -R{region} -I10 X 500000 SUB Y 6000000 SUB 100 MUL ADD = {name}")
    is_the_plane(name.partition("=")[0], hole=False)


def test_a_projection_passes_through_every_format_and_through_fill(helicoid):
    values = utm("a.tif")
    for line in ("convert a.tif -o b.h5", "convert b.h5 -o c.nc", "convert c.nc -o d.tif"):
        helicoid(line)
    back = is_the_plane("d.tif")
    np.testing.assert_array_equal(back.values, values)
    assert (back.label, back.unit, back.axes) == ("Depth", "m", read("a.tif").axes)
    with netCDF4.Dataset("c.nc") as file:
        assert file[file["z"].grid_mapping].longitude_of_central_meridian == 15
    helicoid("fill d.tif -o e.tif --method laplacian")
    with rasterio.open("e.tif") as file:
        assert file.crs.to_epsg() == 32633
    is_the_plane("e.tif", hole=False)


def test_a_projection_given_only_by_its_parameters_is_kept(helicoid):
    utm("a.nc")
    with netCDF4.Dataset("a.nc", "a") as file:
        file["crs"].delncattr("crs_wkt"), file["crs"].delncattr("spatial_ref")
    helicoid("convert a.nc -o b.nc")
    helicoid("convert b.nc -o c.tif")
    with rasterio.open("c.tif") as file:
        assert file.crs.to_dict()["zone"] == 33


def test_text_grids_written_by_hand():
    rows = "1 2 3\n4 -9999 6\n"
    header = "NCOLS 3\nNROWS 2\nXLLCENTER 10\nYLLCENTER 20\nCELLSIZE 2\nNODATA_VALUE -9999\n"
    Path("a.asc").write_text(header + rows)
    Path("a.grd").write_text("DSAA\n3 2\n10 14\n20 22\n1 6\n4 NAN 6\n1 2 3\n")
    for found in map(read, ("a.asc", "a.grd")):
        np.testing.assert_array_equal(found.values, [[4, np.nan, 6], [1, 2, 3]])
        assert found.axes == (Axis(20, 2, "y"), Axis(10, 2, "x"))


def test_a_photograph_is_still_a_picture():
    Image.fromarray(np.uint8([[1, 2], [3, 4]])).save("a.tif")
    assert read("a.tif").values.tolist() == [[1, 2], [3, 4]]


def test_faults_are_named(helicoid, monkeypatch):
    utm("a.tif")
    Path("cut.tif").write_bytes(Path("a.tif").read_bytes()[:200])
    assert "cut short" in helicoid("convert cut.tif -o b.nc", fails=True)
    with rasterio.open("a.tif", "r+") as file:
        file.transform = rasterio.Affine(10, 1, 0, 1, -10, 0)
    assert "rotated" in helicoid("convert a.tif -o b.nc", fails=True)
    monkeypatch.setattr(projections, "find_spec", lambda name: None)
    assert "helicoid[geo]" in helicoid("convert a.tif -o b.nc", fails=True)
