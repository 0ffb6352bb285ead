"""Steps 5 to 7 in order: guess, learn from the guess, choose, and keep what a heart can have made."""

import numpy as np

from ecglab.detectors.adaptive import first_guess
from ecglab.detectors.adaptive.candidates import Candidates
from ecglab.detectors.adaptive.chain import choose
from ecglab.detectors.adaptive.evidence import local_threshold, weigh
from ecglab.detectors.adaptive.neighbours import NEARBY, expected_rhythm, likeness
from ecglab.detectors.adaptive.settings import Settings
from ecglab.detectors.windows import Nearby, is_near
from ecglab.recording import Indices, Mask, Samples

RESTLESS = 4  #: seconds: two corrections this close show a poor guess, so the beats around are chosen again
STANDS_OUT = 2.65  #: times the envelope's median. Of the peaks chosen in pure noise, under 1% are so tall.
RIPPLE = 1.3  #: times that median: the peaks of a steady hum are less
HUM = 1.3  #: a narrowness that no QRS has, but an alias of the mains does
SOME = 0.2  #: the share of the peaks that stand out wherever there is a heart
REGULAR = 0.62  #: a regularity that the peaks of noise seldom reach
TWINNED = 0.8  #: and a likeness
SIDE = 8  #: seconds before a peak, and after it, that are searched for those signs of a heart
FAINT = 0.4  #: of a usual beat. Where no peak is taller, they are what the filters have left of hum or drift.
RUN = 7  #: successive peaks, most of them twins, that make a tachycardia


def find_beats(found: Candidates, settings: Settings) -> tuple[Indices, Samples]:
    """The beats, as samples of the envelope, and the threshold in each second."""
    rate = found.signals.rate
    threshold = local_threshold(1.0, found.signals.noise, first_guess.OBVIOUS, settings.noise_margin)
    is_tall, is_wide = first_guess.tall_beats(found, threshold, settings.t_window)
    is_odd = first_guess.odd_beats(found, is_tall, is_wide) | first_guess.quick_beats(found, is_tall)

    def improve(peaks: Candidates, guess: Mask, odd: Mask) -> Mask:
        if not guess.any():
            return guess
        seconds = peaks.slots[np.append(True, peaks.slots[1:] > peaks.slots[:-1])]
        weighed, threshold[seconds] = weigh(peaks, guess.nonzero()[0], odd, seconds, settings)
        return choose(weighed, settings.refractory, settings.t_window)

    is_beat = improve(found, is_tall | is_odd, is_odd)
    changed = found.tops[is_beat != (is_tall | is_odd)]
    restless = changed[1:][changed[1:] - changed[:-1] < RESTLESS * rate]
    if len(restless):
        (seen,) = is_near(restless, found.tops, round(NEARBY * rate)).nonzero()
        again = is_near(restless, found.tops[seen], round((RESTLESS + 1) * rate))
        is_beat[seen[again]] = improve(found.only(seen), is_beat[seen], is_odd[seen])[again]
    (beats,) = is_beat.nonzero()
    return found.tops[beats[is_heart(found, beats)]], threshold


def is_heart(found: Candidates, beats: Indices) -> Mask:
    """Step 7. Noise has peaks too, but they neither stand out from it, nor keep time, nor look alike."""
    at, rate = found.tops[beats], found.signals.rate
    contrast = found.heights[beats] / found.signals.noise[found.slots[beats]]
    stands_out = contrast > STANDS_OUT
    keep = stands_out.copy()
    if not keep.all():
        keep &= Nearby(at, at, 2 * RUN + 1, round(SIDE * rate)).share(stands_out) > SOME
    (weak,) = (~keep).nonzero()
    if len(weak):
        could_be = (contrast > RIPPLE) & (found.narrowness[beats] < HUM)
        # A weak peak needs a heart on both sides, or the noise beside a clean stretch would borrow its credit.
        half = round(SIDE / 2 * rate)
        last = max(half, len(found.signals.envelope) - half)
        sides = np.minimum(np.maximum(np.concatenate([at[weak] - half, at[weak] + half]), half), last)
        near = Nearby(at, sides, round(SIDE / Settings.refractory), half)
        keeps_time = (expected_rhythm(at, sides, rate)[1] > REGULAR) & (near.share(could_be) > 0.5)
        keeps_time &= near.counts > SIDE / 2  # a few peaks may do so by chance
        keep[weak] = ((near.share(stands_out) > SOME) | keeps_time).reshape(2, -1).all(axis=0)
    if not keep[weak].all():
        # In a ventricular tachycardia the envelope never comes down, so nothing stands out.
        is_sign = stands_out.copy()
        is_sign[weak] = (likeness(found, beats, beats[weak]) > TWINNED) & could_be[weak]
        keep[weak] |= Nearby(at, at[weak], RUN, half).share(is_sign) > 0.5
    is_faint = found.heights[beats] < FAINT
    keep[is_faint] &= is_near(at[~is_faint], at[is_faint], round(NEARBY * rate))
    return keep
