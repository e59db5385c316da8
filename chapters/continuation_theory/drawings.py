"""The geometry of one reflection. Depth runs down, and angles are in degrees from straight up."""

import numpy as np
from matplotlib.axes import Axes

THIN = {"color": "0.2", "linewidth": 0.8}


def toward(point: np.ndarray, angle: float, length: float) -> np.ndarray:
    return point + length * np.array([np.sin(np.radians(angle)), -np.cos(np.radians(angle))])


def line(axes: Axes, *points: object, **style: object) -> None:
    axes.plot(*np.transpose(points), **(THIN | style))


def write(axes: Axes, point: object, text: str) -> None:
    axes.text(*point, text, ha="center", va="center", size=11)


def arc(axes: Axes, centre: np.ndarray, angles: tuple[float, float], radius: float) -> None:
    line(axes, *(toward(centre, angle, radius) for angle in np.linspace(*angles, 30)))


def reflection(axes: Axes, point: np.ndarray, dip: float, spread: float, names: list[str]) -> list:
    """A convex reflector and three rays from one point of it. Returns where they surface."""
    centre = toward(point, dip, -1.6)
    bed = [toward(centre, dip + turn, 1.6) for turn in np.linspace(-17, 17, 40)]
    line(axes, *bed, color="k", linewidth=2.2)
    ends = []
    for angle, name in zip((dip - spread, dip, dip + spread), names, strict=True):
        ends.append(toward(point, angle, point[1] / np.cos(np.radians(angle))))
        line(axes, point, ends[-1], color="C1" if angle == dip else "C0", linewidth=1.4)
        write(axes, (ends[-1][0], -0.05), name)
    axes.plot(*point, "ko", markersize=4)
    axes.axhline(0, color="k", linewidth=1)
    return ends


def rays(axes: Axes) -> None:
    point = np.array([0, 1.0])
    reflection(axes, point, 22.5, 15.5, ["S", "y₀", "R"])
    line(axes, point, (0, 0), linestyle="--")
    write(axes, (0, -0.05), "x")
    write(axes, (-0.03, 1.06), "O")
    for angle, radius, name in ((7, 0.85, "α₁"), (22.5, 0.7, "α"), (38, 0.55, "α₂")):
        arc(axes, point, (0, angle), radius)
        write(axes, toward(point, max(angle - 7.5, 3.5), radius + 0.04), name)
    for first, radius in ((7, 0.28), (22.5, 0.31)):
        arc(axes, point, (first, first + 15.5), radius)
        write(axes, toward(point, first + 7.75, radius + 0.05), "γ")
    axes.set(xlim=(-0.55, 1), ylim=(1.35, -0.12), aspect="equal")


def tangent(axes: Axes) -> None:
    dip, outcrop = 48, np.zeros(2)
    point = toward(outcrop, 90 + dip, 0.85)
    source, _, receiver = reflection(axes, point, dip, 17, ["S", "", "R"])
    middle = (source + receiver) / 2
    below = np.array([middle[0], middle[0] * np.tan(np.radians(dip))])
    foot = toward(outcrop, 90 + dip, middle[0] * np.cos(np.radians(dip)))
    line(axes, outcrop, 1.06 * below, linestyle="--")
    line(axes, foot, middle, below, linestyle="--")
    write(axes, (middle[0], -0.05), "y")
    write(axes, (middle[0] + 0.05, below[1] / 2), "z")
    write(axes, 0.8 * foot + 0.2 * middle + (0.05, 0.05), "L")
    for corner, first in ((outcrop, 90), (middle, 180)):
        arc(axes, corner, (first, first + dip), 0.18)
        write(axes, toward(corner, first + dip / 2, 0.25), "α")
    spans = [(source, middle, -0.13, "h"), (middle, receiver, -0.13, "h")]
    for start, end, height, name in [*spans, (outcrop, middle, -0.28, "z cot α")]:
        arrow = {"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0, **THIN}
        axes.annotate("", (start[0], height), (end[0], height), arrowprops=arrow)
        write(axes, ((start[0] + end[0]) / 2, height - 0.06), name)
    axes.set(xlim=(-0.15, 2.1), ylim=(1.75, -0.42), aspect="equal")
