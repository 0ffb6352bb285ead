"""The delineators against cardiologists' marks, beside NeuroKit2 and a fixed offset from R.

All get the same R peaks, from ``ecglab.detect``. NeuroKit2 gets the signal through its own ``ecg_clean``.
The fixed offset is the median distance from R in the very records that it is scored on.
"""

import warnings
from collections.abc import Callable
from functools import partial

import neurokit2 as nk
import numpy as np

import ecglab
from benchmarks.common import print_table
from benchmarks.delineation_reference import POINTS, SETS, Marked, Points, errors, load_set, mean_absolute
from ecglab.recording import Indices

NEUROKIT_NAMES = ("P_Onsets", "P_Peaks", "P_Offsets", "R_Onsets", "R_Offsets", "T_Peaks", "T_Offsets")
#: The constants of ``multiscale`` were chosen on every second record.
HALVES = {"all": slice(None), "tuning half": slice(0, None, 2), "other half": slice(1, None, 2)}


def ours(method: str, record: Marked, peaks: Indices) -> Points:
    return ecglab.delineate(record.signal, record.fs, peaks, method).as_dict()


def neurokit(method: str, record: Marked, peaks: Indices) -> Points:
    with warnings.catch_warnings(action="ignore"):
        cleaned = nk.ecg_clean(record.signal, record.fs)
        found = nk.ecg_delineate(cleaned, peaks, record.fs, method=method)[1]
    return {p: np.array(found[f"ECG_{name}"], float) for p, name in zip(POINTS, NEUROKIT_NAMES, strict=True)}


def fixed_offsets(records: list[Marked], peaks: list[Indices]) -> list[Points]:
    offsets = {}
    for point in POINTS:
        distances = []
        for record, r in zip(records, peaks, strict=True):
            marks = record.points[point]
            after = np.searchsorted(r, marks)
            beat = after if point.startswith("p") or point == "qrs_onset" else after - 1
            distances.append(marks - r[np.clip(beat, 0, len(r) - 1)])
        offsets[point] = np.median(np.concatenate(distances))
    return [{point: r + offset for point, offset in offsets.items()} for r in peaks]


METHODS: dict[str, Callable[[Marked, Indices], Points]] = {
    "multiscale": partial(ours, "multiscale"),
    "modulus_maxima": partial(ours, "modulus_maxima"),
    "NeuroKit2 dwt": partial(neurokit, "dwt"),
    "NeuroKit2 prominence": partial(neurokit, "prominence"),
}


def pooled(records: list[Marked], found: list[Points], point: str) -> np.ndarray:
    return np.concatenate(
        [errors(f[point], r.points[point], r.fs) for r, f in zip(records, found, strict=True)]
    )


def main() -> None:
    for name in SETS:
        records = load_set(name)
        peaks = [ecglab.detect(record.signal, record.fs) for record in records]
        found = {method: list(map(run, records, peaks)) for method, run in METHODS.items()}
        for half, part in HALVES.items():
            results = {method: points[part] for method, points in found.items()}
            results["fixed offset"] = fixed_offsets(records[part], peaks[part])
            print(f"{name}, {half} ({len(records[part])} records): mean absolute error in ms\n")
            print_table(
                ["method", *POINTS],
                [
                    [method, *(f"{mean_absolute(pooled(records[part], points, p)):.1f}" for p in POINTS)]
                    for method, points in results.items()
                ],
            )
        print(f"{name}, all: Se in %, and mean ± SD of the error in ms\n")
        print_table(
            ["method", *POINTS],
            [
                [method, *(spread(pooled(records, points, p)) for p in POINTS)]
                for method, points in found.items()
            ],
        )


def spread(errors: np.ndarray) -> str:
    return f"{100 * np.isfinite(errors).mean():.1f}, {np.nanmean(errors):+.0f} ± {np.nanstd(errors):.0f}"


if __name__ == "__main__":
    main()
