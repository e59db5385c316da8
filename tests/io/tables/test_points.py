import json

import numpy as np
import pytest

from helicoid.io.tables.columns import names_degrees
from helicoid.io.tables.points import blank_codes, read_points
from helicoid.io.tables.reading import read_table

PLACES = [[-12.5, 45.25, 1], [-0.51, -3.755, 2], [100, 8, 3]]
ANGLES = [
    "lon,lat,v\n12.5W,45.25N,1\n0.51 W,3.755 S,2\n100E,8N,3",
    "lat,lon,v\nN45.25,W12.5,1\nS3.755,W0.51,2\nN8,E100,3",
    "45.25N,12.5W,1\n3.755S,0.51W,2\n8.0N,100.0E,3",
    "45.25 N 12.5 W 1\n3.755 S 0.51 W 2\n8 N 100 E 3",
    "N,45.25,W,12.5,1\nS,3.755,W,0.51,2\nN,8,E,100,3",
    "v,lat,N/S,lon,E/W\n1,45.25,N,12.5,W\n2,3.755,S,0.51,W\n3,8,N,100,E",
    "lat,lat_dir,lon,v\n45.25,North,-12.5,1\n3.755,South,-0.51,2\n8,North,100,3",
    "lat,lon,v\n45°15'00\"N,12°30'00\"W,1\n3°45'18\"S,0°30'36\"W,2\n8°0'0\"N,100°0'0\"E,3",
    'lat,lon,v\n"45° 15′ 0″ N","12° 30\' 00"" W",1\n3° 45′ 18″ S,0° 30′ 36″ W,2\n8° N,100° E,3',
    "lat;lon;v\n45°15,0';-12°30,0';1\n-3°45,3';-0°30,6';2\n8°;100°;3",
    "lat lon v\n45:15:00 -12:30:00 1\n-3:45:18 -0:30:36 2\n8:00:00 100:00:00 3",
    "lat,lon,v\n45 15 00,-12 30 00,1\n-3 45 18,-0 30 36,2\n8 00 00,100 00 00,3",
    "lat,lon,v\n45d15m00sN,12d30m00sW,1\n3d45m18sS,0d30m36sW,2\n8d0m0s,100d0m0s,3",
    "lat_deg,lat_min,lon_deg,lon_min,v\n45,15,-12,30,1\n-3,45.3,-0,30.6,2\n8,0,100,0,3",
    "LatD,LatM,LatS,NS,LonD,LonM,LonS,EW,v\n45,15,0,N,12,30,0,W,1\n3,45,18,S,0,30,36,W,2\n"
    "8,0,0,N,100,0,0,E,3",
]


def points(folder, text, **options):
    (folder / "t.csv").write_text(text, encoding="utf-8")
    return read_points(folder / "t.csv", 3, **options)


@pytest.mark.parametrize("text", ANGLES)
def test_angles_in_every_spelling(tmp_path, text):
    table = points(tmp_path, text)
    np.testing.assert_allclose(table.values, PLACES)
    assert names_degrees(table.names)


@pytest.mark.parametrize(
    ("header", "degrees"),
    [
        ("decimalLatitude,decimalLongitude", True),
        ("LATDD,LONGDD", True),
        ("GPSLat,GPSLon", True),
        ("lat84,lon84", True),
        ("Breite,Länge", True),
        ("Latitud,Longitud", True),
        ("N,E", False),
        ("N (m),E (m)", False),
        ("UTM_N,UTM_E", False),
        ("UTMNorthing,UTMEasting", False),
        ("Hochwert,Rechtswert", False),
        ("yUTM,xUTM", False),
    ],
)
def test_north_may_come_first(tmp_path, header, degrees):
    table = points(tmp_path, f"{header},depth\n1,2,3\n4,5,6\n")
    assert table.values.tolist() == [[2, 1, 3], [5, 4, 6]]
    assert names_degrees(table.names) == degrees


def test_a_count_named_n_is_not_north(tmp_path):
    assert points(tmp_path, "n,x,y\n1,2,3\n4,5,6\n").values.tolist() == [[2, 3, 1], [5, 6, 4]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sitelatpos,b,c\n1,2,3\n", "--columns"),
        ("lon,lat,v\n1°75'E,2°1'N,3\n", "line 2.*up to 60"),
        ("lon,lat,v\n1.5N,2.5E,3\n", "line 2.*hemisphere N"),
        ("lon,lat,v\n-1.5E,2.5N,3\n", "line 2.*minus sign"),
        ("lat,NS,lon,v\n1,N,2,3\n1,S,3,3\n1,Q,2,3\n", "line 4.*not a hemisphere"),
        (json.dumps([[1, 2, 3]] * 9), "line 1.*JSON"),
        ("x,y,z\n1,2,3\n" + "1," * 400_000, "line 3.*characters"),
    ],
    ids=range(7),
)
def test_doubt_is_named(tmp_path, text, message):
    with pytest.raises(ValueError, match=message):
        points(tmp_path, text)


@pytest.mark.parametrize("code", [-9999, -999.25, 1e32, -1e32, 1.70141e38, -3.4028235e38, 99999])
def test_no_data_is_missing_even_as_the_majority(tmp_path, code):
    rows = "".join(f"{i},{i % 7},{code if i > 9 else i}\n" for i in range(40))
    table = points(tmp_path, rows)
    assert np.flatnonzero(np.isnan(table.values[:, 2])).tolist() == list(range(10, 40))
    assert table.blanks == {code: 30}


def test_a_code_among_true_depths_counts_only_if_it_is_frequent():
    depths = np.arange(-3000.0, 0)
    assert blank_codes(depths) == {}
    assert blank_codes(np.append(depths, [-999] * 30)) == {-999: 31}
    assert blank_codes(depths, [-5]) == {-5: 1}
    assert blank_codes(np.geomspace(1e25, 1e35, 50)) == {}
    assert blank_codes(np.array([45, 46, -9999.0]), position=True) == {-9999: 1}
    assert blank_codes(np.array([-999, 0, 999.0]), position=True) == {}


def test_geosoft_lines_and_dummies(tmp_path):
    text = "/ export\n/  X   Y  MAG\n/==== === ====\nLine 10\n1 2 3\n2 2 *\nTie 20\n* * 5\n4 5 6\n"
    table = points(tmp_path, text)
    wanted = [[1, 2, 3], [2, 2, np.nan], [np.nan, np.nan, 5], [4, 5, 6]]
    np.testing.assert_array_equal(table.values, wanted)
    assert table.names == ("X", "Y", "MAG")


def test_a_plain_table_keeps_its_codes_and_gives_one_column(tmp_path):
    (tmp_path / "t.csv").write_text("Site,Rate (1/s)\na,-9999\nb,2\n")
    assert read_table(tmp_path / "t.csv", ["Rate"]).values.tolist() == [[-9999], [2]]
    with pytest.raises(ValueError, match=r"it has Site, Rate \(1/s\)"):
        read_table(tmp_path / "t.csv", ["Speed"])
