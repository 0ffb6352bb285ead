"""R detection on the hard ten-second recordings of the China Physiological Signal Challenge 2019."""

import sys

import numpy as np
from scipy.io import loadmat

import ecglab
from benchmarks.common import data_folder, print_table
from benchmarks.detection_peers import Detector, beside, parser
from ecglab.recording import Indices, Samples
from ecglab.scoring import Counts, total

FS = 500
EDGE = 0.5  #: seconds at either end that are not scored
TOLERANCES = (0.15, 0.075)  #: seconds: that of the other benchmarks, and a stricter one


def recordings() -> list[tuple[Samples, Indices]]:
    marks = sorted((data_folder() / "cpsc2019").glob("R_*.mat"))
    return [
        (loadmat(path.with_name(f"data{path.name[1:]}"))["ecg"].ravel(), loadmat(path)["R_peak"].ravel())
        for path in marks
    ] or sys.exit("ECGLAB_DATA holds no records of cpsc2019.")


def count(detect: Detector, signal: Samples, beats: Indices, tolerance: float) -> Counts:
    found = detect(signal.astype(np.float64), FS)
    inside = (p[(p >= EDGE * FS) & (p <= len(signal) - EDGE * FS)] for p in (found, beats))
    return ecglab.score(next(inside), next(inside), FS, tolerance=tolerance)


def main() -> None:
    """Every other recording, from the first, was looked at during the design. The rest are held out."""
    command = parser(__doc__)
    command.set_defaults(peers=["sleepecg", "neurokit2"])
    cases, rows = recordings(), []
    for name, detect in beside(command.parse_args().peers).items():
        for tolerance in TOLERANCES:
            scores = [count(detect, *case, tolerance) for case in cases]
            every, halves = total(scores), (total(scores[0::2]), total(scores[1::2]))
            each = [x for half in halves for x in (half.fn + half.fp, half.f1)]
            rows.append((name, round(1000 * tolerance), every.fn, every.fp, every.f1, *each))
    halves_header = ["errors, tuning half", "F1, tuning half", "errors, held out", "F1, held out"]
    print_table(["detector", "within ms", "missed", "false", "F1", *halves_header], rows)


if __name__ == "__main__":
    main()
