"""What the benchmarks share: record lists, timing and tables."""

import os
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path


def data_folder() -> Path:
    if not os.environ.get("ECGLAB_DATA"):
        sys.exit("Set ECGLAB_DATA to a folder of PhysioNet databases.")
    return Path(os.environ["ECGLAB_DATA"])


def records(database: str) -> list[str]:
    """The names of a database's records, as ``ecglab.load`` takes them."""
    root = data_folder()
    found = sorted(
        path.relative_to(root).with_suffix("").as_posix() for path in (root / database).rglob("*.hea")
    )
    return found or sys.exit(f"ECGLAB_DATA holds no records of {database}.")


def best_time(work: Callable[[], object], repeats: int = 3) -> float:
    """The shortest of several runs, in seconds."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table, floats to two decimals."""
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(f"{x:.2f}" if isinstance(x, float) else str(x) for x in row) + " |")
    print(flush=True)
