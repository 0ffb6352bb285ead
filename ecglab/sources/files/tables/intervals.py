"""A table as RR intervals."""

import numpy as np

from ecglab.errors import FormatError, InputError, LooksLikeECGError, MissingRateError
from ecglab.recording import BEAT_SYMBOLS, Labels, Mask, RRSeries, Samples
from ecglab.sources.files.channels import Channel
from ecglab.sources.files.leads import find_lead, names_other
from ecglab.sources.files.tables.clock import steps_of
from ecglab.sources.files.tables.roles import Role, could_be_intervals, excerpt, role_of
from ecglab.sources.files.tables.table import BEATS, SAMPLES, SYMBOL, Table
from ecglab.sources.files.tables.verdict import judge_column, times_beats
from ecglab.sources.files.tables.words import names_interval
from ecglab.sources.files.units import seconds_per

USE_LOAD = "open it with ecglab.load, and find its beats with ecglab.detect"
_SHORTEST_MS = 330  #: a smaller typical interval, over 180 beats a minute, is more likely in samples


def as_intervals(table: Table, name: str, fs: float | None, column: str | int | None) -> RRSeries:
    roles = {c: role_of(c) for c in table.columns if c.length}
    clocks = [c for c in roles if roles[c] is Role.CLOCK]
    signals = [c for c in roles if roles[c] is Role.SIGNAL]
    notes = list(table.notes)
    if column is not None:
        source = find_lead(signals if isinstance(column, int) and signals else list(roles), column)
    else:
        source, doubts = _choose(table, signals, clocks)
        others = ", ".join(repr(c.name) for c in signals[:32] if c is not source)
        notes += doubts + [f"Chose {source.name!r}; column= can pick {others}."] * bool(others)
    values = source.read(0, source.length)
    if roles[source] is Role.CLOCK:
        values, clocks = np.diff(values[np.isfinite(values)]), []
        notes.append(f"The intervals are the steps of {source.name!r}, taken as the times of the beats.")
    usable = np.isfinite(values) & (values > 0) & (values < 1e15)
    if not usable.any():
        raise FormatError("it holds no intervals")
    typical = float(np.median(values[usable]))
    factor, remark = _seconds_per_value(source.unit, values[usable], fs, table.fs)
    intervals = values[usable] * factor
    clocks = [clock for clock in clocks if (clock.group, clock.length) == (source.group, len(values))]
    is_sparse = usable.mean() < 0.5  # one interval now and then, beside the samples of an ECG
    if left_out := np.sum(~usable & ~(is_sparse & np.isnan(values))):
        notes.append(f"Values that are missing or not positive were left out: {left_out:,}.")
    times = _by_clock(intervals, clocks, usable, factor)
    if times is None:  # a missing interval still took about the usual time
        times = (
            np.cumsum(np.where(usable, values, typical * np.isnan(values) * (not is_sparse)))[usable] * factor
        )
    symbols = [_symbols(c)[usable] for c in roles if c.unit == SYMBOL and c.length == len(values)]
    return RRSeries(
        times,
        intervals,
        name,
        symbols=symbols[-1] if symbols else None,
        start_symbols=symbols[0] if len(symbols) > 1 else None,
        notes=(*remark, *notes),
    )


def _choose(table: Table, signals: list[Channel], clocks: list[Channel]) -> tuple[Channel, list[str]]:
    """The column of intervals or of beat times, and a note if it looks more like an ECG."""
    named = [column for column in signals if names_interval(column.name)]
    if declared := named or [clock for clock in clocks if clock.name.startswith(BEATS)]:
        return declared[0], []
    verdicts = {c: judge_column(c, clocks, None) for c in signals[:32] if not names_other(c.name)}
    # A stated unit of time comes first, and a column that only might be intervals last.
    for column in sorted(
        verdicts, key=lambda c: (verdicts[c].is_ecg, verdicts[c].is_sure, not seconds_per(c.unit))
    ):
        verdict = verdicts[column]
        if not verdict.is_ecg:
            return column, []
        if not any(other.is_sure for other in verdicts.values()):
            return column, [
                f"This looks more like an ECG, because {verdict.reason}; if it is one, {USE_LOAD}."
            ]
        if verdict.is_sure:
            raise LooksLikeECGError(
                f"it looks like an ECG, because {verdict.reason}; {USE_LOAD}, "
                "or pass column=0 if it does hold intervals"
            )
    if not signals:
        steady = [
            c
            for c in table.columns
            if c not in clocks and c.unit != SYMBOL and could_be_intervals(excerpt(c))
        ]
        if found := [*filter(times_beats, clocks), *steady]:  # the latter from a paced or a made-up heart
            return found[0], []
    raise FormatError("none of its columns looks like RR intervals, in seconds, milliseconds or samples")


def _seconds_per_value(
    unit: str, values: Samples, fs: float | None, stated: float | None
) -> tuple[float, list[str]]:
    """The stated unit, else samples at the given or the stated rate, else a guess from the size of the values."""
    factor, typical = seconds_per(unit), float(np.median(values))
    if fs and stated and abs(fs / stated - 1) > 1e-3:
        raise InputError(f"fs={fs:g} contradicts its own rate of {stated:g} Hz; leave fs out")
    if fs and not stated and (factor or typical <= 5):
        raise InputError(
            f"fs is for intervals in samples, but these are in {unit or 'seconds'}; leave fs out"
        )
    if factor and not 0.05 < typical * factor < 10:
        raise FormatError(
            f"its intervals are typically {typical:g} {unit}, which is no heartbeat; correct the unit"
        )
    if factor:
        return factor, []
    in_samples = unit.lower().startswith(SAMPLES[:-1])
    if not in_samples and typical <= 5:
        return 1.0, ["The intervals were taken to be in seconds, from their size."]
    rate = fs or stated
    if rate and (fs or in_samples or _could_be_samples(values, rate)):
        return 1 / rate, [f"The intervals were read as samples at {rate:g} Hz."]
    if not in_samples and (rate or typical >= _SHORTEST_MS):
        why = f"they cannot be samples at the header's {rate:g} Hz" if rate else "give fs if they are samples"
        return 1e-3, [f"The intervals were taken to be in milliseconds; {why}."]
    raise MissingRateError(
        f"its intervals, typically {typical:g}, seem to be in samples; give fs in Hz (fs=1000 for milliseconds)"
    )


def _could_be_samples(values: Samples, rate: float) -> bool:
    """Not if they are fractions, or too long, or all of them are whole samples once taken as milliseconds."""
    distinct = np.unique(values)
    off_grid = np.abs(distinct * rate / 1000 - np.rint(distinct * rate / 1000)) * 1000 / rate
    is_converted = rate <= 600 and len(distinct) >= 10 and off_grid.max() <= 0.5 + 1e-6
    return not (np.any(distinct % 1) or np.median(values) / rate > 2.5 or is_converted)


def _by_clock(intervals: Samples, clocks: list[Channel], usable: Mask, factor: float) -> Samples | None:
    """The intervals laid end to end, except where a clock shows that beats are missing."""
    ends = np.cumsum(intervals)
    best: tuple[float, Samples, float] | None = None
    for clock in clocks if len(intervals) > 2 else ():
        steps, first = steps_of(clock, wraps=clock.auxiliary)
        elapsed = np.cumsum(
            np.pad(steps, (first + 1, clock.length - first - 1 - len(steps))), dtype=np.float64
        )[usable]
        if np.all(steps == 1):  # the number of the beat
            continue
        for unit in [seconds_per(clock.unit)] if seconds_per(clock.unit) else (factor, 1.0, 1e-3, 1e-9):
            lag = elapsed * (unit or 1) - ends
            jitter = float(np.percentile(np.abs(np.diff(lag)), 80))
            if abs(np.median(np.diff(lag))) < 0.5 * np.median(intervals) + 0.5 and (
                not best or jitter < best[0]
            ):
                best = jitter, lag, clock.read(first, first + 1)[0] * (unit or 1) if usable[first] else 0.0
    if best is None:
        return None
    jitter, lag, origin = best
    is_exact = jitter < 0.002
    lasting = lag if is_exact else np.minimum.accumulate(lag[::-1])[::-1]  # a phone may get beats late
    jumps = np.diff(lasting, prepend=lasting[0])
    start = origin - intervals[0] if is_exact and 0.002 < origin - intervals[0] < 600 else 0.0
    return start + ends + np.cumsum(np.where(jumps > (0.05 if is_exact else 3.0), jumps, 0))


def _symbols(column: Channel) -> Labels:
    codes = np.nan_to_num(column.read(0, column.length), nan=BEAT_SYMBOLS.index("?"))
    return np.array(BEAT_SYMBOLS)[codes.astype(int)]
