"""Programs keep working, and stored files keep opening. Never edit the files in `stored`."""

import importlib
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from helicoid.factory.data.datasets import read_catalogue
from helicoid.io import Axis, load
from projects import CHAPTER, HEAD, Project
from release.surface import RECORD, breaks, surface

STORED = Path(__file__).with_name("stored")


def test_nothing_public_is_broken_or_added_unawares():
    recorded, present = json.loads(RECORD.read_text()), surface()
    assert not breaks(recorded, present)
    assert present == recorded, "if the additions are meant, run: python tests/release/surface.py"


def test_a_break_would_be_seen():
    old = {"f": ["a", "b=1", "*c=2"]}
    assert not breaks(old, {"f": ["a", "b=1", "d=0", "*e=0", "*c=2"]})
    for new in (["b=1", "a", "*c=2"], ["a", "b=2", "*c=2"], ["a", "b=1"], [*old["f"], "*d"], None):
        assert breaks(old, {"f": new})


@pytest.mark.parametrize(
    "path",
    [
        "methods.missing.split_known",
        "methods.tracks.track_derivative",
        "methods.tracks.track_numbers",
        "methods.velocity.interval_velocity",
        "operators.continuation.asymptotic_response",
        "operators.continuation.offset_filters",
        "operators.destruction.shift_taps",
    ],
)
def test_the_deeper_imports_of_the_first_releases_chapters_still_work(path):
    module, _, name = path.rpartition(".")
    assert getattr(importlib.import_module(f"helicoid.{module}"), name).__name__ == name


def test_array_format_1():
    field = load(STORED / "array-1.h5")
    assert_array_equal(field.values, [[1, 2, np.nan], [4, 5, 6]])
    assert field.axes == (Axis(5, -0.5, "North", "km"), Axis(0, 0.004, "Time", "s"))
    assert (field.values.dtype, field.label, field.unit) == (np.float32, "Höhe", "m")


def test_datasets_format_1(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("HELICOID_MIRROR", raising=False)
    Path("data").mkdir()
    shutil.copy(STORED / "datasets-1.toml", "data/datasets.toml")
    datasets, mirror = read_catalogue()
    remote, local, sample = datasets.values()
    assert (mirror, local.file, sample.file_name) == (Path("../mirror"), "a.csv", "eeg.dat")
    assert (remote.file_name, remote.sha256, remote.read) == ("b.H", "ab" * 32, "read | calc a")
    assert (remote.what, remote.credit, remote.licence) == ("Depths", "A survey", "MIT")
    assert remote.stand_in == "mesh --shape 9"


def test_hashes_format_1_still_vouch_for_the_same_figures(tmp_path):
    project = Project(tmp_path)
    project.write("figs/one/hashes.toml", (STORED / "hashes-1.toml").read_text())
    project.scons()
    assert set(project.verdicts().values()) <= {"identical", "equivalent"}


def test_hashes_format_2_still_vouch_for_the_same_figures(tmp_path):
    project = Project(tmp_path, CHAPTER + 'env.Number("end", Measure("a[-1]", bent))')
    project.write("figs/one/hashes.toml", (STORED / "hashes-2.toml").read_text())
    project.edit("a ** 2", "a ** 2.00001")  # so that the sketches are compared, not the hashes
    assert "Numbers: 1 identical" in project.scons()
    assert project.verdicts()["bent"] == "equivalent"


def test_hashes_format_2_with_their_platform(tmp_path):
    project = Project(tmp_path)
    project.write("figs/one/hashes.toml", (STORED / "hashes-2-platform.toml").read_text())
    project.scons()
    assert set(project.verdicts().values()) <= {"identical", "equivalent"}


def test_datasets_format_2(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("data").mkdir()
    shutil.copy(STORED / "datasets-2.toml", "data/datasets.toml")
    (shots,) = read_catalogue()[0].values()
    assert (shots.git_blob, shots.variant, shots.file_name) == ("ab" * 20, "original", "shots.bin")


def test_datasets_format_3(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("data").mkdir()
    shutil.copy(STORED / "datasets-3.toml", "data/datasets.toml")
    (survey,) = read_catalogue()[0].values()
    assert (survey.kind, survey.redistribute, survey.file_name) == ("folder", False, "lines.tar.gz")


def test_hashes_format_3_still_vouch_for_an_included_file(tmp_path):
    chapter = 'env.Run("n.typ", "s.py", "python $SOURCE > $TARGET"); env.Paper("p.typ")'
    project = Project(tmp_path, HEAD + chapter)
    project.write("chapters/one/s.py", "print(17)")
    project.write("chapters/one/p.typ", '#include "/build/one/n.typ"')
    project.write("figs/one/hashes.toml", (STORED / "hashes-3.toml").read_text())
    assert "Included files: 1 identical" in project.scons("strict=1")
