"""R detection on other leads, databases and rates than the first channel of MIT-BIH.

The weights of ``adaptive`` were fitted on these databases too, so this is no blind test of it.
"""

from collections.abc import Iterator

import numpy as np

import ecglab
from benchmarks.common import print_table, records
from benchmarks.detection_peers import beside, parser
from ecglab.recording import Indices, Recording
from ecglab.sampling import resample
from ecglab.scoring import Counts, total

LUDB_LEADS = 12
Case = tuple[Recording, Recording]  #: the signal, and the recording whose annotations judge it


def count(peaks: Indices, fs: float, reference: Recording) -> Counts:
    """``qtdb`` and ``ludb`` mark only some beats, so a false beat counts only between marked neighbours."""
    result = ecglab.score(np.rint(peaks * reference.fs / fs), reference.annotations, reference.fs)
    if reference.name.startswith("mitdb"):
        return result
    beats = reference.annotations.beats
    intervals = np.diff(beats)
    are_neighbours = np.concatenate([[False], intervals < 1.5 * np.median(intervals), [False]])
    return Counts(result.tp, result.fn, int(are_neighbours[np.searchsorted(beats, result.false)].sum()))


def data_sets() -> Iterator[tuple[str, list[Case]]]:
    half = records("mitdb")[1::2]
    second = [ecglab.load(name, lead=1) for name in half]
    yield "mitdb, every other record, second channel", [(r, r) for r in second]
    first = [ecglab.load(name, lead=0) for name in half]
    for fs in (90, 128, 250, 1000):
        yield (
            f"mitdb, every other record, at {fs} Hz",
            [(Recording(resample(r.signal, r.fs, fs), fs), r) for r in first],
        )
    qtdb = [ecglab.load(name, lead=lead) for name in records("qtdb") for lead in (0, 1)]
    yield "qtdb, both channels", [(r, r) for r in qtdb]
    ludb = [(name, ecglab.load(name, lead="ii")) for name in records("ludb")]
    yield "ludb, 12 leads", [(ecglab.load(name, lead=i), r) for name, r in ludb for i in range(LUDB_LEADS)]


def main() -> None:
    command = parser(__doc__)
    command.set_defaults(peers=["sleepecg", "neurokit2"])
    detectors = beside(command.parse_args().peers)
    rows = [
        (
            title,
            *(
                total(count(f(r.signal, r.fs), r.fs, judge) for r, judge in cases).f1
                for f in detectors.values()
            ),
        )
        for title, cases in data_sets()
    ]
    print_table(["F1", *detectors], rows)


if __name__ == "__main__":
    main()
