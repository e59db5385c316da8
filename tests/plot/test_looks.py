"""The first look keeps the release's pixels, and the second mends what it says it does."""

import hashlib
import platform
from itertools import combinations

import numpy as np
import pytest
from PIL import Image as Picture

from helicoid.io import Axis, Field
from helicoid.plot.panels import (
    Contours,
    Cube,
    Dots,
    Graph,
    Image,
    Line,
    Section,
    Sheet,
    Signed,
    Stems,
    Wiggle,
)
from helicoid.plot.samples import resample
from helicoid.plot.sheets import compose, draw_sheet, source_loader
from helicoid.plot.sketches import versions
from helicoid.plot.style import house_style
from sheets_of_every_kind import FIELDS, OFFSET, PANELS, TIME

# Of PANELS: the pixels and the PDF that 19d1d60 draws, and the pixels of the second look.
DRAWN_WITH = "matplotlib 3.11.2, freetype 2.14.3"
FIRST, FIRST_PDF, SECOND = "42874e03d03e21e3", "862a1addc9cd9548", "76045535f59e1043"
WAVE = np.sin(np.arange(240.0)).reshape(12, 20)
MORE = {f"wave{n}": Field(WAVE * n, [OFFSET, TIME]) for n in (1, 9, 10)}


def composed(*panels, fields=(), **settings):
    sheet = Sheet.from_json(Sheet(panels, look=2, **settings).to_json())
    with house_style(sheet.style, 2):
        figure, groups = compose(sheet, source_loader((FIELDS | MORE | dict(fields)).get))
        figure.canvas.draw()
    return figure, [group[0] for group in groups]


def pixels_of(axes):
    """Those inside the frame, from the top down."""
    left, bottom, right, top = np.rint(axes.bbox.extents).astype(int)
    picture = np.asarray(axes.figure.canvas.buffer_rgba())[::-1, :, :3]
    return picture[bottom + 2 : top - 2, left + 2 : right - 2][::-1].astype(int)


@pytest.mark.skipif(versions() != DRAWN_WITH, reason="other versions draw other pixels")
@pytest.mark.skipif(platform.system() != "Linux", reason="other compilers round otherwise")
def test_released_looks_keep_their_pixels(tmp_path):
    def drawn(**look):
        record = draw_sheet(Sheet(PANELS, **look), source_loader(FIELDS.get), tmp_path / "a.png")
        pixels = np.asarray(Picture.open(tmp_path / "a.png"))
        in_file = hashlib.sha256(repr(pixels.shape).encode() + pixels.tobytes()).hexdigest()
        assert in_file == record["pixels"]
        return in_file[:16], hashlib.sha256((tmp_path / "a.pdf").read_bytes()).hexdigest()[:16]

    assert drawn(look=2)[0] == drawn(look=2)[0] == SECOND
    if platform.machine() == "x86_64":
        assert drawn() == (FIRST, FIRST_PDF)


def test_near_clips_become_one_and_far_ones_are_marked():
    panels = [
        Section("wave10"),
        Section("wave9"),
        Section("wave1"),
        Section("wave1", label="Slope"),
    ]
    _, axes = composed(*panels, Section("wave1", scale=["wave1", "wave10"], percentile=100, gain=4))
    clips = [each.images[0].get_clim()[1] for each in axes]
    assert clips == pytest.approx([10, 10, 1, 1, 2.5], rel=0.01)
    assert [each.get_title()[4:] for each in axes] == ["", "", "Gain\xa0×10", "", "Gain\xa0×4"]


def test_neighbours_share_colour_bars_axes_and_legends():
    figure, (first, second, third, _) = composed(*[Image("wave1"), Image("wave10")] * 2)
    assert len(figure.axes) == 4 + 2
    assert first.bbox.y0 - third.bbox.y1 < 0.45 * figure.dpi
    figure, (first, second) = composed(Image("wave9"), Image("wave10"))
    assert len(figure.axes) == 2 + 1
    assert second.bbox.x0 - first.bbox.x1 < 0.3 * figure.dpi
    curves = [Graph(Line(name, "Key")) for name in ("curve", "curve[1:]", "curve[:2]")]
    _, (first, second, third) = composed(*curves, columns=1)
    assert first.get_xlim() == second.get_xlim() != third.get_xlim()
    assert first.bbox.y0 - second.bbox.y1 < second.bbox.y0 - third.bbox.y1
    assert first.get_legend().get_window_extent().y0 > first.bbox.y1
    assert second.get_legend() is None


def test_joined_panels_touch_and_mirror():
    _, (left, right) = composed(Section("wave1", xlim=(33, 9)), Section("wave1", join=True))
    assert left.bbox.x1 == pytest.approx(right.bbox.x0)
    assert np.mean(pixels_of(left)[:, ::-1] == pixels_of(right)) > 0.95


def test_true_aspects():
    degrees = [Axis(59, 0.1, "Latitude", "°"), Axis(0, 0.1, "Longitude", "°")]
    _, (map, cube) = composed(Image("m"), Cube("cube"), fields={"m": Field(np.eye(21), degrees)})
    assert map.bbox.width / map.bbox.height == pytest.approx(0.5, rel=0.01)
    front, side, top = (face.bbox for face in cube.child_axes)
    assert (side.width / front.width, top.height / top.width) == pytest.approx((4 / 6,) * 2, 0.01)


def test_each_sample_has_a_pixel_and_its_own_colour():
    _, (axes,) = composed(Section("fine"))
    assert axes.bbox.height >= 900
    phases = Field(np.tile([[-3.14, 3.14]], (300, 150)))  # one colour, on a cyclic map
    _, (axes,) = composed(Image("p", colormap="twilight"), fields={"p": phases})
    assert pixels_of(axes).min() > 200
    corners = Field([[0, 1], [np.nan, 0.5]], [Axis(5, -1), Axis(0, 1)])
    _, (axes,) = composed(Image("c", colormap="gray", missing="red"), fields={"c": corners})
    shown = pixels_of(axes)[[0, 0, -1, -1], [0, -1, 0, -1]]
    assert shown.tolist() == [[0] * 3, [255] * 3, [255, 0, 0], [128] * 3]


@pytest.mark.parametrize("count", [1, 7, 60, 100, 170])
def test_resampling_takes_means(count):
    levels = np.random.default_rng(1).integers(256, size=(60, 2), dtype=np.uint16)
    exact = levels.repeat(count, 0).reshape(count, 60, 2).mean(axis=1)
    np.testing.assert_allclose(resample(levels, 0, 0, 60, count), exact, atol=2)
    np.testing.assert_allclose(resample(levels.T, 1, 60, 0, count).T, exact[::-1], atol=2)


def test_what_is_written_on_panels():
    taps = {"t": Field([[0, 1], [-0.25, np.nan]]), "up": Field(WAVE + 5)}
    _, (contours, cells, stems, waves, heights) = composed(
        Graph(Contours("hill", levels=30)),
        Signed("t", values=True, notes=[("Here", 0, 0, 1, 1)]),
        Graph(Stems("t[0]", values=True)),
        Wiggle("wave10", gain=2),
        Wiggle("up"),
        fields=taps,
    )
    boxes = [text.get_window_extent() for text in contours.texts]
    assert len(boxes) > 3
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    assert [text.get_text() for text in cells.texts] == ["1", "−0.25", "Here"]
    assert [text.get_text() for text in stems.texts] == ["1"]
    assert waves.texts[0].get_text() == "Scale: 5 per trace"
    assert (len(waves.collections), len(heights.collections)) == (2, 1)


AWKWARD = {
    "one": Field([3.0]),
    "flat": Field(np.zeros(5)),
    "gone": Field(np.full(5, np.nan)),
    "huge": Field([1e300, -1e300, 0]),
    "close": Field(1e9 + np.arange(5) * 1e-5),
    "cell": Field([[2]]),
    "flags": Field(np.eye(3, dtype=bool)),
    "strip": Field(np.ones((1, 5000))),
    "sliver": Field(np.ones((1, 50, 2))),
}


@pytest.mark.filterwarnings("ignore:Data has no positive", "ignore:No contour levels")
@pytest.mark.parametrize("styled", [False, True])
def test_awkward_arrays_keep_their_labels_on_the_sheet(styled, tmp_path):
    (tmp_path / "style").write_text("font.size: 7\nfont.family: serif\nxtick.direction: in")
    lines = [Graph(Line(name)) for name in ("one", "flat", "gone", "huge", "close")]
    lines += [Graph(Dots(name), log="y") for name in ("one", "flat", "close")]
    maps = [Image(name, title="A long title " * 3) for name in ("cell", "flags", "strip")]
    maps += [Image("hill", xlim=(100, 200)), Cube("sliver"), Image("flags", limits=(1, 1))]
    settings = {"style": str(tmp_path / "style"), "width": 7} if styled else {}
    figure, _ = composed(
        *lines, *maps, Graph(Contours("cube[0]", levels=[9])), fields=AWKWARD, **settings
    )
    picture = np.asarray(figure.canvas.buffer_rgba())
    assert picture.min() == 0
    assert min(picture[[0, -1]].min(), picture[:, [0, -1]].min()) == 255
    figure.savefig(tmp_path / "a.pdf")


@pytest.mark.parametrize(
    ("panels", "cause"),
    [
        ([Section("wave1", gain=0)], "gain of wave1"),
        ([Section("wave1", size=50)], "size must be"),
        ([Section("wave1", notes=[("Here", 1)])], "a note is"),
        ([Section("fine", values=True)], "the most is 400"),
        ([Section("wave1"), Section("fine", join=True)], "same ylim"),
    ],
)
def test_refusals(panels, cause):
    with pytest.raises(ValueError, match=cause):
        composed(*panels)
