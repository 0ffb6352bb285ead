"""From the points of each beat to its intervals, and their means against the normal ranges."""

from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from ecglab.errors import InputError
from ecglab.recording import Samples, Waves
from ecglab.validate import as_choice, as_rate

#: The resting adult's ranges in seconds, as the modulus-maxima paper gives them. It gives none for T.
NORMAL_RANGES = {
    "P": (0.0, 0.100),
    "QRS": (0.060, 0.120),
    "ST": (0.050, 0.150),
    "RR": (0.600, 1.000),
    "PR": (0.120, 0.220),
    "QT": (0.350, 0.440),
}


class IntervalSummary(NamedTuple):
    """One interval over a recording, in seconds."""

    name: str
    beats: int  #: how many beats have it
    mean: float
    sd: float
    normal: tuple[float, float] | None
    verdict: str  #: ``short``, ``normal`` or ``long``; empty without a mean or a normal range


@dataclass(frozen=True, eq=False, repr=False)
class Intervals:
    """Seconds, one value per beat, NaN where a point is missing. ``intervals["QT"]`` is ``intervals.qt``."""

    p: Samples  #: P onset to P end
    qrs: Samples  #: QRS onset to QRS end
    t: Samples  #: T onset to T end
    st: Samples  #: QRS end to T onset
    rr: Samples  #: the R before to this R
    pr: Samples  #: P onset to QRS onset
    qt: Samples  #: QRS onset to T end

    def __len__(self) -> int:
        return len(self.rr)

    def __getitem__(self, name: str) -> Samples:
        return self.as_dict()[as_choice(name, "interval", self.as_dict())]

    def as_dict(self) -> dict[str, Samples]:
        return {field.name.upper(): getattr(self, field.name) for field in fields(self)}

    @property
    def means(self) -> dict[str, float]:
        """The mean of each interval over the beats that have it; NaN if none has."""
        return {row.name: row.mean for row in self.table}

    @property
    def table(self) -> list[IntervalSummary]:
        """Each interval's mean beside its normal range."""
        return [_summarise(name, values) for name, values in self.as_dict().items()]

    def __repr__(self) -> str:
        lines = ["interval   beats  mean (ms)  SD (ms)  normal (ms)"]
        for name, beats, mean, sd, normal, verdict in self.table:
            shown = ["-" if np.isnan(x) else f"{1000 * x:.0f}" for x in (mean, sd)]
            limits = "{:.0f} to {:.0f}".format(*np.multiply(normal, 1000)) if normal else "-"
            lines.append(f"{name:<8} {beats:7} {shown[0]:>10} {shown[1]:>8} {limits:>12}  {verdict}".rstrip())
        return "\n".join(lines)


def intervals(waves: Waves, fs: float) -> Intervals:
    """The P, QRS, T, ST, RR, PR and QT of each beat. Print the result for a table of their means."""
    if not isinstance(waves, Waves):
        raise InputError(f"waves must be what ecglab.delineate returns, not {type(waves).__name__}.")
    fs = as_rate(fs)
    return Intervals(
        p=(waves.p_offset - waves.p_onset) / fs,
        qrs=(waves.qrs_offset - waves.qrs_onset) / fs,
        t=(waves.t_offset - waves.t_onset) / fs,
        st=(waves.t_onset - waves.qrs_offset) / fs,
        rr=np.diff(waves.r, prepend=np.nan) / fs,
        pr=(waves.qrs_onset - waves.p_onset) / fs,
        qt=(waves.t_offset - waves.qrs_onset) / fs,
    )


def _summarise(name: str, values: Samples) -> IntervalSummary:
    known, normal = values[np.isfinite(values)], NORMAL_RANGES.get(name)
    mean = float(known.mean()) if len(known) else np.nan
    sd = float(known.std(ddof=1)) if len(known) > 1 else np.nan
    verdict = ""
    if normal and len(known):
        shown = round(mean, 3)  # judge the figure that the table prints
        verdict = "short" if shown < normal[0] else "long" if shown > normal[1] else "normal"
    return IntervalSummary(name, len(known), mean, sd, normal, verdict)
