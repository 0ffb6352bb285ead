"""WFDB records, PhysioNet's format: a header, signal files or segments, and annotation files."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ecglab.errors import FormatError, LooksLikeECGError, LooksLikeRRError, UnavailableError
from ecglab.recording import Annotations, Samples
from ecglab.sources.files.channels import Channel, Contents
from ecglab.sources.files.formats.wfdb_annotations import decode, merge, read_annotations
from ecglab.sources.files.formats.wfdb_header import Header, as_wfdb_sees, read_header
from ecglab.sources.files.limits import damaged
from ecglab.sources.files.probe import Probe, scratch_folder
from ecglab.sources.files.units import millivolts_per

#: The usual extensions of annotation files, the most trusted first.
ANNOTATORS = ("atr", "qrs", "ecg", "ann", "q1c")
TWELVE_LEADS = ("i", "ii", "iii", "avr", "avl", "avf", "v1", "v2", "v3", "v4", "v5", "v6")
_BLOCK = 1 << 20  #: samples decoded at a time: wfdb needs several times their size while it works


@dataclass(frozen=True)
class Record:
    """A WFDB record, not yet read."""

    header: Path
    annotators: tuple[str, ...] = ANNOTATORS
    first_is_ecg: bool = False  #: as in the known databases, whatever its name


def recognises(file: Probe) -> bool:
    return _record_of(file) is not None


def read(file: Probe) -> Record:
    record = _record_of(file) or Record(file.path)
    if read_header(record.header).is_layout:
        whole = _header_naming(record.header)
        raise FormatError(
            "it only lists the signals of a multi-segment record; open the header of the whole record"
            + (f", {whole.name}" if whole else ", which names this one")
        )
    return record


def _record_of(file: Probe) -> Record | None:
    """The record whose header, signals or annotations are in this file."""
    path, extension = file.path, file.path.suffix[1:]
    header = path.with_suffix(".hea")
    if file.ending == ".hea":
        return Record(path)
    if header.is_file() and extension not in ("csv", "txt", "tsv", "gz", "zip", "mat", "acq", "hrm"):
        if path.name in read_header(header).files or extension == "xws":
            return Record(header)
        if extension in ANNOTATORS or not file.text:
            return Record(header, (extension,))
    other = _header_naming(path) if extension == "dat" and not file.text else None
    return Record(other) if other else None


def _header_naming(path: Path) -> Path | None:
    for header in sorted(path.parent.glob("*.hea")):
        with suppress(FormatError, OSError):
            if path.name in read_header(header).files:
                return header
    return None


@contextmanager
def open_signals(record: Record) -> Iterator[Contents]:
    """The channels of a record. No sample is read until one of them is asked for."""
    with scratch_folder() as scratch:
        yield _contents(read_header(record.header), record.annotators, scratch)


def _contents(outline: Header, annotators: Sequence[str], scratch: Path) -> Contents:
    header = outline.path
    if outline.is_layout:
        raise FormatError("it only lists the signals of a multi-segment record; open the whole record")
    if not outline.files:
        raise LooksLikeRRError("it has no signal, only beat annotations; open it with ecglab.load_rr")
    _check_files(outline)
    if outline.has_segments:
        parts = {name: _open(read_header(header.with_name(name)), scratch) for name in outline.files}
        with damaged("a WFDB record"):
            segments = [(parts.get(f"{name}.hea"), int(rest.split()[0])) for name, rest in outline.lines]
        layout = next(iter(parts.values()))
    else:
        layout = _open(outline, scratch)
        segments = [(layout, layout.sig_len)]
    channels = []
    with damaged("a WFDB record"):
        for index, name in enumerate(layout.sig_name):
            per_frame, unit = layout.samps_per_frame[index] or 1, layout.units[index] or "mV"
            length = sum(frames for _, frames in segments) * per_frame
            read = partial(_read, segments, layout, index)
            channels.append(Channel(name or f"signal {index}", unit, outline.fs * per_frame, length, read))

    def annotations(channel: Channel) -> Annotations | None:
        own = channel.name.lower()  # LUDB marks each lead in a file named after it
        choices = [name for name in annotators if name not in TWELVE_LEADS or len(annotators) == 1]
        choices += [own] if own in TWELVE_LEADS else []
        return _marks(header, choices, channel.fs or outline.fs, outline.fs)

    return Contents("WFDB", channels, annotations=annotations)


def read_beats(header: Path, annotators: Sequence[str] = ANNOTATORS) -> tuple[Annotations, float]:
    """The annotations of a record, and the rate at which they count, without touching its signal."""
    frame_rate = read_header(header).fs
    fs = max([frame_rate, *(decode(path)[1] or 0 for path in _beside(header, annotators))])
    marks = _marks(header, annotators, fs, frame_rate)
    if marks is None or len(marks.beats) < 2:
        raise LooksLikeECGError(
            "it has no beat annotations; open it with ecglab.load, and find the beats with ecglab.detect"
        )
    return marks, fs


def _beside(header: Path, annotators: Sequence[str]) -> list[Path]:
    signals = read_header(header).files
    paths = (header.with_suffix(f".{extension}") for extension in annotators)
    return [path for path in paths if path.is_file() and path.name not in signals]


def _marks(header: Path, annotators: Sequence[str], fs: float, frame_rate: float) -> Annotations | None:
    """The first file that marks beats, with any before it that mark only rhythms."""
    parts = []
    for path in _beside(header, annotators):
        parts.append(read_annotations(path, fs, frame_rate))
        if parts[-1].is_beat.any():
            break
    return merge(parts) if parts else None


def _check_files(header: Header) -> None:
    for name in header.files:
        if not header.path.with_name(name).is_file():
            raise UnavailableError(f"its file {name} is missing, and must be beside the header")


def _open(header: Header, scratch: Path) -> Any:
    """wfdb's view of one segment, with its length filled in."""
    import wfdb

    _check_files(header)
    record = as_wfdb_sees(header, scratch)
    record.whole = None
    with damaged("a WFDB record"):
        if record.sig_len is None and header.files:  # then wfdb can only read it all
            record.whole = wfdb.rdrecord(record.path, smooth_frames=False).e_p_signal
            record.sig_len = len(record.whole[0]) // record.samps_per_frame[0]
    return record


def _read(segments: list[tuple[Any, int]], layout: Any, index: int, first: int, stop: int) -> Samples:
    """Samples of one signal. It is NaN in a segment that lacks it."""
    per_frame = layout.samps_per_frame[index] or 1
    begin, end = first // per_frame, -(-stop // per_frame)
    signal = np.empty((end - begin) * per_frame)
    origin = 0
    with damaged("a WFDB record"):
        for segment, frames in segments:
            block = max(1, _BLOCK // sum(n or 1 for n in (segment or layout).samps_per_frame))
            last = min(end, origin + frames)
            for low in range(max(begin, origin), last, block):
                high = min(low + block, last)
                values = _frames(segment, layout, index, low - origin, high - origin)
                signal[(low - begin) * per_frame : (high - begin) * per_frame] = values
            origin += frames
    return signal[first - begin * per_frame :][: stop - first]


def _frames(segment: Any, layout: Any, index: int, first: int, stop: int) -> Samples | float:
    import wfdb

    name = layout.sig_name[index]
    if segment is None or name not in segment.sig_name:
        return np.nan
    column = index if segment.sig_name == layout.sig_name else segment.sig_name.index(name)
    per_frame = segment.samps_per_frame[column]
    if segment.whole is not None:
        return segment.whole[column][first * per_frame : stop * per_frame]
    origin = 0 if segment.fmt[column] == "8" else first  # format 8 stores differences from the start
    values = wfdb.rdrecord(segment.path, origin, stop, [column], smooth_frames=False).e_p_signal[0]
    if len(values) != (stop - origin) * per_frame:
        raise FormatError("its signal file is shorter than its header says")
    scale = (millivolts_per(segment.units[column]) or 1) / (millivolts_per(layout.units[index]) or 1)
    return values[(first - origin) * per_frame :] * scale
