"""Step 8: from the top of the envelope to the ECG's own peak."""

import numpy as np

from ecglab.detectors.adaptive.envelope import STILL, Coarse, hum_filter
from ecglab.detectors.adaptive.filters import sliding
from ecglab.detectors.windows import Nearby, around, middle
from ecglab.recording import Indices, Samples

HALF_QRS = 0.07  #: seconds from the top of the envelope within which the tip lies
VOTERS, VOTE_REACH = 61, 15.0  #: the beats that decide which way a beat points, and how many seconds away
HEAD_START = 1.2  #: of two tips alike in size the earlier, R, wins the vote, even if this much smaller
OVERRULE = 2.0  #: a beat this many times larger the other way points that way, whatever the vote
STEEP = 3.0  #: beats' heights a second: a gentler baseline cannot hide a tip, and is taken as level
BEFORE_QRS = 0.12  #: seconds before a beat at which the noise is sampled
LOPSIDED = 0.008  #: seconds by which smoothing may have shifted a tip


def level(rows: Samples, steepest: Samples) -> None:
    """Tilt back, in place, the rows that climb by more than ``steepest`` a sample, as while an amplifier settles."""
    offsets = np.arange(rows.shape[1])
    (steep,) = (np.abs(rows[:, -1] - rows[:, 0]) > steepest * len(offsets)).nonzero()
    if len(steep):
        rows[steep] -= middle(np.diff(rows[steep]))[:, None] * offsets


def place_on_r(signal: Samples, fs: float, coarse: Coarse, beats: Indices) -> Indices:
    """Move each beat to the tip of its QRS, upward or downward."""
    reach = round(HALF_QRS * coarse.rate)
    wide = around(coarse.signal, beats, -4 * reach, 3 * reach)  # from P to the ST segment
    swing = coarse.swing[beats // round(coarse.rate)]
    level(wide, STEEP * swing / coarse.rate)
    qrs = wide[:, 3 * reach : 5 * reach + 1].copy()
    baseline = middle(wide[:, ::2])
    top, bottom, each = qrs.argmax(axis=1), qrs.argmin(axis=1), np.arange(len(beats))
    up, down = qrs[each, top] - baseline, baseline - qrs[each, bottom]
    # Where R and S are alike in size, hopping between them would add to the RR intervals. So the beats vote.
    voters = Nearby(beats, beats, VOTERS, int(VOTE_REACH * coarse.rate))
    votes_up = np.where(top < bottom, HEAD_START * up >= down, up > HEAD_START * down)
    upright = np.where(voters.share(votes_up) >= 0.5, OVERRULE * up >= down, up > OVERRULE * down)
    sign = np.where(upright, 1.0, -1.0)[:, None]
    rough = coarse.step * (beats - reach + np.where(upright, top, bottom))

    taps, reach = hum_filter(fs), coarse.step + 2
    raw = around(signal, rough, -reach - len(taps) // 2, reach + len(taps) // 2)
    tips = rough - reach + (sign * (raw @ sliding(taps, 2 * reach + 1))).argmax(axis=1)
    # Smoothing shifts a lopsided peak a little, but noise would shift it more.
    roughness = coarse.roughness(beats - round(BEFORE_QRS * coarse.rate), 3)
    is_quiet = voters.share((roughness < STILL * swing).sum(axis=0) >= 2) > 0.5
    reach = max(1, round(LOPSIDED * fs))
    tips += is_quiet * ((sign * around(signal, tips, -reach, reach)).argmax(axis=1) - reach)
    return np.minimum(np.maximum(tips, 0), len(signal) - 1)
