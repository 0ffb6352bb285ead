"""The irregular-rhythm rule on databases of beats alone, and the cost of assessing a day.

With no signal there are no P waves or shapes to look at, so only the rule's condition on the intervals applies.
"""

import time
import tracemalloc

import numpy as np

import ecglab
from benchmarks.arrhythmia import fibrillation_counts, rates
from benchmarks.common import print_table, records
from ecglab import arrhythmia
from ecglab.recording import Mask, RRSeries
from ecglab.scoring import total

RULE = arrhythmia.REVISED["irregular rhythm"]
INTERVALS_ONLY = arrhythmia.RuleSet(
    "intervals only", (arrhythmia.Rule(RULE.name, RULE.conditions[:1], lasting=RULE.lasting),)
)


def irregular(rr: RRSeries) -> Mask:
    measures = {"RR": rr.intervals, "irregularity": arrhythmia.irregularity(rr.intervals)}
    beats = arrhythmia.Beats(np.rint(rr.times * 1000).astype(int), 1000.0, measures)
    return arrhythmia.apply_rules(beats, INTERVALS_ONLY).where(RULE.name)


def fibrillation() -> None:
    series = map(ecglab.load_rr, records("afdb"))
    counts = total(fibrillation_counts(irregular(rr), rr.rhythms) for rr in series)
    healthy = np.concatenate([irregular(ecglab.load_rr(name)) for name in records("nsrdb")])
    print_table(
        ["afdb Se", "P+", "F1", "nsrdb beats flagged (%)"], [[*rates(counts), 100 * float(healthy.mean())]]
    )


def cost() -> None:
    rows, hour = [], ecglab.simulate(3600, atrial=0.02, ventricular=0.05, muscle=0.02).signal
    for hours in (1, 24):
        signal = np.tile(hour, hours)
        start = time.process_time()
        result = arrhythmia.assess(signal, 360)
        findings, seconds = len(result.findings), time.process_time() - start
        tracemalloc.start()
        arrhythmia.assess(signal, 360)
        rows.append([hours, len(result.peaks), findings, seconds, tracemalloc.get_traced_memory()[1] / 1e6])
        tracemalloc.stop()
    print_table(["hours", "beats", "findings", "CPU (s)", "MB beyond the input"], rows)


if __name__ == "__main__":
    fibrillation()
    cost()
