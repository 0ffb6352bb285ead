"""What ``analyze`` costs, beside the first release in the same run. ``python -m benchmarks.analysis [HOURS ...]``.

The input is a simulated heart with early beats in a WFDB file. Times are CPU seconds, the best of two.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.common import print_table, released_tree

HOURS = (30 / 3600, 0.5, 2.4)
#: Run in a process of its own, since a child's peak memory starts from its parent's.
MAKE = """
import sys, numpy, ecglab
x = ecglab.simulate(float(sys.argv[1]), atrial=0.02, ventricular=0.02).signal
(200 * x + numpy.random.default_rng(0).normal(0, 4, len(x))).round().astype("<i2").tofile("day.dat")
open("day.hea", "w").write(f"day 1 360 {len(x)}\\nday.dat 16 200 16 0 0 0 0 II\\n")
"""
MEASURE = """
import json, resource, time, timeit, ecglab, ecglab.cli
outputs = [f"--{kind}=out.{kind}" for kind in ("json", "csv", "annotations", "html")]
assert not ecglab.cli.main(["analyze", "day.hea", "--overwrite", *outputs])
command, peak = time.process_time(), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
record = ecglab.load("day.hea")
repeats = max(1, round(600 / record.duration))
call = min(timeit.repeat(lambda: ecglab.analyze(record), timer=time.process_time, number=1, repeat=repeats))
print(json.dumps([command, call, peak]))
"""


def python(tree: Path, folder: str, code: str, *arguments: str) -> str:
    environment = {**os.environ, "PYTHONPATH": str(tree)}
    command = [sys.executable, "-c", code, *arguments]
    return subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, text=True, check=True
    ).stdout


def row(hours: float, trees: tuple[Path, Path]) -> list[object]:
    with tempfile.TemporaryDirectory() as folder:
        python(trees[0], folder, MAKE, str(3600 * hours))
        runs = [
            [json.loads(python(tree, folder, MEASURE).splitlines()[-1]) for tree in trees] for _ in range(2)
        ]
    now, before = ([min(values) for values in zip(*pair, strict=True)] for pair in zip(*runs, strict=True))
    length = f"{hours:g} h" if hours >= 0.1 else f"{3600 * hours:g} s"
    return [
        length,
        *(x for ours, theirs in zip(now, before, strict=True) for x in (f"{ours:.3g}", ours / theirs)),
    ]


if __name__ == "__main__":
    with released_tree() as released:
        trees = Path(__file__).parents[1], released
        print_table(
            [
                "recording",
                "command, four outputs (s)",
                "ratio",
                "`analyze` alone (s)",
                "ratio",
                "peak MB",
                "ratio",
            ],
            [row(hours, trees) for hours in map(float, sys.argv[1:] or HOURS)],
        )
