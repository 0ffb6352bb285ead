"""Each interval against the patient's own rhythm."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ecglab.recording import Samples


def nearby(values: Samples, before: int, after: int, share: float = 0.5) -> Samples:
    """A running quantile, by default the median, that passes over NaN."""
    if len(values) == 0:
        return values
    padded = np.pad(values, (before, after), constant_values=np.nan)
    rows = np.sort(sliding_window_view(padded, before + after + 1))  # NaN sorts last
    known = np.isfinite(rows).sum(axis=1)
    return rows[np.arange(len(rows)), (share * known).astype(int).clip(0, rows.shape[1] - 1)]


def rhythm_measures(m: dict[str, Samples]) -> dict[str, Samples]:
    rr = m["RR"]
    pairs = (rr + np.roll(rr, -1)) / 2
    usual = nearby(pairs, 8, 8)
    return {
        "rate": 60 / nearby(pairs, 4, 3),
        "usual_RR": usual,
        "RR_ratio": rr / usual,
        "pause": rr / usual,
        "irregularity": nearby(np.abs(rr - np.roll(rr, 2)) / usual, 20, 20, 0.3),
    }
