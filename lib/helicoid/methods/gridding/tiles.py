"""A map too large to fit in one piece, made in tiles that hang on one coarse surface."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise, product

import numpy as np

from helicoid.arrays import Array
from helicoid.cluster import map_unordered
from helicoid.methods.gridding.energy import Mesh, Settings
from helicoid.methods.gridding.surface import Fitter, Readings, Surface

TILE = 768  # cells on a side, before the overlap
# Cells on each side of a join: the inner half is blended, and the outer is thrown away.
OVERLAP = 32


def coarsened(mesh: Mesh, most: int) -> Mesh:
    """The finest version of a mesh that has at most so many splines."""
    while mesh.length > most:
        mesh = replace(mesh, stride=2 * mesh.stride)
    return mesh


def fit_tiles(
    readings: Readings,
    backbone: Surface,
    settings: Settings,
    out: Array,
    progress: Callable[[float], None],
    scheduler: str | None = None,
) -> None:
    """Add the map to `out`, whose first node is at (0, 0).

    Each tile's rim is held to the backbone, which has seen all the readings. So tiles agree even
    where they meet in a gap, or hold no reading at all.
    """
    whole = backbone.mesh
    spans = [
        _spans(nodes, low, low + size)
        for nodes, low, size in zip(out.shape, whole.corner, whole.size, strict=True)
    ]
    tiles = list(product(*spans))

    def tasks() -> Iterator[tuple[int, Mesh, Readings, Settings]]:
        for row, (south, north, _) in enumerate(spans[0]):
            strip = readings[(readings.places[:, 0] >= south) & (readings.places[:, 0] <= north)]
            for number, (west, east, _) in enumerate(spans[1], row * len(spans[1])):
                size = (north - south, east - west)
                mesh = replace(whole, corner=(south, west), size=size, stride=1)
                yield (
                    number,
                    mesh,
                    strip.within(mesh).join(_rim(mesh, backbone, settings)),
                    settings,
                )

    # Tiles are added in order, however they arrive, so that the bits do not depend on the workers.
    arrived, done = {}, 0
    for number, nodes in map_unordered(_fit_tile, tasks(), scheduler):
        arrived[number] = nodes
        while done in arrived:
            (south, _, down), (west, _, across) = tiles[done]
            j, i = np.flatnonzero(down), np.flatnonzero(across)
            share = arrived.pop(done)[np.ix_(j, i)] * down[j, None] * across[i]
            out[south + j[0] : south + j[-1] + 1, west + i[0] : west + i[-1] + 1] += share
            done += 1
            progress(done / len(tiles))


def _fit_tile(number: int, mesh: Mesh, held: Readings, settings: Settings) -> tuple[int, Array]:
    return number, Fitter(mesh, held).fit(settings, held.weights)[0].nodes()


def _spans(nodes: int, least: int, most: int) -> list[tuple[int, int, Array]]:
    """Along one axis, the first and last node of each tile, and its share of the map at each."""
    count = -(-nodes // TILE)
    joins, spans = [(nodes - 1) * k // count for k in range(count + 1)], []
    for start, stop in pairwise(joins):
        first, last = max(start - OVERLAP, least), min(stop + OVERLAP, most)
        index = np.arange(first, last + 1)
        rise = index >= 0 if start == 0 else np.clip(0.5 + (index - start) / OVERLAP, 0, 1)
        fall = index < nodes if stop == nodes - 1 else np.clip(0.5 - (index - stop) / OVERLAP, 0, 1)
        spans.append((first, last, rise * fall * 1.0))
    return spans


def _rim(mesh: Mesh, backbone: Surface, settings: Settings) -> Readings:
    """Made readings of the backbone, two deep to hold the slope, where the tile is cut out."""
    whole, lines = backbone.mesh, [np.zeros((0, 2))]
    for axis, depth in product(range(2), range(2)):
        low, high = mesh.corner[axis], mesh.corner[axis] + mesh.size[axis]
        along = mesh.corner[1 - axis] + np.arange(mesh.size[1 - axis] + 1.0)
        ends = [low + depth] if low > whole.corner[axis] else []
        if high < whole.corner[axis] + whole.size[axis]:
            ends.append(high - depth)
        lines += [np.insert(along[:, None], axis, end, axis=1) for end in ends]
    places = np.concatenate(lines)
    firm = np.full(len(places), 100 * settings.epsilon * settings.epsilon)
    return Readings(
        places, backbone.at(places), firm, np.full(len(places), np.inf), np.zeros(len(places), int)
    )
