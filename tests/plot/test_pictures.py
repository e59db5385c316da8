import json

import matplotlib as mpl
import numpy as np
import pytest
from PIL import Image as Picture

from helicoid.factory.checking.verdicts import verdict
from helicoid.io import Axis, Field, save
from helicoid.plot.panels import Cube, Dots, Graph, Image, Line, Section, Sheet, Stems, Wiggle
from helicoid.plot.sheets import compose, source_loader

CUBE = Field(
    np.random.default_rng(0).standard_normal((4, 6, 9)).astype(np.float32),
    [Axis(0, 1, "Line"), Axis(10, 2, "Offset", "m"), Axis(0, 0.5, "Time", "s")],
)
PANELS = [
    Image("cube.h5[0]", title="$5 or $6 ^_{"),
    Section("cube.h5[1]", scale="cube.h5"),
    Cube("cube.h5"),
    Wiggle("cube.h5[2]"),
    Graph([Line("cube.h5[0, 0]", "a"), Stems("cube.h5[0, 1]"), Dots("cube.h5[3]", by_value=True)]),
]


@pytest.fixture
def draw(helicoid, tmp_path):
    def record(panels, field=CUBE):
        save("cube.h5", field)
        (tmp_path / "sheet.json").write_text(Sheet(panels).to_json())
        helicoid("figure sheet.json -o out.png --record record.json")
        return json.loads((tmp_path / "record.json").read_text())

    return record


def test_the_same_bytes_whatever_the_users_settings(draw, tmp_path):
    first = draw(PANELS)
    with mpl.rc_context({"font.size": 30, "lines.linewidth": 9, "axes.facecolor": "red"}):
        assert draw(PANELS) == first
    assert (tmp_path / "out.pdf").read_bytes().startswith(b"%PDF")
    assert np.asarray(Picture.open(tmp_path / "out.png")).std() > 20


def test_axes_come_from_the_array():
    image, _, section = compose(Sheet(PANELS[:2]), source_loader({"cube.h5": CUBE}.get))[0].axes
    assert (section.get_xlabel(), section.get_ylabel()) == ("Offset (m)", "Time (s)")
    assert (section.get_xlim(), section.get_ylim()) == ((9, 21), (4.25, -0.25))
    assert image.bbox.height / image.bbox.width == pytest.approx(12 / 4.5, rel=0.01)


def test_the_four_verdicts(draw):
    panels, names = [Image("cube.h5[0]"), Image("cube.h5[1]")], ["first", "second"]
    locked, moved = draw(panels), CUBE.values.copy()
    moved[1, 2, [3, 4]] = moved[1, 2, [4, 3]]
    assert verdict(locked, None, names) == ("new", [])
    assert verdict(draw(panels), locked, names) == ("identical", [])
    assert (
        verdict(draw(panels, CUBE.like(CUBE.values * 1.000001)), locked, names)[0] == "equivalent"
    )
    state, (change,) = verdict(draw(panels, CUBE.like(moved)), locked, names)
    assert (state, change[:26]) == ("changed", "second: the numbers differ")
    state, (change,) = verdict(draw([Image("cube.h5[0]", title="New"), panels[1]]), locked, names)
    assert (state, change[:19]) == ("changed", "first: its settings")
