"""Run the benchmarks and print one table: `scons bench`, or `python main.py NAME ...` for some."""

import importlib
import os
import sys
from pathlib import Path

HERE = Path(__file__).parent
sys.path.append(str(HERE.parent))  # for the plain loops that the tests use as references
# As under `scons bench`. On the peers' small matrices, threads of BLAS only slow them down.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def duration(seconds):
    if seconds >= 1:
        return f"{seconds:.3g} s"
    return f"{seconds * 1e3:.3g} ms" if seconds >= 1e-3 else f"{seconds * 1e6:.3g} µs"


def main(names):
    every = sorted(file.stem for file in HERE.glob("*.py") if "\ndef rows(" in file.read_text())
    print("| work | Helicoid | baseline | its time | ratio | note |\n|---|---|---|---|---|---|")
    for name in names or every:
        for row in importlib.import_module(name).rows():
            compared = ["", ""]
            if row.theirs is not None:
                compared = [duration(row.theirs), f"{row.theirs / row.ours:.1f}"]
            cells = [row.work, duration(row.ours), row.baseline, *compared, row.note]
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
