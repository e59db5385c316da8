"""The spline in tension that fits weighted readings.

Conjugate gradients solve its normal equations. The preconditioner divides by their causal factor
on the helix, on the mesh and on ever coarser ones, so the number of iterations hardly depends on
the size of the mesh or of its gaps.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from helicoid.arrays import Array
from helicoid.kernels import surfaces
from helicoid.methods.gridding.energy import Mesh, Settings, energy_products, random_load
from helicoid.operators.vectors import combine, dot, norm

TOLERANCE = 2e-4  # iterations stop when they move the surface by this share of the values' spread
MOST_ITERATIONS = 300
ROUNDS = 2  # of reweighting, after the first fit
ROUGH = 100  # a fit that only serves to set weights stops at so many times the tolerance


@dataclass(frozen=True)
class Readings:
    """Values at places (y, x), in cells of the map, in the order in which they were read."""

    places: Array
    values: Array
    weights: Array
    thresholds: Array
    """Where the penalty of each misfit turns from its square to its size; may be infinite."""
    tracks: Array

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, rows: Array) -> Readings:
        return Readings(*(getattr(self, each.name)[rows] for each in fields(self)))

    def join(self, other: Readings) -> Readings:
        """These readings, and then the others."""
        names = [each.name for each in fields(self)]
        return Readings(*(np.concatenate([getattr(self, n), getattr(other, n)]) for n in names))

    def within(self, mesh: Mesh) -> Readings:
        """Those that lie on a mesh."""
        local = self.places - mesh.corner
        return self[np.flatnonzero(((local >= 0) & (local <= mesh.size)).all(axis=1))]


@dataclass(frozen=True)
class Surface:
    """Spline coefficients on the helix of a mesh."""

    mesh: Mesh
    coefficients: Array

    def at(self, places: Array) -> Array:
        """Its values at rows of (y, x)."""
        out, mesh = np.empty(len(places)), self.mesh
        local = np.ascontiguousarray(places - mesh.corner, np.float64)
        surfaces.evaluate(self.coefficients, *mesh.shape, local, 1 / mesh.stride, out)
        return out

    def nodes(self) -> Array:
        """Its values at the corners of the cells, for a mesh with a stride of 1."""
        rows, width = self.mesh.shape
        grid = self.coefficients[: rows * width].reshape(rows, width)
        pairs = grid[1:] + grid[:-1]
        return np.asarray((pairs[:, 1:] + pairs[:, :-1]) / 4)


@dataclass(frozen=True)
class DataEquations:
    """What weighted readings add to the normal equations, whatever the settings."""

    weights: Array
    bands: list[Array]
    """On the mesh, and on each coarser one."""
    load: Array


class _Level:
    """The normal equations on one mesh, linked to those on the next coarser."""

    def __init__(self, mesh: Mesh, places: Array) -> None:
        self.mesh, self.width = mesh, mesh.shape[1]
        self.sampling = (*mesh.shape, places, 1 / mesh.stride)
        self.bands = np.zeros((mesh.length, surfaces.BANDS))
        self.taps = np.zeros((mesh.length, surfaces.BANDS))
        self.load, self.answer, self.work = np.zeros((3, mesh.length))
        # On 3 by 3 splines the factor drops nothing, so there it is exact.
        coarser = replace(mesh, stride=2 * mesh.stride)
        self.coarser = _Level(coarser, places) if max(mesh.shape) > 3 else None

    def assemble(self, settings: Settings, weights: Array, ready: list[Array]) -> None:
        """Form and factor the equations. `ready` may hold the readings' part on each level."""
        surfaces.set_products(*energy_products(self.mesh, settings), self.bands)
        if ready:
            self.bands += ready[0]
        else:
            surfaces.add_points(weights, *self.sampling, self.bands)
        surfaces.factor(self.bands, self.width, self.taps)
        if self.coarser:
            self.coarser.assemble(settings, weights, ready[1:])

    def cycle(self) -> None:
        """Set `answer` to a rough solution for `load`."""
        self.answer[:] = self.load
        surfaces.divide(self.taps, self.width, self.answer)
        if self.coarser:
            self._pass_down()
            self.coarser.cycle()
            surfaces.transfer(self.coarser.answer, self.answer, *self.mesh.shape, False)
            self._misfit()
            surfaces.divide(self.taps, self.width, self.work)
            self.answer += self.work

    def climb(self) -> None:
        """The same, but better: start from the coarsest mesh, and mend its answer on each finer."""
        if not self.coarser:
            self.cycle()
            return
        self.coarser.load.fill(0)
        surfaces.transfer(self.coarser.load, self.load, *self.mesh.shape, True)
        self.coarser.climb()
        self.answer.fill(0)
        surfaces.transfer(self.coarser.answer, self.answer, *self.mesh.shape, False)
        self._misfit()
        start, self.load[:] = self.answer.copy(), self.work
        self.cycle()
        self.answer += start

    def _misfit(self) -> None:
        surfaces.multiply(self.bands, self.width, self.answer, self.work)
        np.subtract(self.load, self.work, out=self.work)

    def _pass_down(self) -> None:
        assert self.coarser
        self._misfit()
        self.coarser.load.fill(0)
        surfaces.transfer(self.coarser.load, self.work, *self.mesh.shape, True)


class Fitter:
    """Fits surfaces to one set of readings, which lie on the mesh.

    A drift is a random process along each track that forgets its level exponentially. It is
    eliminated exactly from the equations, so it adds no unknowns.
    """

    def __init__(self, mesh: Mesh, readings: Readings) -> None:
        self.mesh, self.readings = mesh, readings
        self._weights: Array = readings.weights
        self._top = _Level(mesh, np.ascontiguousarray(readings.places - mesh.corner, np.float64))
        self._tolerance = TOLERANCE * float(np.std(readings.values[readings.weights > 0]))

    def fit(
        self,
        settings: Settings,
        weights: Array,
        *,
        robust: bool = True,
        slack: float = 1,
        ready: Sequence[Array] = (),
        progress: Callable[[float], None] = lambda share: None,
    ) -> tuple[Surface, Array]:
        """The surface, and the drift at each reading.

        `slack` multiplies the tolerance. `ready` may be the bands of the weights' `data_equations`.
        """
        values, thresholds = self.readings.values, self.readings.thresholds
        rounds = ROUNDS if robust and np.isfinite(thresholds).any() else 0
        model, softened = None, weights
        self._prepare(settings, weights, list(ready))
        for done in range(rounds + 1):
            progress(done / (rounds + 1))
            if done:  # no weight exceeds its first value, so the first factors still serve
                surfaces.add_points(softened - self._weights, *self._top.sampling, self._top.bands)
                self._weights = softened
            model = self._solve(self._load(values), model, slack if done == rounds else ROUGH)
            misfit = values - self._sample(model)
            drift = self._drift(misfit)
            softened = weights / np.sqrt(1 + np.square((misfit - drift) / thresholds))
        assert model is not None
        return Surface(self.mesh, model), drift

    def data_equations(self, weights: Array, coarser: DataEquations | None = None) -> DataEquations:
        """Do once the work that fits with these weights and no drift have in common.

        `coarser` may be the same from a coarser version of the mesh, whose levels serve here too.
        """
        load = np.zeros(self.mesh.length)
        bands: list[Array] = []
        surfaces.spread(weights * self.readings.values, *self._top.sampling, load)
        level: _Level | None = self._top
        while level:
            if coarser and level.bands.shape == coarser.bands[0].shape:
                return DataEquations(weights, bands + coarser.bands, load)
            bands.append(np.zeros(level.bands.shape))
            surfaces.add_points(weights, *level.sampling, bands[-1])
            level = level.coarser
        return DataEquations(weights, bands, load)

    def approach(self, settings: Settings, equations: DataEquations) -> Iterator[Surface]:
        """The least-squares surface after each iteration, for a caller that may stop early."""
        self._prepare(settings, equations.weights, equations.bands)
        return (Surface(self.mesh, model) for model in self._iterate(equations.load, None, 1))

    def departure(self, fitted: Surface, random: np.random.Generator) -> Surface:
        """A random surface by which the truth might differ from the one last fitted.

        The energy is read as a prior, whose scale is the most likely one for these readings.
        """
        values, used = self.readings.values, np.count_nonzero(self._weights)
        variance = dot(values, self._whiten(values - self._sample(fitted.coefficients)))
        noise = random.standard_normal(len(values)) / np.sqrt(np.maximum(self._weights, 1e-30))
        if self._settings.drift_size:  # Q⁻¹ R* n has the covariance Q⁻¹, where Q = R* R
            lead, back = self._drift_filter()
            white = random.standard_normal(len(values))
            wander = lead * white - np.append(back * white[1:], 0)
            surfaces.solve_tridiagonal(*self._precision, wander)
            noise += wander
        load, prior = self._load(noise), random_load(self.mesh, self._settings, random)
        load[: prior.size] += prior.ravel()
        return Surface(self.mesh, self._solve(load * math.sqrt(max(variance, 0) / used), None))

    def _prepare(self, settings: Settings, weights: Array, ready: list[Array]) -> None:
        # A trace of tension holds the plate if the readings that count happen to lie on a line.
        least = 1e-3 / (max(self.mesh.size) * max(self.mesh.size))
        self._settings = replace(settings, tension=max(settings.tension, least))
        self._weights = weights
        self._top.assemble(self._settings, weights, ready)
        if settings.drift_size:
            lead, back = self._drift_filter()
            self._precision = (lead * lead + np.append(back * back, 0), -lead[1:] * back)

    def _drift_filter(self) -> tuple[Array, Array]:
        """The filter that whitens the drift: lead[i] q[i] - back[i - 1] q[i - 1]."""
        leak = (1 - 1 / self._settings.drift_length) * (np.diff(self.readings.tracks) == 0)
        lead = 1 / (self._settings.drift_size * np.sqrt(1 - np.append(0, leak * leak)))
        return lead, leak * lead[1:]

    def _drift(self, misfit: Array) -> Array:
        if not self._settings.drift_size:
            return np.zeros_like(misfit)
        drift = self._weights * misfit
        surfaces.solve_tridiagonal(self._precision[0] + self._weights, self._precision[1], drift)
        return drift

    def _whiten(self, misfit: Array) -> Array:
        """Divide by the covariance of the noise and the drift together."""
        return np.asarray(self._weights * (misfit - self._drift(misfit)))

    def _sample(self, model: Array) -> Array:
        out = np.empty(len(self.readings))
        surfaces.evaluate(model, *self._top.sampling, out)
        return out

    def _load(self, values: Array) -> Array:
        load = np.zeros(self.mesh.length)
        surfaces.spread(self._whiten(values), *self._top.sampling, load)
        return load

    def _multiply(self, model: Array, out: Array) -> None:
        surfaces.multiply(self._top.bands, self._top.width, model, out)
        if self._settings.drift_size:
            taken = -self._weights * self._drift(self._sample(model))
            surfaces.spread(taken, *self._top.sampling, out)

    def _solve(self, load: Array, start: Array | None, slack: float = 1) -> Array:
        *_, model = self._iterate(load, start, slack)
        return model

    def _iterate(self, load: Array, start: Array | None, slack: float) -> Iterator[Array]:
        """Conjugate gradients, which yield their one model at the start and after each step."""
        top = self._top
        if start is None:
            top.load[:] = load
            top.climb()
        model = (top.answer if start is None else start).copy()
        yield model
        direction, image, previous = np.zeros_like(model), np.zeros_like(model), math.inf
        self._multiply(model, image)
        np.subtract(load, image, out=top.load)
        for _ in range(MOST_ITERATIONS):
            top.cycle()
            power = dot(top.load, top.answer)
            combine(1.0, top.answer, power / previous, direction)
            self._multiply(direction, image)
            curvature, previous = dot(direction, image), power
            if not math.isfinite(power + curvature):
                raise FloatingPointError("the fit gave NaN or infinity; try a larger epsilon")
            if power <= 0 or curvature <= 0:
                break
            combine(power / curvature, direction, 1.0, model)
            combine(-power / curvature, image, 1.0, top.load)
            yield model
            moved = power / curvature * norm(direction)
            if moved <= slack * self._tolerance * math.sqrt(model.size):
                break
