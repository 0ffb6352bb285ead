"""How much ecglab reads. Each limit is checked before the memory is spent."""

import logging
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ecglab.errors import EcglabError, FormatError

#: Of a file that must be read whole, after any unpacking. A day at 1000 Hz from a BITalino is 1.4 GB.
MOST_BYTES = 2_000_000_000
#: Of an unpacked workbook. A sheet with all of Excel's 1,048,576 rows in three columns is about 150 MB.
MOST_WORKBOOK_BYTES = 400_000_000
#: Of one lead: six days at 360 Hz, or two at 1000 Hz.
MOST_SAMPLES = 200_000_000
#: Of a table, or channels of an array.
MOST_COLUMNS = 256


def check_size(size: int, limit: int | None = None, *, packed: bool = False) -> None:
    """Refuse a file of ``size`` bytes if that is over the limit."""
    limit = limit or MOST_BYTES
    if size > limit:
        how = "unpacks to more than" if packed else "is larger than"
        raise FormatError(f"it {how} the limit of {limit / 1e9:g} GB; export a shorter part")


def check_unpacked(size: int, archive: Path, limit: int | None = None) -> None:
    """Refuse a compressed file that unpacks to ``size`` bytes if that is over the limit, or absurdly many."""
    check_size(size, limit, packed=True)
    if size > 50_000_000 + 200 * archive.stat().st_size:  # a recording packs to about a tenth
        raise FormatError("it unpacks to more than the limit of 200 times its size, which no recording does")


def check_inflated(packed: bytes, archive: Path, raw: bool = False) -> None:
    """``check_unpacked`` for a zlib stream, or a ``raw`` one without a header, that does not tell its size."""
    stream, size = zlib.decompressobj(-zlib.MAX_WBITS if raw else zlib.MAX_WBITS), 0
    for start in range(0, len(packed), 1 << 14):  # each piece unpacks to at most a thousand times its size
        size += len(stream.decompress(packed[start : start + (1 << 14)]))
        check_unpacked(size, archive)
        if stream.eof:
            break


def check_channels(count: int) -> None:
    if count > MOST_COLUMNS:
        raise FormatError(f"its {count:,} channels are over the limit of {MOST_COLUMNS}")


def check_length(samples: float, advice: str = "load a part with start= and stop=") -> None:
    """Refuse a lead of so many samples if that is over the limit."""
    if samples > MOST_SAMPLES:
        raise FormatError(f"its {samples:,.0f} samples are over the limit of {MOST_SAMPLES:,}; {advice}")


@contextmanager
def damaged(kind: str) -> Iterator[None]:
    """Around a call into another library, which may fail in any way on a file that it cannot read.

    The library's own message is not shown, since it may quote a header that names a person.
    """
    try:
        yield
    except (EcglabError, PermissionError, ImportError):
        raise
    except BaseException as error:
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":  # as Rust fails
            raise
        raise FormatError(f"it is damaged or cut short, or is not {kind}") from None


@contextmanager
def silenced(library: str) -> Iterator[None]:
    """Without the log of a library that prints what it meets in a file."""
    logger = logging.getLogger(library)
    was_disabled, logger.disabled = logger.disabled, True
    try:
        yield
    finally:
        logger.disabled = was_disabled
