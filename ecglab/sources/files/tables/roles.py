"""What a column is, judged by its name and by how its values move."""

from enum import Enum

import numpy as np

from ecglab.recording import Samples
from ecglab.sources.files.channels import Channel
from ecglab.sources.files.leads import names_ecg
from ecglab.sources.files.tables.table import BEATS, SYMBOL
from ecglab.sources.files.tables.words import names_index, names_interval, names_time
from ecglab.sources.files.units import seconds_per

_ROWS = 30_000  #: judged at a time


class Role(Enum):
    SIGNAL = "signal"
    CLOCK = "clock"  #: rises; it may be a time or a count of samples
    OTHER = "other"  #: a counter that wraps, a digital line, a constant, or symbols


def excerpt(column: Channel) -> Samples:
    """The first stretch of a column in which it takes several values, without the missing ones."""
    found = np.empty(0)
    for first in range(0, column.length, max(_ROWS, column.length // 100)):
        values = column.read(first, min(column.length, first + _ROWS))
        values = values[np.abs(values) < 1e30]
        if len(np.unique(values)) > 3:
            return values
        found = found if len(found) else values
    return found


def role_of(column: Channel) -> Role:
    if column.name.startswith(BEATS):
        return Role.CLOCK
    if column.auxiliary:
        return Role.OTHER if column.unit == SYMBOL else Role.CLOCK
    values = excerpt(column)
    steps = np.diff(values)
    rises, falls = np.sum(steps > 0), np.sum(steps < 0)
    is_interval = names_interval(column.name)
    is_time = names_time(column.name) or (seconds_per(column.unit) and not is_interval)
    if rises and (is_time or names_index(column.name)) and falls <= 0.02 * rises + (len(steps) > 20):
        return Role.CLOCK
    if is_interval and len(values):
        return Role.SIGNAL
    if len(np.unique(values)) <= min(3, max(1, len(values) // 4)):
        return Role.OTHER
    if names_ecg(column.name) and not is_time:
        return Role.SIGNAL
    if falls <= 0.02 * rises:
        return Role.CLOCK
    if names_time(column.name) and (rises > 3 * falls or falls > 3 * rises):
        return Role.CLOCK
    is_counter = (
        (values == np.rint(values)).all()
        and np.median(steps) != 0
        and np.mean(steps == np.median(steps)) > 0.7
    )
    return Role.OTHER if is_counter or names_index(column.name) else Role.SIGNAL


def could_be_intervals(values: Samples) -> bool:
    """Whether values are as large as heartbeats are long, in seconds, milliseconds or samples."""
    others = values[values <= 0]  # a belt may write 0 or -1 for a beat that it missed
    if len(others) >= (0.3 if len(np.unique(others)) == 1 else 0.03) * len(values):
        return False
    middle = np.median(values[values > 0])
    return bool(0.2 <= middle <= 3 or 40 <= middle <= 3000)
