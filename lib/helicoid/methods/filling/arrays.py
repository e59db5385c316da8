"""Filling with no settings to guess."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from helicoid.arrays import Array, Shape, as_floating
from helicoid.io.field import Field
from helicoid.io.volumes import Volume
from helicoid.methods.basic.missing import split_known
from helicoid.methods.filling.choice import Choice, Report, choose_fill
from helicoid.methods.filling.settings import FillSettings, Method


@dataclass(frozen=True)
class Filled:
    """The filled array, the settings chosen, and how they did on samples withheld for a trial."""

    values: Array
    choice: Choice


def fill(
    data: ArrayLike,
    *,
    densify: int | Sequence[int] = 1,
    method: Method = "auto",
    radii: Sequence[int] | None = None,
    filter: Sequence[int] | None = None,
    waves: int | None = None,
    iterations: int | None = None,
    krige: bool = False,
    keep_zeros: bool = False,
    progress: Report | None = None,
) -> Filled:
    """Restore missing traces in seismic data, time last, or holes in any grid.

    NaN samples are missing, and so are all-zero traces unless `keep_zeros`; a mute is not. Known
    samples come back bit for bit. `densify` makes the traces so many times as dense, along all
    their axes or along each. Whatever is left open is chosen by cross-validation:

    - "apef", adaptive prediction-error filters, takes smoothing `radii` and a `filter` shape;
    - "pwd", plane-wave destruction, takes `radii` and the number of `waves`, 1 or 2;
    - "pef", one prediction-error filter, takes a `filter` shape;
    - "laplacian" gives the least curvature.

    With `krige`, the restored traces are estimated once more, by kriging under local covariances
    that the first fill gives. "auto" does that by itself, unless a trial shows clear harm.

    `progress` is called now and then with the name of the stage and the share of it done.
    """
    report = progress or (lambda stage, share: None)
    volume = Volume.of(Field(np.atleast_1d(as_floating(data))))
    values = volume.densified(density_factors(densify, volume.shape)).field().values
    values = values if keep_zeros else without_zero_traces(values)
    wanted = FillSettings(method, radii, filter, waves, iterations, krige)
    wanted.check(values.shape)
    if split_known(values)[1].all():
        return Filled(values, Choice(wanted))
    choice = choose_fill(values, wanted, report)
    report("Filling", 0.0)
    return Filled(choice.settings.apply(values), choice)


def density_factors(densify: int | Sequence[int], shape: Shape) -> Shape:
    """How many times as dense each axis becomes; time never does."""
    if np.size(densify) not in (1, len(shape) - 1) or np.min(densify) < 1:
        raise ValueError(
            f"densify by 1 or more, once or for each of the {len(shape) - 1} trace axes"
        )
    return (*np.broadcast_to(densify, len(shape) - 1).tolist(), 1)


def without_zero_traces(values: Array) -> Array:
    """NaN in place of the traces that are zero from end to end."""
    return np.where((values == 0).all(axis=-1, keepdims=True), np.nan, values)
