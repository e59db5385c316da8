"""The one path of every fill, from an open volume on: find the gaps, choose, fill, hand over."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from helicoid.arrays import Array, Mask, Shape
from helicoid.io.traces.segy import TraceHeaders
from helicoid.io.volumes import Blocks, Volume, Window
from helicoid.methods.basic.traces import mute_lengths, shared_mutes
from helicoid.methods.filling.balancing import Balance
from helicoid.methods.filling.finishing import Choice, unbalanced
from helicoid.methods.filling.gaps import gap_kinds
from helicoid.methods.filling.parts import Parts
from helicoid.methods.filling.pieces import refinement
from helicoid.methods.filling.race import Report
from helicoid.methods.filling.screening import measure
from helicoid.methods.filling.settings import FillSettings
from helicoid.methods.filling.volumes import PatchedFill, cut_into_patches


class FillJob:
    """A volume to fill. Call `find_gaps`, then `run`, and then take the `blocks`."""

    def __init__(
        self,
        volume: Volume,
        wanted: FillSettings,
        patch: Sequence[int] | None,
        progress: Report | None,
        *,
        replace_bad: bool = False,
    ) -> None:
        wanted = replace(wanted, balance=True) if replace_bad and volume.shape[1:] else wanted
        wanted.check(volume.shape)
        self._has_traces = len(volume.shape) > 1 and volume.dtype.kind != "c"
        asked = {"replace-bad": replace_bad, "balance": wanted.balance, "level": wanted.level}
        for flag, given in (asked | {"krige": wanted.krige}).items():
            if given and not self._has_traces:
                raise ValueError(f"--{flag} needs real traces, not {volume.dtype} {volume.shape}")
        self.volume, self.choice, self.replace_bad = volume, Choice(wanted), replace_bad
        self.progress = progress or (lambda stage, share: None)
        scattered = volume.scatter if volume.scatter and not volume.scatter.regular else None
        self.finer = refinement(scattered) if scattered else ()
        self.patches = cut_into_patches(volume.shape, patch, self.finer)
        self.missing = self.left = self.resumed = 0
        self.was_told = wanted.is_complete(len(volume.shape))
        self.notes: list[str] = []
        self._mutes = np.zeros(2, np.int32)
        self._written: Mask = np.broadcast_to(True, volume.shape[:-1])
        self._empty = np.zeros(volume.shape[:-1], bool)
        self._balance: Balance | None = None
        self._work: PatchedFill | None = None

    def find_gaps(self, written: Mask | None = None) -> None:
        """Count the missing samples in the traces to be `written`. Find mutes and bad traces."""
        self._written = self._written if written is None else written
        volume, empty = self.volume, self._empty
        lengths = np.full((*volume.shape[:-1], 2), np.nan, np.float32)
        windows, infinite, measures = list(volume.windows()), False, [np.zeros((0, 5))]
        for done, window in enumerate(windows):
            self.progress("Reading", done / len(windows))
            block = volume.read(window)
            missing = np.isnan(block)
            infinite |= bool(np.isinf(block).any())
            self.missing += int(missing.sum(axis=-1).sum(where=self._written[window[:-1]]))
            lengths[window[:-1]], empty[window[:-1]] = mute_lengths(block), missing.all(axis=-1)
            if self._has_traces and not (infinite or volume.scatter):
                measures.append(measure(block[~empty[window[:-1]]]))
            if volume.scatter and self.finer:
                places, traces = volume.scatter.within(window[:-1])
                infinite |= bool(np.isinf(traces).any())
                cells = np.rint(places).astype(int).clip(0, np.array(block.shape[:-1]) - 1)
                np.fmin.at(lengths[window[:-1]], tuple(cells.T), mute_lengths(traces))
        if empty.all() and np.isnan(lengths).all():
            raise ValueError("every sample is missing or zero, so there is nothing to fill from")
        if (self.missing or self.replace_bad) and infinite:
            raise ValueError("the data hold infinity; mark missing samples with NaN")
        # The rows of a map with holes are no traces, and may differ as they like.
        whole = 2 * int(np.sum(empty & self._written)) * volume.shape[-1] >= self.missing
        screened = whole or isinstance(volume.headers, TraceHeaders) or self.choice.settings.balance
        if self._has_traces and screened and not infinite:
            self._screen(Balance(volume, ~empty, np.concatenate(measures)))
        wanted = self.choice.settings
        if self._balance:
            lengths[self._balance.lost] = np.nan
            empty |= self._balance.lost & self.replace_bad
        if len(volume.shape) > 1 and (wanted.mute or wanted.method == "auto"):
            self._mutes = shared_mutes(lengths) * empty[..., None]
        self.choice = Choice(replace(wanted, mute=bool(self._mutes.any())))

    def _screen(self, balance: Balance) -> None:
        wanted = self.choice.settings
        applies = wanted.balance or wanted.method == "auto"
        if self.replace_bad:
            fate = "The bad samples are replaced."
            for window, block in self.volume.blocks():
                self.missing += int(balance.rejects(window, block).sum())
        elif applies:
            fate = "They stay as they are, and are not used; --replace-bad replaces them."
        else:
            fate = "They may spoil the fill. --balance keeps them out; --replace-bad replaces them."
        self.notes = balance.notes(fate)
        if applies and balance.screen.matters:
            self._balance, self.choice = balance, Choice(replace(wanted, balance=True))

    def run(self, parts: Parts, scheduler: str | None = None) -> None:
        """Choose what was left open, and fill every patch that `parts` does not have yet."""
        if not self.missing:
            return
        balance, live = self._balance, ~self._empty
        volume = balance.balanced() if balance else self.volume
        self._work = PatchedFill(volume, self.patches, self.finer, parts, self.progress)
        wanted = self._empty & self._written
        measured = live.ndim and not (self.was_told or self.finer)
        self.choice = self._work.choose(
            self.choice.settings, gap_kinds(live, wanted) if measured else ()
        )
        if balance and not math.isnan(self.choice.snr):
            gains = balance.gains[wanted if wanted.any() else live].astype(np.float64)
            self.choice = unbalanced(self.choice, math.sqrt(np.mean(gains**2)), balance.certainty)
        self.resumed = self._work.compute(self.choice.settings, scheduler)

    def blocks(self) -> Blocks:
        """The filled volume. A sample that no patch could fill stays NaN, and is counted `left`."""
        if not self._work:
            yield from self.volume.blocks()
            return
        times = np.arange(self.volume.shape[-1])
        for window, block in self._work.blocks():
            if self._balance:
                given = self.volume.read(window)
                new = np.isnan(given)
                if self.replace_bad:
                    new |= self._balance.rejects(window, given)
                block = np.where(new, self._balance.restored(window, block), given)
            unfilled = np.isnan(block)
            self.left += int(unfilled.sum(axis=-1).sum(where=self._written[window[:-1]]))
            if self.choice.settings.mute:
                top, bottom = np.split(self._mutes[window[:-1]], 2, axis=-1)
                block = np.where(((times < top) | (times[::-1] < bottom)) & ~unfilled, 0, block)
            yield window, block


def with_gaps(volume: Volume, densify: int | Sequence[int], *, keep_zeros: bool) -> Volume:
    """The volume with NaN for new traces, and for those that are zero from end to end."""
    dense = volume.densified(_density_factors(densify, volume))

    def read(window: Window) -> Array:
        traces = dense.read((*window[:-1], slice(0, dense.shape[-1])))
        silent = ~traces.any(axis=-1, keepdims=True)
        return np.where(silent, np.nan, traces[..., window[-1]])

    return dense if keep_zeros else replace(dense, read=read)


def _density_factors(densify: int | Sequence[int], volume: Volume) -> Shape:
    """How many times as dense each axis becomes; time never does."""
    axes = len(volume.shape) - 1
    if np.size(densify) not in (1, axes) or np.min(densify) < 1:
        raise ValueError(f"densify by 1 or more, once or for each of the {axes} trace axes")
    if volume.scatter and np.max(densify) > 1:
        raise ValueError("on a grid that is given, a smaller --spacing does the work of --densify")
    return (*np.broadcast_to(densify, axes).tolist(), 1)
