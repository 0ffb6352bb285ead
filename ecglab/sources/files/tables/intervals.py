"""A table as RR intervals."""

import numpy as np

from ecglab.errors import FormatError, InputError, LooksLikeECGError, MissingRateError
from ecglab.recording import BEAT_SYMBOLS, Labels, Mask, RRSeries, Samples
from ecglab.sources.files.channels import Channel
from ecglab.sources.files.leads import find_lead, names_ecg, names_other
from ecglab.sources.files.tables.clock import rough_period, steps_of
from ecglab.sources.files.tables.roles import Role, could_be_intervals, excerpt, moves_like_ecg, role_of
from ecglab.sources.files.tables.table import SYMBOL, Table
from ecglab.sources.files.tables.words import names_interval
from ecglab.sources.files.units import millivolts_per, seconds_per

IS_ECG = "it looks like an ECG; open it with ecglab.load, and find its beats with ecglab.detect"
_SHORTEST_MS = 330  #: a smaller typical interval, over 180 beats a minute, is more likely in samples


def as_intervals(table: Table, name: str, fs: float | None, column: str | int | None) -> RRSeries:
    roles = {c: role_of(c) for c in table.columns if c.length}
    clocks = [c for c in roles if roles[c] is Role.CLOCK]
    signals = [c for c in roles if roles[c] is Role.SIGNAL]
    if column is not None:
        source = find_lead(signals if isinstance(column, int) and signals else list(roles), column)
    else:
        source = _choose(table, signals, clocks)
    values = source.read(0, source.length)
    notes = list(table.notes)
    if roles[source] is Role.CLOCK:
        values, clocks = np.diff(values[np.isfinite(values)]), []
        notes.append(f"The intervals are the steps of {source.name!r}, taken as the times of the beats.")
    usable = np.isfinite(values) & (values > 0) & (values < 1e15)
    if not usable.any():
        raise FormatError("it holds no intervals")
    typical = float(np.median(values[usable]))
    factor, remark = _seconds_per_value(source.unit, typical, fs, table.fs)
    intervals = values[usable] * factor
    clocks = [clock for clock in clocks if clock.length == len(values)]
    is_sparse = usable.mean() < 0.5  # one interval now and then, beside the samples of an ECG
    if not usable.all() and not is_sparse:
        notes.append(f"Values that are missing or not positive were left out: {np.sum(~usable):,}.")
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


def _choose(table: Table, signals: list[Channel], clocks: list[Channel]) -> Channel:
    if named := [column for column in signals if names_interval(column.name)]:
        return named[0]
    timed = [column for column in signals if seconds_per(column.unit)]
    unknown = [c for c in signals if not (names_other(c.name) or names_ecg(c.name) or millivolts_per(c.unit))]
    periods = [rough_period(steps_of(c, 5000)[0])[0] * (seconds_per(c.unit) or np.nan) for c in clocks]
    is_quick = any(period < 0.1 for period in periods)
    for column in timed or ([] if is_quick else unknown):
        values = excerpt(column)
        if could_be_intervals(values) and not moves_like_ecg(values):
            return column
    if any(not names_other(column.name) for column in signals):
        values = excerpt(signals[0])
        if is_quick or table.fs or signals[0] not in unknown or np.any(values <= 0) or moves_like_ecg(values):
            raise LooksLikeECGError(f"{IS_ECG}, or pass column=0 if it does hold intervals")
    elif not signals:
        for column in clocks:
            steps = steps_of(column, 5000)[0]
            if could_be_intervals(steps) and np.ptp(steps) > 0:
                return column
        for column in table.columns:  # a paced or a made-up heart
            if column not in clocks and column.unit != SYMBOL and could_be_intervals(excerpt(column)):
                return column
    raise FormatError("none of its columns looks like RR intervals, in seconds, milliseconds or samples")


def _seconds_per_value(
    unit: str, typical: float, fs: float | None, stated: float | None
) -> tuple[float, list[str]]:
    factor = seconds_per(unit)
    if fs and (factor or typical <= 5):
        raise InputError(
            f"fs is for intervals in samples, but these are in {unit or 'seconds'}; leave fs out"
        )
    if fs and stated and abs(fs / stated - 1) > 1e-3:
        raise InputError(f"fs={fs:g} contradicts its own rate of {stated:g} Hz; leave fs out")
    in_samples = unit.lower().startswith("sample")
    if factor and not 0.05 < typical * factor < 10:
        raise FormatError(
            f"its intervals are typically {typical:g} {unit}, which is no heartbeat; correct the unit"
        )
    if factor:
        return factor, []
    if not fs and not in_samples and typical <= 5:
        return 1.0, ["The intervals were taken to be in seconds, from their size."]
    if not fs and not in_samples and typical >= _SHORTEST_MS:
        return 1e-3, ["The intervals were taken to be in milliseconds; give fs if they are samples."]
    if rate := fs or stated:
        return 1 / rate, [f"The intervals were read as samples at {rate:g} Hz."]
    raise MissingRateError(
        f"its intervals, typically {typical:g}, seem to be in samples; give fs in Hz (fs=1000 for milliseconds)"
    )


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
