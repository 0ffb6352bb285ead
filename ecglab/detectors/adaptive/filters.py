"""FIR filters written as matrix products, which NumPy computes several times faster than convolutions."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ecglab.detectors.windows import around
from ecglab.recording import Samples

TAILS = 2.6  #: standard deviations that hold 99% of a bell
ROW = 16  #: outputs computed from one row of samples
OWN = 4  #: and when the rate is lowered, since each then reaches further
BATCH = 24_576  #: samples at a time, so that they stay in the processor's cache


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


def _slide(samples: NDArray, matrix: NDArray, hop: int, out: NDArray) -> None:
    """Fill each row of ``out`` with ``matrix`` applied to a row of ``samples``, ``hop`` samples after the last.

    Those rows overlap, but every other one does not. So the even rows, and then the odd, are read in place.
    """
    for odd in (0, 1):
        rows = samples[odd * hop :][: len(out) * hop].reshape(-1, 2 * hop)
        np.matmul(rows[:, : len(matrix)], matrix, out=out[odd::2])


def _stretch(signal: NDArray, start: int, stop: int) -> NDArray:
    """``signal[start:stop]``, with the signal's ends repeated where it goes beyond them."""
    if start >= 0 and stop <= len(signal):
        return signal[start:stop]
    before, after = signal[:1].repeat(max(0, -start)), signal[-1:].repeat(max(0, stop - len(signal)))
    return np.concatenate([before, signal[max(0, start) : stop], after])


def _batches(signal: NDArray, filters: Sequence[Samples]) -> Iterator[tuple[slice, NDArray]]:
    """The filters' outputs, one in each row, for one stretch after another, and where that stretch lies.

    Each stretch overwrites the last.
    """
    margin = max(map(len, filters)) // 2
    hop = ROW * max(1, -(-2 * margin // ROW))
    matrices = [sliding(taps.astype(signal.dtype), hop).copy() for taps in filters]
    space = np.empty((len(filters), min(BATCH, len(signal)) // hop + 2, hop), signal.dtype)
    for first in range(0, len(signal), BATCH):
        length = min(BATCH, len(signal) - first)
        count = 2 * -(-length // (2 * hop))
        samples = _stretch(signal, first - margin, first + (count + 1) * hop + margin)
        for taps, matrix, out in zip(filters, matrices, space, strict=True):
            _slide(samples[margin - len(taps) // 2 :], matrix, hop, out[:count])
        yield slice(first, first + length), space.reshape(len(filters), -1)[:, :length]


def correlate(signal: NDArray, *filters: Samples) -> list[NDArray]:
    """Slide each of the ``filters`` along the signal, without delay. The signal's ends repeat."""
    results = [np.empty_like(signal) for _ in filters]
    for stretch, outputs in _batches(signal, filters):
        for result, output in zip(results, outputs, strict=True):
            result[stretch] = output
    return results


def powers(signal: NDArray, *pairs: tuple[Samples, Samples]) -> list[NDArray]:
    """For each pair of filters, the sum of the squares of what ``correlate`` gives."""
    results = [np.empty_like(signal) for _ in pairs]
    for stretch, outputs in _batches(signal, [taps for pair in pairs for taps in pair]):
        for result, a, b in zip(results, outputs[::2], outputs[1::2], strict=True):
            np.add(np.square(a, out=a), np.square(b, out=b), out=result[stretch])
    return results


def decimate(signal: Samples, taps: Samples, step: int) -> Samples:
    """``correlate``, computed for every ``step``-th sample only."""
    margin, own = len(taps) // 2, max(OWN, -(-len(taps) // step))
    hop, matrix = own * step, sliding(taps, (own - 1) * step + 1)[:, ::step].copy()
    result, count = np.empty(-(-len(signal) // step)), 2 * max(0, len(signal) // (2 * hop) - 1)
    inner, rows = result[own : own * (1 + count)].reshape(count, own), 2 * (1 + BATCH // hop)
    for first in range(0, count, rows):
        _slide(signal[(first + 1) * hop - margin :], matrix, hop, inner[first : first + rows])
    ends = np.concatenate([np.arange(min(own, len(result))), np.arange(own * (1 + count), len(result))])
    result[ends] = around(signal, ends * step, -margin, margin) @ taps
    return result
