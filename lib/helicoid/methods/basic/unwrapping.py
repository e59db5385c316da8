"""A surface from its measured slopes, and so a phase from its wrapped values."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from helicoid.arguments import Count, Finite, checked
from helicoid.arrays import Array, as_floating, settle, single
from helicoid.operators.calculus import Difference, gradient
from helicoid.solvers.robust import hyperbolic_directions


@checked
def integrate_gradient(slopes: Finite) -> Array:
    """Find the surface whose differences best fit given slopes.

    ::

        minimize ‖∇m - slopes‖²

    This solves Poisson's equation directly, by the cosine transform.

    Parameters
    ----------
    slopes : array_like
        ``slopes[k]`` is the wanted `Difference` along axis k. Any further axes are carried along.

    Returns
    -------
    ndarray
        The surface, of zero mean, in single precision.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 2.6.4.

    Examples
    --------
    >>> from helicoid.methods import integrate_gradient
    >>> integrate_gradient([[1.0, 1.0, 0.0]])
    array([-1.,  0.,  1.], dtype=float32)
    """
    parts = np.asarray(slopes, np.float64)
    shape, axes = parts.shape[1:], tuple(range(len(parts)))
    if len(parts) > len(shape):
        raise ValueError(f"a surface of shape {shape} cannot have slopes along {len(parts)} axes")
    sources, eigenvalues = np.zeros(shape), np.zeros((1,) * len(shape))
    for axis in axes:
        sources += Difference(shape, axis).H @ parts[axis]
        along = 2 - 2 * np.cos(np.pi * np.arange(shape[axis]) / shape[axis])
        eigenvalues = eigenvalues + along.reshape(-1, *[1] * (len(shape) - 1 - axis))
    eigenvalues.flat[0] = np.inf  # the slopes say nothing about the mean
    return settle(fft.idctn(fft.dctn(sources, axes=axes) / eigenvalues, axes=axes))


def phase_gradient(image: ArrayLike) -> Array:
    """The phase step to the next sample along each axis, within ±π.

    The image is complex, or is itself a phase in radians.
    """
    values = as_floating(image)
    if not np.isfinite(values).all():
        raise ValueError("the image has missing or infinite samples; fill them first")
    phase = single(np.angle(values.astype(np.complex128))) if np.iscomplexobj(values) else values
    steps = gradient(phase.shape) @ phase.astype(np.float64)
    return single(steps - 2 * np.pi * np.rint(steps / (2 * np.pi)))


@checked
def phase_curl(image: Finite) -> Array:
    """The phase steps summed round each 2 x 2 cell: 0, or ±2π where no surface can fit them.

    Parameters
    ----------
    image : array_like
        A complex image, or a wrapped phase in radians.

    Returns
    -------
    ndarray
        One value for each cell, in radians.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 2.6.2.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.methods import phase_curl
    >>> phase_curl(np.array([[1, 1j], [-1j, -1]])).round(2)
    array([[-6.28]], dtype=float32)
    """
    if np.ndim(image) != 2:
        raise ValueError(f"the curl needs an image with two axes, not shape {np.shape(image)}")
    down, across = phase_gradient(image)
    return np.diff(across, axis=0)[:, :-1] - np.diff(down, axis=1)[:-1]


@checked
def unwrap_phase(
    image: Finite, *, iterations: Count | None = None, threshold: float = np.inf
) -> Array:
    """Unwrap a phase, by fitting its gradient to the phase steps between neighbours.

    Least squares smears each non-zero `phase_curl` over its surroundings, and so underestimates the
    relief of a noisy image. A `threshold` keeps such errors local.

    Parameters
    ----------
    image : array_like
        A complex image, or a wrapped phase in radians.
    iterations : int, optional
        Solve by so many iterations of conjugate directions. By default it is solved directly.
    threshold : float, optional
        In radians. Larger misfits count by their size, not by its square. It needs `iterations`.

    Returns
    -------
    ndarray
        The phase in radians, of zero mean.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 2.6.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.methods import unwrap_phase
    >>> unwrap_phase(np.exp(2j * np.arange(5.0))[None]).round(3) + 0
    array([[-4., -2.,  0.,  2.,  4.]], dtype=float32)
    """
    steps = phase_gradient(image)
    if iterations is None:
        if threshold != np.inf:
            raise ValueError("a threshold needs a number of iterations, such as 1000")
        return integrate_gradient(steps)
    slope = gradient(steps.shape[1:])
    return hyperbolic_directions(slope, steps, iterations=iterations, threshold=threshold).model
