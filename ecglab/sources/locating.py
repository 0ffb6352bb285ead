"""What a ``source`` means: the example, a file, a PhysioNet record or an array."""

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ecglab.errors import EcglabError, FormatError, InputError, UnavailableError
from ecglab.recording import Recording, RRSeries
from ecglab.sources import physionet
from ecglab.sources.example import read_example
from ecglab.sources.files.formats.arrays import from_variables
from ecglab.sources.files.formats.wfdb_record import Record
from ecglab.sources.files.registry import Opened, open_file
from ecglab.sources.files.tables.table import Table
from ecglab.sources.physionet.databases import DATABASES, PHYSIONET_CREDIT, parse_name
from ecglab.validate import as_signal


def name_of(source: Any) -> str:
    """What a recording is called. Only the last part of a path, since folders are named for people."""
    if not isinstance(source, str | os.PathLike):
        return "array"
    text = os.fspath(source)
    return text if not local_file(text) and physionet.is_record(text) else Path(text).name or text


def local_file(text: str) -> Path | None:
    """The file that a path means. A WFDB record may be named without an extension."""
    path = os.path.expanduser(text)
    return next((Path(option) for option in (path, f"{path}.hea") if os.path.isfile(option)), None)


@contextmanager
def open_source(source: Any, signal: bool) -> Iterator[tuple[Opened, tuple[str, ...]]]:
    """What a source holds, and whose work it is. Without ``signal``, only a record's annotations are fetched."""
    if not isinstance(source, str | os.PathLike):
        yield [_from_array(source)], ()
    elif source == "example":
        yield read_example(), ()
    elif path := local_file(text := os.fspath(source)):
        with open_file(path) as opened:
            yield opened, ()
    elif (name := parse_name(text)) and physionet.is_record(text):
        credit = (name.database.credit, PHYSIONET_CREDIT) if name.database.version else ()
        main = physionet.fetch(text, signal)
        if main.suffix == ".hea":
            yield Record(main, name.database.annotators, name.key in DATABASES), credit
        else:
            with open_file(main) as opened:
                yield opened, credit
    elif os.path.isdir(os.path.expanduser(text)):
        raise FormatError("it is a folder; give one of the files in it")
    elif "://" in text:
        raise UnavailableError("ecglab does not open web addresses: download the file, and give its path.")
    else:
        raise UnavailableError(
            f"There is no file {text!r}. Give the path of a file, 'example', or a PhysioNet record such as "
            f"'mitdb/100' (from {', '.join(DATABASES)}, or as 'database/version/record')."
        )


@contextmanager
def explained(name: str) -> Iterator[None]:
    """Make a sentence of a reader's clause, and keep the warnings of other libraries off the screen."""
    try:
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            yield
    except EcglabError as error:
        if str(error).endswith("."):
            raise
        raise type(error)(f"Cannot load {name}: {error}.") from error.__cause__
    except OSError as error:
        raise UnavailableError(
            f"Cannot load {name}: {(error.strerror or 'it cannot be read').lower()}."
        ) from None
    except ImportError as error:  # a reader's library, which a browser may lack
        raise UnavailableError(f"Cannot load {name}: {str(error).rstrip('.')}.") from None
    except MemoryError:
        raise FormatError(f"Cannot load {name}: it does not fit in this computer's memory.") from None


def _from_array(source: Any) -> Table:
    if isinstance(source, Recording | RRSeries):
        raise InputError(f"This {type(source).__name__} is loaded already: use it as it is.")
    if hasattr(source, "columns"):  # a data frame
        return from_variables("data frame", {str(name): np.asarray(source[name]) for name in source.columns})
    if isinstance(source, bytes | bytearray) or hasattr(source, "read"):
        raise InputError("Give the path of the file, or pass its content to ecglab.sources.load_bytes.")
    is_nested = (
        isinstance(source, list | tuple) and source and isinstance(source[0], list | tuple | np.ndarray)
    )
    if is_nested and len({np.size(row) for row in source}) == 1:
        source = np.asarray(source)
    if getattr(source, "ndim", 1) != 2:
        return from_variables("array", {"": as_signal(source, gaps=True, name="source")})
    return from_variables(
        "array", {"": as_signal(source.ravel(), gaps=True, name="source").reshape(source.shape)}
    )
