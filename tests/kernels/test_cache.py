import os
import subprocess
import sys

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
