"""BIOPAC's own ``.acq`` files. The journal and the texts of markers, which may name a person, are not kept."""

import io
import math
import struct
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from ecglab.recording import Samples
from ecglab.sources.files.channels import Channel, Contents
from ecglab.sources.files.limits import (
    MOST_COLUMNS,
    check_inflated,
    check_size,
    check_unpacked,
    damaged,
    silenced,
)
from ecglab.sources.files.privacy import without
from ecglab.sources.files.probe import Probe

_KIND = "a BIOPAC file"
_REVISIONS = range(30, 400)  #: AcqKnowledge 2.0 wrote 30, and 5.0 writes 132
_MOST_READS = 60_000  #: for the headers. Each marker takes two, and a damaged count would take billions
_LONGEST_PATTERN = 1 << 23  #: samples after which the turns of channels with different rates repeat


def recognises(file: Probe) -> bool:
    return _starts_well(file) or (file.ending == ".acq" and not file.text)


def _starts_well(file: Probe) -> bool:
    """There is no signature, but the file starts with its revision, a length and its number of channels."""
    starts = (struct.unpack(order + "2xiih", file.head[:12].ljust(12)) for order in "<>")
    return any(
        revision in _REVISIONS and 100 < length < 1 << 20 and 0 < count <= MOST_COLUMNS
        for revision, length, count in starts
    )


def read(file: Probe) -> Contents:
    from bioread.reader import Reader

    check_size(file.size)
    with silenced("bioread"), damaged(_KIND), _Wary(file.path) as stream:
        if not _starts_well(file):
            raise ValueError("the first header is damaged")
        reader = Reader.read_headers(stream)
        signals = reader.datafile.channels
        _check_sizes(reader, file)
    samples = cache(partial(_samples, reader, file.path))
    channels = [
        Channel(
            without(signal.name) or f"channel {i + 1}",
            without(signal.units),
            round(signal.samples_per_second, 6),
            signal.point_count,
            partial(_read, samples, signal, i),
        )
        for i, signal in enumerate(signals)
    ]
    return Contents("BIOPAC", channels, _notes(reader.event_markers))


class _Wary(io.FileIO):
    """A file that bioread cannot read for ever, or beyond its size, whatever a damaged header says."""

    reads = 0

    def read(self, size: int | None = -1, /) -> bytes:
        self.reads += 1
        if self.reads > _MOST_READS or size is None or not 0 <= size <= Path(str(self.name)).stat().st_size:
            raise ValueError("a header is damaged")
        return super().read(size)


def _check_sizes(reader: Any, file: Probe) -> None:
    signals = reader.datafile.channels
    dividers = [signal.frequency_divider for signal in signals]
    if min(dividers) < 1 or min(signal.point_count for signal in signals) < 0:
        raise ValueError("a count is negative")
    size = sum(signal.data_length for signal in signals)
    if reader.is_compressed:
        check_unpacked(size, file.path)
    elif reader.data_start_offset + size > file.size or math.lcm(*dividers) * len(signals) > _LONGEST_PATTERN:
        raise ValueError("the samples cannot be in the file")


def _samples(reader: Any, path: Path, index: int) -> Any:
    """The stored values of one channel."""
    from bioread.data_reader import DataReader

    with silenced("bioread"), damaged(_KIND), path.open("rb") as stream:
        if reader.is_compressed:
            packed = reader.channel_compression_headers[index]
            stream.seek(packed.compressed_data_offset)
            if not 0 <= packed.compressed_data_len <= path.stat().st_size:
                raise ValueError("the samples cannot be in the file")
            check_inflated(stream.read(packed.compressed_data_len), path)
        DataReader(stream, reader.datafile, reader.data_start_offset).read_data([index])
        signal = reader.datafile.channels[index]
        if len(signal.raw_data) < signal.point_count:
            raise ValueError("samples are missing")
        return signal.raw_data


def _read(samples: Any, signal: Any, index: int, first: int, stop: int) -> Samples:
    return samples(index)[first:stop].astype(np.float64) * signal.raw_scale_factor + signal.raw_offset


def _notes(markers: list[Any] | None) -> tuple[str, ...]:
    if markers is None:
        return ("Its markers could not be read.",)
    joins = sum(marker.type_code == "apnd" and marker.sample_index > 0 for marker in markers)
    events = sum(marker.type_code != "apnd" for marker in markers)
    notes = [f"It was recorded in {joins + 1:,} segments, which are joined without their pauses."] * bool(
        joins
    )
    return tuple(notes + [f"Its event markers were not read: {events:,}."] * bool(events))
