"""If a reader could tell two pictures apart they have changed, and rounding is no change."""

import os
import sys
import sysconfig
from types import SimpleNamespace

import numpy as np
import pytest
from PIL import Image as Picture

from helicoid.factory.checking.hashes import FINGERPRINT, Hashes
from helicoid.factory.checking.verdicts import only_platform_differs, verdict
from helicoid.io import Field
from helicoid.plot.panels import Dots, Graph, Image, Line, Sheet, Signed, Wiggle
from helicoid.plot.sheets import draw_sheet, source_loader
from helicoid.plot.sketches import pixel_sketch, platform

X = np.arange(30.0)
PRESSURE = 101325 + 5 * np.sin(np.indices((300, 300))[1] / 40)
NOISE = np.random.default_rng(0).standard_normal((40, 90))


def with_patch(values, where, amount):
    changed = values.copy()
    changed[where] += amount
    return changed


def rates(values):
    return np.column_stack([1990 + X, 0.01 + 0.002 * values])


# Each change is below 1e-4 of its array's norm.
VISIBLE = {
    "reversed trend": (Graph(Line("a")), rates(X), rates(X[::-1])),
    "one point": (Graph(Dots("a")), rates(X), rates(with_patch(X, 9, 1))),
    "log tail": (Graph(Line("a"), log="y"), 0.5**X, with_patch(0.5**X, slice(24, 27), 1e-7)),
    "blob": (Image("a", limits=(101315, 101335)), PRESSURE, with_patch(PRESSURE, (9, 9), 5)),
    "offset": (Graph(Line("a")), 1e6 + X, 1e6 + X + 3),
    "zoomed": (Graph(Line("a"), ylim=(0, 1e-3)), X**-X, with_patch(X**-X, 20, 5e-5)),
}
ROUNDED = {
    "line": (Graph(Line("a")), np.sin(X)),
    "image": (Image("a"), NOISE),
    "wiggle": (Wiggle("a"), NOISE),
    "zero background": (Signed("a"), with_patch(0 * NOISE, (5, 5), 0.93)),
}


@pytest.fixture
def record(tmp_path):
    def drawn(panel, values, style=""):
        (tmp_path / "style").write_text(style)
        sheet = Sheet([panel], style=str(tmp_path / "style") if style else "")
        return draw_sheet(sheet, source_loader(lambda _: Field(values)), tmp_path / "f.png")

    return drawn


def elsewhere(record):
    """As locked on another platform, and by a release that did not say on which."""
    unsaid = {key: value for key, value in record.items() if key != "platform"}
    return [record | {"platform": "another"}, unsaid]


def locks(record):
    """As locked here, elsewhere, with another Matplotlib, and by a release that wrote version 1."""
    old = {key: record[key] for key in ("arrays", "pixels", "panels")}
    return [record, *elsewhere(record), record | {"versions": "others", "sketch": "1x1 0"}, old]


@pytest.mark.parametrize("name", VISIBLE)
def test_what_shows_is_a_change(record, name):
    panel, before, after = VISIBLE[name]
    assert np.linalg.norm(after - before) < 1e-4 * np.linalg.norm(before)
    now = record(panel, after)
    assert {verdict(now, lock, ["a"])[0] for lock in locks(record(panel, before))} == {"changed"}


@pytest.mark.parametrize("name", ROUNDED)
def test_rounding_is_not(record, name):
    panel, values = ROUNDED[name]
    noise = np.random.default_rng(1).standard_normal(values.shape)
    now = record(panel, values + noise * 2e-7 * np.abs(values).max())
    states = {verdict(now, lock, ["a"])[0] for lock in locks(record(panel, values))}
    assert states == {"equivalent"}


def test_an_infinite_sample_can_be_locked(record):
    (fingerprint,) = record(Graph(Line("a")), np.array([-np.inf, 1, 2]))["panels"]
    assert FINGERPRINT.fullmatch(fingerprint)
    assert "inf" not in fingerprint


@pytest.mark.parametrize(("share", "levels"), [(1, 1), (1e-4, 50)])
def test_the_rounding_of_another_platform_is_no_change(record, tmp_path, share, levels):
    locked = record(Image("a"), NOISE)
    pixels = np.array(Picture.open(tmp_path / "f.png"))
    moved = np.random.default_rng(2).random(pixels.shape[:2]) < share
    pixels[moved] = np.abs(pixels[moved].astype(int) - levels)
    now = locked | {"pixels": "others", "sketch": pixel_sketch([pixels])}
    for lock in elsewhere(locked):
        assert verdict(now, lock, ["a"])[0] == "equivalent"
        assert only_platform_differs(now, lock)
        assert not only_platform_differs(now | {"arrays": "others"}, lock)
        assert not only_platform_differs(now | {"versions": "others"}, lock)
    assert verdict(now, locked, ["a"])[0] == "changed"
    assert not only_platform_differs(now, locked)


@pytest.mark.parametrize(
    "style",
    ["axes.titleweight: bold", "xtick.direction: in", "xtick.labelsize: 9", "axes.linewidth: 1"],
)
def test_what_only_the_pixels_show_is_a_change_on_any_platform(record, style):
    panel = Graph(Line("a"), title="Sine")
    locked, now = record(panel, np.sin(X)), record(panel, np.sin(X), style)
    assert {verdict(now, lock, ["a"])[0] for lock in [locked, *elsewhere(locked)]} == {"changed"}


@pytest.mark.parametrize(
    ("system", "processor", "wanted"),
    [
        ("linux", "aarch64", "linux arm64"),
        ("darwin", "arm64", "macos arm64"),
        ("win32", "win-amd64", "windows x86_64"),
    ],
)
def test_platforms_are_named_alike(monkeypatch, system, processor, wanted):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", system)
        patch.setattr(sysconfig, "get_platform", lambda: processor)
        patch.setattr(os, "uname", lambda: SimpleNamespace(machine=processor), raising=False)
        if system == "win32":
            patch.delattr(os, "uname")
        found = platform()
    assert found == wanted


def test_locking_the_same_picture_elsewhere_leaves_the_lock_alone(record, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    here = record(Graph(Line("a")), X)

    def lock(drawn):
        hashes = Hashes("one")
        hashes.accept("figure", "f", "real", drawn)
        hashes.save()
        return Hashes("one").stored("figure", "f", "real")["platform"]

    assert lock(here) == lock(here | {"platform": "another"}) == platform()
    assert lock(here | {"platform": "another", "pixels": "0" * 64}) == "another"
