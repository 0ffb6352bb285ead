"""A table as an ECG: which columns are signals, their rate, and the gaps that its clock reveals."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ecglab.errors import FormatError
from ecglab.recording import Indices
from ecglab.sampling import runs
from ecglab.sources.files.channels import Channel, Contents
from ecglab.sources.files.leads import names_ecg
from ecglab.sources.files.tables.clock import Timing, measure, rough_period, round_rate, steps_of
from ecglab.sources.files.tables.counter import find_skips
from ecglab.sources.files.tables.roles import Role, excerpt, role_of
from ecglab.sources.files.tables.table import Table
from ecglab.sources.files.tables.words import names_index, names_rate, names_time
from ecglab.sources.files.units import seconds_per

#: In seconds, the units that a clock without one may count in. Few give a rate at which an ECG is recorded.
_TIME_UNITS = {
    1.0: "seconds",
    1e-3: "milliseconds",
    1e-6: "microseconds",
    1e-9: "nanoseconds",
    86_400.0: "days",
}
SLOWEST = 15.0  #: Hz, of an ECG
_ROWS = 200_000  #: looked at to compare clocks, or at a time


@dataclass(frozen=True)
class _Clock:
    column: Channel
    unit: float | None  #: in seconds; None for a count of samples
    guessed: bool  #: whether the unit is
    timing: Timing


def as_ecg(table: Table, fs: float | None) -> Contents:
    """The channels of a table, each with its rate and its gaps."""
    roles = {column: role_of(column) for column in table.columns if column.length}
    if not roles:
        raise FormatError("it holds no rows of numbers")
    if Role.SIGNAL not in roles.values():  # a flat line is still what the ECG column recorded
        named = [column for column in roles if names_ecg(column.name) and not names_time(column.name)]
        roles |= {column: Role.SIGNAL for column in named if len(excerpt(column))}
    channels: list[Channel] = []
    tolerance = 1e-3
    clock_count = sum(role is Role.CLOCK for role in roles.values())
    for take in _takes(roles):
        columns, clock, skipped = _timed(take, roles)
        rate, error, remarks = _rate(table, clock, fs)
        for column, role in columns.items():
            notes = (*remarks, *skipped)
            channel = replace(column, fs=column.fs or rate, auxiliary=role is not Role.SIGNAL, notes=notes)
            if (
                clock_count > 1 and len(take) < len(roles) and not column.group
            ):  # a shorter run ends in empty cells
                channel = _without_empty_end(channel)
            if clock and len(clock.timing.gap_rows):
                channel = channel.with_gaps(clock.timing.gap_rows, clock.timing.gap_lengths)
            channels.append(channel)
        tolerance = max(tolerance, error)
    return Contents(table.format, channels, table.notes, rate_tolerance=tolerance)


def _timed(
    take: list[Channel], roles: dict[Channel, Role]
) -> tuple[dict[Channel, Role], _Clock | None, list[str]]:
    """The columns with the gaps that a wrapping counter shows, their clock, and a note on those gaps."""
    counters = {c: skips for c in take if roles[c] is not Role.SIGNAL and (skips := find_skips(c))}
    columns = {c: Role.OTHER if c in counters else roles[c] for c in take}
    clock = _best_clock(columns)
    skips = next(iter(counters.values()), None)
    if skips is None or not len(skips.rows) or (clock and clock.timing.steady and len(clock.timing.gap_rows)):
        return columns, clock, []  # a steady clock shows the same gaps, and their true length
    columns = {c.with_gaps(skips.rows, skips.lengths): role for c, role in columns.items()}
    return columns, clock if clock and clock.timing.steady else _best_clock(columns), skips.notes


def _takes(roles: dict[Channel, Role]) -> list[list[Channel]]:
    """The columns that share a clock: those of one length, and of one ``Run 2:`` if each run has its own."""
    prefixes = {c.name.rpartition(":")[0] for c in roles if roles[c] is Role.CLOCK}
    takes = defaultdict(list)
    for column in roles:
        prefix = column.name.rpartition(":")[0]
        takes[
            column.group, column.length, prefix if prefix in prefixes and "" not in prefixes else ""
        ].append(column)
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


def _best_clock(roles: dict[Channel, Role]) -> _Clock | None:
    """A device's own steady clock beats the times at which a computer received the samples."""
    columns, signals = ([c for c in roles if roles[c] is role] for role in (Role.CLOCK, Role.SIGNAL))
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
        unit = next((unit for unit in _TIME_UNITS if SLOWEST <= 1 / (period * unit) < 1000 * SLOWEST), None)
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
    if clock and clock.unit and clock.timing.jitter:
        notes.append(
            f"{clock.column.name!r} jitters by up to {clock.timing.jitter * clock.unit * 1000:.0f} ms between "
            "packets; the samples were taken as evenly spaced."
        )
    if clock and clock.unit:
        timing = clock.timing
        rate = round_rate(1 / (timing.period * clock.unit), timing.error)
        slack = max(2 * timing.error, 0.005 if timing.steady else 0.02)
        hint = None if stated else table.hinted_fs
        if hint and abs(rate / hint - 1) > slack:
            notes.append(f"The header mentions {hint:g} Hz, which was not taken as the rate.")
        elif hint and (clock.guessed or not timing.steady):
            stated = hint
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
