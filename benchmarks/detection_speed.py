"""The CPU time of ``detect`` beside that of the first release, on MIT-BIH cut or joined to four lengths."""

import sys
import time
from importlib import import_module
from pathlib import Path

import numpy as np

import ecglab
from benchmarks.common import print_table, records, released_tree
from benchmarks.detection_peers import Detector
from ecglab.recording import Samples

FS = 360
REPEATS = 5


def detector_of(tree: Path) -> Detector:
    """Import the default detector of another copy of the package, and then put this copy back."""

    def take_out() -> dict:
        return {name: sys.modules.pop(name) for name in list(sys.modules) if name.split(".")[0] == "ecglab"}

    ours = take_out()
    sys.path.insert(0, str(tree))
    try:
        module = import_module("ecglab.detectors.adaptive")
        if not Path(module.__file__ or "").is_relative_to(tree):
            sys.exit(f"The detector was imported from {module.__file__}, not from {tree}.")
        return module.detect
    finally:
        sys.path.remove(str(tree))
        take_out()
        sys.modules.update(ours)


def cpu_times(detectors: list[Detector], signal: Samples) -> Samples:
    """The best time of each. They take turns, so that a busy machine slows them alike."""
    times = np.empty((REPEATS, len(detectors)))
    for repeat, i in np.ndindex(times.shape):
        start = time.process_time()
        detectors[i](signal, FS)
        times[repeat, i] = time.process_time() - start
    return times.min(axis=0)


def main() -> None:
    whole = [ecglab.load(name, lead=0).signal for name in records("mitdb")]
    lengths = {
        "30 s": [signal[: 30 * FS] for signal in whole],
        "5 min": [signal[: 300 * FS] for signal in whole],
        "30 min": whole,
        "24 h": [np.concatenate(whole)],
    }
    with released_tree() as tree:
        detectors, rows = [detector_of(tree), ecglab.detect], []
        for length, signals in lengths.items():
            before, now = 1000 * np.mean([cpu_times(detectors, signal) for signal in signals], axis=0)
            rows.append((length, before, now, now / before))
    print_table(["length", "first release, ms", "now, ms", "ratio"], rows)


if __name__ == "__main__":
    main()
