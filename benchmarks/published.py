"""The two wavelet detectors on MIT-BIH, with their published settings."""

import ecglab
from benchmarks.common import print_table, records
from ecglab.scoring import total

RUNS = [("baseline", {}), ("bands", {}), ("bands", {"agree": 2}), ("bands", {"agree": 3})]


def main() -> None:
    minute = ecglab.load("mitdb/100", stop=60)
    whole = [ecglab.load(name) for name in records("mitdb")]
    rows = []
    for method, settings in RUNS:
        first, *scores = (
            ecglab.score(ecglab.detect(r.signal, r.fs, method, **settings), r.annotations, r.fs)
            for r in (minute, *whole)
        )
        worst = sorted(zip(scores, whole, strict=True), key=lambda pair: pair[0].f1)[:3]
        all_48 = total(scores)
        names = ", ".join(r.name[-3:] for _, r in worst)
        rows.append(
            (
                f"{method} {settings or ''}",
                first.f1,
                all_48.sensitivity,
                all_48.predictivity,
                all_48.f1,
                names,
            )
        )
    print_table(["method", "F1, first minute of 100", "Se, all", "P+, all", "F1, all", "worst"], rows)


if __name__ == "__main__":
    main()
