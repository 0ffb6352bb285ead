"""The modulus-maxima method on its paper's 15 records, beside the paper's own table."""

import ecglab
from benchmarks.common import data_folder, print_table
from ecglab.sampling import PUBLISHED_FS
from ecglab.scoring import total
from ecglab.waves import intervals, paper
from ecglab.waves.modulus_maxima import T_WINDOW, WIDE_T_WINDOW

INTERVALS = ("P", "QRS", "T", "ST", "RR", "QT", "PR")


def main() -> None:
    data_folder()
    counts, scores = [], []
    means: dict[float, list] = {T_WINDOW: [], WIDE_T_WINDOW: []}
    for row in paper.TABLE:
        record = ecglab.load(row.record, lead=row.lead, stop=paper.COUNTED_SAMPLES / PUBLISHED_FS)
        peaks = ecglab.detect(record.signal, record.fs, "modulus_maxima")
        score = ecglab.score(peaks, record.annotations, record.fs)
        scores.append(score)
        counts.append(
            [
                row.record,
                row.beats,
                len(record.annotations),
                score.tp + score.fn,
                row.found,
                score.tp,
                score.fp,
            ]
        )
        for window, rows in means.items():
            waves = ecglab.delineate(record.signal, record.fs, peaks, "modulus_maxima", t_window=window)
            ours = intervals(waves, record.fs)
            beats_with_t = next(summary.beats for summary in ours.table if summary.name == "T")
            cells = [f"{1000 * ours.means[name]:.0f} ({getattr(row, name.lower())})" for name in INTERVALS]
            rows.append([row.record, *cells, f"{100 * beats_with_t / len(peaks):.0f}%"])

    totals = ["total", *(sum(column) for column in list(zip(*counts, strict=True))[1:])]
    print_table(
        ["record", 'its "beats"', "annotations", "true beats", "its TP", "our TP", "our FP"],
        [*counts, totals],
    )
    print(total(scores), end="\n\n")
    for window, rows in means.items():
        print(f"Mean intervals in ms with a T window of {1000 * window:.0f} ms: ours (the paper's)\n")
        print_table(["record", *INTERVALS, "beats with a T"], rows)


if __name__ == "__main__":
    main()
