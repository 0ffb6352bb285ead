"""Step 9: a heart too fast for the other steps, such as a rat's or a mouse's, is read in slow motion.

Played at a quarter of its speed, a rat's ECG is much like a person's, in its rate and in the width of its
waves. So the same detector is run again with a smaller ``fs``, where the signal repeats that quickly.
"""

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft
from scipy.ndimage import uniform_filter1d

from ecglab.detectors.adaptive.envelope import MAINS, QRS_BAND, TINY
from ecglab.detectors.adaptive.grid import BLOCKS, Grid
from ecglab.detectors.windows import Nearby, around, is_near, largest, middle, widen
from ecglab.recording import Indices, Mask, Samples

SLOW_MOTION = 4.0  #: makes 240 to 1000 beats a minute 60 to 250
SHORTEST_RR, LONGEST_RR = 0.06, 0.25  #: seconds between the beats of such a heart
STEADY = 0.3  #: with a beat in every block, none swings less than this share of its neighbours
EDGE = 0.005  #: seconds in which the QRS of such a heart rises
PEAKED = 7.0  #: times the median slope: the steepest of pure noise is about 4
ECHO = 0.35  #: the autocorrelation, one beat later, that makes slow motion worth a try
VOTERS = 5  #: seconds, most of which must be suspect
HARMONICS = (1, 2, 3)  #: of the mains
HUM_WINDOW = 0.5  #: seconds: short enough to follow the mains, and long enough to leave a beat alone
LEFT_OVER = 0.35  #: of the swing with hum: anything smaller may be the higher harmonics of clipped hum
NO_SINE = 3.5  #: standard deviations that a beat swings; hum, tremor and ventricular flutter swing about 2.8
HALF_BEAT = 0.03  #: seconds either side of R that are compared
ALIKE = 0.6  #: the likeness of two successive beats; a QRS and a T wave, or noise, have less
RUN, MOSTLY = 12, 0.7  #: of this many successive intervals, this share are short and join like beats


def busy_seconds(swings: Samples, usual: Samples) -> Indices:
    """The seconds in which no block is calm, even beside the ``usual`` beat. A human heart rests between beats."""
    least, most = (widen(swings, BLOCKS - 1, pick)[BLOCKS // 2 :: BLOCKS] for pick in (np.fmin, np.fmax))
    return lasting(np.flatnonzero(least > STEADY * np.maximum(most, usual[: len(most)])), len(most))


def suspect_seconds(signal: Samples, smooth: Samples, grid: Grid, busy: Indices) -> Indices:
    """Those of the ``busy`` seconds that may hold such a heart, being no steady noise or slow swing."""
    suspects = busy[is_peaked(signal, grid, busy) | repeats(smooth, grid.rate, busy)]
    return lasting(suspects, len(signal) // grid.second)


def lasting(seconds: Indices, duration: int) -> Indices:
    """Those of the ``seconds`` that are in a majority among the ``VOTERS`` around them."""
    counts = seconds.searchsorted(seconds + VOTERS // 2, "right") - seconds.searchsorted(
        seconds - VOTERS // 2
    )
    return seconds[counts >= min(VOTERS, duration) / 2]


def is_peaked(signal: Samples, grid: Grid, seconds: Indices) -> Mask:
    """Whether every block of a second holds an equally steep edge. This sees irregular hearts too."""
    skip = max(1, round(EDGE * grid.fs / 2))
    rows = around(signal, seconds * grid.second, 0, grid.second)[:, ::skip]
    steep = np.abs(rows[:, 1:] - rows[:, :-1])
    edges = np.array([largest(block) for block in np.array_split(steep, BLOCKS, axis=1)])
    is_even = edges.min(axis=0) > STEADY * edges.max(axis=0)
    is_even[is_even] = edges.min(axis=0)[is_even] > PEAKED * middle(steep[is_even])
    return is_even


def repeats(smooth: Samples, rate: float, seconds: Indices) -> Mask:
    """Whether the slope around a second, or its size, repeats quickly. This sees through noise and hum."""
    second, lags = round(rate), np.arange(int(SHORTEST_RR * rate), round(LONGEST_RR * rate) + 1)
    slope = np.diff(around(smooth, seconds * second, -second // 4, second + second // 4))
    slope /= np.maximum(np.abs(slope).max(axis=1, keepdims=True), np.finfo(float).tiny)
    # A slow wave, such as ventricular flutter or tremor, has much the same slope two samples later.
    is_sharp = np.einsum("ij,ij->i", slope[:, 2:], slope[:, :-2]) < np.einsum("ij,ij->i", slope, slope) / 2
    steep = np.abs(slope[:, 1:]) + np.abs(slope[:, :-1])  # forgives an interval that is a sample off
    return is_sharp & ((echo(steep, lags) > ECHO) | (echo(slope, lags) > ECHO))


def echo(rows: Samples, lags: Indices) -> Samples:
    """The highest autocorrelation of each row at one of the ``lags``, after it has once fallen to 0."""
    centred = (rows - rows.mean(axis=1, keepdims=True)).astype(np.float32)
    length = next_fast_len(rows.shape[1] + int(lags[-1]) + 1, real=True)
    spectrum = rfft(centred, length)
    echoes = irfft(spectrum.real**2 + spectrum.imag**2, length)[:, : lags[-1] + 1]
    has_faded = np.minimum.accumulate(echoes, axis=1)[:, lags] < 0  # a slow swing is like itself at any lag
    return largest(echoes[:, lags] * has_faded) / (echoes[:, 0] + TINY)


def subtract_hum(signal: Samples, fs: float) -> Samples:
    """Fit a sine at each frequency of the mains around every sample, and take it away.

    In slow motion hum falls inside the QRS band, where only a notch this narrow does no harm.
    """
    window = round(HUM_WINDOW * fs)
    for mains in np.outer(HARMONICS, MAINS).ravel():
        if QRS_BAND < abs(mains - fs * round(mains / fs)) < fs / 2:
            tone = np.exp(2j * np.pi * mains / fs * np.arange(len(signal)))
            mixed = (signal - uniform_filter1d(signal, window)) / tone
            signal = signal - 2 * (uniform_filter1d(mixed, window) * tone).real
    return signal


def is_racing(signal: Samples, with_hum: Samples, fs: float, peaks: Indices) -> Mask:
    """Which of the ``peaks`` belong to a run of like beats at short intervals."""
    if len(peaks) < RUN // 2:
        return np.zeros(len(peaks), bool)
    reach = round(HALF_BEAT * fs)
    shapes = around(signal, peaks, -reach, reach)
    shapes -= shapes.mean(axis=1, keepdims=True)
    shapes = shapes[:, 1:] + shapes[:, :-1]  # R may fall between two samples
    energy, product = (shapes**2).sum(axis=1), (shapes[1:] * shapes[:-1]).sum(axis=1)
    is_quick = np.diff(peaks) < LONGEST_RR * fs
    is_link = is_quick & (2 * product > ALIKE * (energy[1:] + energy[:-1]))
    whole, humming = (around(x, peaks[1:], -3 * reach, 3 * reach) for x in (signal, with_hum))
    is_link &= np.ptp(whole, axis=1) > np.maximum(
        NO_SINE * whole.std(axis=1), LEFT_OVER * np.ptp(humming, axis=1)
    )
    near = Nearby((peaks[1:] + peaks[:-1]) / 2, peaks, RUN, RUN * LONGEST_RR * fs)
    # At the ends of a run only half the neighbours are in it, so its inner beats speak for the outer ones.
    inner = peaks[(near.share(is_link) > MOSTLY) & (near.counts >= RUN // 2 - 1)]
    is_close = is_near(inner, peaks, RUN / 2 * LONGEST_RR * fs)
    return np.isin(peaks, inner) | (is_close & (np.append(is_link, False) | np.append(False, is_link)))
