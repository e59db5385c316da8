"""Feed damaged input to the readers and parsers: python tools/fuzz.py TARGET [SECONDS] [SEED].

Each input must end, within seconds and 2 GB, in a result or in an error of one line. The inputs are
made here. One input for each kind of fault is kept in build/fuzz/TARGET/, with its command.
"""

import io
import os
import random
import re
import resource
import shlex
import shutil
import signal
import sys
import time
import traceback
import warnings
from collections import Counter
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import numpy as np

from helicoid.io import Axis, Field, save, write
from helicoid.programs._main import main
from helicoid.programs.machinery.expressions import FUNCTIONS

MEMORY, PATIENCE = 2 * 2**30, 10  # bytes, and CPU seconds for one input
NUMBERS = [
    "0",
    "-1",
    "1",
    "2",
    "3",
    "0.5",
    "-0.0",
    "1e-320",
    "1e308",
    "1e999",
    "nan",
    "inf",
    "999999999",
    "99999999999999999999",
]
SCRAPS = [*NUMBERS, *"\"'=,;#%:|\\\t\n\r\0 ", "", "é", "°", "\ufeff", "1,5", "N", "--", "1_0", "²"]
VOLUME = Field(
    np.sin(np.arange(240, dtype="f4")).reshape(3, 4, 20),
    [Axis(1, 1, "Inline"), Axis(1, 1, "Crossline"), Axis(0, 0.004, "Time", "s")],
)


def damaged(content, draw):
    """Text with a few words, lines or bytes changed, repeated or lost."""
    for _ in range(draw.randint(1, 4)):
        parts = re.split(draw.choice([rb"(\n)", rb"([^\w.+-])", rb"([^\w.+-])", rb"()"]), content)
        at, scrap = draw.randrange(len(parts)), draw.choice(SCRAPS).encode()
        changes = [scrap, scrap, parts[at] + scrap, b"", draw.choice(parts), draw.randbytes(2)]
        parts[at] = draw.choice([*changes, parts[at] * draw.choice([2, 300])])
        content = b"".join(parts[: at + 1] if draw.random() < 0.03 else parts)[:200_000]
    return content


def formula(draw, depth):
    if depth <= 0 and draw.random() < 0.7:
        return draw.choice([*"aaabxyz", "0", "1", "2", "-1", "0.5"])
    if depth <= 0:
        return draw.choice([*"aaabbxyz", *NUMBERS, "pi", "None", "True", "...", "1j", "()", "'a'"])
    p, q, r = (formula(draw, depth - draw.randint(1, 3)) for _ in range(3))
    name, sign = (
        draw.choice(list(FUNCTIONS)),
        draw.choice(["+", "-", "*", "/", "//", "%", "**", "&", "|", "<", "==", "@"]),
    )
    key = draw.choice(
        ["axis", "out", "n", "dtype", "where", "keepdims", "q", "shift", "ddof", "order", "initial"]
    )
    forms = [f"({p} {sign} {q})", f"-{p}", f"~{p}", f"{p}[{q}]", f"{p}[{q}:{r}]", f"[{p}, {q}]"]
    calls = [p, p, f"{p}, {q}", f"{p}, {q}, {r}", f"{p}, {key}={q}", f"**{p}"]
    return draw.choice([*forms, f"({p}, {q})", *(f"{name}({each})" for each in calls)])


def formulas(draw):
    if not Path("a.h5").exists():
        save("a.h5", VOLUME)
        save("b.h5", Field(np.array([1j, np.nan, 2, 0] * 5)))
    text = formula(draw, draw.randint(1, 4))
    if draw.random() < 0.15:
        text = damaged(text.encode(), draw).decode(errors="surrogateescape")
    output = draw.choice([["calc", "-o", "out.h5"], ["measure", "-o", "out.txt"]])
    return [*output, text, "a.h5", "b.h5"]


def tables(draw):
    separator, decimal = draw.choice([",.", ";,", "\t.", "\t,", " .", "|."])
    names = draw.choice([[], ["x", "y", "z"], ["lon", "lat", '"depth (m)"'], ["# x", "y", "z"]])
    forms = draw.choice([["{:.2f}"] * 3, ["{:.0f}°30'E", "{:.0f}°15'N", "{:e}"], ['"{:g}"'] * 3])
    rows = [
        [form.format(draw.uniform(0, 50)).replace(".", decimal) for form in forms]
        for _ in range(draw.choice([1, 3, 12]))
    ]
    text = draw.choice(["\n", "\r\n"]).join(separator.join(row) for row in [names, *rows] if row)
    name = "in" + draw.choice([".csv", ".txt", ".xyz"])
    Path(name).write_bytes(
        damaged(text.encode(draw.choice(["utf-8"] * 8 + ["utf-16", "cp1252"])), draw)
    )
    grid = ["grid", name, "-o", "out.nc", "--tension", "0.5", "--epsilon", "1", "--spacing", "9"]
    return draw.choice(
        [["info", name], ["convert", name, "-o", "out.h5"]] * 4
        + [[*grid, "--region", "0", "54", "0", "54"]]
    )


def headers(draw):
    name, form = draw.choice([("in.rsf", "native_float"), ("in.H", "xdr_float")])
    samples = VOLUME.values.astype(">f4" if form == "xdr_float" else "<f4").tobytes()
    form = draw.choice([form] * 4 + ["ascii_float", "native_complex", "native_uchar", "xdr_int"])
    samples = b"1.5 " * 240 if form == "ascii_float" else samples
    attached = draw.random() < 0.5
    text = (
        'made by a program\n\tn1=20 o1=0 d1=0.004 label1="Time" unit1=s\n\tn2=4 o2=1 d2=1 n3=3\n'
        f'\tesize=4 data_format="{form}" label=Amplitude in="{"stdin" if attached else "in.bin"}"\n'
    )
    Path("in.bin").write_bytes(samples)
    tail = b"\f\f\4" + samples if attached else b""
    Path(name).write_bytes(damaged(text.encode(), draw) + tail)
    return draw.choice(
        [["info", name], ["convert", name, "-o", draw.choice(["out.h5", "out.rsf"])]]
    )


def traces(draw):
    suffix = draw.choice([".sgy", ".su"])
    if not Path(f"whole{suffix}").exists():
        write(f"whole{suffix}", VOLUME)
    content = bytearray(Path(f"whole{suffix}").read_bytes())
    first = len(content) - 12 * 320
    for _ in range(draw.randint(1, 5)):
        width = draw.choice([2, 4])
        number = draw.choice([0, 1, -1, 2, 3, 8, 2 ** (8 * width - 1), 32767, draw.getrandbits(32)])
        word = (number % 256**width).to_bytes(width, draw.choice(["big", "little"]))
        byte = draw.choice(
            [draw.randrange(0, 238, 2), 8, 20, 28, 36, 70, 72, 80, 108, 114, 116, 188, 192]
        )
        places = [first + 320 * n + byte for n in draw.sample(range(12), draw.choice([1, 4, 12]))]
        if first and draw.random() < 0.3:
            places = [
                3200
                + draw.choice(
                    [*range(12, 28, 2), 54, 68, 72, 96, 300, 302, 304, 306, 312, 320, 328]
                )
            ]
        for at in places:
            content[at : at + width] = word
    name = f"in{suffix}"
    Path(name).write_bytes(
        content[: draw.randrange(len(content))] if draw.random() < 0.05 else content
    )
    outputs = ["out.h5", "out.sgy", "out.su"]
    return draw.choice([["info", name], ["convert", name, "-o", draw.choice(outputs)]])


class Stuck(BaseException):
    """Passes through the command's own handlers."""


def _give_up(*_):
    raise Stuck(f"no end after {PATIENCE} s")


def verdict(words):
    """The word result or refused, or a description of the fault."""
    errors = io.StringIO()
    signal.setitimer(signal.ITIMER_PROF, PATIENCE)
    try:
        with (
            redirect_stderr(errors),
            redirect_stdout(io.TextIOWrapper(io.BytesIO())),
            warnings.catch_warnings(record=True) as warned,
        ):
            warnings.simplefilter("always", RuntimeWarning)
            status = main(words)
    except SystemExit as stop:  # --help
        status = stop.code
    except (Exception, Stuck) as error:
        ours = [
            each
            for each in traceback.extract_tb(error.__traceback__)
            if "helicoid" in each.filename
        ]
        return f"{type(error).__name__} in {Path(ours[-1].filename).name}:{ours[-1].lineno}"
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    if warned:
        return (
            f"{warned[0].category.__name__} in {Path(warned[0].filename).name}:{warned[0].lineno}"
        )
    if status and len(errors.getvalue().splitlines()) != 1:
        return "an error of several lines"
    return "refused" if status else "result"


def fuzz(target, seconds=300, seed=0):
    make = {each.__name__: each for each in (formulas, tables, headers, traces)}[target]
    home = Path("build/fuzz", target).resolve()
    shutil.rmtree(home, ignore_errors=True)
    (home / "work").mkdir(parents=True)
    os.chdir(home / "work")
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    signal.signal(signal.SIGPROF, _give_up)
    draw, counts, end = random.Random(int(seed)), Counter(), time.monotonic() + float(seconds)
    while time.monotonic() < end:
        for stale in [*Path().glob("out*"), *Path().glob("in.*")]:
            stale.unlink()
        words = make(draw)
        # Written first, so that it is there even after a crash.
        Path("command").write_text(f"helicoid {shlex.join(words)}\n", errors="backslashreplace")
        found = verdict(words)
        counts[found] += 1
        if found not in ("result", "refused") and counts[found] == 1:
            kept = shutil.copytree(".", home / str(counts.total()))
            print(f"{found}: {kept}: {shlex.join(words)[:150]!a}", flush=True)
    print(f"{counts.total()} inputs in {time.process_time():.0f} CPU s: {dict(counts)}")
    return bool(counts.keys() - {"result", "refused"})


if __name__ == "__main__":
    sys.exit(fuzz(*sys.argv[1:]))
