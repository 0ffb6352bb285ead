"""Each beat against the patient's own usual beat."""

import numpy as np

from ecglab.recording import Indices, Samples


def shape_measures(signal: Samples, fs: float, peaks: Indices, m: dict[str, Samples]) -> dict[str, Samples]:
    oddness = np.zeros(len(peaks))
    offsets = np.rint(np.linspace(-0.1, 0.1, 25) * fs).astype(int)
    for first in range(0, len(peaks), 300):
        rows = np.nan_to_num(signal[np.clip(peaks[first : first + 300, None] + offsets, 0, len(signal) - 1)])
        rows -= rows.mean(axis=1, keepdims=True)
        usual = np.median(rows, axis=0)
        oddness[first : first + 300] = ((rows - usual) ** 2).sum(1) / ((rows**2 + usual**2).sum(1) + 1e-300)
    return {"oddness": oddness}
