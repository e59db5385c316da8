import gzip
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from helicoid.io.tables import lines as tables
from helicoid.io.tables.columns import point_columns
from helicoid.io.tables.reading import read_table

CLEAN = "x,y,depth\n1.5,2,-3.25\n4,5.5,6\n7,8,1234.5\n"
ROWS = [[1.5, 2, -3.25], [4, 5.5, 6], [7, 8, 1234.5]]
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
SAME = [
    *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
    *(CLEAN.replace(",", mark) for mark in ("\t", ";", "|", "   ", ", ", " ; ")),
    *(GERMAN.replace(";", mark) for mark in (";", "\t", " ")),
    *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\n\n", ",\n", "\n,,\n")),
    CLEAN.replace("depth", "Höhe (m)").encode("cp1252"),
    gzip.compress(CLEAN.encode(), mtime=0),
    CLEAN.partition("\n")[2],
    "Survey 12, of 2024\n\n# a note, 1, 2\n" + CLEAN + "# end\nTotal,,99\nMade by hand\n",
    CLEAN.replace("depth\n", "depth\nm,m,m\n").replace("\n7", "\nx,y,depth\n7").replace("-", "−"),
    CLEAN.replace("-3.25", "(3.25)").replace("1.5", "\uff11\uff0e\uff15"),
    "name,x,y,z\na,1.5,2,-3.25\nb,4,5.5,6\nc,7,8,1234.5\nTotal,12.5,15.5,1237.25\n",
    "sep=;\n" + GERMAN.replace("1234", "1.234"),
    CLEAN.replace("1234.5", '"1,234.5"'),
    'x,y,z\n"1,5",2,"-3,25"\n4,"5,5",6\n7,8,"1\u00a0234,5"',
    "# DEPTH LAT Lon\n-3.25 2 1.5\n6 5.5 4\n1.2345D3 8 7\n",
    'ID,Name,Y,X,Rain\n1,"a, b",2,1.5,-3.25\n2,"two\nlines",5.5,4,6\n3,,8,7,1234.5\n',
    '"x" "y" "z"\n"1" 1.5 2 -3.25\n"2" 4 5.5 6\n"3" 7 8 1234.5\n',
]


def read(folder, content, columns=None, **options):
    (folder / "t.csv").write_bytes(content.encode() if isinstance(content, str) else content)
    return read_table(folder / "t.csv", columns or point_columns(3), **options)


@pytest.mark.parametrize("content", SAME)
def test_every_spelling_gives_the_same_rows(tmp_path, monkeypatch, content):
    assert read(tmp_path, content).values.tolist() == ROWS
    monkeypatch.setattr(tables, "CHUNK", 1)
    assert read(tmp_path, content).values.tolist() == ROWS


def test_empty_cells_keep_their_rows(tmp_path):
    values = read(tmp_path, "x,y,z\n1,2,\n,3,NA\n4,5,6\n").values
    np.testing.assert_array_equal(values, [[1, 2, np.nan], [np.nan, 3, np.nan], [4, 5, 6]])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no rows"),
        (b"PK\x03\x04", "save the table as CSV"),
        (CLEAN + "1,2,3O\n", 'line 5: "3O" is not a number'),
        (CLEAN.replace("1.5", "about 1.5"), "line 2"),
        (CLEAN + "1,2,inf\n", "line 5"),
        (CLEAN + "1,2,12,5\n", "line 5: there are 4 cells"),
        ("x,y,z\n1,5,2,5,3,5\n", "decimal marks too"),
        ("1,5,2,5,3,5\n", "decimal marks too"),
        ("x\ty\tz\n1\t2\t1,234\n", "line 2.*decimals or thousands"),
        ("x;y;z\n1;2;1.234\n3;4;987\n", "decimals or thousands"),
        (GERMAN + "1;2;3.5\n", "line 5.*decimal mark"),
        ("x,y,rain,snow\n1,2,3,4\n", "rain, snow; choose with --columns"),
        ("x,y\n1,2\n", "too few"),
    ],
)
def test_doubt_is_named(tmp_path, content, message):
    with pytest.raises(ValueError, match=message):
        read(tmp_path, content)


def test_flags_settle_doubt(tmp_path):
    text = "A\tB\tГлубина (м)\n1\t2\t1,234\n".encode("cp1251")
    for mark, value in ((",", 1.234), (".", 1234)):
        table = read(tmp_path, text, ["b", "0", "ГЛУБИНА"], decimal=mark, encoding="cp1251")
        assert table.values.tolist() == [[2, 1, value]]
    with pytest.raises(ValueError, match=r"no column Глубина.*--encoding"):
        read(tmp_path, text, ["Глубина"])


@given(st.one_of(st.binary(max_size=60), st.text('xyz019.,;"# \t\n-e', max_size=60)))
def test_anything_is_read_or_refused(tmp_path_factory, content):
    with suppress(ValueError):
        assert read(tmp_path_factory.getbasetemp(), content).values.shape[1] == 3
