"""Arrays: passed directly, in NumPy's files, or as the variables of a MATLAB file."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ecglab.errors import FormatError
from ecglab.sources.files.channels import Channel
from ecglab.sources.files.leads import names_other
from ecglab.sources.files.limits import MOST_COLUMNS, damaged
from ecglab.sources.files.tables.header import rate_of_step
from ecglab.sources.files.tables.table import Table
from ecglab.sources.files.tables.words import names_rate, names_time, split_unit
from ecglab.sources.files.units import millivolts_per, seconds_per, words

_STEP = re.compile(r"ts|dt|isi|sampl\w* ?(interval|period)")
_LABELS = re.compile(r"labels?|titles|leads?|(lead|channel|sig|signal) ?names?|channels")


def read_numpy(path: Path) -> Table:
    """A ``.npy`` or ``.npz`` file. Python objects are refused: unpickling them could run code."""
    with damaged("an array of plain numbers"):
        loaded = np.load(path, mmap_mode="r", allow_pickle=False)
        if isinstance(loaded, np.ndarray):
            names = loaded.dtype.names
            return from_variables("NumPy", {name: loaded[name] for name in names} if names else {"": loaded})
        with loaded:
            return from_variables("NumPy", {name: np.asarray(loaded[name]) for name in loaded})


def from_variables(kind: str, variables: Mapping[str, Any]) -> Table:
    """Signals from the long arrays, and their rate, names and units from the short ones."""
    texts = {_key(name): strings(value) for name, value in variables.items() if value.dtype.kind == "U"}
    numbers = {name: np.squeeze(x) for name, x in variables.items() if x.dtype.kind in "iuf" and x.size}
    labels = next((value for key, value in texts.items() if _LABELS.fullmatch(key)), [])
    units = texts.get("units") or texts.get("unit") or []
    arrays = {
        name: x
        for name, x in numbers.items()
        if x.ndim in (1, 2) and min(x.shape[0], x.size // x.shape[0]) <= MOST_COLUMNS
    }
    longest = max((max(x.shape) for x in arrays.values()), default=0)
    columns: list[Channel] = []
    for name, array in arrays.items():
        if max(array.shape) >= min(longest, 32):  # the shorter ones are settings
            columns += _columns(name, signals_of(array), labels, units)
    if not columns:
        raise FormatError(f"it holds no array of real numbers with up to {MOST_COLUMNS} channels")
    return Table(kind, columns[:MOST_COLUMNS], fs=_rate(numbers, texts))


def signals_of(array: Any) -> Any:
    """One signal to a row, whichever way round they came: there are more samples than signals."""
    array = np.atleast_2d(array)
    return array.T if array.shape[0] > array.shape[1] else array


def strings(array: Any) -> list[str]:
    return [text.strip(" \0")[:60] for text in np.ravel(array)[:MOST_COLUMNS].tolist()]


def _columns(variable: str, signals: Any, labels: Sequence[str], units: Sequence[str]) -> list[Channel]:
    stem, own_unit = split_unit(variable)
    columns = []
    for i, values in enumerate(signals):
        name = f"{stem or 'column'} {i + 1}" if len(signals) > 1 else stem or "signal"
        is_described = len(signals) > 1 or not names_time(stem)
        if is_described and len(labels) == len(signals) and (len(signals) > 1 or not names_other(stem)):
            name = labels[i] or name
        unit = units[i] if len(units) == len(signals) else units[0] if len(units) == 1 else ""
        unit = unit if is_described and (len(units) > 1 or millivolts_per(unit) or seconds_per(unit)) else ""
        columns.append(Channel.of(values, name, own_unit or unit, None))
    return columns


def _rate(numbers: Mapping[str, Any], texts: Mapping[str, list[str]]) -> float | None:
    scalars = {
        name: float(x.flat[0]) for name, x in numbers.items() if x.size <= 32 and np.all(x == x.flat[0])
    }
    rates = {name: value for name, value in scalars.items() if names_rate(name.rpartition(".")[2])}
    if len(set(rates.values())) > 1:  # one for each signal
        rates = {name: value for name, value in rates.items() if re.search("e[ck]g", name.lower())} or {
            name: value for name, value in rates.items() if name.lower() == "fs"
        }
    if rates:
        return next(iter(rates.values()))
    for name, value in scalars.items():
        unit = seconds_per((texts.get(f"{_key(name)} units") or ["s"])[0])
        if _STEP.fullmatch(_key(name)) and unit and 1e-6 < value * unit < 0.1:
            return rate_of_step(value * unit)
    return None


def _key(name: str) -> str:
    return words(name.rpartition(".")[2])
