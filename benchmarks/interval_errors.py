"""How far a recording's mean P, PR, QRS and QT lie from the means of the cardiologists' marks.

``waves.INTERVAL_ERRORS`` comes from this table: a mean that passes a limit by less is not called long or short.
"""

import numpy as np

import ecglab
from benchmarks.common import print_table
from benchmarks.delineation_reference import SETS, Marked, errors, load_set

ENDS = {
    "P": ("p_onset", "p_offset"),
    "PR": ("p_onset", "qrs_onset"),
    "QRS": ("qrs_onset", "qrs_offset"),
    "QT": ("qrs_onset", "t_offset"),
}


def interval_errors(record: Marked) -> list[float]:
    """In ms: the mean error of each interval's end, less that of its start."""
    found = ecglab.delineate(record.signal, record.fs).as_dict()

    def bias(point: str) -> float:
        each = errors(found[point], record.points[point], record.fs)
        return float(np.nanmean(each)) if np.isfinite(each).any() else np.nan

    return [bias(end) - bias(start) for start, end in ENDS.values()]


if __name__ == "__main__":
    table = np.array([interval_errors(record) for name in SETS for record in load_set(name)])
    print_table(
        ["interval", "recordings", "median error (ms)", "9 in 10 within (ms)"],
        [
            [name, int(np.isfinite(x).sum()), np.nanmedian(x), np.nanquantile(np.abs(x), 0.9)]
            for name, x in zip(ENDS, table.T, strict=True)
        ],
    )
