"""What neighbouring panels need to show only once: an axis, a colour bar or a legend."""

from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import Any

from helicoid.plot.layout import Grid, has_colorbar
from helicoid.plot.panels import Graph, marks_of
from helicoid.plot.plates import Plate

NEARLY = 0.8  # of their union, which the ranges of graphs must each cover to be given it


def unite_ranges(plates: Sequence[Plate], grid: Grid) -> None:
    """Give neighbouring graphs one range, where theirs nearly agree or they are joined."""
    for name, lines in _lines(grid).items():
        for line in lines:
            runs = [[line[0]]]
            for number in line[1:]:
                run = [plates[each] for each in (*runs[-1], number)]
                joined = grid.is_joined(number) and runs[-1][-1] == number - 1
                if _can_unite(run, name, 0.0 if joined else NEARLY):
                    runs[-1].append(number)
                else:
                    runs.append([number])
            for numbers in (each for each in runs if len(each) > 1):
                rulers = [getattr(plates[number].axes, f"{name}axis") for number in numbers]
                ends = [end for ruler in rulers for end in ruler.get_view_interval()]
                for ruler in rulers:
                    limits = sorted((min(ends), max(ends)), reverse=bool(ruler.get_inverted()))
                    getattr(ruler.axes, f"set_{name}lim")(limits)


def _lines(grid: Grid) -> dict[str, list[range]]:
    """The panels that could share each axis."""
    every = range(len(grid.panels))
    return {
        "x": [every[column :: grid.columns] for column in range(grid.columns)],
        "y": grid.rows(),
    }


def _can_unite(plates: Sequence[Plate], name: str, least: float) -> bool:
    if any(not isinstance(p.panel, Graph) or getattr(p.panel, f"{name}lim") for p in plates):
        return False
    rulers = [getattr(plate.axes, f"{name}axis") for plate in plates]
    if len({(r.get_label_text(), r.get_scale(), r.get_inverted()) for r in rulers}) > 1:
        return False
    ranges = [sorted(r.get_transform().transform(r.get_view_interval()).ravel()) for r in rulers]
    union = max(high for _, high in ranges) - min(low for low, _ in ranges)
    return all(high - low >= (least - 1e-6) * union for low, high in ranges)


def share_axes(plates: Sequence[Plate], grid: Grid, sizes: Sequence[tuple[float, float]]) -> None:
    """Leave an axis unlabelled where the panel below, or to the left, shows the same one."""
    for along, (name, lines) in enumerate(_lines(grid).items()):
        for one, other in (pair for line in lines for pair in pairwise(line)):
            axes = [_axis(plates[number], name, sizes[number][along]) for number in (one, other)]
            joined = grid.is_joined(other) and one == other - 1
            if joined and axes[0] != axes[1] and plates[one].frames and plates[other].frames:
                raise ValueError(
                    f"joined panels need one {name} axis; give both one {name}lim and {name}label"
                )
            if axes[0] == axes[1]:
                for frame in plates[one if name == "x" else other].frames:
                    getattr(frame, name).worded = False
                    getattr(frame, name).ticked &= not joined
            if joined:  # the labels of the other axis meet at the seam
                across, ends = ("y", (0, 1)) if name == "x" else ("x", (1, 0))
                for number, end in zip((one, other), ends, strict=True):
                    for frame in plates[number].frames:
                        getattr(frame, across).tight[end] = True


def _axis(plate: Plate, name: str, inches: float) -> list[Any]:
    names = [tuple(getattr(mark, "names", ())) for mark in marks_of(plate.panel)]
    described: list[Any] = [round(inches, 2), [each for each in names if each]]
    for frame in plate.frames:
        ruler = getattr(frame.axes, f"{name}axis")
        start, end = ruler.get_view_interval()
        ends = f"{end - start:.4g}", round(start / (end - start), 4)
        described.append((ruler.get_label_text(), ruler.get_scale(), ends))
    return described


def bar_blocks(plates: Sequence[Plate], grid: Grid) -> list[list[list[int]]]:
    """The blocks of neighbours that one colour bar explains, each as rows of panels' numbers."""

    def scale(number: int) -> Any:
        colored = plates[number].colored
        if not colored or not has_colorbar(plates[number].panel):
            return None
        return colored[0].get_cmap().name, colored[0].get_clim(), colored[1]

    blocks: list[list[list[int]]] = []
    for row in grid.rows():
        for key, members in groupby(row, scale):
            run = list(members)
            if key is None:
                continue
            over = [number - grid.columns for number in run]
            ends_sheet = run[-1] == len(plates) - 1  # a last row may be short
            for block in blocks:
                above = block[-1][: len(run)] if ends_sheet else block[-1]
                if above == over and scale(over[0]) == key:
                    block.append(run)
                    break
            else:
                blocks.append([run])
    return blocks


def legend_of(plate: Plate) -> list[tuple[Any, ...]]:
    """What a panel's legend would show, each entry's label first."""
    return [
        (
            mark.label,
            type(mark),
            mark.color or number,
            getattr(mark, "style", getattr(mark, "marker", "")),
        )
        for number, mark in enumerate(marks_of(plate.panel))
        if mark.label
    ]
