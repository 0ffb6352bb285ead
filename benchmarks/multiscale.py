"""Multiscale entropy of three groups of hearts, and the logistic map: ``python -m benchmarks.multiscale``."""

import numpy as np

import ecglab
from benchmarks.common import print_table, records
from ecglab import hrv

LENGTH = 20_000
SCALES = (1, 5, 10, 20)

#: Each group's database, and its mean entropies from a separate implementation.
GROUPS = {
    "healthy": ("nsrdb", (1.17, 1.48, 1.48, 1.47)),
    "heart failure": ("chf2db", (1.12, 0.91, 1.04, 1.17)),
    "fibrillation": ("afdb", (2.11, 1.69, 1.43, 1.19)),
}

#: The approximate entropy that the paper reports for each a of the logistic map.
LOGISTIC = {3.55: 0.0, 3.69: 0.3690, 3.79: 0.4347}


def group_row(group: str, database: str, expected: tuple[float, ...]) -> list[object]:
    series = (hrv.study_intervals(ecglab.load_rr(name)).intervals for name in records(database))
    curves = [hrv.multiscale_entropy(x[:LENGTH], SCALES).entropy for x in series if len(x) >= LENGTH]
    means = np.mean(curves, axis=0)
    return [f"{group}, `{database}`", len(curves), *means, np.abs(means - expected).max()]


def main() -> None:
    header = ["group", "records", *(f"scale {scale}" for scale in SCALES), "largest difference"]
    print_table(header, [group_row(group, *details) for group, details in GROUPS.items()])
    rows = []
    for a, published in LOGISTIC.items():
        x = hrv.logistic_map(a, 5000)
        rows.append([a, f"{published:.4f}", f"{hrv.approximate_entropy(x, 2, 0.25 * x.std()):z.4f}"])
    print_table(["a", "paper", "ecglab"], rows)


if __name__ == "__main__":
    main()
