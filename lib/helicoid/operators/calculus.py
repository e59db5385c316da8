"""Differences and running sums on a unit grid."""

import math

import numpy as np
from numpy.lib.array_utils import normalize_axis_index

from helicoid.arguments import checked
from helicoid.arrays import Array, ShapeLike, around_axis, as_shape
from helicoid.kernels.differences import negative_laplacian
from helicoid.kernels.running import integrate
from helicoid.operators.base import Identity, Operator
from helicoid.operators.blocks import Block


class Difference(Operator):
    """The first difference along one axis.

    ::

        d[i] = m[i + 1] - m[i],  and 0 at the last sample

    Parameters
    ----------
    shape : int or tuple of int
        The shape of the model.
    axis : int, optional
        The axis to act along.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 1.1.1.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.operators import Difference
    >>> Difference(4) @ np.array([1.0, 4.0, 9.0, 16.0])
    array([3., 5., 7., 0.])
    """

    @checked
    def __init__(self, shape: ShapeLike, axis: int = -1) -> None:
        super().__init__(shape, shape)
        self.axis = normalize_axis_index(axis, len(self.model_shape))

    def forward(self, model: Array, out: Array) -> None:
        # NumPy is quickest on flat arrays. What that takes across the ends is overwritten.
        m, step = model.reshape(-1), math.prod(out.shape[self.axis + 1 :])
        with np.errstate(invalid="ignore", over="ignore"):
            np.subtract(m[step:], m[:-step], out=out.reshape(-1)[:-step])
        around_axis(out, self.axis)[:, -1] = 0

    def adjoint(self, data: Array, out: Array) -> None:
        d, m = around_axis(data, self.axis), around_axis(out, self.axis)
        flat, step = data.reshape(-1), d.shape[2]
        with np.errstate(invalid="ignore", over="ignore"):
            np.subtract(flat[:-step], flat[step:], out=out.reshape(-1)[step:])
        m[:, 0] = 0 - d[:, 0]
        m[:, -1] = d[:, -2] if d.shape[1] > 1 else 0


class CausalIntegration(Operator):
    """The running sum along one axis. The adjoint sums backward.

    ::

        d[i] = m[i] + leak d[i - 1]

    Parameters
    ----------
    shape : int or tuple of int
        The shape of the model.
    axis : int, optional
        The axis to act along.
    leak : float, optional
        The share of the sum that each step keeps, from -1 to 1.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 1.1.10.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.operators import CausalIntegration
    >>> CausalIntegration(4, leak=0.5) @ np.array([8.0, 0.0, 0.0, 0.0])
    array([8., 4., 2., 1.])
    """

    @checked
    def __init__(self, shape: ShapeLike, axis: int = -1, *, leak: float = 1.0) -> None:
        super().__init__(shape, shape)
        if abs(leak) > 1:
            raise ValueError(f"integration with a leak of {leak} is unstable; keep it within ±1")
        self.axis, self.leak = normalize_axis_index(axis, len(self.model_shape)), float(leak)

    def forward(self, model: Array, out: Array) -> None:
        self._run(model, False, out)

    def adjoint(self, data: Array, out: Array) -> None:
        self._run(data, True, out)

    def _run(self, source: Array, backward: bool, out: Array) -> None:
        given, result = (around_axis(x, self.axis).view(x.real.dtype) for x in (source, out))
        integrate(given, self.leak, backward, result)


@checked
def gradient(shape: ShapeLike) -> Operator:
    """The `Difference` along each axis, stacked on a new first axis.

    Parameters
    ----------
    shape : int or tuple of int
        The shape of the model.

    Returns
    -------
    Operator
        From `shape` to ``(len(shape), *shape)``.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 2.6.1.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.operators import gradient
    >>> (gradient((2, 2)) @ np.array([[0.0, 1.0], [5.0, 6.0]])).tolist()
    [[[5.0, 5.0], [0.0, 0.0]], [[1.0, 0.0], [1.0, 0.0]]]
    """
    shape = as_shape(shape)
    parts = Block([[Difference(shape, axis)] for axis in range(len(shape))])
    return Identity(parts.data_shape, (len(shape), *shape)) @ parts


class _GradientSquared(Operator):
    """G* G for the `gradient` G. A real map takes one pass, with the same bits."""

    def __init__(self, shape: ShapeLike) -> None:
        super().__init__(shape, shape)
        slope = gradient(shape)
        self._in_steps = slope.H @ slope

    def forward(self, model: Array, out: Array) -> None:
        if model.ndim == 2 and not np.iscomplexobj(model):
            negative_laplacian(model, out)
        else:
            self._in_steps.forward(model, out)

    def adjoint(self, data: Array, out: Array) -> None:
        self.forward(data, out)


@checked
def laplacian(shape: ShapeLike) -> Operator:
    """The Laplacian ∇², by second differences.

    Nothing flows across the edges, so a constant gives zero everywhere.

    Parameters
    ----------
    shape : int or tuple of int
        The shape of the model.

    Returns
    -------
    Operator
        From `shape` to `shape`. It is its own adjoint.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 4.2.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.operators import laplacian
    >>> laplacian(5) @ np.array([1.0, 1.0, 2.0, 1.0, 1.0]) + 0
    array([ 0.,  1., -2.,  1.,  0.])
    """
    return -_GradientSquared(shape)
