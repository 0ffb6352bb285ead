"""R detection on all of MIT-BIH, first channel: accuracy and speed beside other libraries."""

import time
import tracemalloc
from functools import partial

import numpy as np

import ecglab
from benchmarks.common import best_time, print_table, records
from benchmarks.detection_peers import Detector, beside, parser
from ecglab.recording import Recording
from ecglab.scoring import total


def accuracy(whole: list[Recording], detectors: dict[str, Detector]) -> None:
    """The weights of ``adaptive`` were fitted on all of these records, so its figure is no blind test."""
    rows = []
    for name, detect in detectors.items():
        scores = [ecglab.score(detect(r.signal, r.fs), r.annotations, r.fs) for r in whole]
        worst = sorted(zip(scores, whole, strict=True), key=lambda pair: pair[0].f1)[:3]
        every = total(scores)
        names = ", ".join(r.name[-3:] for _, r in worst)
        rows.append((name, every.fn, every.fp, every.sensitivity, every.predictivity, every.f1, names))
    print_table(["detector", "missed", "false", "Se", "P+", "F1", "worst"], rows)

    minute = ecglab.load("mitdb/100", lead="V5", stop=60)
    peaks = ecglab.detect(minute.signal, minute.fs, "difference")
    print(
        "difference, first minute of 100, lead V5:", ecglab.score(peaks, minute.annotations, minute.fs), "\n"
    )


def speed(whole: list[Recording], detectors: dict[str, Detector]) -> None:
    """The detectors take turns on each record, so that a busy machine slows them all alike."""
    times = [[best_time(partial(f, r.signal, r.fs)) for f in detectors.values()] for r in whole]
    means = dict(zip(detectors, np.mean(times, axis=0), strict=True))
    rows = [(name, 1000 * mean, means["adaptive"] / mean) for name, mean in means.items()]
    print_table(["detector", "ms per record", "adaptive's time over it"], rows)


def long_recordings(whole: list[Recording]) -> None:
    """The records end to end make a day."""
    day, fs, rows = np.concatenate([r.signal for r in whole]), whole[0].fs, []
    for hours in (6, 12, 24):
        signal = day[: round(hours * 3600 * fs)]
        start = time.process_time()
        ecglab.detect(signal, fs)
        seconds = time.process_time() - start
        tracemalloc.start()
        ecglab.detect(signal, fs)
        rows.append((hours, seconds, tracemalloc.get_traced_memory()[1] / 1e6))
        tracemalloc.stop()
    print_table(["hours", "CPU seconds", "MB beyond the input"], rows)


def main() -> None:
    command = parser(__doc__)
    command.add_argument("--only", choices=["accuracy", "speed"])
    options = command.parse_args()
    whole = [ecglab.load(name, lead=0) for name in records("mitdb")]
    if options.only != "speed":
        published = {name: partial(ecglab.detect, method=name) for name in ("pan_tompkins", "difference")}
        accuracy(whole, beside(options.peers) | published)
    if options.only != "accuracy":
        speed(whole, beside([name for name in options.peers if name != "xqrs"]))
        long_recordings(whole)


if __name__ == "__main__":
    main()
