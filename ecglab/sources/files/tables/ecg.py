"""A table as an ECG: which columns are signals, their rate, and the gaps that its clock reveals."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ecglab.errors import FormatError, LooksLikeRRError
from ecglab.recording import Indices
from ecglab.sampling import runs
from ecglab.sources.files.channels import Channel, Contents
from ecglab.sources.files.leads import names_ecg, names_other
from ecglab.sources.files.tables.clock import Timing, measure, rough_period, round_rate, steps_of
from ecglab.sources.files.tables.roles import Role, could_be_intervals, excerpt, moves_like_ecg, role_of
from ecglab.sources.files.tables.table import SYMBOL, Table
from ecglab.sources.files.tables.words import names_index, names_interval, names_rate, names_time
from ecglab.sources.files.units import millivolts_per, seconds_per

#: In seconds, the units that a clock without one may count in. Few give a rate at which an ECG is recorded.
_TIME_UNITS = {
    1.0: "seconds",
    1e-3: "milliseconds",
    1e-6: "microseconds",
    1e-9: "nanoseconds",
    86_400.0: "days",
}
_SLOWEST = 15.0  #: Hz
_ROWS = 200_000  #: looked at to compare clocks, or at a time


@dataclass(frozen=True)
class _Clock:
    column: Channel
    unit: float | None  #: in seconds; None for a count of samples
    guessed: bool  #: whether the unit is
    timing: Timing


def as_ecg(table: Table, fs: float | None, chosen: bool) -> Contents:
    """The channels of a table. If a lead was ``chosen``, the user's word that it is an ECG is taken."""
    roles = {column: role_of(column) for column in table.columns if column.length}
    if not roles:
        raise FormatError("it holds no rows of numbers")
    if Role.SIGNAL not in roles.values():  # a flat line is still what the ECG column recorded
        named = [column for column in roles if names_ecg(column.name) and not names_time(column.name)]
        roles |= {column: Role.SIGNAL for column in named if len(excerpt(column))}
    channels: list[Channel] = []
    notes, tolerance = list(table.notes), 1e-3
    clock_count = sum(role is Role.CLOCK for role in roles.values())
    for take in _takes(roles):
        clock = _best_clock(*([c for c in take if roles[c] is role] for role in (Role.CLOCK, Role.SIGNAL)))
        rate, error, remarks = _rate(table, clock, fs)
        for column in take:
            is_signal = roles[column] is Role.SIGNAL
            channel = replace(column, fs=column.fs or rate, auxiliary=not is_signal)
            if clock_count > 1 and len(take) < len(roles):  # a shorter run ends in empty cells
                channel = _without_empty_end(channel)
            if clock and len(clock.timing.gap_rows):
                channel = channel.with_gaps(clock.timing.gap_rows, clock.timing.gap_lengths)
            channels.append(channel)
        notes += [remark for remark in remarks if remark not in notes]
        tolerance = max(tolerance, error)
    if not chosen:
        _refuse_intervals([c for c in roles if roles[c] is Role.SIGNAL], channels, fs)
    return Contents(table.format, channels, tuple(notes), rate_tolerance=tolerance)


def _takes(roles: dict[Channel, Role]) -> list[list[Channel]]:
    """The columns that share a clock: those of one length, and of one ``Run 2:`` if each run has its own."""
    prefixes = {c.name.rpartition(":")[0] for c in roles if roles[c] is Role.CLOCK}
    takes = defaultdict(list)
    for column in roles:
        prefix = column.name.rpartition(":")[0]
        takes[column.length, prefix if prefix in prefixes and "" not in prefixes else ""].append(column)
    return list(takes.values())


def _without_empty_end(channel: Channel) -> Channel:
    known = np.flatnonzero(~np.isnan(channel.read(0, channel.length)))
    return replace(channel, length=int(known[-1]) + 1) if len(known) else channel


def _blank_rows(signals: Sequence[Channel]) -> Indices:
    """The runs of rows in which no signal has a value."""
    blank = np.ones(signals[0].length if signals else 0, bool)
    for first in range(0, len(blank), _ROWS):
        part = blank[first : first + _ROWS]
        for signal in signals:
            if part.any():
                part &= np.isnan(signal.read(first, first + len(part)))
    return runs(blank)


def _best_clock(columns: Sequence[Channel], signals: Sequence[Channel]) -> _Clock | None:
    """A device's own steady clock beats the times at which a computer received the samples."""
    blanks = _blank_rows(signals if columns else [])
    clocks = [clock for column in columns if (clock := _clock(column, blanks, _ROWS))]
    if not clocks:
        if any(rough_period(steps_of(column, 1000)[0])[0] < 0 for column in columns):
            raise FormatError("its times run backwards; sort its rows with the earliest first")
        return None
    best = min(clocks, key=lambda c: (c.unit is None, not c.timing.steady, c.guessed, c.timing.error))
    return best if best.column.length <= _ROWS else _clock(best.column, blanks)


def _clock(column: Channel, blanks: Indices, rows: int | None = None) -> _Clock | None:
    steps, first = steps_of(column, rows, wraps=column.auxiliary)
    period, steady = rough_period(steps)
    if not period > 0:
        return None
    unit = seconds_per(column.unit)
    is_count = unit is None and (names_index(column.name) or (steady and np.mean(steps[:_ROWS] == 1) > 0.99))
    guessed = unit is None
    if unit is None and not is_count:
        unit = next((unit for unit in _TIME_UNITS if _SLOWEST <= 1 / (period * unit) < 1000 * _SLOWEST), None)
        if unit is None or (not names_time(column.name) and np.mean(steps[:_ROWS] > 0) < 0.01):
            return None  # such as a count of beats or of laps
    timing = measure(steps, first, 1 / unit if unit else 250 * period, blanks)
    return _Clock(column, unit, guessed, timing) if timing and (unit or steady) else None


def _rate(table: Table, clock: _Clock | None, given: float | None) -> tuple[float | None, float, list[str]]:
    """The rate, how far off it may be, and notes on where it came from."""
    stated = table.fs or _rate_column(table)
    notes = []
    if clock and len(clock.timing.gap_rows):
        notes.append(f"Jumps in {clock.column.name!r} were kept as gaps: {len(clock.timing.gap_rows):,}.")
    if clock and clock.timing.restarts:
        notes.append(
            f"{clock.column.name!r} starts again, so {clock.timing.restarts + 1:,} parts were joined."
        )
    if clock and clock.unit:
        timing = clock.timing
        rate = round_rate(1 / (timing.period * clock.unit), timing.error)
        slack = max(2 * timing.error, 0.005 if timing.steady else 0.02)
        if stated and abs(rate / stated - 1) > slack:
            notes.append(f"The header gives {stated:g} Hz, but {clock.column.name!r} gives {rate:g} Hz.")
            stated = stated if clock.guessed or not timing.steady else None
        if not stated:
            unit = f", taken to be in {_TIME_UNITS[clock.unit]}" if clock.guessed else ""
            return (
                rate,
                min(slack, 0.1),
                [f"The rate comes from the span of {clock.column.name!r}{unit}.", *notes],
            )
    if stated:
        return stated, 1e-3, ["The rate comes from the header.", *notes]
    if table.hinted_fs and given is None:
        return (
            table.hinted_fs,
            1e-3,
            [f"The header mentions {table.hinted_fs:g} Hz, taken as the rate.", *notes],
        )
    if table.hinted_fs and given != table.hinted_fs:
        notes.append(f"The header mentions {table.hinted_fs:g} Hz, but fs was given.")
    return None, 1e-3, notes


def _rate_column(table: Table) -> float | None:
    for column in table.columns:
        if names_rate(column.name) and len(values := np.unique(excerpt(column))) == 1:
            return float(values[0])
    return None


def _refuse_intervals(signals: Sequence[Channel], channels: Sequence[Channel], given: float | None) -> None:
    if not signals or any(names_ecg(column.name) for column in signals):
        return
    rate = next(channel.fs for channel in channels if not channel.auxiliary)
    has_symbols = any(channel.unit == SYMBOL for channel in channels)

    def is_intervals(column: Channel) -> bool:
        if names_interval(column.name) or seconds_per(column.unit):
            return True
        values = excerpt(column)
        if millivolts_per(column.unit) or not could_be_intervals(values):
            return False
        if rate is None:
            return not moves_like_ecg(values, given)
        # Beside the times of the beats, in any unit, each value is about one step of the clock.
        is_step = abs((np.log10(rate * np.mean(values)) + 1.5) % 3 - 1.5) < 0.05
        return rate < _SLOWEST or (is_step and not moves_like_ecg(values))

    rest = [column for column in signals if names_interval(column.name) or not names_other(column.name)]
    if rest and (any if has_symbols else all)(map(is_intervals, rest)):
        raise LooksLikeRRError(
            "it looks like RR intervals; open it with ecglab.load_rr, or pass lead=0 if it is an ECG"
        )
