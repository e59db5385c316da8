"""`scons data=original`, on a made file with the layout of the Gulf of Mexico shots."""

import hashlib
import shutil
import tomllib
from pathlib import Path

import numpy as np
import pytest

from helicoid.io import load
from helicoid.synthetics.waves import ricker
from projects import Project

ROOT = Path(__file__).parents[1]
ENTRY = tomllib.loads((ROOT / "data/datasets.toml").read_text("utf-8"))["gulf_shots"]
FIGURES = ("figs/local_slopes/sean2.png", "figs/adaptive_pef/field3d.png")


def made_shots():
    """Three hyperbolas that come a little later in each shot, as [shot, trace, time]."""
    shot, trace, time = np.ogrid[:20, :180, :500]
    arrivals = [
        np.hypot(475 + apex + shot, slope * trace) - 475
        for apex, slope in [(40, 2.5), (160, 3.5), (260, 2)]
    ]
    return sum(ricker(time - arrival, 0.08) for arrival in arrivals).astype("<f4")


def copy_of_the_book(folder):
    """It is offline, and its mirror holds the made shots under the real file's name."""
    book = Project(folder)
    shutil.rmtree(folder / "chapters")
    for name in ("chapters", "data"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("cache", "own"))
    for path in [ROOT / "SConstruct", ROOT / "SConscript", *ROOT.glob("figs/*/hashes.toml")]:
        book.write(path.relative_to(ROOT), "")
        shutil.copyfile(path, folder / path.relative_to(ROOT))
    (folder / "mirror").mkdir()
    made_shots().tofile(folder / "mirror" / ENTRY["url"].rpartition("/")[2])
    book.settings |= {"HELICOID_OFFLINE": "1", "HELICOID_MIRROR": str(folder / "mirror")}
    return book


def pin_the_made_shots(book):
    content, catalogue = made_shots().tobytes(), book.folder / "data/datasets.toml"
    blob = hashlib.sha1(b"blob %d\0" % len(content) + content).hexdigest()
    catalogue.write_bytes(catalogue.read_bytes().replace(ENTRY["git_blob"].encode(), blob.encode()))


@pytest.fixture
def book(tmp_path):
    return copy_of_the_book(tmp_path)


def test_the_figures_are_built_on_the_shots_and_are_new(book):
    pin_the_made_shots(book)
    book.scons("data=original", *FIGURES)
    entries = book.report()
    assert book.verdicts() == {"sean2": "new", "field3d": "new"}
    for entry in entries.values():
        assert entry["data"] == "original"
        assert {claim["status"] for claim in entry["claims"]} == {"holds"}
    shots = load(book.folder / "build/data/gulf_shots.h5")
    np.testing.assert_array_equal(shots.values, made_shots())
    assert shots.coordinates(2)[[0, -1]] == pytest.approx([1.9, 3.896])
    # The wavelet lies almost wholly below the high cut.
    gather = load(book.folder / "build/local_slopes/gather.h5").values
    assert np.abs(gather - made_shots()[3]).max() < 0.1


def test_a_file_with_another_blob_hash_is_refused(book):
    printed = book.scons("data=original", FIGURES[0], fails=True)
    assert "wrong git hash for gulf_shots" in printed
    assert not (book.folder / FIGURES[0]).exists()
