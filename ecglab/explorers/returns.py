"""Read what a student's function returned. Any fair form is taken, and a wrong kind of thing is named.

Each ``InputError`` here completes a sentence that begins with the function's name.
"""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import numpy as np

from ecglab.arrhythmia.classes import classes_of
from ecglab.errors import InputError
from ecglab.recording import Indices, Labels, Samples, Waves

POINTS = tuple(point.name for point in fields(Waves))
LARGEST = 1e100  #: a sample beyond this overflows when it is squared


def read_signal(output: Any, signal: Samples, fs: float) -> Samples:
    """A signal as long as the one that was given."""
    cleaned = _numbers(getattr(output, "signal", output), "the cleaned signal")
    if len(cleaned) != len(signal):
        raise InputError(f"returned {len(cleaned):,} samples for a signal of {len(signal):,}")
    if not (sound := np.abs(cleaned) < LARGEST).all():
        raise InputError(f"returned NaN or infinity, first at sample {np.argmin(sound):,}")
    return cleaned


def read_peaks(output: Any, signal: Samples, fs: float) -> Indices:
    """Sample indices in any order, alone or as ``find_peaks``, ``np.where`` or a detector's ``run`` gives them."""
    if isinstance(output, tuple) and len(output) == 2 and isinstance(output[1], dict):
        output = output[0]
    wanted = "the sample index of each beat"
    peaks = _numbers(getattr(output, "peaks", output), wanted, "use np.flatnonzero")
    if len(peaks) == len(signal) and (np.diff(peaks) != 1).any():
        raise InputError(f"returned a value for every sample, not {wanted}")
    if np.isnan(peaks).any():
        raise InputError("returned NaN among its beats")
    return np.sort(np.rint(_positions(peaks, "beats", len(signal), fs))).astype(np.int64)


def read_waves(output: Any, signal: Samples, fs: float, peaks: Indices) -> Waves:
    """``Waves``, or a dict with some of its points. NaN or None stands for a wave that is not there."""
    given = output.as_dict() if isinstance(output, Waves) else output
    if not hasattr(given, "items"):
        raise InputError(f"returned {_kind(output)}, not Waves or a dict such as {{'t_peak': ...}}")
    points = {}
    for key, values in given.items():
        if (name := str(key).lower()) not in POINTS:
            raise InputError(f"returned the point {_short(key)}, which is none of {', '.join(POINTS)}")
        listed = [np.nan if x is None else x for x in values] if isinstance(values, list) else values
        at = _numbers(listed, f"a {name} for each beat")
        # The first beat's P or the last one's T may well lie just outside the signal.
        at[((at < 0) & (at > -fs)) | ((at > len(signal) - 1) & (at < len(signal) + fs))] = np.nan
        points[name] = _positions(at, name, len(signal), fs)
    if not points:
        raise InputError(f"returned an empty dict, with none of {', '.join(POINTS)}")
    r = points.setdefault("r", peaks.astype(np.float64))
    for name, values in points.items():
        if len(values) != len(r):
            raise InputError(
                f"returned {len(values):,} of {name} for {len(r):,} beats: give NaN where there is none"
            )
    for wave in ("p", "qrs", "t"):
        if np.any(points.get(f"{wave}_offset", np.nan) < points.get(f"{wave}_onset", np.nan)):
            raise InputError(f"returned a {wave}_offset that comes before its {wave}_onset")
    return Waves(**{name: points.get(name, np.full(len(r), np.nan)) for name in POINTS})


def read_labels(output: Any, signal: Samples, fs: float, peaks: Indices) -> tuple[Indices, Labels]:
    """A label for each of ``peaks``; or beats of its own with theirs, as a pair or an ``Assessment``."""
    if hasattr(output, "labels") and hasattr(output, "peaks"):
        output = output.peaks, output.labels
    order: Any = slice(None)
    if isinstance(output, tuple) and len(output) == 2 and np.ndim(output[0]) == 1:
        peaks, order = read_peaks(output[0], signal, fs), np.argsort(output[0], kind="stable")
        output = output[1]
    wanted = "'N', 'S' or 'V' for each beat"
    given = _row(list(output) if isinstance(output, str) else output, wanted, "use np.where(mask, 'V', 'N')")
    if len(given) != len(peaks):
        raise InputError(f"returned {len(given):,} labels for {len(peaks):,} beats")
    texts = given.astype(str)
    labels = classes_of(np.where(np.isin(texts, list("nsv")), np.char.upper(texts), texts))
    if (labels == "").any():
        raise InputError(f"returned the label {_short(given[labels == ''].tolist()[0])}, not {wanted}")
    return peaks, labels[order]


def _row(output: Any, wanted: str, for_a_mask: str = "") -> np.ndarray:
    """A one-dimensional array, from a sequence, a set, or a single row or column."""
    if output is None:
        raise InputError(f"returned None, not {wanted}: a return may be missing")
    try:
        array = np.asarray(list(output) if isinstance(output, set | frozenset) else output)
    except ValueError:
        raise InputError(f"returned {_kind(output)} of several things, not just {wanted}") from None
    if array.ndim == 0:
        raise InputError(f"returned {_kind(output)}, not {wanted}")
    if array.size not in (0, max(array.shape)):
        raise InputError(f"returned an array of shape {array.shape}, not one row with {wanted}")
    if array.dtype == bool:
        raise InputError(f"returned a mask of True and False, not {wanted}{for_a_mask and ': '}{for_a_mask}")
    return array.ravel()


def _numbers(output: Any, wanted: str, for_a_mask: str = "") -> Samples:
    array = _row(output, wanted, for_a_mask)
    if array.dtype.kind == "c":
        raise InputError(f"returned complex numbers, not {wanted}: take the real part")
    if array.dtype.kind not in "iuf":
        odd = next((x for x in array.tolist() if not isinstance(x, int | float | np.number)), 0)
        if odd != 0:
            raise InputError(f"returned {_short(odd)} among its values, not {wanted}")
    return array.astype(np.float64)


def _positions(values: Samples, name: str, length: int, fs: float) -> Samples:
    """Positions in a signal of ``length`` samples. They may lie between samples, or be NaN."""
    known = values[~np.isnan(values)]
    if len(known) == 0:
        return values
    span = f"{name} from {known.min():.6g} to {known.max():.6g}"
    # Several beats within the first few samples, or one between two of those samples, are no sample indices.
    if np.abs(known).max() <= length / fs + 1 and (len(known) > 2 or (known != np.rint(known)).any()):
        if (np.diff(known) >= 0).all() and known[0] >= 0:
            raise InputError(f"returned {span}, which look like seconds: multiply by fs")
        raise InputError(f"returned {span}, which look like heights or durations, not sample indices")
    if known.min() < 0 or known.max() > length - 1:
        raise InputError(f"returned {span}, but the signal's samples run from 0 to {length - 1}")
    return values


def _kind(output: Any) -> str:
    if output is None:
        return "None"
    if isinstance(output, int | float | np.number):
        return f"the single number {output:.6g}"
    name = "dict" if isinstance(output, Mapping) else type(output).__name__.replace("ndarray", "array")
    return "text" if isinstance(output, str) else f"{'an' if name[0] in 'aeiouAEIOU' else 'a'} {name}"


def _short(value: Any) -> str:
    text = repr(value)
    return text if len(text) <= 30 else f"{text[:29]}…"
