"""FIR filters written as matrix products, which NumPy computes several times faster than convolutions."""

import numpy as np
from numpy.typing import NDArray

from ecglab.detectors.windows import around
from ecglab.recording import Samples

TAILS = 2.6  #: standard deviations that hold 99% of a bell
ROW = 16  #: outputs computed from one row of samples
BATCH = 4096  #: rows at a time, so that they stay in the processor's cache


def bell(width: float) -> Samples:
    """A Gaussian of unit sum, whose standard deviation is ``width`` samples."""
    reach = round(TAILS * width)
    taps = np.exp(-0.5 * (np.arange(-reach, reach + 1) / width) ** 2)
    return taps / taps.sum()


def sliding(taps: NDArray, count: int) -> NDArray:
    """The matrix that turns a row of samples into ``count`` outputs: column i holds the taps, moved down by i."""
    columns = np.zeros((count, len(taps) + count), taps.dtype)
    columns[:, : len(taps)] = taps
    return columns.ravel()[:-count].reshape(count, -1).T  # rows read one shorter start one later each


def correlate(signal: NDArray, *filters: Samples) -> list[NDArray]:
    """Slide each of the equally long ``filters`` along the signal, without delay. The signal's ends repeat."""
    margin = len(filters[0]) // 2
    rows = around(signal, np.arange(0, len(signal), ROW), -margin, ROW - 1 + margin)
    return [
        (rows @ sliding(taps.astype(signal.dtype), ROW).copy()).ravel()[: len(signal)] for taps in filters
    ]


def decimate(signal: Samples, taps: Samples, step: int) -> Samples:
    """``correlate``, computed for every ``step``-th sample only."""
    margin, phases = len(taps) // 2, -(-len(taps) // step)
    result, width = np.empty(-(-len(signal) // step)), phases * step
    first = min(-(-margin // step), len(result))  # the first output whose taps all lie inside the signal
    count = max(0, (len(signal) - first * step) // width - 1)
    stop = first + count * phases
    for done in range(0, count, BATCH):
        at, batch = first + done * phases, min(BATCH, count - done)
        for i in range(at, at + phases):  # the windows of outputs i, i + phases, ... do not overlap
            rows = signal[i * step - margin :][: batch * width].reshape(batch, width)
            result[i : at + batch * phases : phases] = rows[:, : len(taps)] @ taps
    ends = np.r_[:first, stop : len(result)]
    result[ends] = around(signal, ends * step, -margin, margin) @ taps
    return result
