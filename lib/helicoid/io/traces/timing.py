"""The last axis of a trace file, time or depth: reading it from headers, and putting it in them."""

import math
from dataclasses import dataclass

import numpy as np

from helicoid.arrays import Array, single
from helicoid.io.field import Axis
from helicoid.io.traces import headers as fields
from helicoid.io.traces.layout import TraceFile

TIME_SCALARS = (1, -10, -100, -1000, -10000, 10, 100, 1000, 10000)
LONGEST = 8  # times the length of a trace, for the axis that holds traces of all delays
# Units of time, by how their names start, in milliseconds. Any other is the second.
UNITS = {("ms", "millis"): 1.0, ("us", "µs", "μs", "micros"): 1e-3, ("ns", "nanos"): 1e-6}
UNITS |= {("ps", "picos"): 1e-9}
HALF_SINC = 8  # samples on each side, to shift a trace by a fraction of one


@dataclass
class Clock:
    """One axis for all traces, and how many samples after its start each of them begins."""

    axis: Axis
    length: int
    lags: Array

    def aligned(self, values: Array, numbers: Array) -> Array:
        """These traces on the common axis, with zeros before and after each."""
        return _shifted(values, self.lags[numbers], self.length)

    def restored(self, values: Array, numbers: Array, samples: int) -> Array:
        """From the common axis back to the times of these traces."""
        return _shifted(values, -self.lags[numbers], samples)


def read_clock(file: TraceFile) -> Clock:
    """The sampling is that of the live seismic traces."""
    sound = ~file.dead & ~file.auxiliary
    delays = file[fields.DELAY].astype(np.float64)
    if file.revision:
        scalar = file[fields.TIME_SCALAR]
        delays = fields.scaled(delays, np.where(np.isin(scalar, TIME_SCALARS), scalar, 1))
    if np.ptp(delays):
        sound &= ~file.silent
    sound = sound if sound.any() else ~sound
    first, last = float(delays[sound].min()), float(delays[sound].max())
    axis = _axis(file, file.turned(file.records(np.array([sound.argmax()]))), first / 1e3)
    if first == last or axis.unit != "s":
        return Clock(axis, file.samples, np.broadcast_to(0.0, file.count))
    lags = np.round((delays.clip(first, last) - first) / 1e3 / axis.step, 6)
    length = file.samples + math.ceil(lags.max())
    if length > LONGEST * file.samples:
        raise ValueError(
            f"the delays of {file.path} run from {first:g} to {last:g} ms, too far apart for "
            "traces so short to share a time axis; split the file by delay"
        )
    return Clock(axis, length, lags)


def _axis(file: TraceFile, header: Array, delay: float) -> Axis:
    own, common = int(fields.column(header, fields.INTERVAL)[0]), file.binary("interval")
    interval = (common or own) if file.revision and file.binary("fixed") == 1 else (own or common)
    if file.revision == 2 and 0 < file.binary("fine_interval") < math.inf:
        interval = file.binary("fine_interval")
    if file.su:
        floats = (fields.floats(header, at)[0] for at in fields.MIDPOINT)
        step, first = (float(str(each)) for each in floats)  # 0.004, and not 0.00400000019
        if 1e-12 < abs(step) < 1e9 and abs(first) < 1e12:
            if fields.column(header, fields.KIND)[0] == fields.SU_DEPTH:
                return Axis(first, step, "Depth")
            if not interval:
                return Axis(first or delay, step)
            if abs(step * 1e6 - interval) < 1:
                # These floats say what the integers cannot, but otherwise they may be stale.
                exact = not delay and (abs(first) > 32.767 or not _whole(first * 1e3))
                step = interval / 1e6 if _whole(step * 1e6) else step
                return Axis(first if exact else delay, step, "Time", "s")
    return Axis(delay, interval / 1e6, "Time", "s") if interval else Axis(label="Time")


def is_depth(axis: Axis) -> bool:
    """Whether the last axis is a length."""
    return axis.label.lower().startswith("depth") or axis.unit in ("m", "km", "ft")


def microseconds(axis: Axis) -> float:
    """The interval as SEG-Y counts it, which for depth is in thousandths. 0 if there is none."""
    if (axis.origin, axis.step) == (0, 1) and not (axis.unit or is_depth(axis)):
        return 0.0
    interval = axis.step * _to_milliseconds(axis) * 1e3
    return max(round(interval, 6 if interval >= 1 else 15), 0.0)


def time_words(axis: Axis, *, su: bool) -> dict[int, int]:
    """The trace header fields that give an axis, as nearly as they can."""
    interval, delay = microseconds(axis), axis.origin * _to_milliseconds(axis)
    words = {fields.INTERVAL: round(interval) if interval < 2**15 else 0, fields.DELAY: 0}
    stored = {each: delay * -each if each < 0 else delay / each for each in TIME_SCALARS}
    fitting = [each for each, value in stored.items() if abs(value) < 2**15 - 1]
    exact = [each for each in fitting if _whole(stored[each])]
    if not su:
        scalar = exact[0] if exact else max(fitting, key=lambda s: abs(stored[s]), default=0)
        words[fields.DELAY] = round(stored.get(scalar, 0))
        return words if scalar == 1 else words | {fields.TIME_SCALAR: scalar}
    if is_depth(axis):
        words = {fields.INTERVAL: 0, fields.DELAY: 0, fields.KIND: fields.SU_DEPTH}
    elif 1 in exact:
        words[fields.DELAY] = round(delay)
        if words[fields.INTERVAL] == interval and axis.step > 0:
            return words
    unit = 1.0 if is_depth(axis) else _to_milliseconds(axis) / 1e3
    step, first = np.array([axis.step * unit, axis.origin * unit], np.float32).view(np.int32)
    return words | {fields.SU_STEP: int(step), fields.SU_FIRST: int(first)}


def _to_milliseconds(axis: Axis) -> float:
    """For depth, SEG-Y has metres or feet where time has milliseconds."""
    if is_depth(axis):
        return 1e3 if axis.unit == "km" else 1.0
    name = axis.unit.lower()
    return next((size for starts, size in UNITS.items() if name.startswith(starts)), 1e3)


def _whole(number: float) -> bool:
    return abs(number - round(number)) < 1e-3


def _shifted(values: Array, lags: Array, length: int) -> Array:
    """out[i, t] = values[i, t - lags[i]]."""
    if values.shape[1] == length and not lags.any():
        return values
    margin = length + values.shape[1] + HALF_SINC
    out = np.zeros((len(values), length), values.dtype)
    for lag in np.unique(lags):
        rows, whole = np.flatnonzero(lags == lag), math.floor(lag)
        taps = np.arange(1 - HALF_SINC, HALF_SINC + 1) if lag != whole else np.zeros(1, int)
        distance = taps - (lag - whole)
        padded = np.pad(values[rows], [(0, 0), (margin, margin)])
        weights = single(np.sinc(distance) * np.sinc(distance / HALF_SINC))
        for tap, weight in zip(taps, weights, strict=True):
            out[rows] += weight * padded[:, margin - whole - tap :][:, :length]
    return out
