"""If a reader could tell two pictures apart they have changed, and rounding is no change."""

import numpy as np
import pytest

from helicoid.factory.checking.hashes import FINGERPRINT
from helicoid.factory.checking.verdicts import verdict
from helicoid.io import Field
from helicoid.plot.panels import Dots, Graph, Image, Line, Sheet, Signed, Wiggle
from helicoid.plot.sheets import draw_sheet, source_loader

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
    def drawn(panel, values):
        return draw_sheet(
            Sheet([panel]), source_loader(lambda _: Field(values)), tmp_path / "f.png"
        )

    return drawn


def locks(record):
    """As locked here, with another Matplotlib, and by a release that wrote version 1."""
    old = {key: record[key] for key in ("arrays", "pixels", "panels")}
    return [record, record | {"versions": "others", "sketch": "1x1 0"}, old]


@pytest.mark.parametrize("name", VISIBLE)
def test_what_shows_is_a_change(record, name):
    panel, before, after = VISIBLE[name]
    assert np.linalg.norm(after - before) < 1e-4 * np.linalg.norm(before)
    now = record(panel, after)
    assert [verdict(now, lock, ["a"])[0] for lock in locks(record(panel, before))] == [
        "changed"
    ] * 3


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
