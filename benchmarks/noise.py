"""R detection on MIT-BIH with the recorded noise of nstdb added throughout.

The weights of ``adaptive`` were fitted on these records, but with the other channel of the noise.
"""

import numpy as np

import ecglab
from benchmarks.common import print_table, records
from benchmarks.detection_peers import beside, parser
from ecglab.recording import Recording, Samples
from ecglab.scoring import total

NOISES = {"bw": "baseline wander", "em": "electrode motion", "ma": "muscle"}
DECIBELS = (12, 6, 0)


def add_noise(record: Recording, noise: Samples, decibels: float) -> Samples:
    """The signal's power is its median QRS height squared over 8; the noise's, its variance within a second."""
    reach, second = round(0.05 * record.fs), round(record.fs)
    heights = [np.ptp(record.signal[max(0, r - reach) : r + reach + 1]) for r in record.annotations.beats]
    power = noise[: len(noise) // second * second].reshape(-1, second).var(axis=1).mean()
    return record.signal + (noise - noise.mean()) * np.sqrt(
        np.median(heights) ** 2 / 8 / power / 10 ** (decibels / 10)
    )


def main() -> None:
    command = parser(__doc__)
    command.add_argument("--minutes", type=float, default=5, help="of each record, from its start")
    options = command.parse_args()
    detectors = beside(options.peers)
    half = [ecglab.load(name, lead=0, stop=60 * options.minutes) for name in records("mitdb")[1::2]]
    rows = []
    for name, title in NOISES.items():
        noise, length = ecglab.load(f"nstdb/{name}", lead=1).signal, len(half[0].signal)
        starts = np.linspace(0, len(noise) - length, len(half)).astype(int)  # each record meets other noise
        for decibels in DECIBELS:
            noisy = [
                (add_noise(r, noise[i : i + length], decibels), r) for r, i in zip(half, starts, strict=True)
            ]
            scores = (
                [ecglab.score(f(x, r.fs), r.annotations, r.fs) for x, r in noisy] for f in detectors.values()
            )
            rows.append((title, decibels, *(total(each).f1 for each in scores)))
    print_table(["noise", "dB", *(f"F1, {name}" for name in detectors)], rows)


if __name__ == "__main__":
    main()
