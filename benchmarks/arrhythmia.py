"""The published and the revised rules on the MIT-BIH Arrhythmia Database, first channel.

``python -m benchmarks.arrhythmia [DS1] [DS2]``. Thresholds were chosen on DS1; DS2 is the result.
"""

import sys
from collections import defaultdict
from functools import reduce
from operator import add

import numpy as np

import ecglab
from benchmarks.common import data_folder, print_table
from ecglab import arrhythmia
from ecglab.recording import Labels, Mask
from ecglab.sampling import resample
from ecglab.scoring import Counts, total

HALVES = {
    "DS1": "101 106 108 109 112 114 115 116 118 119 122 124 201 203 205 207 208 209 215 220 223 230",
    "DS2": "100 103 105 111 113 117 121 123 200 202 210 212 213 214 219 221 222 228 231 232 233 234",
}
OTHER_RATE = 128.0


def rates(counts: Counts) -> list[float]:
    return [counts.sensitivity, counts.predictivity, counts.f1]


def fibrillation_counts(flagged: Mask, rhythms: Labels) -> Counts:
    """Beat by beat. Every other labelled rhythm, flutter too, counts as not fibrillation."""
    true, known = rhythms == "AFIB", rhythms != ""
    return Counts(*(int(np.sum(x)) for x in (flagged & true, ~flagged & true, flagged & ~true & known)))


def assessments(record: ecglab.Recording) -> dict[tuple[str, str], arrhythmia.Assessment]:
    signal, fs, beats = record.signal, record.fs, record.annotations.beats
    found = {
        (rules, how): arrhythmia.assess(signal, fs, peaks, rules=rules)
        for rules in ("published", "revised")
        for how, peaks in (("reference positions", beats), ("end to end", None))
    }
    printed = found["published", "reference positions"]
    found["published, read as ms", "reference positions"] = arrhythmia.apply_rules(
        printed.beats, printed.rules.read_as("ms")
    )
    other = -1000 * resample(signal, fs, OTHER_RATE)
    found["revised", f"end to end, {OTHER_RATE:g} Hz, inverted, µV"] = arrhythmia.assess(other, OTHER_RATE)
    return found


def report(half: str) -> None:
    tables, fibrillation, by_record = defaultdict(list), defaultdict(list), []
    for name in HALVES[half].split():
        record = ecglab.load(f"mitdb/{name}")
        for key, result in assessments(record).items():
            peaks = np.rint(result.beats.times * record.fs).astype(int)
            tables[key].append(arrhythmia.confusion(peaks, result.labels, record.annotations, record.fs))
            if key[0] == "revised":
                flagged = result.where("irregular rhythm")
                fibrillation[key[1]].append(fibrillation_counts(flagged, record.annotations.rhythm_at(peaks)))
        counts = [tables["revised", "reference positions"][-1].counts(label) for label in "VS"]
        by_record.append([name, *(n for c in counts for n in (c.tp, c.fn, c.fp))])

    summed = {key: reduce(add, parts) for key, parts in tables.items()}
    print(f"{half}\n")
    print_table(
        ["rules", "beats", *(f"{label} {rate}" for label in "VS" for rate in ("Se", "P+", "F1"))],
        [[*key, *rates(table.counts("V")), *rates(table.counts("S"))] for key, table in summed.items()],
    )
    print_table(
        ["fibrillation", "Se", "P+", "F1"], [[how, *rates(total(x))] for how, x in fibrillation.items()]
    )
    print(summed["revised", "reference positions"], "\n")
    print_table(["record", *(f"{label} {n}" for label in "VS" for n in ("TP", "FN", "FP"))], by_record)


if __name__ == "__main__":
    data_folder()
    for half in sys.argv[1:] or HALVES:
        report(half)
