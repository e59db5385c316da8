"""Refusing a fill that cannot fit, before any work is done."""

import math
import shutil
from pathlib import Path

from helicoid.io.scatter import CELL_BYTES, EMPTIEST
from helicoid.io.volumes import Volume
from helicoid.memory import available_memory

LEAST_BYTES = 40  # of memory for each sample in hand, by the leanest method
KEPT_BYTES = 60  # of memory for each trace, if the headers need no interpolation


def check_jobs(jobs: int | None) -> None:
    """A number of threads must be positive."""
    if jobs is not None and jobs < 1:
        raise ValueError(f"--jobs must be 1 or more, not {jobs}")


def check_memory(volume: Volume) -> None:
    """For a volume that is held whole."""
    each = 3 * volume.dtype.itemsize if volume.scatter else LEAST_BYTES
    _refuse_past(each * math.prod(volume.shape), available_memory(), "memory", volume)


def check_file(volume: Volume, output: Path, *, whole: bool) -> None:
    """For the output, the finished patches and the plan of the headers. Some formats go `whole`."""
    samples, traces = math.prod(volume.shape), math.prod(volume.shape[:-1])
    size, density = samples * volume.dtype.itemsize, math.prod(volume.factors)
    if density > EMPTIEST:
        raise ValueError(
            f"shape {volume.shape} would take {_amount(size)}, with {density:,} traces for each "
            "one given; give a smaller --densify"
        )
    plan = CELL_BYTES if volume.scatter or density > 1 else KEPT_BYTES
    _refuse_past(plan * traces + (size if whole else 0), available_memory(), "memory", volume)
    missing = 1 - (len(volume.scatter.places) / traces if volume.scatter else 1 / density)
    patches = output.with_name(f"{output.name}.patches")
    kept = sum(file.stat().st_size for file in patches.glob("patch-*"))
    free = shutil.disk_usage(output.parent).free + kept
    _refuse_past(size * (1 + 1.3 * max(missing, 0)), free, "disk", volume)


def check_patch(shape: tuple[int, ...], finer: tuple[int, ...]) -> None:
    """For one patch."""
    needed = LEAST_BYTES * math.prod(shape) * math.prod(finer)
    if needed > available_memory():
        raise ValueError(
            f"a patch of shape {shape} needs {_amount(needed)} of memory or more, and "
            f"{_amount(available_memory())} is free; give a smaller --patch"
        )


def _refuse_past(needed: float, free: float, what: str, volume: Volume) -> None:
    if needed <= free:
        return
    way = "make room, or fill a part"
    if volume.scatter or math.prod(volume.factors) > 1:
        way = "give a larger --spacing" if volume.scatter else "give a smaller --densify"
    raise ValueError(
        f"shape {volume.shape} needs {_amount(needed)} of {what}, and {_amount(free)} is free; "
        + way
    )


def _amount(size: float) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 1e8 else f"{size / 1e6:.1f} MB"
