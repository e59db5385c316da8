"""Seismic Unix files: traces of float32 samples, each behind a 240-byte header."""

from pathlib import Path

import numpy as np

from helicoid.io.field import Axis, Field

HEADER = 240
DELAY, COUNT, INTERVAL = 108, 114, 116  # where a header keeps these 2-byte numbers


def read_su(path: Path) -> Field:
    """Read all traces, in the byte order in which their headers agree with the file's size."""
    content = path.read_bytes()
    for order in "><" if len(content) > HEADER else "":
        count = int(np.frombuffer(content, order + "u2", 1, COUNT)[0])
        if not count or len(content) % (HEADER + 4 * count):
            continue
        layout = [("words", order + "u2", HEADER // 2), ("samples", order + "f4", (count,))]
        traces = np.frombuffer(content, layout)
        words = traces["words"]
        if (words[:, COUNT // 2] == count).all():
            delay, interval = (
                int(words[0, DELAY // 2].astype(np.int16)),
                int(words[0, INTERVAL // 2]),
            )
            time = Axis(delay / 1e3, interval / 1e6 or 1.0, "Time", "s")
            return Field(traces["samples"].astype(np.float32), [Axis(label="Trace"), time])
    raise ValueError(f"{path} is cut short or is not SU: its size fits no whole number of traces")
