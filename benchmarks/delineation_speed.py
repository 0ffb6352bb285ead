"""The time of ``ecglab.delineate`` beside NeuroKit2's ``prominence``, and its cost on a whole day.

Both are given the R peaks. NeuroKit2's time leaves out the cleaning that it needs first.
"""

import tracemalloc
from functools import partial

import neurokit2 as nk
import numpy as np

import ecglab
from benchmarks.common import best_time, data_folder, print_table

CASES = [("mitdb/100", None), ("mitdb/100", 60), ("qtdb/sel100", None), ("ludb/data/2", None)]


def main() -> None:
    data_folder()
    rows = []
    for name, stop in CASES:
        record = ecglab.load(name, stop=stop)
        peaks, cleaned = ecglab.detect(record.signal, record.fs), nk.ecg_clean(record.signal, record.fs)
        ours = best_time(partial(ecglab.delineate, record.signal, record.fs, peaks), 7)
        theirs = best_time(partial(nk.ecg_delineate, cleaned, peaks, record.fs, method="prominence"), 7)
        rows.append([name, round(record.duration), 1000 * ours, 1000 * theirs, ours / theirs])
    print_table(["record", "seconds", "ecglab (ms)", "prominence (ms)", "ratio"], rows)

    record = ecglab.load("mitdb/100", stop=1800)
    peaks, rows = ecglab.detect(record.signal, record.fs), []
    for hours in (1, 6, 24):
        signal = np.tile(record.signal, 2 * hours)
        beats = (peaks + len(record.signal) * np.arange(2 * hours)[:, None]).ravel()
        seconds = best_time(partial(ecglab.delineate, signal, record.fs, beats), 1)
        tracemalloc.start()
        ecglab.delineate(signal, record.fs, beats)
        rows.append([hours, seconds, tracemalloc.get_traced_memory()[1] / 1e6])
        tracemalloc.stop()
    print_table(["hours at 360 Hz", "seconds", "MB beyond the input"], rows)


if __name__ == "__main__":
    main()
