"""Step 7: a heart too fast for the other steps, such as a rat's or a mouse's, is read in slow motion.

Played at a quarter of its speed, a rat's ECG is much like a person's, in its rate and in the width of its
waves. So the same detector is run again with a smaller ``fs``, where the signal repeats that quickly.
"""

import numpy as np
from scipy.ndimage import uniform_filter1d

from ecglab.detectors.adaptive.envelope import MAINS, QRS_BAND
from ecglab.detectors.adaptive.grid import BLOCKS
from ecglab.detectors.windows import Nearby, around, is_near, largest, widen
from ecglab.recording import Indices, Mask, Samples

SLOW_MOTION = 4.0  #: makes 240 to 1000 beats a minute 60 to 250
SHORTEST_RR, LONGEST_RR = 0.06, 0.25  #: seconds between the beats of such a heart
STEADY = 0.3  #: with a beat in every block, none swings less than this share of its neighbours
ECHO = 0.35  #: the autocorrelation, one beat later, that makes slow motion worth a try
VOTERS = 5  #: seconds, most of which must repeat so
HUM_WINDOW = 0.5  #: seconds: short enough to follow the mains, and long enough to leave a beat alone
LEFT_OVER = 0.1  #: of the hum: anything smaller may be what its removal has left
HALF_BEAT = 0.03  #: seconds either side of R that are compared
ALIKE = 0.6  #: the likeness of two successive beats; a QRS and a T wave, or noise, have less
RUN, MOSTLY = 12, 0.7  #: of this many successive intervals, this share are short and join like beats


def busy_seconds(swings: Samples) -> Indices:
    """The seconds in which no block is calm. A human heart rests between its beats."""
    least, most = (widen(swings, BLOCKS - 1, pick)[BLOCKS // 2 :: BLOCKS] for pick in (np.fmin, np.fmax))
    return np.flatnonzero(least > STEADY * most)


def repeating_seconds(smooth: Samples, rate: float, busy: Indices) -> Indices:
    """Those of the ``busy`` seconds around which the steepness of the signal repeats quickly."""
    second, lags = round(rate), np.arange(int(SHORTEST_RR * rate), round(LONGEST_RR * rate) + 1)
    rows = around(smooth, busy * second, -second // 4, second + second // 4)
    steep = np.abs(rows[:, 1:] - rows[:, :-1])
    steep = steep[:, 1:] + steep[:, :-1]  # forgives an interval that is a sample off
    steep -= steep.mean(axis=1, keepdims=True)
    spectrum = np.fft.rfft(steep, 1 << int(steep.shape[1] + lags[-1]).bit_length())
    echoes = np.fft.irfft(spectrum.real**2 + spectrum.imag**2)[:, : lags[-1] + 1]  # the autocorrelation
    has_faded = np.minimum.accumulate(echoes, axis=1)[:, lags] < 0  # a slow swing is like itself at any lag
    repeating = busy[largest(echoes[:, lags] * has_faded) > ECHO * echoes[:, 0]]
    needed = min(VOTERS, len(smooth) // second) / 2
    return repeating[Nearby(repeating, repeating, VOTERS, VOTERS // 2).counts >= needed]


def subtract_hum(signal: Samples, fs: float) -> Samples:
    """Fit a sine at each mains frequency around every sample, and take it away.

    In slow motion hum falls inside the QRS band, where only a notch this narrow does no harm.
    """
    window = round(HUM_WINDOW * fs)
    for mains in MAINS:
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
    energy, product = (shapes**2).sum(axis=1), (shapes[1:] * shapes[:-1]).sum(axis=1)
    is_quick = np.diff(peaks) < LONGEST_RR * fs
    is_link = is_quick & (2 * product > ALIKE * (energy[1:] + energy[:-1]))
    is_link &= (np.ptp(shapes, axis=1) > LEFT_OVER * np.ptp(around(with_hum, peaks, -reach, reach), axis=1))[
        1:
    ]
    near = Nearby((peaks[1:] + peaks[:-1]) / 2, peaks, RUN, RUN * LONGEST_RR * fs)
    # At the ends of a run only half the neighbours are in it, so its inner beats speak for the outer ones.
    inner = peaks[(near.share(is_link) > MOSTLY) & (near.counts >= RUN // 2 - 1)]
    is_close = is_near(inner, peaks, RUN / 2 * LONGEST_RR * fs)
    return np.isin(peaks, inner) | (is_close & (np.append(is_link, False) | np.append(False, is_link)))
