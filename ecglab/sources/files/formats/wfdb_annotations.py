"""WFDB annotation files, decoded with array operations: wfdb's own reader takes seconds for a day of beats.

A file is a run of 16-bit words, each a 6-bit code and the 10-bit distance from the mark before. Two codes
are followed by more data: SKIP by a 32-bit distance, and AUX by a note.
"""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ecglab.errors import FormatError
from ecglab.recording import Annotations
from ecglab.sources.files.limits import check_size

_SYMBOLS = ' NLRaVFJASEj/Q~ | sT*D"=pB^t+u?![]en@xf()r'  # indexed by code
_NOTE, _SKIP, _AUX = 22, 59, 63
_LARGEST = 50_000_000  #: bytes: about eight months of beats


def read_annotations(path: Path, fs: float, frame_rate: float | None = None) -> Annotations:
    """The marks of one file, as sample indices at ``fs``.

    The file counts time at the header's ``frame_rate``, unless it states a resolution of its own.
    """
    marks, resolution = decode(path)
    scale = fs / (resolution or frame_rate or fs)
    return Annotations(np.rint(marks.samples * scale).astype(np.int64), marks.symbols, marks.notes)


def decode(path: Path) -> tuple[Annotations, float | None]:
    """The marks of one file in its own ticks, and the ticks per second if it states them."""
    check_size(path.stat().st_size, _LARGEST)
    data = path.read_bytes()
    words = np.frombuffer(data, "<u2", count=len(data) // 2)
    codes = words >> 10
    is_mark = codes < _SKIP
    steps = np.where(is_mark, words & 1023, 0).astype(np.int64)
    texts, end = {}, 0
    for at in np.flatnonzero((codes == _SKIP) | (codes == _AUX) | (words == 0)).tolist():
        if at < end:  # inside the data of the word before
            continue
        word, start = int(words[at]), 2 * at + 2
        if word == 0:
            is_mark[at:] = False
            break
        end = at + 3 if word >> 10 == _SKIP else at + 1 + ((word & 255) + 1) // 2
        is_mark[at:end], steps[at:end] = False, 0
        if word >> 10 == _SKIP:  # the high half comes first
            steps[at] = int.from_bytes(
                data[start + 2 : start + 4] + data[start : start + 2], "little", signed=True
            )
        else:
            texts[at] = data[start : start + (word & 255)].decode("latin-1").rstrip("\0")
    else:
        raise FormatError(f"{path.name} is cut short, or is not a WFDB annotation file")

    places = np.flatnonzero(is_mark)
    samples, codes = np.cumsum(steps)[places], codes[places]
    notes = np.full(len(places) + 1, "", dtype=f"U{max(map(len, texts.values()), default=0) or 1}")
    notes[np.searchsorted(places, list(texts))] = list(texts.values())
    notes = notes[1:]  # a note belongs to the mark before it
    is_preamble = (codes == _NOTE) & (samples == 0)
    symbols, resolution = _definitions(notes[is_preamble].tolist())
    keep = np.flatnonzero(~is_preamble & (codes != 0))
    keep = keep[np.argsort(samples[keep], kind="stable")]
    width = max(1, np.strings.str_len(notes[keep]).max(initial=0))
    return Annotations(
        samples[keep], np.array(symbols)[codes[keep]], notes[keep].astype(f"U{width}")
    ), resolution


def _definitions(preamble: list[str]) -> tuple[list[str], float | None]:
    """The symbol of each code, and the time resolution, which notes at time 0 may set."""
    symbols, resolution = list(_SYMBOLS.ljust(_SKIP)), None
    for note in preamble:
        if match := re.match(r"## time resolution: (\d+\.?\d*)", note):
            resolution = float(match[1]) or None
        elif (match := re.match(r"([1-4]?\d) (\S{1,8}) ", note)) and "## end of definitions" in preamble:
            symbols[int(match[1])] = match[2]
    return symbols, resolution


def merge(parts: Sequence[Annotations]) -> Annotations:
    """The marks of several files, in order of time."""
    samples = np.concatenate([part.samples for part in parts])
    order = np.argsort(samples, kind="stable")
    symbols = np.concatenate([part.symbols for part in parts])
    return Annotations(samples[order], symbols[order], np.concatenate([part.notes for part in parts])[order])
