"""Step 6, first half: how much each peak of the envelope looks like a beat, given the beats around it.

    evidence = log(height / threshold) + what its sharpness, its surroundings and its twins add or take away

Evidence over 0 speaks for a beat. The weights were fitted to annotated recordings, clean and with noise added.
"""

import numpy as np
from numpy.typing import NDArray

from ecglab.detectors.adaptive.candidates import P_WAVE, Candidates, since, surroundings
from ecglab.detectors.adaptive.chain import CERTAIN, Peaks
from ecglab.detectors.adaptive.first_guess import P_BLUNT
from ecglab.detectors.adaptive.neighbours import UsualBeat, expected_rhythm, likeness, usual_beat
from ecglab.detectors.adaptive.settings import Settings
from ecglab.recording import Indices, Mask, Samples

# The threshold
HIGHEST = 0.52  #: of the beats nearby: noise lifts the threshold no further, or it would lose them too
HIGHEST_FOR_T = 0.55  #: nor do T waves lift it past this
HIGHEST_FOR_P = 0.41  #: nor P waves past this
P_MARGIN = 2.0  #: a beat is this many times taller than the usual P wave
T_MARGIN = 1.7  #: and than the usual T wave, where one is due
T_DUE = 1.5  #: T windows after a beat for which that is so
ORPHAN = 1.2  #: T windows after the start or a gap in which a peak may be the T wave of an unrecorded beat

# The evidence. A weight is what one e-fold of its measure is worth.
MOST_EVIDENCE = 0.86  #: from height alone: a huge peak is no likelier a beat than a tall one
DOUBT = 0.28  #: taken from every peak, and won back by calm surroundings or twins
HUGE = 0.16  #: the weight against a peak taller than the beats, as artefacts are
BLUNT = 0.042  #: the weight against one with under ``SHARP_ENOUGH`` of their sharpness
SHARP_ENOUGH = 0.3
HISS = 0.41  #: the weight against one with a narrowness over ``TOO_NARROW``, as bursts of muscle noise have
TOO_NARROW = 0.8
ORPHAN_BLUNT = 2.4  #: the weight against an orphan with under half of their sharpness
RISE = 0.042  #: the weight for standing over what came just before, as a QRS does and a T wave does not
CALM = 0.12  #: the weight for standing over the surroundings
FOLLOWER = (
    0.3  #: taken from a peak that closely follows a sharper one of its own size: beat or not, it is a T
)
FOLLOWS, SAME_SIZE = 0.9, 0.6  #: T windows, and the least share of its height, that count as such
LIKE_P = 0.6  #: taken from a small, blunt peak that leads a sharp one, or has the size of the P waves that do
P_SIZE = 1.25  #: usual P waves, at most, that a blocked one is high
TALLEST_P = 0.5  #: of a beat
TWIN = 0.6  #: added for perfect twins, and nothing up to a likeness of ``UNLIKE``
UNLIKE = 0.51
ODD_BEAT = 0.5  #: the least evidence of one of the ``odd_beats``
HOPELESS = -0.75  #: with less evidence than this, a peak's shape is not worth comparing
PLAIN = 0.7  #: and with more it need not be, if the peak is also
PLAIN_CONTRAST = 6.0  #: this many times its surroundings
PLAIN_SIZE = 1.6  #: and no more than this many usual beats high
E_FOLDS = 2.0  #: no measure counts beyond this many


def local_threshold(level: Samples | float, noise: NDArray, fraction: float, noise_margin: float) -> Samples:
    """``fraction`` of the beats' level in a quiet signal, rising to ``noise_margin`` times the noise."""
    return np.hypot(fraction * level, np.minimum(noise_margin * noise, HIGHEST * level))


def over_threshold(found: Candidates, usual: UsualBeat, threshold: NDArray, t_is_due: Mask) -> NDArray:
    """log(height / threshold). Where a T wave is due, a peak blunter than a beat must outdo the usual one."""
    t_threshold = np.maximum(threshold, np.minimum(T_MARGIN * usual.t_wave, HIGHEST_FOR_T * usual.height))
    is_sharp = found.sharpness / usual.sharpness > found.heights / usual.height
    is_sharp &= found.heights < SHARP_ENOUGH * usual.height
    return np.minimum(
        np.log(found.heights / np.where(t_is_due & ~is_sharp, t_threshold, threshold)), MOST_EVIDENCE
    )


def from_looks(found: Candidates, usual: UsualBeat, is_orphan: Mask, t_window: float) -> NDArray:
    """The evidence in a peak's size and sharpness beside the usual beat's, and in what came before it."""
    sharpness = found.sharpness / usual.sharpness
    evidence = RISE * _e_folds(found.heights / found.before) - HUGE * _e_folds(found.heights / usual.height)
    evidence -= BLUNT * _e_folds(SHARP_ENOUGH / sharpness) + HISS * _e_folds(found.narrowness / TOO_NARROW)
    (orphans,) = (is_orphan & (found.heights < 2 * T_MARGIN * usual.t_wave)).nonzero()
    evidence[orphans] -= ORPHAN_BLUNT * _e_folds(0.5 / sharpness[orphans])
    follows = found.tops[1:] - found.tops[:-1] < FOLLOWS * t_window * found.signals.rate
    follows &= (found.heights[:-1] > SAME_SIZE * found.heights[1:]) & (
        found.sharpness[:-1] > found.sharpness[1:]
    )
    evidence[1:] -= FOLLOWER * (follows & (sharpness[1:] < SHARP_ENOUGH))
    leads = found.tops[1:] - found.tops[:-1] < -P_WAVE[0] * found.signals.rate
    leads &= (found.sharpness[:-1] < P_BLUNT * found.sharpness[1:]) & (found.heights[:-1] < TALLEST_P)
    is_small = found.heights < np.minimum(P_SIZE * usual.p_wave, TALLEST_P * usual.height)
    is_p = is_small & (sharpness * usual.height < found.heights)
    is_p[:-1] |= leads & (found.heights[1:] < PLAIN_SIZE)
    evidence[is_p] -= LIKE_P
    return evidence


def weigh(
    found: Candidates, beats: Indices, is_odd: Mask, seconds: Indices, settings: Settings
) -> tuple[Peaks, Samples]:
    """The evidence for every peak, given ``beats`` to learn from, and the threshold in the peaks' ``seconds``."""
    rate, slots = found.signals.rate, np.append(0, (found.slots[1:] > found.slots[:-1]).cumsum())
    moments = seconds * round(rate) + round(rate) // 2
    usual = usual_beat(found, beats, moments)
    threshold = local_threshold(
        usual.height, found.signals.noise[seconds], settings.fraction, settings.noise_margin
    )
    threshold = np.maximum(threshold, np.minimum(P_MARGIN * usual.p_wave, HIGHEST_FOR_P * usual.height))
    usual = UsualBeat(*(values[slots] for values in usual))
    is_orphan = found.since_gap < ORPHAN * settings.t_window
    t_is_due = is_orphan | (since(found.tops[beats], found.tops - 1) < T_DUE * settings.t_window * rate)

    evidence = over_threshold(found, usual, threshold[slots], t_is_due) - DOUBT
    evidence += from_looks(found, usual, is_orphan, settings.t_window)
    (hopeful,) = (evidence > HOPELESS - CALM * E_FOLDS).nonzero()
    contrast = found.heights[hopeful] / surroundings(found, hopeful)
    evidence[hopeful] += CALM * _e_folds(contrast)
    is_plain = (evidence[hopeful] > PLAIN) & (contrast > PLAIN_CONTRAST)
    is_plain &= (found.heights < PLAIN_SIZE * usual.height)[hopeful]
    evidence[hopeful[is_plain]] += CERTAIN
    doubtful = hopeful[~is_plain & (evidence[hopeful] > HOPELESS)]
    if len(doubtful):
        evidence[doubtful] += TWIN * np.maximum(likeness(found, beats, doubtful) - UNLIKE, 0) / (1 - UNLIKE)
    if settings.fraction <= Settings.fraction:  # whoever raises the threshold means it
        evidence[is_odd] = np.maximum(evidence[is_odd], ODD_BEAT)
    evidence[np.isnan(usual.sharpness)] = -np.inf  # there is no beat nearby to learn from
    rr, regularity = expected_rhythm(found.tops[beats], moments, rate)
    trust = settings.rhythm * regularity[slots]
    return Peaks(found.tops, rate, found.sharpness, evidence, rr[slots], trust), threshold


def _e_folds(ratio: NDArray) -> NDArray:
    """The logarithm, kept from 0 to ``E_FOLDS``. An unknown ratio says nothing."""
    return np.minimum(np.log(np.fmax(ratio, 1)), E_FOLDS)
