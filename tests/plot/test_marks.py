"""The marks and sizes that papers need, checked on what Matplotlib was given."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

from helicoid.io import Field
from helicoid.plot.panels import Band, Bars, Contours, Dots, Graph, Histogram, Line, Math, Sheet
from helicoid.plot.sheets import compose, draw_sheet, source_loader
from helicoid.plot.style import house_style

Y, ERROR = np.array([1.0, 3, 2, 2.5]), np.array([0.1, 0.2, 0.3, 0.4])
CONE = np.hypot(*(np.indices((41, 41)) - 20.0))
LOAD = source_loader({"y": Field(Y), "e": Field(ERROR), "cone": Field(CONE)}.__getitem__)


def axes_of(*marks, **settings):
    sheet = Sheet.from_json(Sheet([Graph(marks, **settings)]).to_json())
    with house_style():
        return compose(sheet, LOAD)[0].axes[0]


@pytest.mark.parametrize("vertical", [False, True])
def test_error_bars_and_bands_span_the_error(vertical):
    along = 0 if vertical else 1
    ends = np.array(axes_of(Dots("y", error="e", vertical=vertical)).collections[0].get_segments())
    assert_allclose(ends[..., along], np.column_stack([Y - ERROR, Y + ERROR]))
    outline = axes_of(Band("y", error=0.5, vertical=vertical)).collections[0].get_paths()[0]
    assert set(outline.vertices[:, along]) == {*(Y - 0.5), *(Y + 0.5)}


def test_histograms_bars_and_contours():
    assert list(axes_of(Histogram("y", bins=[0, 2, 4])).patches[0].get_data().values) == [1, 3]
    bars = axes_of(Bars("y", names=list("abcd")), Bars("e"))
    assert_allclose([bar.get_height() for bar in bars.patches], [*Y, *ERROR])
    assert bars.patches[0].get_x() + bars.patches[0].get_width() == pytest.approx(
        bars.patches[4].get_x()
    )
    assert [label.get_text() for label in bars.get_xticklabels()] == list("abcd")
    ring = axes_of(Contours("cone", levels=[10])).collections[0].get_paths()[0].vertices
    assert_allclose(np.hypot(*(ring - 20).T), 10, atol=0.05)


def test_only_math_is_mathematics():
    axes = axes_of(Line("y", Math("$a$")), title=Math("$b$"), xlabel="$5 or $6")
    texts = axes.get_legend().get_texts()[0].get_text(), axes.get_title(), axes.get_xlabel()
    assert texts == ("$a$", "$b$", r"\$5 or \$6")


def test_a_width_and_a_style(tmp_path):
    style = tmp_path / "journal.mplstyle"
    style.write_text("font.size: 7  # small\nfont.family: serif\nsavefig.bbox: tight\n")
    sheet = Sheet([Graph(Line("y"))] * 3, width=89 / 25.4, style=str(style))
    draw_sheet(sheet, LOAD, tmp_path / "f.png")
    pdf = (tmp_path / "f.pdf").read_bytes()
    assert float(re.search(rb"MediaBox \[ ?0 0 (\S+)", pdf)[1]) == pytest.approx(252.28, abs=0.01)
    assert (b"/Type3" in pdf, b"DejaVuSerif" in pdf) == (False, True)
    style.write_text("font.szie: 7")
    with pytest.raises(ValueError, match=r"line 1: font\.szie is no setting"):
        draw_sheet(sheet, LOAD, tmp_path / "f.png")
