"""Columns of numbers whose meaning is not known yet."""

from collections.abc import Sequence
from dataclasses import dataclass

from ecglab.sources.files.channels import Channel

#: The unit of a column of beat symbols, whose values are positions in ``BEAT_SYMBOLS``.
SYMBOL = "symbol"
#: The unit of intervals or times that are counted in samples.
SAMPLES = "samples"
#: The name of a column that the file declares to hold the time of each beat.
BEATS = "beat times"


@dataclass(frozen=True, eq=False)
class Table:
    """Columns as a file gives them. One of clock times is in seconds, and already marked auxiliary."""

    format: str
    columns: Sequence[Channel]
    fs: float | None = None  #: as the header states it
    hinted_fs: float | None = None  #: a frequency that the header mentions without calling it the rate
    notes: tuple[str, ...] = ()
