"""Arrays: passed directly, in NumPy's files, or as the variables of a MATLAB file."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ecglab.errors import FormatError
from ecglab.sources.files.archives import ZIP, zip_members
from ecglab.sources.files.channels import Channel
from ecglab.sources.files.leads import names_other
from ecglab.sources.files.limits import MOST_COLUMNS, damaged
from ecglab.sources.files.privacy import PERSONAL_KEY
from ecglab.sources.files.probe import Probe
from ecglab.sources.files.tables.header import rate_of_step
from ecglab.sources.files.tables.table import SAMPLES, Table
from ecglab.sources.files.tables.words import is_measure, names_rate, names_time, split_unit
from ecglab.sources.files.units import seconds_per, words

_STEP = re.compile(r"ts|dt|isi|sampl\w* ?(interval|period)")
_LABELS = re.compile(r"labels?|titles|leads?|(lead|channel|sig|signal) ?names?|channels")
_DESCRIPTIONS = re.compile(rf"{_LABELS.pattern}|(\w+ )?units?")
_CALIBRATION = re.compile(r"gain|scale|offset|baseline|resolution")


def recognises(file: Probe) -> bool:
    names = [member.filename for member in zip_members(file.path)] if file.head.startswith(ZIP) else []
    return file.head.startswith(b"\x93NUMPY") or (
        bool(names) and all(name.endswith(".npy") for name in names)
    )


def read(file: Probe) -> list[Table]:
    """A ``.npy`` or ``.npz`` file. Python objects are refused: unpickling them could run code."""
    with damaged("an array of plain numbers"):
        loaded = np.load(file.path, mmap_mode="r", allow_pickle=False)
        if isinstance(loaded, np.ndarray):
            names = loaded.dtype.names
            return [
                from_variables("NumPy", {name: loaded[name] for name in names} if names else {"": loaded})
            ]
        with loaded:
            return [from_variables("NumPy", {name: np.asarray(loaded[name]) for name in loaded})]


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
    signals = [
        name for name, x in arrays.items() if max(x.shape) >= min(longest, 32)
    ]  # the rest are settings
    for name in signals:
        columns += _columns(name, signals_of(arrays[name]), labels, units)
    if not columns:
        raise FormatError(f"it holds no array of real numbers with up to {MOST_COLUMNS} channels")
    fs = _rate(numbers, texts)
    notes = _unused([name for name in variables if name not in signals], fs)
    if len(columns) > MOST_COLUMNS:
        notes.append(f"Only the first {MOST_COLUMNS} of its {len(columns):,} signals were looked at.")
    return Table(kind, columns[:MOST_COLUMNS], fs=fs, notes=tuple(notes))


def _unused(others: list[str], fs: float | None) -> list[str]:
    """A note on the variables that gave no signal, rate, name or unit. It repeats only usual words."""
    keys = [
        key for key in map(_key, others) if not _DESCRIPTIONS.fullmatch(key) and not PERSONAL_KEY.search(key)
    ]
    keys = [key for key in keys if not (fs and (names_rate(key) or _STEP.fullmatch(key)))]
    telling = sorted({word for key in keys for word in _CALIBRATION.findall(key)})
    among = f", among them {' and '.join(telling)}" if telling else ""
    return [f"Other variables were not used: {len(keys):,}{among}."] if keys else []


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
        unit = unit if is_described and (len(units) > 1 or is_measure(unit) or unit == SAMPLES) else ""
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
