"""Step 6: from the top of the envelope to the ECG's own peak."""

import numpy as np

from ecglab.detectors.adaptive.envelope import Coarse, hum_filter
from ecglab.detectors.windows import around, largest, middle
from ecglab.recording import Indices, Samples


def place_on_r(signal: Samples, fs: float, coarse: Coarse, beats: Indices) -> Indices:
    """Move each beat to the tip of its QRS, upward or downward."""
    reach = round(0.07 * coarse.rate)
    baseline = middle(around(coarse.signal, beats, -4 * reach, 3 * reach)[:, ::2])
    qrs = around(coarse.signal, beats, -reach, reach) - baseline[:, None]
    up, down = largest(qrs), largest(-qrs)
    # Where R and S are alike in size, hopping between them would add to the RR intervals. So every beat
    # points the way that most do, unless it is twice as large the other way.
    upright = up >= down / 2 if np.mean(up >= down) >= 0.5 else up > 2 * down
    sign = np.where(upright, 1.0, -1.0)[:, None]
    rough = coarse.step * (beats - reach + (sign * qrs).argmax(axis=1))

    taps, reach = hum_filter(fs), coarse.step + 2
    margin = len(taps) // 2
    raw = sign * around(signal, rough, -reach - margin, reach + margin)
    smooth = np.column_stack([raw[:, i : i + len(taps)] @ taps for i in range(2 * reach + 1)])
    tips = np.clip(rough - reach + smooth.argmax(axis=1), 0, len(signal) - 1)
    if coarse.is_quiet:  # smoothing shifts a lopsided peak a little, but noise would shift it more
        reach = max(1, round(0.008 * fs))
        tips += (sign * around(signal, tips, -reach, reach)).argmax(axis=1) - reach
    return np.clip(tips, 0, len(signal) - 1)
