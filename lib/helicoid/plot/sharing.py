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
    """Leave the x axes of a row unlabelled where the panels below show the same, and so for y."""
    lines = _lines(grid)
    for along, (name, across) in enumerate([("x", "y"), ("y", "x")]):
        axes = [_axis(plate, name, size[along]) for plate, size in zip(plates, sizes, strict=True)]
        pairs = [pair for line in lines[name] for pair in pairwise(line)]
        spare = {pair[along] for pair in pairs if axes[pair[0]] == axes[pair[1]]}
        # Unless all across the sheet can go, no room is saved.
        for number in (each for line in lines[across] if spare >= set(line) for each in line):
            for frame in plates[number].frames:
                getattr(frame, name).worded = False
        for one, other in pairs:
            if grid.is_joined(other) and one == other - 1:
                if axes[one] != axes[other] and plates[one].frames and plates[other].frames:
                    raise ValueError(f"joined panels need the same {name}lim and {name}label")
                for frame in plates[(one, other)[along]].frames:
                    getattr(frame, name).worded = getattr(frame, name).ticked = False
                for number, end in ((one, along), (other, 1 - along)):
                    for frame in plates[number].frames:  # the other axes meet at the seam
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
