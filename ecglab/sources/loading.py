"""``load`` and ``load_rr``: from a name, a path or an array to a recording."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Literal, overload

from numpy.typing import ArrayLike

from ecglab.errors import InputError
from ecglab.recording import Annotations, Recording, RRSeries
from ecglab.sources import physionet
from ecglab.sources.files.archives import base_name, main_file, place_for
from ecglab.sources.files.as_asked import noted, read_ecg, read_either, read_intervals
from ecglab.sources.files.formats.wfdb_annotations import read_annotations
from ecglab.sources.files.formats.wfdb_header import read_header
from ecglab.sources.files.limits import check_size
from ecglab.sources.files.probe import scratch_folder
from ecglab.sources.files.registry import Opened
from ecglab.sources.locating import explained, local_file, name_of, open_source
from ecglab.validate import as_rate

Source = str | os.PathLike[str] | ArrayLike


def load(
    source: Source = "example",
    lead: str | int | None = None,
    fs: float | None = None,
    start: float | None = None,
    stop: float | None = None,
) -> Recording:
    """One lead of an ECG. Its ``notes`` say what had to be inferred.

    source
        ``"example"``, five real minutes that need no network; a PhysioNet record such as ``"mitdb/100"``;
        the path of a file (text, Excel, MATLAB, EDF, WFDB, WAV, DICOM, BIOPAC, NumPy); or an array.
    lead
        A name, or a position among the signals from 0. By default, the one that seems to be an ECG.
    fs
        The sampling rate in Hz, for a source that does not tell it.
    start, stop
        The part to read, in seconds.
    """
    with _opened(source, name := name_of(source), fs, signal=True) as (opened, credit):
        return noted(read_ecg(opened, name, lead, fs, start, stop), after=credit)


def load_rr(source: Source, fs: float | None = None, *, column: str | int | None = None) -> RRSeries:
    """Beat-to-beat intervals, in seconds.

    source
        A PhysioNet record such as ``"nsrdb/16265"``, of which only the annotations are needed; the path of a
        file of intervals or of beat times; or an array of intervals.
    fs
        The sampling rate in Hz, if the intervals are counted in samples.
    column
        The name of the column, or its position from 0, where the one chosen by default is wrong.
    """
    with _opened(source, name := name_of(source), fs, signal=False) as (opened, credit):
        return noted(read_intervals(opened, name, fs, column), after=credit)


def load_either(
    source: Source = "example",
    lead: str | int | None = None,
    fs: float | None = None,
    start: float | None = None,
    stop: float | None = None,
) -> Recording | RRSeries:
    """``load`` or ``load_rr``, whichever fits what the source holds. The first note says which, and why.

    For intervals, ``lead`` names the column.
    """
    with _opened(source, name := name_of(source), fs, signal=True) as (opened, credit):
        return noted(read_either(opened, name, lead, fs, start, stop), after=credit)


@overload
def load_bytes(
    files: Mapping[str, bytes],
    *,
    rr: Literal[False] = False,
    lead: str | int | None = None,
    fs: float | None = None,
) -> Recording: ...
@overload
def load_bytes(
    files: Mapping[str, bytes], *, rr: Literal[True], lead: str | int | None = None, fs: float | None = None
) -> RRSeries: ...
@overload
def load_bytes(
    files: Mapping[str, bytes], *, rr: bool | None, lead: str | int | None = None, fs: float | None = None
) -> Recording | RRSeries: ...
def load_bytes(
    files: Mapping[str, bytes],
    *,
    rr: bool | None = False,
    lead: str | int | None = None,
    fs: float | None = None,
) -> Recording | RRSeries:
    """``load`` for an upload: the content of each file under its name. ``rr=True`` makes it ``load_rr``, and
    ``rr=None`` makes it ``load_either``.

    Give several files where one recording needs them, such as a ``.hea`` and its ``.dat``. The names are only
    labels: no file on this computer is read or replaced because of them.
    """
    if not files:
        raise InputError("No file was given.")
    with scratch_folder() as folder:
        names = {}
        with explained("the upload"):
            check_size(sum(map(len, files.values())))
            for name, content in files.items():
                path = place_for(name, folder)
                path.write_bytes(content)
                names[path] = base_name(name)
            path = main_file(folder) if len(names) > 1 else path
        with _opened(path, name := names[path], fs, signal=True) as (opened, _):
            if rr:
                return read_intervals(opened, name, fs, lead)
            return (read_either if rr is None else read_ecg)(opened, name, lead, fs, None, None)


def load_annotations(name: str | os.PathLike[str], extension: str = "atr") -> Annotations:
    """One annotation file of a PhysioNet or local WFDB record, as in ``load_annotations("ludb/1", "v5")``.

    The positions count from the start of the whole record.
    """
    if not isinstance(extension, str) or not re.fullmatch(r"\.?\w{1,20}", extension, re.ASCII):
        raise InputError(f"extension must be that of an annotation file, such as 'atr', not {extension!r}.")
    name, extension = os.fspath(name), extension.lstrip(".")
    with explained(f"{name_of(name)} ({extension})"):
        if local := local_file(name):
            header, path = local.with_suffix(".hea"), local.with_suffix(f".{extension}")
        else:
            header, path = physionet.fetch(name, signal=False), physionet.fetch_annotations(name, extension)
        if header.suffix != ".hea":
            raise InputError("it is a record in EDF, whose annotations come with ecglab.load")
        return read_annotations(path, read_header(header).fs)


@contextmanager
def _opened(
    source: Source, name: str, fs: float | None, signal: bool
) -> Iterator[tuple[Opened, tuple[str, ...]]]:
    if fs is not None:
        as_rate(fs)
    with explained(name), open_source(source, signal) as found:
        yield found
