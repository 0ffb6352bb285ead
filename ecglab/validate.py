"""Small shared checks of arguments. Each returns the value in the form that signal code works on."""

from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ecglab.errors import InputError, UndefinedError
from ecglab.recording import Indices, Recording, Samples

LOWEST_FS, HIGHEST_FS = 40.0, 100_000.0  #: Hz: a QRS falls between slower samples, and no recorder is faster


def as_column(values: ArrayLike, name: str) -> NDArray:
    """A one-dimensional array of real numbers, of the type that they have. A single column or row is one too."""
    if isinstance(values, Recording):
        raise InputError(f"{name} must be an array of numbers, not a Recording: pass record.signal.")
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{name} must be one-dimensional, but its rows differ in length.") from None
    if array.ndim == 2 and 1 in array.shape:
        array = array.reshape(-1)
    if array.ndim != 1:
        advice = " Pass one lead at a time." if array.ndim > 1 else ""
        if array.ndim == 2 and array.size:
            rows, columns = array.shape
            one = f"[:, 0] takes the first of its {columns} columns"
            if hasattr(values, "columns"):
                one = f"its columns are {', '.join(map(repr, values.columns[:12]))}"
            elif rows < columns:
                one = f"[0] takes the first of its {rows} rows"
            advice = f" Pass one lead at a time: {one}."
        raise InputError(f"{name} must be one-dimensional, but its shape is {array.shape}.{advice}")
    if array.dtype.kind not in "iuf":
        kind = {"U": "text", "S": "text", "c": "complex numbers", "b": "True and False"}
        found = kind.get(array.dtype.kind, "non-numeric values")
        raise InputError(f"{name} must be numeric (real numbers), but it holds {found}.")
    if isinstance(values, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(values).reshape(-1), np.nan, array)
    return array


def as_numbers(values: ArrayLike, name: str) -> Samples:
    """A one-dimensional float array, which may be empty."""
    return as_column(values, name).astype(np.float64, copy=False)


def as_signal(signal: ArrayLike, *, at_least: int = 2, gaps: bool = False, name: str = "signal") -> Samples:
    """A one-dimensional float array of ``at_least`` samples. NaN is allowed only with ``gaps``."""
    array = as_numbers(signal, name)
    if len(array) == 0:
        raise UndefinedError(f"{name} is empty.")
    if len(array) < at_least:
        raise UndefinedError(f"{name} is too short: it has {len(array)} samples and needs {at_least}.")
    if not gaps and not np.isfinite(array).all():
        first = int(np.argmin(np.isfinite(array)))
        raise InputError(
            f"{name} has NaN or infinite values, the first at sample {first}. "
            "Cut the gap out, or fill it with ecglab.sampling.bridge_gaps."
        )
    return array


def as_rate(fs: Any) -> float:
    """A sampling rate in hertz."""
    if not _is_number(fs) or not 0 < fs < np.inf:
        raise InputError(f"fs must be the sampling rate in Hz, a positive number, not {fs!r}.")
    return float(fs)


def as_ecg(signal: ArrayLike, fs: Any, *, seconds: float = 0.5) -> tuple[Samples, float]:
    """An ECG of at least ``seconds``, gaps allowed, at a rate that can show a QRS complex."""
    rate = as_rate(fs)
    if not LOWEST_FS <= rate <= HIGHEST_FS:
        advice = " Did you pass the sampling period, or kilohertz?" if rate < 5 else ""
        raise InputError(
            f"fs is {rate:g} Hz, but an ECG needs from {LOWEST_FS:g} to {HIGHEST_FS:,g} Hz.{advice}"
        )
    return as_signal(signal, at_least=round(seconds * rate), gaps=True), rate


def as_peaks(peaks: ArrayLike, length: int | None = None, name: str = "peaks") -> Indices:
    """Sample indices in rising order, inside a signal of ``length`` samples if that is given."""
    array = as_numbers(peaks, name)
    if not np.isfinite(array).all() or (array != np.rint(array)).any():
        raise InputError(
            f"{name} must be whole sample indices. If they are seconds, multiply by fs and round."
        )
    if (np.diff(array) < 0).any():
        raise InputError(f"{name} must be in rising order.")
    if len(array) and (array[0] < 0 or (length is not None and array[-1] >= length)):
        raise InputError(
            f"{name} must lie inside the signal, but run from {array[0]:.0f} to {array[-1]:.0f}."
        )
    return array.astype(np.int64)


def as_number(value: Any, name: str, low: float = -np.inf, high: float = np.inf) -> float:
    """A finite number from ``low`` to ``high``."""
    if not _is_number(value) or not np.isfinite(value) or not low <= value <= high:
        raise InputError(f"{name} must be a number{_range(low, high)}, not {value!r}.")
    return float(value)


def as_count(value: Any, name: str, low: int = 1, high: float = np.inf) -> int:
    """A whole number from ``low`` to ``high``."""
    if not _is_number(value) or not float(value).is_integer() or not low <= value <= high:
        raise InputError(f"{name} must be a whole number{_range(low, high)}, not {value!r}.")
    return int(value)


def as_choice(value: Any, name: str, options: Collection[str]) -> str:
    """One of the ``options``."""
    if not isinstance(value, str) or value not in options:
        raise InputError(f"Unknown {name} {value!r}. Choose from: {', '.join(options)}.")
    return value


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float | np.integer | np.floating) and not isinstance(value, bool)


def _range(low: float, high: float) -> str:
    if high == np.inf:
        return "" if low == -np.inf else f", {low:g} or more"
    return f" from {low:g} to {high:g}"
