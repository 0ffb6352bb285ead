"""The annotations of an EDF+ file, or of a WFDB annotation file beside it, as PhysioBank's symbols.

EDF+ marks are free text. Those that name a kind of beat become beats, ``(AFIB`` and its like become changes of
rhythm, and the rest become comments, without any word that the header has about a person.
"""

import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ecglab.recording import BEAT_SYMBOLS, Annotations, Labels, Samples
from ecglab.sources.files.formats.wfdb_annotations import decode
from ecglab.sources.files.formats.wfdb_record import ANNOTATORS
from ecglab.sources.files.privacy import without
from ecglab.sources.files.units import words

COMMENT, RHYTHM = '"', "+"
_BEATS = {
    "N": r"normal( beat)?|(heart ?)?beat|qrs( complex)?|r ?(peak|wave|onset)",
    "V": r"pvc|veb|ves|premature ventricular (contraction|beat)|ventricular (premature |ectopic )?beat",
    "A": r"pac|apc|(atrial premature|premature atrial) (contraction|beat)",
    "S": r"sveb|sves|supraventricular (premature|ectopic).* beat",
    "L": r"left bundle branch block beat",
    "R": r"right bundle branch block beat",
    "F": r"fusion( of ventricular and normal)? beat",
    "/": r"paced beat",
    "Q": r"(unclassifiable|unknown) beat",
}
_SLOWEST_BEAT = 3.0  #: seconds. Marks further apart are no list of beats: ``R`` is a stage of sleep too


@dataclass(frozen=True)
class Marks:
    seconds: Samples
    symbols: Labels
    notes: Labels

    def at(self, fs: float) -> Annotations:
        return Annotations(np.rint(self.seconds * fs).astype(np.int64), self.symbols, self.notes)


def read_marks(
    edf: Any, path: Path, rates: set[float], personal: frozenset[str]
) -> tuple[Marks | None, list[str]]:
    """The marks of a file whose signals have these ``rates``, and notes on them."""
    found = None
    with suppress(Exception):  # the signals are still worth reading
        found = sorted(edf.annotations, key=lambda mark: mark.onset)
    notes = ["Its annotations are damaged, and were not read."] if found is None else []
    parts = [_from_texts(found, personal)] if found else []
    if found:
        beats = int(np.isin(parts[0].symbols, BEAT_SYMBOLS).sum())
        durations = ", without their durations" * any(mark.duration for mark in found)
        notes.append(f"Annotations were read{durations}: {len(found):,}, of which {beats:,} mark beats.")
    beside = (path.with_name(f"{path.name}.{extension}") for extension in ANNOTATORS)
    if other := next(filter(Path.is_file, beside), None):
        marks, resolution = decode(other)
        if resolution or len(rates) == 1:
            parts.append(Marks(marks.samples / (resolution or min(rates)), marks.symbols, marks.notes))
        else:
            notes.append(f"The {other.suffix} file beside it does not tell its rate, and was not used.")
    if not parts:
        return None, notes
    seconds, symbols, texts = (np.concatenate([getattr(p, key) for p in parts]) for key in vars(parts[0]))
    order = np.argsort(seconds, kind="stable")
    return Marks(seconds[order], symbols[order], texts[order]), notes


def _from_texts(found: list[Any], personal: frozenset[str]) -> Marks:
    seconds, texts = np.array([mark.onset for mark in found]), [mark.text.strip() for mark in found]
    kinds = {text: _symbol(text) for text in set(texts)}
    if [text for text, symbol in kinds.items() if symbol in BEAT_SYMBOLS] == ["R"]:
        kinds["R"] = "N"  # for R peak, not for a bundle branch block
    symbols = np.array([kinds[text] for text in texts])
    is_beat = np.isin(symbols, BEAT_SYMBOLS)
    if is_beat.sum() < 2 or np.median(np.diff(seconds[is_beat])) > _SLOWEST_BEAT:
        symbols[is_beat], is_beat[:] = COMMENT, False
    kept = {text: without(text, personal, 255) for text in kinds}
    return Marks(seconds, symbols, np.where(is_beat, "", [kept[text] for text in texts]))


def _symbol(text: str) -> str:
    if text in BEAT_SYMBOLS:
        return text
    if re.fullmatch(r"\([A-Z]{1,5}", text):
        return RHYTHM
    return next((symbol for symbol, name in _BEATS.items() if re.fullmatch(name, words(text[:80]))), COMMENT)
