"""Time and memory of loading: at the usual size, at ten times that, and for a whole day.

    python -m benchmarks.loading [--day]

Each load runs in a process of its own, after the libraries are imported. Memory is that process's peak, so
this runs on Linux and macOS only.
"""

import resource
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
from benchmarks.common import print_table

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
    import edfio, openpyxl, scipy.io, wfdb  # noqa: E401, F401, I001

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


if __name__ == "__main__":
    day() if "--day" in sys.argv else scaling()
