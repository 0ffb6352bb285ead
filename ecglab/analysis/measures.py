"""The numbers of a report. Each has a value, or the reason why it has none."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from ecglab import hrv
from ecglab.errors import InputError, UndefinedError
from ecglab.recording import RRSeries
from ecglab.waves import Intervals, IntervalSummary

FEWEST_FOR_ENTROPY = 100  #: values, at any scale; with fewer, an estimate is mostly chance
FEWEST_FOR_VARIABILITY = 10
FEWEST_TO_JUDGE = 5  #: beats; a wave found in fewer, or in under half of them, gets no verdict
RARE = 0.1  #: and one found in no more than this share of them is chance
TOLERANCE = 0.2  #: r of every entropy, as a share of the SD: one value, so that table and curve agree


@dataclass(frozen=True)
class Measure:
    key: str  #: its name in JSON, which ends in its unit
    label: str
    unit: str
    value: float | None
    remark: str = ""  #: why it is left out, or how it compares with the normal range

    @property
    def shown(self) -> str:
        if self.value is None:
            return "left out"
        digits = 0 if self.unit in ("ms²", "beats") or self.value >= 100 else 1 if self.unit else 2
        return f"{self.value:,.{digits}f}{'' if self.unit == '%' else ' '}{self.unit}".rstrip()


def _measure(key: str, label: str, unit: str, compute: Callable[[], float]) -> Measure:
    try:
        return Measure(key, label, unit, float(compute()) * {"ms": 1e3, "ms²": 1e6}.get(unit, 1))
    except InputError as error:
        return Measure(key, label, unit, None, str(error))


def _at_least(series: RRSeries | None, count: int, what: str = "normal intervals") -> RRSeries:
    if series is None or len(series) < count:
        raise UndefinedError(f"It needs {count:,} {what}, and there are {len(series or ()):,}.")
    return series


def beat_measures(count: int, rr: RRSeries | None) -> list[Measure]:
    """Of all the beats, normal or not. ``rr`` holds the intervals that can be read."""

    def mean() -> float:
        return float(_at_least(rr, 1, "readable interval").intervals.mean())

    return [
        Measure("count", "Beats", "beats", count),
        _measure("mean_rr_ms", "Mean RR", "ms", mean),
        _measure("heart_rate_bpm", "Heart rate", "bpm", lambda: 60 / mean()),
    ]


def interval_measures(intervals: Intervals) -> list[Measure]:
    """The means, judged by today's limits where there are any."""
    rows = {row.name: row for row in (*intervals.table, *intervals.today) if row.name != "RR"}
    judged, measures = {row.name for row in intervals.today}, []
    for name in ("P", "PR", "QRS", "ST", "T", "QT", "QTc"):
        row, total = rows[name], rows["QRS"].beats
        value, remark = 1000 * row.mean if row.beats > RARE * total else None, ""
        if value is None:
            remark = (
                f"Found in {row.beats:,} of {total:,} normal beats." if total else "No beat is clear enough."
            )
        elif name in judged:
            is_usual = row.beats >= max(FEWEST_TO_JUDGE, total / 2)
            remark = _against_today(row) if is_usual else f"found in {row.beats:,} beats, too few to judge"
        measures.append(Measure(f"{name.lower()}_ms", name, "ms", value, remark))
    return measures


def _against_today(row: IntervalSummary) -> str:
    low, high = (round(1000 * limit) for limit in row.normal or ())
    limits = f"{low} to {high}" if low else f"below {high + 1}" if row.name == "QRS" else f"up to {high}"
    if row.verdict == "borderline":
        return f"as near to normal ({limits} ms) as one lead can tell"
    return f"{dict(short='shorter than ', normal='', long='longer than ')[row.verdict]}normal ({limits} ms)"


def variability_measures(nn: RRSeries | None) -> list[Measure]:
    """Of the normal-to-normal intervals."""
    time, plot, spectrum = (
        cache(lambda f=f: f(_at_least(nn, FEWEST_FOR_VARIABILITY)))
        for f in (hrv.time_measures, hrv.poincare, hrv.welch)
    )
    return [
        _measure("mean_nn_ms", "Mean NN", "ms", lambda: time().mean_rr),
        _measure("sdnn_ms", "SDNN", "ms", lambda: time().sdnn),
        _measure("rmssd_ms", "RMSSD", "ms", lambda: time().rmssd),
        _measure("pnn50_percent", "pNN50", "%", lambda: time().pnn50),
        _measure("sd1_ms", "SD1", "ms", lambda: plot().sd1),
        _measure("sd2_ms", "SD2", "ms", lambda: plot().sd2),
        _measure("vlf_ms2", "VLF", "ms²", lambda: spectrum().vlf),
        _measure("lf_ms2", "LF", "ms²", lambda: spectrum().lf),
        _measure("hf_ms2", "HF", "ms²", lambda: spectrum().hf),
        _measure("lf_hf", "LF/HF", "", lambda: spectrum().lf_hf),
    ]


def tolerance(nn: RRSeries) -> float | None:
    """The r of the entropies; None for a constant series, which they then refuse in their own words."""
    return TOLERANCE * float(nn.intervals.std()) or None


def entropy_measures(nn: RRSeries | None) -> list[Measure]:
    def enough(scale: int = 1) -> RRSeries:
        return _at_least(nn, scale * FEWEST_FOR_ENTROPY)

    def at_scale(scale: int) -> Measure:
        def entropy() -> float:
            r = tolerance(enough())
            return hrv.multiscale_entropy(enough(scale), [scale], r=r).at(scale)

        return _measure(f"multiscale_{scale}", f"Sample entropy at scale {scale}", "", entropy)

    return [
        _measure("sample_entropy", "Sample entropy", "", lambda: hrv.sample_entropy(enough())),
        _measure("approximate_entropy", "Approximate entropy", "", lambda: hrv.approximate_entropy(enough())),
        *map(at_scale, (5, 20)),
        _measure("dfa_alpha1", "DFA α1", "", lambda: hrv.dfa(enough()).alpha1),
    ]
