"""Points in the files of GIS programs, spreadsheets and scanners, and tables that mislead."""

import gzip
import json
import struct
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest

from helicoid.io import read
from helicoid.io.grids.projections import system
from helicoid.io.tables import libraries
from helicoid.io.tables.points import read_points

pytestmark = pytest.mark.usefixtures("helicoid")  # for its empty folder
ROWS = np.random.default_rng(0).integers(1, 4000, (30, 3)) / 4
SHAPES = np.array([struct.pack("<BIdd", 1, 1, x, y) for x, y, _ in ROWS], object)
GIVEN = "--spacing 100 --tension 0.3 --epsilon 0.3"


def points(name, text=None, **options):
    if text:
        Path(name).write_text(text)
    return read_points(Path(name), 3, **options)


def features(name, shapes=SHAPES, kind="Point", **options):
    columns = [np.arange(30), ROWS[:, 2], np.array(["a"] * 30, object)]
    raw = pytest.importorskip("pyogrio.raw")
    options |= {"geometry_type": kind, "crs": "EPSG:32633"}
    raw.write(name, shapes, columns, ["id", "depth", "note"], **options)
    return name


def geoparquet(name):
    arrow, parquet = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.parquet")
    column = {"encoding": "WKB", "crs": pytest.importorskip("pyproj").CRS(32633).to_json_dict()}
    about = {"geo": json.dumps({"primary_column": "geometry", "columns": {"geometry": column}})}
    parquet.write_table(
        arrow.table({"geometry": SHAPES, "depth": ROWS[:, 2]}, metadata=about), name
    )
    return name


def lidar(name, classes=2):
    laspy = pytest.importorskip("laspy")
    cloud = laspy.create(point_format=6)
    cloud.header.add_crs(pytest.importorskip("pyproj").CRS(32633))
    cloud.x, cloud.y, cloud.z = ROWS.T
    cloud.classification = np.resize(classes, 30)
    cloud.write(name)
    return name


@pytest.mark.parametrize(
    ("make", "name"),
    [
        *((features, f"a.{end}") for end in ("gpkg", "shp", "geojson")),
        *((lidar, f"a.{end}") for end in ("las", "laz")),
        (geoparquet, "a.parquet"),
    ],
)
def test_points_keep_their_place_and_their_system(helicoid, make, name):
    np.testing.assert_allclose(points(make(name)).values, ROWS)
    helicoid(f"grid {name} -o m.nc {GIVEN}")
    assert system(read("m.nc").crs).to_epsg() == 32633
    Path(name).write_bytes(Path(name).read_bytes()[:90])
    assert "cannot be read as" in helicoid(f"grid {name} -o n.nc", fails=True)


def test_layers_and_classes_are_chosen():
    features("a.gpkg", layer="wells")
    header = 1, 0x80000004, 1, 1, 0x80000001  # a multipoint of one point, both with heights
    heights = np.array([struct.pack("<BIIBIddd", *header, *row) for row in ROWS], object)
    features("a.gpkg", heights, "MultiPoint Z", layer="tops")
    with pytest.raises(ValueError, match="wells, tops; choose one with --layer"):
        points("a.gpkg")
    with pytest.raises(ValueError, match="point_z; choose with --columns"):
        points("a.gpkg", layer="tops")
    found = points("a.gpkg", layer="tops", columns=["x", "y", "point_z"])
    np.testing.assert_array_equal(found.values, ROWS)
    lidar("a.las", [2, 5, 7])
    np.testing.assert_allclose(points("a.las").values, ROWS[np.arange(30) % 3 < 2])
    np.testing.assert_allclose(points("a.las", layer="2").values, ROWS[::3])


def test_plain_parquet_is_a_table_with_errors():
    arrow, parquet = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.parquet")
    x, y, z = ROWS.T
    parquet.write_table(arrow.table({"sd": z / 2, "lat": y, "lon": x, "g": z}), "a.parquet")
    np.testing.assert_array_equal(points("a.parquet", errors="sd").values, np.c_[ROWS, z / 2])


def test_a_sheet_with_a_title_beside_one_of_notes():
    pytest.importorskip("python_calamine")

    def sheet(name, rows):
        word = '<t:table-cell o:value-type="string" o:string-value="{}"/>'
        number = '<t:table-cell o:value-type="float" o:value="{}"/>'
        lines = ("".join((word if c == str(c) else number).format(c) for c in r) for r in rows)
        body = "".join(f"<t:table-row>{line}</t:table-row>" for line in lines)
        return f'<t:table t:name="{name}">{body}</t:table>'

    rows = [["Wells of 2024"], ["Northing", "Easting", "Depth (m)"], *ROWS[:, [1, 0, 2]].tolist()]
    text = sheet("Notes", [["Read me"]]) + sheet("Wells", rows)
    with zipfile.ZipFile("a.ods", "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest/>")
        book.writestr("content.xml", text.replace("t:", "table:").replace("o:", "office:"))
    found = points("a.ods")
    np.testing.assert_array_equal(found.values, ROWS)
    assert found.names[2] == "Depth (m)"


@pytest.mark.parametrize(
    ("start", "words"),
    [
        (b"SQLite format 3\0", r"GeoPackage.*\[geo\]"),
        (b'{"type": "FeatureCollection"', r"GeoJSON.*\[geo\]"),
        (b"LASF", r"LAS.*\[lidar\]"),
        (b"PAR1", r"Parquet.*\[tables\]"),
        (b"PK\3\4", r"workbook.*\[tables\]"),
    ],
)
def test_without_the_extra_the_format_is_named(monkeypatch, start, words):
    monkeypatch.setattr(libraries, "find_spec", lambda name: None)
    Path("a.dat").write_bytes(start)
    with pytest.raises(ValueError, match=words):
        points("a.dat")


def test_a_plain_run_imports_no_extra():
    np.savetxt("a.csv", ROWS, delimiter=",")
    line = f"-X importtime -m helicoid grid a.csv -o m.nc {GIVEN}".split()
    said = subprocess.run([sys.executable, *line], check=True, capture_output=True, text=True)
    loaded = {row.split("|")[-1].strip().split(".")[0] for row in said.stderr.splitlines()}
    extras = "laspy lazrs netCDF4 pyarrow pyogrio pyproj python_calamine rasterio"
    assert "h5netcdf" in loaded
    assert not loaded & set(extras.split())


@pytest.mark.parametrize(
    "row", ['"POINT ({} {})",{}', "SRID=32633;Point({} {}),{}", "POINT Z ({} {} 0)\t{}"]
)
def test_positions_in_well_known_text(row):
    text = "\n".join([f"shape{row[-3]}value", *(row.format(*each) for each in ROWS)])
    found = points("a.csv", text)
    np.testing.assert_array_equal(found.values, ROWS)
    assert found.crs == "EPSG:32633" * ("SRID" in row)


@pytest.mark.parametrize(
    ("text", "columns", "words"),
    [
        ("WKT,a,b,c\nPOINT (1 2),3,4,5\nPOINT (2 3),4,5,6", None, "choose with --columns"),
        ("geom,a,b,c\n0101AF,3,4,5\n0101BF,4,5,6", None, "positions in geom"),
        ("x,y,z0,gold\n1,2,3,<5\n2,3,4,bdl\n3,4,5,<5", None, "z0, gold; choose"),
        *(
            (f"time,depth,heat\n{when},1,2\n{when},2,3", ["time", "depth", "heat"], "date")
            for when in ("2020-01-15", "15-01-20", "15/01/2020", "2020-01-15T10:00", "12:30:15")
        ),
    ],
)
def test_what_is_no_position_is_not_taken_for_one(text, columns, words):
    with pytest.raises(ValueError, match=words):
        points("a.csv", text, columns=columns)


def test_gslib_names_its_columns_one_to_a_line():
    found = points("a.dat", "Tops of 1999\n3\nNorthing\nEasting\nTop of sand\n1 2 3\n4 5 6\n")
    assert found.values.tolist() == [[2, 1, 3], [5, 4, 6]]


def test_a_gzipped_table_is_a_table_unless_it_is_given_a_shape():
    Path("a.dat.gz").write_bytes(gzip.compress(b"1 2\n3 4\n"))
    assert read("a.dat.gz").values.tolist() == [[1, 2], [3, 4]]
    assert read("a.dat.gz", shape=[2, 4], dtype="u1").values[0, 0] == ord("1")
