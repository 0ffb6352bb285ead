"""What the benchmarks share: record lists, timing and tables."""

import io
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

FIRST_RELEASE = "a7a8954"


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


@contextmanager
def released_tree() -> Iterator[Path]:
    """A folder that holds the first release, taken from the git history."""
    command = ["git", "archive", "--format=zip", FIRST_RELEASE]
    packed = subprocess.run(command, cwd=Path(__file__).parents[1], capture_output=True, check=True).stdout
    with tempfile.TemporaryDirectory() as folder:
        zipfile.ZipFile(io.BytesIO(packed)).extractall(folder)
        yield Path(folder)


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
