"""EDF, EDF+ and BDF. Each signal keeps its own rate, and nothing about the patient is kept."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ecglab.errors import FormatError
from ecglab.recording import Samples
from ecglab.sources.files.channels import Channel, Contents
from ecglab.sources.files.formats.edf_annotations import read_marks
from ecglab.sources.files.limits import check_size, damaged
from ecglab.sources.files.privacy import personal_words, without
from ecglab.sources.files.probe import Probe

EDF, BDF = b"0       ", b"\xffBIOSEMI"
_BLOCK = 1 << 20  #: samples read at a time
_MARK_RATE = 1e6  #: Hz, at which beats are timed for their intervals
_LARGEST_BDF = 150_000_000  #: bytes; edfio reads a BDF file whole, into several times its size


def recognises(file: Probe) -> bool:
    head = file.head
    return head[:8] in (EDF, BDF) and head[184:192].strip().isdigit() and b"\n" not in head[:256]


def read(file: Probe) -> Contents:
    path, head = file.path, file.head
    personal = personal_words([head[8:168].decode("latin-1")])  # the patient, the technician and the hospital
    is_bdf = head.startswith(BDF)
    if is_bdf:
        check_size(path.stat().st_size, _LARGEST_BDF)
    channels, notes = [], []
    with damaged("an EDF file"):
        edf = _open(path, is_bdf)
        records = edf.num_data_records
        if records == 0:
            raise FormatError("it is cut short, and holds no samples")
        if records < int(head[236:244]):
            notes.append(
                f"The file is cut short: it holds {records:,} of its {int(head[236:244]):,} records."
            )
        onsets = _onsets(path, head, records) if edf.reserved.startswith(("EDF+D", "BDF+D")) else None
        for i, signal in enumerate(edf.signals):
            fs, per_record = float(signal.sampling_frequency), signal.samples_per_data_record
            is_calibrated = (
                signal.digital_min != signal.digital_max and signal.physical_min != signal.physical_max
            )
            unit = signal.physical_dimension.strip() if is_calibrated else ""
            part = partial(_read, path, edf if is_bdf else None, i)
            name = without(signal.label, personal) or f"signal {i}"
            channel = Channel(name, unit, fs, records * per_record, part)
            if onsets is not None:
                lost = np.diff(np.rint((onsets - onsets[0]) * fs).astype(np.int64)) - per_record
                channel = channel.with_gaps((np.flatnonzero(lost > 0) + 1) * per_record, lost[lost > 0])
            channels.append(channel)
    marks, remarks = read_marks(edf, path, {channel.fs for channel in channels if channel.fs}, personal)
    kind = ("BDF" if is_bdf else "EDF") + "+" * (edf.reserved[3:4] == "+")
    return Contents(
        kind,
        channels,
        (*remarks, *notes),
        annotations=lambda channel: marks.at(channel.fs or 1) if marks else None,
        marks=lambda: (marks.at(_MARK_RATE), _MARK_RATE) if marks else None,
    )


def _open(path: Path, is_bdf: bool = False) -> Any:
    import edfio

    return (edfio.read_bdf if is_bdf else edfio.read_edf)(path.absolute(), header_encoding="latin-1")


def _read(path: Path, loaded: Any, index: int, first: int, stop: int) -> Samples:
    values = np.empty(stop - first)
    with damaged("an EDF file"):
        for low in range(first, stop, _BLOCK):
            # Opening the file anew lets go of the part that was mapped into memory, other signals and all.
            signal = (loaded or _open(path)).signals[index]
            high, fs = min(stop, low + _BLOCK), signal.sampling_frequency
            values[low - first : high - first] = signal.get_data_slice(low / fs, high / fs)
    return values


def _onsets(path: Path, head: bytes, records: int) -> Samples:
    """When each record of an interrupted recording starts: the first entry of its annotation signal."""
    count, width = int(head[252:256]), 3 if head.startswith(BDF) else 2
    with path.open("rb", buffering=0) as file:
        header = file.read(256 * (count + 1))[256:]
        sizes = [width * int(header[216 * count + 8 * i :][:8]) for i in range(count)]
        place = next(i for i in range(count) if header[16 * i + 1 :][:14] == b"DF Annotations")
        onsets = np.empty(records)
        for record in range(records):
            file.seek(256 * (count + 1) + record * sum(sizes) + sum(sizes[:place]))
            onsets[record] = float(file.read(min(40, sizes[place])).split(b"\x14")[0])
    return onsets
