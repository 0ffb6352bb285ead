"""Steps 2 and 3: from the ECG to an envelope in which a usual beat is 1 high."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ecglab.detectors.adaptive import filters
from ecglab.detectors.adaptive.filters import bell, correlate, decimate
from ecglab.detectors.adaptive.grid import Grid
from ecglab.detectors.windows import Nearby, around, blocks, is_near, largest, middle, widen
from ecglab.recording import Indices, Mask, Samples
from ecglab.sampling import runs

MAINS = (50, 60)  #: Hz. Both are always removed, so nothing has to be decided.
SMOOTHING = 0.003  #: seconds: the bell that halves the power at 44 Hz, before the rate is lowered
QRS_BAND = 25.0  #: Hz under which most of a QRS lies
STILL = 0.015  #: of a beat's swing: less hum and hiss than this leave a peak where it is
SHORE = 0.2  #: seconds beside a gap that give the slope across it
LOW_BAND = (8.5, 0.032)  #: the wavelet that sees wide beats, and through muscle noise: Hz, and width in s
HIGH_BAND = (26.0, 0.02)  #: the one that sees narrow beats, and through T waves and electrode motion
HIGHEST_TONE = 0.35  #: of the rate: a wavelet any higher would reach past half of it
HIGH_WEIGHT = 0.7  #: of the low band's, when both are equally quiet
QUIET = 0.125  #: noise under this share of a beat no longer adds to the trust in a band
CLEAR = 20.0  #: beats have at least this many times the median power; noise alone reaches about 7
FAINTEST = 0.01  #: of the signal's usual swing: what is left of hum and rounding stays far below
LEVEL_SECONDS, NOISE_SECONDS = 19, 5  #: that the medians span: beats change their size slowly, noise quickly
MEMORY = 15  #: seconds for which the height of clear beats is remembered, either way
WITNESSES = 7  #: clear seconds that it takes to raise a level: one artefact makes three, and two make six
ASTRAY = 4.0  #: a level with this many times more or less power than those beats is not of beats
CACHEFUL = 24_000  #: samples that are quicker to work on than a whole recording
TINY = 1e-30  #: keeps 0 / 0 away, and is far under any power that matters
JOIN = 0.015  #: seconds: the bell that joins the notches of one QRS into one hump


@dataclass(frozen=True, eq=False)
class Coarse:
    """The ECG without hum, at ``rate`` Hz. Its sample ``i`` is sample ``i * step`` of the input."""

    signal: Samples
    damaged: Mask
    rate: float
    step: int
    raw: Samples  #: the same samples before the filter
    swing: Samples  #: of a usual beat, in each second

    def roughness(self, starts: Indices, count: int) -> Samples:
        """The size of the hum and hiss in ``count`` samples from each of ``starts``, one column for each."""
        at = np.minimum(np.maximum(starts + np.arange(count)[:, None], 0), len(self.signal) - 1)
        return np.abs(self.raw[at] - self.signal[at])


@lru_cache
def hum_filter(fs: float) -> Samples:
    """The taps of a gentle low-pass whose gain is exactly zero at 50 and 60 Hz, or at their aliases.

    The three taps (1, -2 cos(2 pi f lag / fs), 1), ``lag`` samples apart, cancel a sine of f Hz.
    """
    taps = bell(SMOOTHING * fs)
    for mains in MAINS:
        if abs(mains - fs * round(mains / fs)) > QRS_BAND:  # an alias inside the QRS band has to stay
            lag = max(1, round(fs / mains / 4))
            notch = np.zeros(2 * lag + 1)
            notch[[0, lag, -1]] = 1, -2 * np.cos(2 * np.pi * mains * lag / fs), 1
            taps = np.convolve(taps, notch / notch.sum())
    return taps


def remove_hum(signal: Samples, grid: Grid, damaged: Mask, swing: Samples) -> Coarse:
    """Apply ``hum_filter``, computing only the samples that the lower rate keeps."""
    taps, step = hum_filter(grid.fs), grid.step
    smooth, margin = decimate(signal, taps, step), 1 + len(taps) // 2 // step
    touched = np.zeros(len(smooth), bool)
    if damaged.any():
        for first, stop in (-(-(runs(damaged) + np.array([-1, 1]) * (len(taps) // 2)) // step)).tolist():
            touched[max(0, first) : stop] = True
    coarse = Coarse(smooth, touched, grid.rate, step, signal[::step], swing)
    # Repeating the signal's ends has turned any hum into a step there.
    shore = round(SHORE * grid.rate)
    ends = np.array([margin, len(smooth) - margin - shore])
    hums_first, hums_last = middle(coarse.roughness(ends, shore).T) >= STILL * swing[[0, -1]]
    touched[:margin] |= hums_first
    touched[-margin:] |= hums_last
    return coarse


def slope_of(coarse: Coarse, unit: float) -> NDArray:
    """The first difference, in ``unit``s. Damage takes the slope beside it, and leaves no step."""
    slope = np.empty(len(coarse.signal), np.float32)
    for first in range(1, len(slope), CACHEFUL):
        part = coarse.signal[first - 1 : first + CACHEFUL]
        steps = part[1:] - part[:-1]
        slope[first : first + CACHEFUL] = np.multiply(steps, 1 / unit, out=steps)
    unknown = coarse.damaged.copy()
    unknown[1:] |= coarse.damaged[:-1]
    unknown[0] = unknown[-1] = True
    reach, (at,) = round(SHORE * coarse.rate), unknown.nonzero()
    (breaks,) = (at[1:] - at[:-1] > 1).nonzero()
    holes = np.column_stack([np.append(0, at[breaks + 1]), np.append(at[breaks] + 1, len(slope))])
    slope[at] = 0
    before, after = (
        middle(around(slope, holes[:, 0], -reach, 0)),
        middle(around(slope, holes[:, 1], 0, reach)),
    )
    before[0], after[-1] = after[0], before[-1]
    shores, slopes = (holes - [0.25, 0.75]).ravel(), np.column_stack([before, after]).ravel()
    slope[at] = np.interp(at, shores, slopes)
    return slope


@lru_cache
def morlet(rate: float, hertz: float, width: float) -> tuple[Samples, Samples]:
    """A sine and a cosine under a bell, scaled so that they give a wave's own amplitude from its slope."""
    window = bell(width * rate)
    turn = 2 * np.pi * min(hertz / rate, HIGHEST_TONE)  # radians per sample
    phase = turn * (np.arange(len(window)) - len(window) // 2)
    even, odd = window * np.cos(phase), window * np.sin(phase)
    even -= window * even.sum()  # so that a steady drift gives nothing
    gain = np.sin(turn / 2)  # of the difference and the wavelet together
    return odd / gain, even / gain


def band_powers(slope: NDArray, rate: float) -> list[NDArray]:
    """The power in the low band and the high: the squares of a wavelet's two outputs, whose sum has no ripple."""
    return filters.powers(slope, morlet(rate, *LOW_BAND), morlet(rate, *HIGH_BAND))


def levels(
    bands: list[NDArray], rate: float, sound: Indices, seconds: Indices
) -> Iterator[tuple[NDArray, NDArray]]:
    """For each band and each of the ``seconds``: the power of a usual beat, and the median power, or noise.

    Only the ``sound`` seconds are measured. Both are NaN where none of those is near.
    """
    wide, narrow = (Nearby(sound, seconds, count, MEMORY) for count in (LEVEL_SECONDS, NOISE_SECONDS))
    for power in bands:
        rows = blocks(power, round(rate))
        tallest = widen(largest(rows)[sound], 1)  # three seconds hold a beat
        medians = middle(rows[:, ::3])[sound]
        beat = wide.median(tallest)
        # In a pause that level is too low, and beside loud noise too high. Beats that stand clear know better.
        clear = tallest > CLEAR * widen(medians, 1)
        if not clear.all():
            (unsure,) = is_near(sound[~clear], seconds, MEMORY).nonzero()
            near = Nearby(sound[clear], unsure, LEVEL_SECONDS, MEMORY)
            remembered = near.median(tallest[clear])
            is_calm = CLEAR * np.interp(unsure, sound, widen(medians, 1, np.minimum)) < remembered
            is_astray = (beat[unsure] < remembered / ASTRAY) & (near.counts >= WITNESSES)
            is_astray |= is_calm & (beat[unsure] > ASTRAY * remembered)
            beat[unsure[is_astray]] = remembered[is_astray]
        yield beat, narrow.median(medians)


def blend(low: NDArray, high: NDArray, coarse: Coarse, unit: float) -> NDArray:
    """The envelope: each band's power over that of a usual beat, weighted by how quiet the band is now.

    A band's weight is 1 / (QUIET^2 + noise / beat)^2, the inverse of the variance of its scaled power.
    """
    second, seconds = round(coarse.rate), np.arange(len(coarse.swing))
    sound = seconds[: max(1, len(low) // second)]
    if coarse.damaged.any():
        sound = sound[blocks(coarse.damaged, second).mean(axis=1) <= 0.5]
    beat, noise = np.stack(list(levels([low, high], coarse.rate, sound, seconds)), axis=1)
    beat = np.fmax(beat, (FAINTEST * coarse.swing / unit) ** 2 + TINY)
    trust = np.array([[1.0], [HIGH_WEIGHT]]) / (QUIET**2 + np.fmax(noise, 0) / beat) ** 2
    gains = np.where(np.isnan(noise), 0, trust / trust.sum(axis=0) / beat).astype(low.dtype)
    mixed = np.empty_like(low)
    whole = len(low) // second
    low_rows, high_rows, rows = (x[: whole * second].reshape(whole, second) for x in (low, high, mixed))
    np.einsum("ij,i->ij", low_rows, gains[0, :whole], out=rows)
    for first in range(0, whole, CACHEFUL // second):
        part = slice(first, min(whole, first + CACHEFUL // second))
        rows[part] += np.einsum("ij,i->ij", high_rows[part], gains[1, part])
    rest = slice(whole * second, None)
    mixed[rest] = gains[0, -1] * low[rest] + gains[1, -1] * high[rest]
    (smooth,) = correlate(mixed, bell(JOIN * coarse.rate))
    return np.sqrt(smooth, out=smooth)
