"""Step 5: the beats that need no argument, from which the rest is learnt."""

import numpy as np

from ecglab.detectors.adaptive.candidates import Candidates, surroundings
from ecglab.detectors.adaptive.neighbours import NEARBY, SIZES, likeness, likeness_to_next
from ecglab.detectors.adaptive.settings import Settings
from ecglab.detectors.windows import Nearby
from ecglab.recording import Mask, Samples
from ecglab.sampling import runs

OBVIOUS = 0.3  #: of a usual beat: the threshold for these beats, in a quiet signal
T_REACH = 1.3  #: T windows after a beat, in which a peak is its T wave if it has under ``T_BLUNT``
T_BLUNT = 0.51  #: of the beat's sharpness
LONG_QT_REACH = 2.0  #: T windows in which it is so if it has under ``LONG_QT_BLUNT``, and is ``LONG_QT_LOW``
LONG_QT_BLUNT = 0.2
LONG_QT_LOW = 0.6  #: of the beat's height, or less
WIDE_AFTER = 0.36  #: seconds. A later peak is a ventricular beat all the same, given both the next two:
WIDE_HEIGHT = 0.4  #: this much of the beat's height
WIDE_NARROWNESS = 0.055  #: and more of an edge than a T wave has
PR = 0.3  #: seconds before a beat in which a peak is its P wave, if it has under ``P_BLUNT`` of its sharpness
P_BLUNT = 0.5
QT = 0.4  #: seconds after a tall beat in which no small one is looked for
NARROW = 0.2  #: the least narrowness of a small QRS; a P wave that was not conducted has less
LONE = 2.5  #: times that a small QRS stands over its surroundings
OVER_P = 1.1  #: and over the P waves of the tall beats,
NO_P = 0.55  #: unless it has this narrowness, which no P wave has
TWINNED = 0.74  #: the least likeness of a small or a wide beat to others of its kind
QUICK = 0.34  #: seconds between the beats of a tachycardia that leaves no calm for a small beat to stand over
RUN = 6  #: such intervals in a row, each between twins, make one
SMALLEST = 0.18  #: of a usual beat: the waves of atrial flutter are less


def tall_beats(found: Candidates, threshold: Samples, t_window: float) -> tuple[Mask, Mask]:
    """The peaks over the threshold, less those beside a sharper one, which may be P or T waves.

    The second mask marks the wide ones among them, which come too late and too tall for a T wave.
    """
    is_beat = found.heights > threshold[found.slots]
    (tall,) = is_beat.nonzero()
    earlier, later = tall[:-1], tall[1:]
    gaps = (found.tops[later] - found.tops[earlier]) / found.signals.rate
    sharper, taller = (values[later] / values[earlier] for values in (found.sharpness, found.heights))
    is_t = (gaps < T_REACH * t_window) & (sharper < T_BLUNT)
    is_t |= (gaps < LONG_QT_REACH * t_window) & (sharper < LONG_QT_BLUNT) & (taller < LONG_QT_LOW)
    is_wide = (
        is_t & (gaps > WIDE_AFTER) & (taller > WIDE_HEIGHT) & (found.narrowness[later] > WIDE_NARROWNESS)
    )
    is_t &= ~is_wide
    is_p, too_close = (gaps < PR) & (sharper * P_BLUNT > 1), gaps < Settings.refractory
    is_beat[later[is_t | (too_close & (sharper < 1))]] = False
    is_beat[earlier[is_p | (too_close & (sharper >= 1))]] = False
    return is_beat, is_beat & (np.bincount(later[is_wide], minlength=len(is_beat)) > 0)


def odd_beats(found: Candidates, is_tall: Mask, is_wide: Mask) -> Mask:
    """The beats of a second kind, which prove themselves by recurring: wide ones, and narrow little ones.

    In some leads ventricular beats are five times as large as normal ones, and set a threshold over them all.
    """
    rate, tall, is_odd = found.signals.rate, found.tops[is_tall], np.zeros(len(is_tall), bool)
    (pool,) = (~is_tall & (found.narrowness > NARROW)).nonzero()
    pool = pool[
        tall.searchsorted(found.tops[pool] - QT * rate) == tall.searchsorted(found.tops[pool] + PR * rate)
    ]
    pool = pool[found.heights[pool] > LONE * surroundings(found, pool)]
    if len(pool) > 2:  # fewer have no two twins
        p_waves = Nearby(tall, found.tops[pool], SIZES, NEARBY * rate).median(found.before[is_tall])
        pool = pool[(found.heights[pool] > OVER_P * p_waves) | (found.narrowness[pool] > NO_P)]
        is_odd[pool] = likeness(found, pool, pool) > TWINNED
    (pool,) = is_wide.nonzero()
    if len(pool) > 2:
        is_odd[pool] = likeness(found, pool, pool) > TWINNED
    return is_odd


def quick_beats(found: Candidates, is_tall: Mask) -> Mask:
    """The small beats of a tachycardia: a run of peaks, each the twin of the next, as no QRS is of its T wave."""
    gaps, is_large = (found.tops[1:] - found.tops[:-1]) / found.signals.rate, found.heights > SMALLEST
    is_link = (gaps >= Settings.refractory) & (gaps < QUICK) & is_large[1:] & is_large[:-1]
    (links,) = _in_a_run(is_link).nonzero()
    if len(links) == 0:
        return np.zeros(len(is_tall), bool)
    is_link[links] = likeness_to_next(found, links) > TWINNED
    is_link = _in_a_run(is_link)
    return ~is_tall & (np.append(is_link, False) | np.append(False, is_link))


def _in_a_run(is_link: Mask) -> Mask:
    spans, is_inside = runs(is_link), np.zeros(len(is_link), bool)
    for first, stop in spans[spans[:, 1] - spans[:, 0] >= RUN].tolist():
        is_inside[first:stop] = True
    return is_inside
