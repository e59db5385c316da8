"""Zero-offset modelling and migration at one velocity, by Stolt's map of frequencies."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from helicoid.arguments import Count, checked
from helicoid.arrays import Array, ShapeLike, as_shape, settle
from helicoid.operators.base import Operator
from helicoid.operators.interpolants import Interpolant, Kind

BEYOND = 32  # frequencies of zero past Nyquist, in which a prefilter's response dies out


class Stolt(Operator):
    """Modelling of a zero-offset section or cube from an image in time. The adjoint migrates.

    Migration takes the cosine transform along every axis, reads each frequency ω from the data at
    √(ω² + (v/2)² |k|²), and transforms back. In float64 the last bits are those of SciPy's FFT.

    Parameters
    ----------
    shape : tuple of int
        Of both the image and the data, as [x, time] or [y, x, time].
    steps : sequence of float
        The sampling of each axis.
    velocity : float
        That of the medium, in the units of the steps. Times are two-way.
    first : int
        The time of the first sample, in samples.
    pad : float
        The share of each axis to add as zeros on both sides, or after the last time. With none,
        the sides are mirrors, and late events leave false copies.
    jacobian : bool
        Weigh by the cosine of the dip. Migration then undoes the modelling that has no such weight.
    kind, points
        The interpolation along frequency, as for `Interpolation`. A spline has 8 points by default.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.operators import Stolt
    >>> image = np.zeros((64, 100))
    >>> image[32, 40] = 1
    >>> stolt = Stolt(image.shape, (0.01, 0.004), 2.0)
    >>> hyperbola = stolt @ image
    >>> int(np.argmax(stolt.H @ hyperbola)) == 32 * 100 + 40
    True
    """

    @checked
    def __init__(
        self,
        shape: ShapeLike,
        steps: Sequence[float],
        velocity: float,
        *,
        first: Count = 0,
        pad: float = 0.25,
        jacobian: bool = False,
        kind: Kind = "spline",
        points: int | None = None,
    ) -> None:
        shape = as_shape(shape)
        if len(shape) < 2 or min(shape) < 2:
            raise ValueError(f"the shape must be [x, time] or [y, x, time], from 2 up, not {shape}")
        if np.shape(steps) != (len(shape),) or not all(steps) or steps[-1] < 0:
            raise ValueError(f"steps must be {len(shape)} numbers, none zero and the last positive")
        if velocity <= 0:
            raise ValueError(f"the velocity must be above zero, not {velocity}")
        if not 0 <= pad <= 4:
            raise ValueError(f"pad is a share of each axis, from 0 to 4, not {pad}")
        super().__init__(shape, shape)
        starts = [*(math.ceil(pad * size) for size in shape[:-1]), first]
        self._window = tuple(slice(s, s + size) for s, size in zip(starts, shape, strict=True))
        padded = [size + 2 * start for size, start in zip(shape[:-1], starts, strict=False)]
        padded.append(math.ceil((1 + pad) * (first + shape[-1])))
        self._padded = tuple(_quick(size) if pad else size for size in padded)

        *sides, count = self._padded
        squares = np.square(np.arange(count, dtype=float))  # in steps of frequency
        for size, step in zip(sides[::-1], steps[-2::-1], strict=True):
            worth = velocity / 2 * (count - 1) * steps[-1] / ((size - 1) * step)
            squares = np.add.outer(np.square(worth * np.arange(size)), squares)
        self._positions = np.sqrt(squares).reshape(-1, count, 1)
        self._weights: Array | float = 1.0
        if jacobian:
            self._weights = np.arange(count) / np.maximum(self._positions[..., 0], 1)
            self._weights[0, 0] = 1
        points = 8 if kind == "spline" and points is None else points
        self._interpolant = Interpolant(kind, points, "zero", (count + BEYOND,))

    def forward(self, model: Array, out: Array) -> None:
        self._in_padding(self._model, model, out)

    def adjoint(self, data: Array, out: Array) -> None:
        self._in_padding(self._migrate, data, out)

    def _in_padding(self, apply: Callable[[Array], Array], given: Array, out: Array) -> None:
        padded = np.zeros(self._padded, np.result_type(given, np.float64))
        padded[self._window] = given
        result = apply(padded)[self._window]
        out[...] = result if out.dtype == result.dtype else settle(result)

    def _migrate(self, data: Array) -> Array:
        from scipy import fft

        count = self._padded[-1]
        spectra = fft.dctn(data, 1, overwrite_x=True).reshape(-1, count)
        mapped = np.empty_like(spectra)
        self._interpolant.read(self._positions, np.pad(spectra, ((0, 0), (0, BEYOND))), mapped)
        mapped *= self._weights
        return np.asarray(fft.idctn(mapped.reshape(self._padded), 1, overwrite_x=True))

    def _model(self, image: Array) -> Array:
        """The transpose of a cosine transform C is E⁻¹ C E, where E doubles the end samples."""
        from scipy import fft

        count = self._padded[-1]
        spectra = _ends_times(0.5, fft.idctn(_ends_times(2, image), 1, overwrite_x=True))
        spectra = spectra.reshape(-1, count) * self._weights
        longer = np.empty((len(spectra), count + BEYOND), spectra.dtype)
        self._interpolant.spread(self._positions, spectra, longer)
        mapped = _ends_times(2, longer[:, :count].reshape(self._padded))
        return _ends_times(0.5, fft.dctn(mapped, 1))


def _ends_times(factor: float, values: Array) -> Array:
    for axis in range(values.ndim):
        np.moveaxis(values, axis, 0)[[0, -1]] *= factor
    return values


def _quick(size: int) -> int:
    """The least size from this one up whose cosine transform has only the factors 2, 3 and 5."""
    while 30 ** size.bit_length() % (size - 1):
        size += 1
    return size
