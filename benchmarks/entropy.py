"""Speed and memory of exact entropy, beside antropy: ``python -m benchmarks.entropy``."""

import tracemalloc
from collections.abc import Callable
from functools import partial

import antropy
import numpy as np

import ecglab
from benchmarks.common import best_time, data_folder, print_table
from ecglab import hrv
from ecglab.recording import Samples

Entropy = Callable[[Samples], float]
HEADER = ["series", "values", "antropy (ms)", "ecglab (ms)", "times as fast", "peak MB", "difference"]


def timed(entropy: Entropy, x: Samples) -> tuple[float, float]:
    """The value, and the best time in milliseconds. Short series are repeated more."""
    values: list[float] = []
    milliseconds = 1000 * best_time(lambda: values.append(entropy(x)), max(1, 40_000 // len(x)))
    return values[0], milliseconds


def peak_megabytes(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def compare(name: str, x: Samples, ours: Entropy, theirs: Entropy) -> list[object]:
    (expected, their_time), (value, our_time) = timed(theirs, x), timed(ours, x)
    memory = peak_megabytes(partial(ours, x))
    return [name, len(x), their_time, our_time, their_time / our_time, memory, f"{abs(value - expected):.0e}"]


def main() -> None:
    data_folder()
    days = {name: hrv.normal_to_normal(ecglab.load_rr(name)) for name in ("nsrdb/16265", "chf2db/chf201")}
    noise = np.random.default_rng(0).normal(size=100_000)
    series = [(name, day.intervals) for name, day in days.items()]
    series += [("white noise", noise[:n]) for n in (100, 300, 1000, 5000, 20_000, 100_000)]
    print("Sample entropy\n")
    print_table(HEADER, [compare(*s, hrv.sample_entropy, antropy.sample_entropy) for s in series])
    print("Approximate entropy\n")
    shorter = [("nsrdb/16265", days["nsrdb/16265"].intervals[:20_000]), ("white noise", noise[:5000])]
    print_table(HEADER, [compare(*s, hrv.approximate_entropy, antropy.app_entropy) for s in shorter])

    print("Other measures of nsrdb/16265\n")
    measures = (hrv.multiscale_entropy, hrv.clean, hrv.detrend, hrv.welch, hrv.lomb_scargle, hrv.dfa)
    jobs = {measure.__name__: partial(measure, days["nsrdb/16265"]) for measure in measures}
    print_table(
        ["measure", "seconds", "peak MB"], [[n, best_time(j), peak_megabytes(j)] for n, j in jobs.items()]
    )


if __name__ == "__main__":
    main()
