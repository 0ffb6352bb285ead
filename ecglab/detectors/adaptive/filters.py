"""FIR filters written as matrix products, which NumPy computes several times faster than convolutions."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ecglab.detectors.windows import around
from ecglab.recording import Samples

TAILS = 2.6  #: standard deviations that hold 99% of a bell
ROW = 16  #: outputs computed from one row of samples
BATCH = 2048  #: rows at a time, so that they stay in the processor's cache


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


def _batches(signal: NDArray, filters: Sequence[Samples]) -> Iterator[tuple[slice, list[NDArray]]]:
    """Each filter's output for one stretch after another, and where that stretch lies."""
    margin, starts = len(filters[0]) // 2, np.arange(0, len(signal), ROW)
    matrices = [sliding(taps.astype(signal.dtype), ROW).copy() for taps in filters]
    for first in range(0, len(starts), BATCH):
        rows, rest = (
            around(signal, starts[first : first + BATCH], -margin, ROW - 1 + margin),
            len(signal) - first * ROW,
        )
        yield (
            slice(first * ROW, (first + BATCH) * ROW),
            [(rows @ matrix).ravel()[:rest] for matrix in matrices],
        )


def correlate(signal: NDArray, *filters: Samples) -> list[NDArray]:
    """Slide each of the equally long ``filters`` along the signal, without delay. The signal's ends repeat."""
    results = [np.empty_like(signal) for _ in filters]
    for stretch, outputs in _batches(signal, filters):
        for result, output in zip(results, outputs, strict=True):
            result[stretch] = output
    return results


def power(signal: NDArray, odd: Samples, even: Samples) -> NDArray:
    """The sum of the squares of what ``correlate`` gives for a pair of filters."""
    result = np.empty_like(signal)
    for stretch, (a, b) in _batches(signal, (odd, even)):
        np.add(np.square(a, out=a), np.square(b, out=b), out=result[stretch])
    return result


def decimate(signal: Samples, taps: Samples, step: int) -> Samples:
    """``correlate``, computed for every ``step``-th sample only.

    The signal is cut into rows, end to end. One product gives what each row adds to its own outputs, and to
    the nearest outputs of the rows before and after it.
    """
    margin = len(taps) // 2
    spill = -(-margin // step)  # outputs beyond either end of a row that its samples reach
    own = max(ROW // 2, spill)
    rows = signal[: len(signal) // (own * step) * own * step].reshape(-1, own * step)
    lags = np.arange(own * step)[:, None] - step * np.arange(-spill, own + spill)
    matrix = np.where(np.abs(lags) <= margin, taps.take(lags + margin, mode="clip"), 0)
    result, inner = np.empty(-(-len(signal) // step)), max(0, len(rows) - 2)
    outputs = result[own : own * (1 + inner)].reshape(inner, own)
    for first in range(0, inner, BATCH):
        parts, batch = rows[first : first + BATCH + 2] @ matrix, outputs[first : first + BATCH]
        batch[:] = parts[1:-1, spill : spill + own]
        for i in range(spill):  # column by column, since NumPy is slow along short rows
            batch[:, i] += parts[:-2, spill + own + i]
            batch[:, own - spill + i] += parts[2:, i]
    ends = np.concatenate([np.arange(min(own, len(result))), np.arange(own * (1 + inner), len(result))])
    result[ends] = around(signal, ends * step, -margin, margin) @ taps
    return result
