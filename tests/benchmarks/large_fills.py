"""SEG-Y files too large to hold: a made 5-D survey, and mirrored copies of the field cube.

`rows` works at a fraction of the size. `python large_fills.py survey` fills the survey that is 1 GB
when whole under a cap of 2 GB, and `python large_fills.py volume` the volume of 2 GB under 1 GB.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from timing import MIRROR, Row
from trace_cases import withheld

from release import RELEASE, checkout, cost

SURVEYS = {"1 GB": (90, 90, 10, 10), "0.1 GB": (28, 29, 10, 10)}  # traces of 250 samples
VOLUMES = {"2 GB": (1160, 1200), "0.05 GB": (160, 200)}  # traces of 300 samples
WORDS = {"kind": (29, ">i2"), "offset": (37, ">i4"), "scalar": (71, ">i2"), "sx": (73, ">i4")}
WORDS |= {"sy": (77, ">i4"), "gx": (81, ">i4"), "gy": (85, ">i4"), "count": (115, ">u2")}
WORDS |= {"interval": (117, ">u2"), "iline": (189, ">i4"), "xline": (193, ">i4")}


def record(samples):
    names, kinds = [*WORDS, "data"], [*(kind for _, kind in WORDS.values()), (">f4", samples)]
    offsets = [*(byte - 1 for byte, _ in WORDS.values()), 240]
    return np.dtype({"names": names, "formats": kinds, "offsets": offsets})


def write_segy(path, samples, lines):
    """Each of `lines` is a dict of header words and data."""
    opening = bytearray(b"\x40" * 3200 + bytes(400))
    for byte, value in {3217: 4000, 3221: samples, 3225: 5, 3501: 256, 3503: 1}.items():
        opening[byte - 1 : byte + 1] = value.to_bytes(2, "big")
    with path.open("wb") as file:
        file.write(opening)
        for line in lines:
            traces = np.zeros(len(line["data"]), record(samples))
            for name, values in ({"kind": 1, "count": samples, "interval": 4000} | line).items():
                traces[name] = values
            traces.tofile(file)


def score(path, samples, lines):
    """dB on the traces that were not `kept`, from pairs of the whole line and that mask."""
    signal = error = 0.0
    with path.open("rb") as file:
        file.seek(3600)
        for line, kept in lines:
            found, truth = np.fromfile(file, record(samples), kept.size), line["data"][~kept]
            assert all((found[name] == line[name]).all() for name in set(line) - {"data"})
            assert (found["data"][kept] == line["data"][kept]).all()
            signal += np.sum(truth.astype(float) ** 2)
            error += np.sum((found["data"][~kept] - truth.astype(float)) ** 2)
    return 10 * np.log10(signal / error)


def survey_lines(shape):
    """A dome, two crossing planes and a fold, with moveout that depends on the azimuth."""
    cross, *across = np.indices(shape[1:]).reshape(3, -1)
    north, east = (
        100 * index - 50 * (size - 1) for index, size in zip(across, shape[2:], strict=True)
    )
    random = np.random.default_rng(0)
    for line in range(shape[0]):
        x, y = 25 * cross, 25 * line
        events = [
            (1.0, 0.2 + 4e-8 * ((x - 900) ** 2 + (y - 700) ** 2), 2000),
            (-0.7, 0.4 + 1.2e-4 * x + 0.4e-4 * y, 2300),
            (0.6, 0.7 - 1.0e-4 * x - 0.6e-4 * y, 2500),
            (0.8, 0.8 + 0.03 * np.sin(x / 250) * np.cos(y / 330), 2800),
        ]
        data = np.zeros((cross.size, 250), np.float32)
        for strength, time, speed in events:
            arrival = np.sqrt(time**2 + (east**2 + 1.2 * north**2) / speed**2)
            phase = np.float32(np.pi * 20 * (0.004 * np.arange(250) - arrival[:, None])) ** 2
            data += np.float32(strength) * (1 - 2 * phase) * np.exp(-np.minimum(phase, 30))
        words = {"iline": 1 + line + 0 * x, "xline": 1 + cross, "scalar": 1 + 0 * x, "data": data}
        words |= {"sx": 5000 + x - east // 2, "sy": 5000 + y - north // 2}
        words |= {"gx": 5000 + x + east // 2, "gy": 5000 + y + north // 2}
        yield words | {"offset": np.rint(np.hypot(east, north))}, random.random(cross.size) >= 0.7


def volume_lines(shape):
    cube, random = withheld("cube-50")[0], np.random.default_rng(0)
    lines, traces = (
        np.pad(np.arange(n), (0, size - n), "symmetric")
        for n, size in zip(cube.shape, shape, strict=False)
    )
    for number, line in enumerate(lines):
        words = {"iline": number + 1, "xline": 1 + np.arange(shape[1]), "data": cube[line, traces]}
        yield words, random.random(shape[1]) >= 0.2


def survey(size):
    with tempfile.TemporaryDirectory() as folder:
        given, output = Path(folder, "in.sgy"), Path(folder, "out.sgy")
        lines = survey_lines(SURVEYS[size])
        write_segy(given, 250, ({k: v[kept] for k, v in line.items()} for line, kept in lines))
        flags = ["--keys", "iline", "xline", "offsety", "offsetx", "--method", "fourier"]
        ours = cost("fill", given, "-o", output, *flags, cap=2 * 10**9)
        note = f"{score(output, 250, survey_lines(SURVEYS[size])):.1f} dB; {used(ours)}"
    return Row(f"5-D survey of {size}, 70% absent, `--method fourier`", ours.seconds, note=note)


def volume(size, *, compare):
    with tempfile.TemporaryDirectory() as folder:
        given, output, costs, notes = Path(folder, "in.sgy"), Path(folder, "out.sgy"), [], []
        lines = volume_lines(VOLUMES[size])
        dead = (
            line | {"data": line["data"] * kept[:, None], "kind": 2 - kept} for line, kept in lines
        )
        write_segy(given, 300, dead)
        for released in (False, True) if compare else (False,):
            words = ("fill", given, "-o", output, "--method", "pwd")
            costs.append(cost(*words, released=released, cap=10**9))
            notes.append(
                f"{score(output, 300, volume_lines(VOLUMES[size])):.2f} dB; {used(costs[-1])}"
            )
    baseline = (f"release {RELEASE}", costs[1].seconds) if compare else ("", None)
    work = f"SEG-Y volume of {size}, 20% dead, `--method pwd`"
    return Row(work, costs[0].seconds, *baseline, ", against ".join(notes))


def used(spent):
    return f"CPU {spent.cpu_seconds:.0f} s; {spent.megabytes:.0f} MB"


def rows():
    yield survey("0.1 GB")
    if (MIRROR / "real3d.bin").exists():
        yield volume("0.05 GB", compare=bool(checkout()))


if __name__ == "__main__":
    print(survey("1 GB") if sys.argv[1] == "survey" else volume("2 GB", compare=False))
