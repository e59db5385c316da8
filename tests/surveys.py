"""Small SEG-Y surveys, written and read by segyio alone."""

import numpy as np
import segyio

_line, _trace, _time = np.indices((7, 9, 60))
CUBE = np.rint(100 * np.sin((_time - 0.6 * _trace - 0.3 * _line) / 3)).astype(np.float32)


def position(line, trace):
    """The midpoint in centimetres, on a turned grid."""
    return 50_000_000 + 2000 * trace + 600 * line, 600_000_000 - 600 * trace + 2000 * line


def make_segy(path, *, present=None, dead=(), code=1, endian="big", line_bytes=(189, 193)):
    cells = np.argwhere(np.ones(CUBE.shape[:2]) if present is None else present).tolist()
    spec = segyio.spec()
    spec.samples, spec.tracecount = 4 * np.arange(CUBE.shape[-1]), len(cells)
    spec.format, spec.endian = code, endian
    with segyio.create(path, spec) as file:
        for number, (line, trace) in enumerate(cells):
            x, y = position(line, trace)
            file.header[number] = {
                line_bytes[0]: 10 + 2 * line,
                line_bytes[1]: 50 - trace,
                29: 2 if (line, trace) in dead else 1,
                71: -100,
                115: CUBE.shape[-1],
                117: 4000,
                157: 1997,
                181: x,
                185: y,
            }
            file.trace[number] = CUBE[line, trace].astype(file.dtype)


def read_back(path, endian="big"):
    """All samples, and all trace headers."""
    with segyio.open(path, ignore_geometry=True, endian=endian) as file:
        headers = [{int(byte): value for byte, value in each.items()} for each in file.header]
        return file.trace.raw[:], headers
