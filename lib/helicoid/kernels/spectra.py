"""Fitting scattered traces by a few plane waves, at 16 neighbouring frequencies side by side.

Arrays are [place, real or imaginary, frequency] in float32. A grid's nodes and its wavenumbers are
both counted from their middles and are even in number, so each small Fourier sum folds in four.
"""

import numpy as np

from helicoid.arrays import Array
from helicoid.kernels.jit import inlined, kernel
from helicoid.kernels.lanewise import load_pair, minus, pairs, plus, store_pair, times
from helicoid.kernels.simd import LANES, add_product, load, store, zeros


@kernel
def _sums(source: Array, turns: Array, before: int, after: int, out: Array) -> None:
    """Along the middle axis, out[j] = Σ (cos + i sin)[j, i] source[i].

    `turns` is [j, i, cos or sin] for the upper half of each index.
    """
    m, n = turns.shape[0], turns.shape[1]
    folded = pairs(2 * n, source)
    for b in range(before):
        for a in range(after):
            for i in range(n):
                p, q = load_pair(source, (b * 2 * n + n + i) * after + a)
                r, s = load_pair(source, (b * 2 * n + n - 1 - i) * after + a)
                store_pair(folded, 2 * i, plus(p, r), plus(q, s))
                store_pair(folded, 2 * i + 1, minus(s, q), minus(p, r))  # i times the odd part
            for j in range(m):
                p = q = r = s = zeros(source)
                for i in range(n):
                    cos, sin = (
                        turns[np.uint64(j), np.uint64(i), 0],
                        turns[np.uint64(j), np.uint64(i), 1],
                    )
                    w, x = load_pair(folded, 2 * i)
                    y, z = load_pair(folded, 2 * i + 1)
                    p, q = add_product(p, cos, w), add_product(q, cos, x)
                    r, s = add_product(r, sin, y), add_product(s, sin, z)
                store_pair(out, (b * 2 * m + m + j) * after + a, plus(p, r), plus(q, s))
                store_pair(out, (b * 2 * m + m - 1 - j) * after + a, minus(p, r), minus(q, s))


@kernel
def _transform(
    source: Array, spare: Array, turns: Array, given: Array, wanted: Array
) -> tuple[Array, Array]:
    """From the shape `given` to the shape `wanted`. Returns the result, and the other buffer."""
    before, after = 1, given.prod()
    for axis in range(given.size):
        after //= given[axis]
        table = turns[axis, : wanted[axis] // 2, : given[axis] // 2].copy()
        _sums(source, table, before, after, spare)
        source, spare, before = spare, source, before * wanted[axis]
    return source, spare


@kernel
def _gather(grid: Array, cells: Array, weights: Array, out: Array) -> None:
    for i in range(len(cells)):
        real = imag = zeros(grid)
        for k in range(cells.shape[1]):
            a, b = load_pair(grid, cells[i, k])
            real, imag = add_product(real, weights[i, k], a), add_product(imag, weights[i, k], b)
        store_pair(out, i, real, imag)


@kernel
def _scatter(points: Array, cells: Array, weights: Array, grid: Array) -> None:
    grid[:] = 0
    for i in range(len(cells)):
        real, imag = load_pair(points, i)
        for k in range(cells.shape[1]):
            a, b = load_pair(grid, cells[i, k])
            weight = weights[i, k]
            store_pair(
                grid, cells[i, k], add_product(a, weight, real), add_product(b, weight, imag)
            )


@inlined
def _dots(x: Array, y: Array, out: Array) -> None:
    total = zeros(x)
    for i in range(len(x)):
        a, b = load_pair(x, i)
        c, d = load_pair(y, i)
        total = plus(total, plus(times(a, c), times(b, d)))
    store(out, 0, total)


@inlined
def _add(x: Array, factors: Array, y: Array, out: Array) -> None:
    """out = x + factors y, with a factor for each lane."""
    factor = load(factors, 0)
    for at in range(0, out.size, LANES):
        store(out, at, plus(load(x, at), times(factor, load(y, at))))


@inlined
def _weigh(waves: Array, spectrum: Array) -> None:
    for k in range(len(spectrum)):
        a, b = load_pair(waves, k)
        weight = load(spectrum, k * LANES)
        store_pair(waves, k, times(a, weight), times(b, weight))


@kernel
def _learn(waves: Array, blur: Array, spectrum: Array) -> None:
    """The power of each wave, shared among neighbouring frequencies, with a sum of 1."""
    power, total = np.empty(LANES, np.float32), np.zeros(LANES, np.float32)
    floor = np.full(LANES, 1e-12, np.float32)  # keeps clear of denormal numbers, which are slow
    for k in range(len(spectrum)):
        a, b = load_pair(waves, k)
        store(power, 0, plus(times(a, a), times(b, b)))
        even, odd = load(floor, 0), zeros(waves)
        for s in range(0, LANES, 2):
            even = add_product(even, power[s], load(blur, s * LANES))
            odd = add_product(odd, power[s + 1], load(blur, (s + 1) * LANES))
        store(spectrum, k * LANES, plus(even, odd))
        store(total, 0, plus(load(total, 0), plus(even, odd)))
    total[:] = 1 / total
    for k in range(len(spectrum)):
        store(spectrum, k * LANES, times(load(total, 0), load(spectrum, k * LANES)))


@kernel
def fit_waves(
    data: Array,
    known: tuple[Array, Array],
    asked: tuple[Array, Array],
    turns: Array,
    shapes: Array,
    prior: Array,
    taper: Array,
    blur: Array,
    plan: Array,
    out: Array,
    start: int,
    stop: int,
) -> None:
    """out = A F P F* L* (L F P F* L* + σ² I)⁻¹ d, with the spectrum P learned from each solution.

    L and A read a grid at the `known` and the `asked` places; each is cells and their weights. F
    sums waves of `shapes[1]` on a grid of `shapes[0]`, by `turns` [axis, node, wavenumber]. Each
    row of `plan` is a round: its σ², and its steps of conjugate gradients. P starts as `prior`, and
    then is the spectrum of the grid times a `taper`, shared among frequencies by `blur`.

    `data` and `out` lead with an axis of separate problems, of which those from `start` to `stop`
    are solved. The data should be near 1 in size.
    """
    nodes, waves = shapes[0], shapes[1]
    back = turns.transpose(0, 2, 1, 3).copy()
    back[..., 1] *= -1
    grid, spare = (
        pairs(waves.prod(), data),
        pairs(waves.prod(), data),
    )
    spectrum = np.empty((waves.prod(), LANES), np.float32)
    dual, misfit, step, image = pairs(4 * data.shape[1], data).reshape(4, -1, 2, LANES)
    power, previous, length, noise = np.empty((4, LANES), np.float32)
    for problem in range(start, stop):
        for k in range(len(spectrum)):
            spectrum[k] = prior[k]
        for turn in range(len(plan)):
            noise[:], dual[:], misfit[:], step[:] = plan[turn, 0], 0, data[problem], data[problem]
            _dots(misfit, misfit, power)
            least, steps = power * np.float32(1e-8) + np.float32(1e-25), int(plan[turn, 1])
            for done in range(steps + 1):
                _scatter(step if done < steps else dual, known[0], known[1], grid[: nodes.prod()])
                grid, spare = _transform(grid, spare, back, nodes, waves)
                _weigh(grid, spectrum)
                if done == steps:
                    break
                grid, spare = _transform(grid, spare, turns, waves, nodes)
                _gather(grid, known[0], known[1], image)
                _add(image, noise, step, image)
                _dots(step, image, length)
                for s in range(LANES):
                    length[s] = power[s] / length[s] if power[s] > least[s] and length[s] > 0 else 0
                _add(dual, length, step, dual)
                _add(misfit, -length, image, misfit)
                previous[:] = power
                _dots(misfit, misfit, power)
                for s in range(LANES):
                    length[s] = power[s] / previous[s] if length[s] else 0
                _add(misfit, length, step, step)
            grid, spare = _transform(grid, spare, turns, waves, nodes)
            if turn < len(plan) - 1:
                for k in range(taper.size):
                    a, b = load_pair(grid, k)
                    zero = zeros(grid)
                    store_pair(
                        grid, k, add_product(zero, taper[k], a), add_product(zero, taper[k], b)
                    )
                grid, spare = _transform(grid, spare, back, nodes, waves)
                _learn(grid, blur, spectrum)
        _gather(grid, asked[0], asked[1], out[problem])
