"""WFDB records, PhysioNet's format: a header, signal files or segments, and annotation files."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ecglab.errors import FormatError, LooksLikeECGError, LooksLikeRRError, UnavailableError
from ecglab.recording import Annotations, Samples
from ecglab.sources.files.channels import Channel, Contents
from ecglab.sources.files.formats.wfdb_annotations import decode, merge, read_annotations
from ecglab.sources.files.formats.wfdb_header import read_header
from ecglab.sources.files.limits import damaged
from ecglab.sources.files.units import millivolts_per
from ecglab.sources.physionet.databases import TWELVE_LEADS

#: The usual extensions of annotation files, the most trusted first.
ANNOTATORS = ("atr", "qrs", "ecg", "ann", "q1c")
_BLOCK = 1 << 20  #: samples decoded at a time: wfdb needs several times their size while it works


def read_wfdb(header: Path, annotators: Sequence[str] = ANNOTATORS) -> Contents:
    """The channels of a record. No sample is read until one of them is asked for."""
    outline = read_header(header)
    if not outline.files:
        raise LooksLikeRRError("it has no signal, only beat annotations; open it with ecglab.load_rr")
    record = _open(header)
    if hasattr(record, "seg_name"):
        parts = {name: _open(header.with_name(name)) for name in outline.files}
        segments = [
            (parts.get(f"{name}.hea"), n) for name, n in zip(record.seg_name, record.seg_len, strict=True)
        ]
        layout = next(iter(parts.values()))
    else:
        segments, layout = [(record, record.sig_len)], record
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


def _open(header: Path) -> Any:
    """wfdb's view of a header, with its length filled in and its ``path`` added."""
    import wfdb

    for name in read_header(header).files:
        if not header.with_name(name).is_file():
            raise UnavailableError(f"its file {name} is missing, and must be beside the header")
    path = str(header.absolute().with_suffix(""))
    with damaged("a WFDB record"):
        record = wfdb.rdheader(path)
        record.path, record.whole = path, None
        if not hasattr(record, "seg_name") and record.sig_len is None:  # then wfdb can only read it all
            record.whole = wfdb.rdrecord(path, smooth_frames=False).e_p_signal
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
