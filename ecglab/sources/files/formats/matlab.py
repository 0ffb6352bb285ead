"""MATLAB files, versions 4 to 7.3, with the ``.info`` or ``.hea`` that PhysioNet puts beside them."""

import re
import struct
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ecglab.errors import FormatError
from ecglab.recording import Samples
from ecglab.sources.files.channels import Channel
from ecglab.sources.files.formats.arrays import from_variables, signals_of, strings
from ecglab.sources.files.formats.matlab_check import check_v5
from ecglab.sources.files.formats.physiozoo import describe
from ecglab.sources.files.formats.wfdb_header import as_wfdb_sees, read_header
from ecglab.sources.files.limits import check_size, check_unpacked, damaged
from ecglab.sources.files.probe import Probe, scratch_folder
from ecglab.sources.files.tables.header import stated_rate
from ecglab.sources.files.tables.table import Table

HDF5 = b"\x89HDF\r\n\x1a\n"
_INVALID = -32768  #: PhysioNet's mark for a missing sample
_INFO_ROW = re.compile(r"(\d+)\t([^\t]*)\t\s*([-+.\de]+)\s*\t\s*([-+.\de]+)\s*\t([^\t]*)")

Scale = tuple[str, float, float, str]  # name, gain, base, unit


def recognises(file: Probe) -> bool:
    head = file.head
    if file.ending in (".info", ".hea"):
        return _described_by(file) is not None
    if head.startswith(b"MATLAB") and head[126:128] in (b"IM", b"MI"):
        return True
    if file.ending == ".mat":
        return HDF5 in (head[:8], head[512:520]) or is_v4(head)
    return (
        is_v4(head) and not file.path.with_suffix(".hea").is_file()
    )  # a signal file may start with any bytes


def read(file: Probe) -> list[Table]:
    matlab = Probe(_described_by(file) or file.path)
    return [_read_matlab(matlab.path, matlab.head)]


def _described_by(file: Probe) -> Path | None:
    """The MATLAB file that an ``.info`` or a ``.hea`` describes."""
    matlab = file.path.with_suffix(".mat")
    if file.ending == ".info" and not matlab.is_file():
        raise FormatError(f"it only describes {matlab.name}, which must be beside it")
    describes = file.ending == ".info" or (
        file.ending == ".hea" and matlab.name in read_header(file.path).files
    )
    return matlab if describes and matlab.is_file() else None


def is_v4(head: bytes) -> bool:
    """Version 4 has no signature, but starts with five small integers."""
    for order, types in (("<", range(53)), (">", range(1000, 1053))):
        kind, rows, columns, imaginary, name = struct.unpack(order + "5I", head[:20].ljust(20, b"\xff"))
        if kind in types and rows * columns and imaginary <= 1 and 1 < name <= 64:
            return bool(re.fullmatch(rb"[^\0]+\0+", head[20 : 20 + name]))
    return False


def _read_matlab(path: Path, head: bytes) -> Table:
    check_size(path.stat().st_size)
    with damaged("a MATLAB file"):
        if HDF5 in (head[:8], head[512:520]):
            version, variables = "7.3", _read_hdf5(path)
        else:
            version, variables = "4" if is_v4(head) else "5", _read_classic(path, is_v4(head))
        if {"data", "datastart", "dataend", "samplerate"} <= variables.keys():
            return _labchart(variables)
    if "Data" in variables and any(re.fullmatch(r"Channels\d*\.type", name) for name in variables):
        return _physiozoo(variables)
    table = from_variables(f"MATLAB v{version}", variables)
    for extension, read in ((".hea", _read_hea), (".info", _read_info)):
        if (beside := path.with_suffix(extension)).is_file():
            check_size(beside.stat().st_size, 1_000_000)
            with damaged(f"the recording that {beside.name} describes"):
                fs, scales = read(beside)
            matrix = variables.get("val", max(variables.values(), key=np.size))
            return replace(table, columns=_calibrated(matrix, scales, beside), fs=fs or table.fs)
    return table


def _read_classic(path: Path, is_version_4: bool) -> dict[str, Any]:
    from scipy.io import loadmat, whosmat

    if not is_version_4:
        check_v5(path)
    with path.open("rb") as file:
        listed = whosmat(file)
        if is_version_4 and any(np.prod(shape, dtype=float) > path.stat().st_size for _, shape, _ in listed):
            raise ValueError("a variable is larger than the file")
        wanted = [name for name, _, kind in listed if kind not in ("sparse", "function", "opaque")]
        loaded = loadmat(file, variable_names=wanted)
    return dict(item for name in wanted if not name.startswith("__") for item in _flatten(name, loaded[name]))


def _flatten(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """The arrays inside structures and cells, under names such as ``recording.ecg``."""
    if not isinstance(value, np.ndarray):
        return
    if value.dtype.names or value.dtype == object:
        items = list(value.flat)[:256]
        if all(isinstance(item, np.ndarray) and item.dtype.kind == "U" for item in items):
            yield name, np.array(["".join(item.flat) for item in items], dtype=str)
            return
        for i, item in enumerate(items):
            own = name if len(items) == 1 else f"{name}{i + 1}"
            for field in value.dtype.names or ():
                yield from _flatten(f"{own}.{field}", item[field])
            if not value.dtype.names:
                yield from _flatten(own, item)
    else:
        yield name, value


def _read_hdf5(path: Path) -> dict[str, Any]:
    import h5py

    with h5py.File(path, "r", locking=False) as file:
        found: dict[str, Any] = {}
        file.visititems(found.__setitem__)  # follows no link out of the file
        datasets = {
            name: item
            for name, item in found.items()
            if isinstance(item, h5py.Dataset) and item.dtype.kind in "iuf" and not name.startswith("#")
            if not (item.external or item.is_virtual or item.shape is None or item.attrs.get("MATLAB_empty"))
        }
        check_unpacked(sum(item.nbytes for item in datasets.values()), path)
        variables = {}
        for name, item in datasets.items():
            value = np.asarray(item[()]).T  # MATLAB stores columns first
            if item.attrs.get("MATLAB_class") in (b"char", "char"):
                value = np.array(["".join(map(chr, row[:60])) for row in np.atleast_2d(value)[:256]])
            variables[name.replace("/", ".")] = value
    return variables


def _read_hea(path: Path) -> tuple[float | None, list[Scale]]:
    with scratch_folder() as scratch:
        header = as_wfdb_sees(read_header(path), scratch)
    return float(header.fs), list(
        zip(header.sig_name, header.adc_gain, header.baseline, header.units, strict=True)
    )


def _read_info(path: Path) -> tuple[float | None, list[Scale]]:
    lines = path.read_text("utf-8-sig", errors="replace").splitlines()
    rows = [
        match
        for line in lines
        if (
            match := _INFO_ROW.match(
                re.sub(r" {2,}", "\t", line.strip()) if "\t" not in line else line.strip()
            )
        )
    ]
    return stated_rate(lines[:20]), [
        (row[2].strip(), float(row[3]), float(row[4]), row[5].strip()) for row in rows
    ]


def _calibrated(matrix: Any, scales: list[Scale], beside: Path) -> list[Channel]:
    signals = signals_of(np.squeeze(matrix))
    if signals.ndim != 2 or len(signals) != len(scales) or signals.dtype.kind not in "iuf":
        raise FormatError(f"{beside.name} beside it describes {len(scales)} signals, which it does not hold")

    def channel(i: int, name: str, gain: float, base: float, unit: str) -> Channel:
        def read(first: int, stop: int) -> Samples:
            values = signals[i, first:stop].astype(np.float64)
            values[values == _INVALID] = np.nan
            values -= base
            values /= gain or 200  # WFDB's default
            return values

        return Channel(name or f"signal {i}", unit, None, signals.shape[1], read)

    return [channel(i, *scale) for i, scale in enumerate(scales)]


def _physiozoo(variables: dict[str, Any]) -> Table:
    """PhysioZoo describes each column of ``Data`` in a cell of ``Channels``."""
    channels: dict[str, dict[str, str]] = {}
    for name, value in variables.items():
        if name.startswith("Channels") and value.dtype.kind == "U":
            cell, _, field = name.rpartition(".")
            channels.setdefault(cell, {})[field] = "".join(strings(value))
    data = {name: value for name, value in variables.items() if name in ("Data", "Fs")}
    return describe(from_variables("PhysioZoo for MATLAB", data), list(channels.values()))


def _labchart(variables: dict[str, Any]) -> Table:
    """LabChart lays all channels and blocks end to end in ``data``, with a table of where each lies."""
    data, units = variables["data"].ravel(), strings(variables["unittext"])
    titles = strings(variables["titles"])
    starts, ends, rates, unit_numbers = (
        variables[key].reshape(len(titles), -1)
        for key in ("datastart", "dataend", "samplerate", "unittextmap")
    )
    block = int(np.argmax((ends - starts).max(axis=0)))
    columns = []
    for i in np.flatnonzero(starts[:, block] > 0):
        values = data[int(starts[i, block]) - 1 : int(ends[i, block])]
        if "scaleunits" in variables:  # exported as 16-bit counts
            scale, offset = (
                variables[key].reshape(starts.shape)[i, block] for key in ("scaleunits", "scaleoffset")
            )
            values = (values + float(offset)) * float(scale)
        columns.append(
            Channel.of(values, titles[i], units[int(unit_numbers[i, block]) - 1], float(rates[i, block]))
        )
    notes = (f"Block {block + 1} of {starts.shape[1]} was read, the longest.",) if starts.shape[1] > 1 else ()
    return Table("LabChart for MATLAB", columns, notes=notes)
