"""Whether a table holds an ECG or RR intervals. What the file says comes first, and then what its numbers show."""

from dataclasses import dataclass

import numpy as np

from ecglab.sources.files.channels import Channel
from ecglab.sources.files.leads import names_ecg, names_other
from ecglab.sources.files.tables.clock import rough_period, steps_of
from ecglab.sources.files.tables.ecg import SLOWEST
from ecglab.sources.files.tables.heartbeats import LIKELY, SURE, evidence_of_ecg
from ecglab.sources.files.tables.roles import Role, could_be_intervals, excerpt, role_of
from ecglab.sources.files.tables.table import BEATS, SAMPLES, SYMBOL, Table
from ecglab.sources.files.tables.words import names_interval
from ecglab.sources.files.units import millivolts_per, seconds_per

_SHORTEST_ECG = 2.0  #: seconds, which hold two beats
_BRIEF_ECG = 5.0  #: seconds. Few people save less
_LONGEST_BEAT = 2.5  #: seconds, for the usual interval of a list


@dataclass(frozen=True)
class Verdict:
    is_ecg: bool
    reason: str  #: a clause that can follow "because"
    is_sure: bool  #: whether it cannot be the other kind
    doubt: str = ""  #: a clause that speaks for the other kind
    needs_rate: bool = False  #: whether it could be an ECG only if a rate were given


def judge(table: Table, fs: float | None, chosen: Channel | None = None) -> Verdict:
    """What a table holds, or its ``chosen`` column. A table with both an ECG and intervals is an ECG."""
    roles = {column: role_of(column) for column in table.columns if column.length}
    clocks = [column for column in roles if roles[column] is Role.CLOCK]
    if named := next(
        (c for c in ([chosen] if chosen else roles) if c not in clocks and names_ecg(c.name)), None
    ):
        return judge_column(named, clocks, fs)
    signals = [chosen] if chosen else [column for column in roles if roles[column] is Role.SIGNAL]
    signals = [c for c in signals if names_interval(c.name) or not names_other(c.name) or c is chosen]
    if not signals or signals[0] in clocks:
        if not any(role is Role.SIGNAL for role in roles.values() if not chosen) and any(
            map(times_beats, clocks)
        ):
            return Verdict(False, "it holds nothing but times as far apart as heartbeats", True)
        is_steady = not clocks and fs is None and any(could_be_intervals(excerpt(column)) for column in roles)
        return Verdict(not is_steady, "its values hardly change", False, needs_rate=is_steady)
    verdicts = [
        judge_column(column, clocks, fs or column.fs or table.fs or table.hinted_fs) for column in signals[:8]
    ]
    if any(
        column.unit == SYMBOL for column in roles
    ):  # beside beat symbols, one column of intervals is enough
        return min(verdicts, key=lambda verdict: (verdict.is_ecg, not verdict.is_sure))
    return max(verdicts, key=lambda verdict: (verdict.is_ecg, verdict.is_sure == verdict.is_ecg))


def judge_column(column: Channel, clocks: list[Channel], fs: float | None) -> Verdict:
    """What one column holds. ``fs`` is a rate that was given or stated, which intervals in samples have too."""
    if millivolts_per(column.unit):
        return Verdict(True, "its values are voltages", True)
    if names_interval(column.name):
        return Verdict(False, f"its column is called {column.name!r}", True)
    if names_ecg(column.name):  # which may also title the intervals that were taken from one
        shown = _by_values(column, clocks, None)
        return Verdict(True, f"its column is called {column.name!r}", shown.is_ecg)
    if seconds_per(column.unit):
        return Verdict(False, f"its values are times, in {column.unit}", True)
    return _by_values(column, clocks, fs)


def _by_values(column: Channel, clocks: list[Channel], fs: float | None) -> Verdict:
    values = excerpt(column)
    if verdict := _by_clock(
        column, [c for c in clocks if (c.group, c.length) == (column.group, column.length)]
    ):
        return verdict
    if not could_be_intervals(values):
        why = "some of its values are not positive" if np.any(values <= 0) else "of the size of its values"
        return Verdict(True, why, True)
    if (evidence := evidence_of_ecg(values)) > LIKELY:
        return Verdict(True, "its values show a run of heartbeats", evidence > SURE)
    usual = float(np.median(values))
    seconds = column.length / fs if fs else np.inf  # as an ECG
    reason = "its values are as large as intervals, and show no clear heartbeats"
    if fs and seconds > _BRIEF_ECG and column.unit != SAMPLES and not 0.25 < usual / fs < _LONGEST_BEAT:
        return Verdict(True, f"it has a sampling rate, {fs:g} Hz", False, doubt=reason)
    return Verdict(False, reason, seconds < _SHORTEST_ECG, needs_rate=not fs)


def _by_clock(column: Channel, clocks: list[Channel]) -> Verdict | None:
    """The rows of an ECG come many times a second, and those of intervals once for each beat."""
    values = excerpt(column)
    for clock in clocks:
        steps = steps_of(clock, 5000, wraps=clock.auxiliary)[0]
        period, unit = rough_period(steps)[0], seconds_per(clock.unit)
        if unit and period > 0 and period * unit < 1 / SLOWEST:
            return Verdict(True, f"its rows are {1000 * period * unit:.2g} ms apart", True)
        if not period > 0 or not could_be_intervals(values):
            continue
        # Beside the times of the beats, in any unit, each value is about one step of the clock.
        is_step = abs((np.log10(np.mean(values[:5000]) / period) + 1.5) % 3 - 1.5) < 0.05
        if unit or (is_step and np.ptp(steps) > 0.01 * period and evidence_of_ecg(values) < LIKELY):
            return Verdict(False, "its rows are as far apart as heartbeats", True)
        is_count = np.mean(steps == 1) > 0.9
        if not is_count and (
            period < 1 / SLOWEST or (1 < period < 1000 / SLOWEST and np.ptp(steps[:100]) <= 2)
        ):
            return Verdict(True, "its rows come many times a second", False)
    return None


def times_beats(clock: Channel) -> bool:
    """Whether a rising column may be the times of beats."""
    steps = steps_of(clock, 5000)[0]
    return clock.name.startswith(BEATS) or (could_be_intervals(steps) and bool(np.ptp(steps) > 0))
