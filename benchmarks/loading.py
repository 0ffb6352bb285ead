"""Time and memory of loading: at the usual size, at ten times that, and for a whole day.

    python -m benchmarks.loading [--day]
    python -m benchmarks.loading --workbook    # beside the first release, which git takes from the history
    python -m benchmarks.loading --kinds       # how often real ECGs and real intervals are told apart

Each load runs in a process of its own, after the libraries are imported. Memory is that process's peak, so
this runs on Linux and macOS only.
"""

import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np

import ecglab
from benchmarks.common import print_table, records, released_tree
from ecglab.errors import EcglabError, MissingRateError

FS = 360


def write_text(path: Path, minutes: int, above: str, row: str, clock: Callable[[int], str] = str) -> None:
    """The same ten seconds again and again. ``@`` in a row stands for the whole seconds."""
    signal = ecglab.load(stop=10).signal.reshape(10, FS)
    seconds = [
        "".join(
            row.format(ms=round(i * 1000 / FS), x=x, n=round(x * 200 + 512)) for i, x in enumerate(second)
        )
        for second in signal
    ]
    with path.open("w") as file:
        file.write(above)
        for second in range(60 * minutes):
            file.write(seconds[second % 10].replace("@", clock(second)))


def write(kind: str, minutes: int, folder: Path) -> Path:
    path = folder / f"r.{FORMATS[kind]}"
    if kind == "CSV, time and two leads":
        write_text(path, minutes, "Time (s),MLII (mV),V5 (mV)\n", "@.{ms:03},{x:.3f},{x:.2f}\n")
        return path
    if kind == "serial log with clock times":
        write_text(
            path, minutes, "", "@.{ms:03} -> {n}\n", lambda s: time.strftime("%H:%M:%S", time.gmtime(s))
        )
        return path
    counts = np.resize(np.rint(ecglab.load().signal * 200).astype("<i2"), 60 * minutes * FS)
    if kind == "WFDB":
        np.column_stack([counts, counts]).tofile(folder / "r.dat")
        path.write_text(f"r 2 {FS} {len(counts)}\nr.dat 16 200 16 0 0 0 0 II\nr.dat 16 200 16 0 0 0 0 V5\n")
    elif kind == "EDF":
        import edfio

        edfio.Edf([edfio.EdfSignal(counts / 200, FS, label=name) for name in ("II", "V5")]).write(path)
    elif kind == "MATLAB":
        from scipy.io import savemat

        savemat(path, {"ecg": counts / 200, "fs": FS})
    else:
        import openpyxl

        book = openpyxl.Workbook(write_only=True)
        sheet = book.create_sheet()
        for i, count in enumerate(counts.tolist()):
            sheet.append([round(i / FS, 3), count / 200])
        book.save(path)
    return path


FORMATS = {
    "WFDB": "hea",
    "EDF": "edf",
    "MATLAB": "mat",
    "CSV, time and two leads": "csv",
    "serial log with clock times": "txt",
    "Excel": "xlsx",
}


def measure(path: Path, part: dict[str, float]) -> tuple[float, float, float]:
    """CPU seconds, and the peak memory in MB before and after."""
    import edfio, python_calamine, scipy.io, wfdb  # noqa: E401, F401, I001

    def peak() -> float:
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)

    ecglab.load(stop=1)
    before, start = peak(), time.process_time()
    record = ecglab.load(path, **part)
    seconds = time.process_time() - start
    if record.fs != FS or np.isnan(record.signal).any():
        sys.exit(f"{path.name} was misread.")
    return seconds, before, peak()


def alone(work: Callable[..., Any], *arguments: Any) -> Any:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def run(kind: str, minutes: int, *parts: dict[str, float]) -> list[Any]:
    with tempfile.TemporaryDirectory() as folder:
        path = alone(write, kind, minutes, Path(folder))
        size = sum(file.stat().st_size for file in Path(folder).iterdir()) / 1e6
        return [size, *(alone(measure, path, part) for part in parts or [{}])]


def scaling() -> None:
    rows = []
    for kind in FORMATS:
        usual = 1 if kind == "Excel" else 30
        results = [run(kind, minutes)[1] for minutes in (usual, 10 * usual)]
        times = [seconds for seconds, _, _ in results]
        rows.append([kind, usual, *times, times[1] / times[0], *(round(b - a) for _, a, b in results)])
    print_table(["format", "minutes", "CPU s", "CPU s at 10x", "ratio", "added MB", "added MB at 10x"], rows)


def day() -> None:
    rows = []
    for kind in list(FORMATS)[:-1]:  # a sheet has too few rows for a day
        parts = [{}, {"start": 43_200, "stop": 43_260}][: 2 if kind in ("WFDB", "EDF") else 1]
        size, (seconds, _, peak), *minute = run(kind, 24 * 60, *parts)
        rows.append(
            [kind, round(size), seconds, round(peak), f"{minute[0][0]:.3f}" if minute else "reads all"]
        )
    print_table(["24 h at 360 Hz", "file MB", "CPU s", "peak MB", "CPU s for one minute of it"], rows)


_TIMER = """
import sys, time, ecglab, openpyxl, pandas, python_calamine
ecglab.load(stop=1)
start = time.process_time()
record = ecglab.load(sys.argv[1])
print(time.process_time() - start, record.fs, len(record.signal), round(record.signal.sum(), 6))
"""


def workbook() -> None:
    """216,000 rows of time and ECG, read by each version in turn, three times."""
    root = Path(__file__).parents[1]
    with tempfile.TemporaryDirectory() as folder, released_tree() as released:
        command = [sys.executable, "-c", _TIMER, str(write("Excel", 10, Path(folder)))]
        runs = [
            subprocess.check_output(
                command, cwd=tree, env=os.environ | {"PYTHONPATH": tree}, text=True
            ).split()
            for tree in [str(released), str(root)] * 3
        ]
    if len({tuple(run[1:]) for run in runs}) > 1:
        sys.exit("The two versions read different signals.")
    before, now = (min(float(run[0]) for run in runs[side::2]) for side in (0, 1))
    print_table(
        ["rows", "CPU s, first release", "CPU s", "speed-up"], [[runs[0][2], before, now, before / now]]
    )


def real_intervals(rng: np.random.Generator) -> list[np.ndarray]:
    """Stretches of each annotated record in ms. Half get more artefacts: missed beats, extra ones and pauses."""
    lists = []
    for name in (name for database in ("nsrdb", "chf2db", "afdb", "mitdb") for name in records(database)):
        whole = ecglab.load_rr(name).intervals
        for length in (100, 300, 1000, 4200):
            part = whole[rng.integers(max(1, len(whole) - length)) :][:length].copy()
            spoilt = rng.integers(len(part), size=rng.integers(2) * rng.integers(1, 2 + length // 100))
            part[spoilt] *= rng.choice([0.5, 2, 6], len(spoilt))
            lists.append(np.rint(1000 * part))
    return lists


def real_counts(rng: np.random.Generator) -> list[tuple[np.ndarray, int]]:
    """Stretches of each ECG as a 10-bit converter gives them, at 40 to 1000 Hz. Half get hum or noise."""
    found = []
    for name in (name for database in ("mitdb", "qtdb", "ludb") for name in records(database)):
        record = ecglab.load(name, stop=120)
        for fs in rng.choice([40, 54, 70, 100, 125, 250, 360, 500, 1000], 4).tolist():
            seconds = min(rng.choice([10, 20, 60]), record.duration)
            t = rng.uniform(0, record.duration - seconds) + np.arange(int(seconds * fs)) / fs
            x = np.interp(t, record.times, np.nan_to_num(record.signal))
            x = (x - np.median(x)) / np.ptp(x)
            x += [0, 0, 0.15 * np.sin(2 * np.pi * 50.02 * t), rng.normal(0, 0.03, len(t))][rng.integers(4)]
            found.append((np.rint(x * rng.uniform(100, 300) + rng.uniform(400, 600)), fs))
    return found


def kinds() -> None:
    """Each as a bare column of whole numbers, which is the hardest case: no name, unit or time helps."""
    rng = np.random.default_rng(1)
    lists, ecgs = real_intervals(rng), real_counts(rng)

    def gives(kind: type, load: Callable[..., Any], values: np.ndarray, fs: int | None = None) -> bool:
        np.savetxt(path, values, "%d")
        try:
            return isinstance(load(path, fs=fs), kind)
        except EcglabError as error:
            return kind is ecglab.Recording and isinstance(error, MissingRateError)

    either, ecg, rr = ecglab.sources.load_either, ecglab.Recording, ecglab.RRSeries
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "values.txt"
        results = {
            "intervals: load_rr reads them": [gives(rr, ecglab.load_rr, x) for x in lists],
            "intervals: analyze chooses intervals": [gives(rr, either, x) for x in lists],
            "ECG: load reads it, given fs": [gives(ecg, ecglab.load, *x) for x in ecgs],
            "ECG: analyze chooses an ECG, given fs": [gives(ecg, either, *x) for x in ecgs],
            "ECG: analyze asks for fs, given none": [gives(ecg, either, x) for x, _ in ecgs],
        }
    print_table(["case", "right", "of"], [[case, sum(right), len(right)] for case, right in results.items()])


if __name__ == "__main__":
    {"--day": day, "--workbook": workbook, "--kinds": kinds}.get("".join(sys.argv[1:]), scaling)()
