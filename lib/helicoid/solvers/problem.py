"""A least-squares problem, reduced to the one form that every solver iterates on."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from typing import Any, TypedDict, cast, get_type_hints

import numpy as np
from numpy.typing import ArrayLike

from helicoid.arguments import Count, Flags, Maskable, check_for, finite, samples
from helicoid.arrays import Array, Shape, as_floating, is_masked, zero_where_masked
from helicoid.operators.base import Identity, Operator, fitted, is_foreign, shaped
from helicoid.operators.blocks import Block
from helicoid.operators.elementary import Diagonal


class Options(TypedDict, total=False):
    """The keyword arguments that the solvers take beside the operator F and the data d.

    The solvers minimize::

        ‖W (F m - d)‖² + ε² ‖A m‖²,  over m = m₀ + J P p

    With no regularizer, the second term is ``ε² |p|²``.

    Parameters
    ----------
    weights : array like or Operator, optional
        W: an array like the data, or an operator. A sample of weight zero may be NaN. Masked data
        have weight zero.
    regularizer : Operator, optional
        A, which brings out what the model should not have, such as roughness.
    preconditioner : Operator, optional
        P, which makes a likely model from white noise.
    epsilon : float, optional
        ε. By default it is 1 with a regularizer, and 0 without.
    data_space : bool, optional
        Regularize in data space, as in Fomel's *Three-dimensional seismic data regularization*: fit
        ``[W F P, ε I] (p, e)`` to the data, so that ε e takes up the misfit. The limit is the same,
        but the iterates differ, and the residual norms fall to zero. It takes no regularizer.
    start : array like, optional
        m₀, zero by default.
    known : array like of bool, optional
        Marks the samples of m₀ to keep as they are. J zeroes their update.
    tolerance : float, optional
        Stop when the gradient has fallen to this share of the first one.
    snapshots : sequence of int, optional
        The iterations after which to keep a copy of the model. 0 is the start.
    progress : callable, optional
        Called after each iteration, with its number.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 5.2.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.solvers import lsqr
    >>> lsqr(np.eye(2), [2.0, 4.0], iterations=5, epsilon=1.0).model
    array([1., 2.])
    """

    weights: ArrayLike | Operator | None
    regularizer: Operator | None
    preconditioner: Operator | None
    epsilon: float | None
    data_space: bool
    start: ArrayLike | None
    known: Flags | None
    tolerance: float
    snapshots: Collection[Count]
    progress: Callable[[int], None] | None


_KINDS = get_type_hints(Options, include_extras=True)
_CHECKS = {name: check_for(kind) for name, kind in _KINDS.items()}
_CHECKS["weights"] = check_for(Maskable)  # an array and a matrix differ only by the data's shape


@dataclass(frozen=True)
class Solution:
    """A solver's result, and how it got there.

    Parameters
    ----------
    model : ndarray
        The model m that was found.
    residual : ndarray
        F m - d, without the weights.
    residual_norms : ndarray
        The square root of all that is minimized, at the start and after each iteration.
    gradient_norms : ndarray
        The size of its gradient at the same points.
    snapshots : ndarray
        The models asked for, in order. After an early stop, later ones repeat the last.
    converged : bool, optional
        Whether the gradient fell to the `tolerance`, or to where rounding allows no more gain. It
        is false if the iterations ran out first.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.solvers import lsqr
    >>> solution = lsqr(np.diag([1.0, 2.0]), [1.0, 4.0], iterations=10, tolerance=1e-8)
    >>> solution.model, solution.iterations, solution.converged
    (array([1., 2.]), 2, True)
    """

    model: Array
    residual: Array
    residual_norms: Array
    gradient_norms: Array
    snapshots: Array
    converged: bool = False

    @property
    def iterations(self) -> int:
        """How many iterations ran."""
        return len(self.residual_norms) - 1


class Problem:
    """Minimize |`operator` p - `target`|² over the `unknowns` p, which start at zero."""

    def __init__(self, fitting: Operator, data: ArrayLike, options: Options) -> None:
        options = checked_options(options)
        fitting = _with_shapes(fitting, data, options)
        self._fitting, self._options = fitting, options
        if regularizer := options.get("regularizer"):
            regularizer = fitted(regularizer, "regularizer", fitting.model_shape)
            options["regularizer"] = regularizer
        self._data, weights = weighted_data(data, options.get("weights"), fitting.data_shape)
        self.equations = (weights or fitting).shape[0]
        """How many of the residuals are those of the data. They come first."""
        self._update = _update_operator(fitting.model_shape, options)
        start, parts = options.get("start"), (fitting, weights, regularizer, self._update)
        is_complex = np.iscomplexobj(start) or any(part and part.is_complex for part in parts)  # type: ignore[arg-type]
        dtype = np.result_type(self._data, np.complex64 if is_complex else np.float32)
        self._start = None
        target = self._data.astype(dtype)
        if start is not None:
            self._start = _shaped("start", np.asarray(start, dtype), fitting.model_shape)
            if not np.isfinite(self._start).all():
                raise ValueError("the starting model, start, holds NaN or infinity")
            target -= fitting @ self._start
        operator = fitting @ self._update if self._update else fitting
        if weights is not None:
            operator, target = weights @ operator, weights @ target
        self.operator, self.target = self._with_penalty(operator, target)
        self.unknowns = np.zeros(self.operator.model_shape, dtype)
        self._sought = self.unknowns.reshape(-1)[: operator.shape[1]].reshape(operator.model_shape)

    def _with_penalty(self, operator: Operator, target: Array) -> tuple[Operator, Array]:
        regularizer, epsilon = self._options.get("regularizer"), self._options.get("epsilon")
        epsilon = float(regularizer is not None) if epsilon is None else epsilon
        data_space = self._options.get("data_space")
        if data_space and regularizer:
            raise ValueError("data space takes a preconditioner, the inverse of the regularizer")
        if not epsilon:
            return operator, target
        if data_space:
            return Block([[operator, epsilon * Identity(operator.data_shape)]]), target
        penalty = epsilon * (regularizer or Identity(operator.model_shape))
        wanted = np.zeros(penalty.data_shape, target.dtype)
        if regularizer and self._start is not None:
            wanted -= penalty @ self._start
        if regularizer and self._update:
            penalty = penalty @ self._update
        return Block([[operator], [penalty]]), Block.join([target, wanted])

    def model(self) -> Array:
        """The model that the present unknowns stand for."""
        model = self._update @ self._sought if self._update else self._sought.copy()
        if self._start is None:
            return model
        return np.where(model == 0, self._start, self._start + model)  # keeps even a -0.0

    def solve(self, steps: Iterator[tuple[float, float]], iterations: int) -> Solution:
        """Drive a solver, which updates `unknowns` in place.

        It yields the norms of the residual and the gradient at the start and after each step, and
        ends when it can gain no more.
        """
        wanted, progress = list(self._options.get("snapshots", ())), self._options.get("progress")
        norms: list[tuple[float, float]] = []
        kept = {}
        tolerance, converged = self._options.get("tolerance", 0), True
        for done, (residual, gradient) in enumerate(steps):
            if not math.isfinite(residual + gradient):
                raise FloatingPointError(
                    f"iteration {done} gave NaN or infinity: an operator holds one, a recursion "
                    "is unstable, or the values are too large for their precision"
                )
            norms.append((residual, gradient))
            if done in wanted:
                kept[done] = self.model()
            if progress and done:
                progress(done)
            if done == iterations or gradient <= tolerance * norms[0][1]:
                rounding = 16 * float(np.finfo(self.unknowns.dtype).eps)
                converged = bool(gradient <= max(tolerance, rounding) * norms[0][1])
                break
        model, history = self.model(), np.array(norms)
        snapshots = np.array([kept.get(n, model) for n in wanted]).reshape(-1, *model.shape)
        misfit = self._fitting @ model - self._data
        return Solution(model, misfit, history[:, 0], history[:, 1], snapshots, converged)


def checked_options(options: Options) -> Options:
    """A copy in which each option is checked, as an argument of its type would be."""
    if unknown := sorted(options.keys() - Options.__optional_keys__):
        raise TypeError(f"the solvers have no option {unknown[0]!r}")
    return cast(Options, {name: _CHECKS[name](value, name) for name, value in options.items()})


def _with_shapes(fitting: Operator, data: ArrayLike, options: Options) -> Operator:
    """A matrix takes the shape of the data, and that of the model from whatever has one."""
    if not fitting.is_shapeless:
        return fitting
    arrays: list[Any] = [options.get("start"), options.get("known")]
    shapes: list[Shape] = [np.shape(array) for array in arrays]
    if regularizer := options.get("regularizer"):
        shapes.append(regularizer.model_shape)
    if preconditioner := options.get("preconditioner"):
        shapes.append(preconditioner.data_shape)
    return shaped(fitting, max(shapes, key=len), np.shape(data))


def weighted_data(data: Any, weights: Any, shape: Shape) -> tuple[Array, Operator | None]:
    """Finite data of this shape, and their weights. A masked sample has weight zero."""
    values = _shaped("data", as_floating(samples(data, "data")), shape)
    hidden = np.ma.getmaskarray(data).reshape(shape) if is_masked(data) else None
    is_matrix = getattr(weights, "shape", ()) == (values.size,) * 2 != shape
    if isinstance(weights, Operator) or is_foreign(weights) or is_matrix:
        weights = fitted(weights, "weights", shape)
    elif weights is not None or hidden is not None:
        array = np.ones(shape, bool) if weights is None else zero_where_masked(weights)
        array = _shaped("weights", np.asarray(finite(array, "weights")), shape)
        array = array if hidden is None else array * ~hidden
        values, weights = np.where(np.isnan(values) & (array == 0), 0, values), Diagonal(array)
    if not np.isfinite(values).all():
        raise ValueError(
            "the data hold NaN or infinity; leave those samples out by a mask, which needs "
            "the weights, if any, to be an array"
        )
    return values, weights


def _update_operator(shape: Shape, options: Options) -> Operator | None:
    """J P, which turns the unknowns into a change of the model; None if it would do nothing."""
    preconditioner, known = options.get("preconditioner"), options.get("known")
    if preconditioner:
        preconditioner = fitted(preconditioner, "preconditioner", data=shape)
    if known is None:
        return preconditioner
    free = Diagonal(as_floating(~_shaped("known", np.asarray(known, bool), shape)))
    return free @ preconditioner if preconditioner else free


def _shaped(name: str, values: Array, shape: Shape) -> Array:
    if values.shape not in (shape, (math.prod(shape),)):
        raise ValueError(f"the operator needs {name} of shape {shape}, not {values.shape}")
    return values.reshape(shape)
