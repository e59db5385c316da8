import os
import subprocess
import sys

import pytest

KERNEL = "from helicoid.kernels.jit import kernel\n{}\n@kernel\ndef {}():\n    return {}\n"


def test_an_edit_to_a_called_kernel_is_noticed_and_nothing_is_written_beside_the_code(tmp_path):
    package = tmp_path / "loops"
    package.mkdir()
    (package / "outer.py").write_text(KERNEL.format("from loops.inner import g", "f", "g() + 1"))
    code = "from loops.outer import f; print(f(), sum(f.stats.cache_hits.values()))"
    settings = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}

    def value_and_hits():
        command = [sys.executable, "-B", "-c", code]
        return subprocess.check_output(command, cwd=tmp_path, env=settings, text=True).split()

    (package / "inner.py").write_text(KERNEL.format("", "g", 1))
    assert value_and_hits() == ["2", "0"]
    assert value_and_hits() == ["2", "1"]
    (package / "inner.py").write_text(KERNEL.format("", "g", 5))
    assert value_and_hits() == ["6", "0"]
    assert sorted(path.name for path in package.iterdir()) == ["inner.py", "outer.py"]


def hits(folder, before=""):
    """Runs a kernel in a new process, and counts how often the cache served."""
    if not (folder / "loop.py").exists():
        (folder / "loop.py").write_text(KERNEL.format("", "f", 7))
    code = f"{before}\nfrom loop import f; print(f(), sum(f.stats.cache_hits.values()))"
    settings = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache")}
    said = subprocess.check_output([sys.executable, "-Bc", code], cwd=folder, env=settings)
    value, count = said.split()
    assert value == b"7"
    return int(count)


def test_damaged_entries_are_compiled_again_and_replaced(tmp_path):
    assert hits(tmp_path) == 0
    for pattern, damage in (
        ("*.nbi", lambda content: content[:40]),
        ("*.nbc", lambda content: content[:600] + bytes(500) + content[1100:]),
    ):
        (file,) = tmp_path.rglob(pattern)
        file.write_bytes(damage(file.read_bytes()))
        assert [hits(tmp_path), hits(tmp_path)] == [0, 1]


def test_kernels_run_with_no_room_and_with_no_folder(tmp_path):
    (tmp_path / "cache").touch()
    assert hits(tmp_path) == 0
    (tmp_path / "cache").unlink()
    pytest.importorskip("resource", reason="Windows has no limit on a file's size")
    assert hits(tmp_path, "import resource as r; r.setrlimit(r.RLIMIT_FSIZE, (2000, 2000))") == 0
    assert not list(tmp_path.rglob("*.nbc"))


@pytest.mark.parametrize(
    "change",
    [
        "del caching.IndexDataCacheFile",
        "del caching.Cache._load_overload",
        "del caching.IndexDataCacheFile._dump",
        "del caching.CacheImpl._locator_classes[0]",  # the one that takes a folder
    ],
)
def test_a_numba_with_other_private_names_only_costs_compiling(tmp_path, change):
    before = f"from numba.core import caching; {change}"
    assert [hits(tmp_path, before), hits(tmp_path, before)] == [0, 0]
