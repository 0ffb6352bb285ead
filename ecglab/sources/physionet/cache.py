"""PhysioNet records: from ``ECGLAB_DATA``, else from the cache, else downloaded into the cache."""

import os
import posixpath
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import platformdirs

from ecglab.errors import FormatError, InputError, UnavailableError
from ecglab.sources.files.formats.wfdb_header import read_header
from ecglab.sources.physionet.databases import DATABASES, EDF_ENDINGS, RecordName, parse_name

_STAGE = ".download-"


def cache_folder() -> Path:
    """Where downloads are kept: ``ECGLAB_CACHE``, else the system's usual place for a user's caches."""
    return Path(os.environ.get("ECGLAB_CACHE") or platformdirs.user_cache_dir("ecglab", False)).expanduser()


def is_available(name: str, signal: bool = True) -> bool:
    """Whether a record such as ``"mitdb/100"`` is on this computer. Never touches the network.

    With ``signal=False`` its header and annotations are enough, as they are for ``load_rr``.
    """
    return name == "example" or _find(_parsed(name), signal) is not None


def fetch(name: str, signal: bool = True) -> Path:
    """Download a record such as ``"mitdb/100"`` unless it is here already, and give the path of its header.

    With ``signal=False`` only the header and the annotations are fetched. A record in EDF is its own header.
    """
    record = _parsed(name)
    return _find(record, signal) or _download(record, record.endings, signal)


def fetch_annotations(name: str, extension: str) -> Path:
    """The path of one annotation file of a record, which is downloaded if need be."""
    record = _parsed(name)
    endings = tuple(
        f"{main.removesuffix('.hea')}.{extension}" for main in record.endings
    )  # as in r01.edf.qrs
    found = (path for path in _places(record, endings) if path.is_file())
    return next(found, None) or _download(record, endings, signal=False)


def is_record(name: str) -> bool:
    """Whether ``name`` means a PhysioNet record, rather than a file that does not exist."""
    record = parse_name(name)
    return record is not None and bool(record.database.version or _find(record, signal=False))


def _parsed(name: str) -> RecordName:
    record = parse_name(name) if isinstance(name, str) else None
    if record is None:
        raise InputError(f"{name!r} is not the name of a PhysioNet record, such as 'mitdb/100'.")
    return record


def _places(record: RecordName, endings: tuple[str, ...]) -> list[Path]:
    roots = [os.environ.get("ECGLAB_DATA"), cache_folder()]
    return [Path(root).expanduser() / f"{record}{ending}" for root in roots if root for ending in endings]


def _find(record: RecordName, signal: bool) -> Path | None:
    for path in _places(record, record.endings):
        if path.is_file() and not (signal and path.suffix == ".hea" and next(_missing_parts(path), None)):
            return path
    return None


def _missing_parts(header: Path) -> Iterator[str]:
    """The signal files and segments that a header names but that are not beside it. Each may be put there
    before the next is asked for."""
    for name in read_header(header).files:
        part = header.with_name(name)
        if not part.is_file():
            yield name
        if name.endswith(".hea"):
            yield from (inner for inner in read_header(part).files if not part.with_name(inner).is_file())


def _download(record: RecordName, endings: tuple[str, ...], signal: bool) -> Path:
    """Download a record whole or not at all, and give the path of its file with the first of these endings."""
    if not record.database.version:
        raise UnavailableError(
            f"{record} is not on this computer. ecglab knows {', '.join(DATABASES)}; for another database, "
            f"give its version too, as in '{record.key}/1.0.0/{record.path}'."
        )
    what = f"The signal of {record}" if signal else str(record) + endings[0].removesuffix(".hea")
    advice = f"Run `ecglab fetch {record}` when online, or set ECGLAB_DATA to a folder that holds it."
    if sys.platform == "emscripten":
        raise UnavailableError(
            f"{what} is not among this site's recordings, and PhysioNet does not let a web page download it. "
            "Download its files from PhysioNet yourself, and upload them."
        )
    if os.environ.get("ECGLAB_OFFLINE", "").lower() not in ("", "0", "false", "no"):
        raise UnavailableError(f"{what} is not on this computer, and ECGLAB_OFFLINE is set. {advice}")
    folder = (cache_folder() / str(record)).parent
    try:
        with _staged(folder) as stage:
            name = _download_files(record, endings, signal, stage)
    except UnavailableError as error:
        raise UnavailableError(f"{what} could not be downloaded: {error}. {advice}") from None
    except FormatError as error:
        raise UnavailableError(str(error)) from None
    except OSError as error:
        raise UnavailableError(
            f"{record} could not be saved in {cache_folder()}: {error.strerror}. "
            "Set ECGLAB_CACHE to a folder that you can write to."
        ) from None
    return folder / name


def _download_files(record: RecordName, endings: tuple[str, ...], signal: bool, stage: Path) -> str:
    import requests

    from ecglab.sources.physionet.download import Server

    folder, stem = posixpath.split(record.path)
    with requests.Session() as session:
        server = Server(session, record.key, record.database.version)
        server.list_files(folder, cache_folder() / record.folder)

        def save(name: str) -> None:
            server.save(posixpath.join(folder, name), stage / name)

        ending = next((ending for ending in endings if record.path + ending in server.sums), None)
        if ending is None:
            raise FormatError(f"The database {record.key} has no {record.path}{endings[0]}: check the name.")
        save(stem + ending)
        for extension in record.database.annotators if ending in record.endings else ():
            marks = f"{ending.removesuffix('.hea')}.{extension}"
            if record.path + marks in server.sums:
                save(stem + marks)
        for name in _missing_parts(stage / f"{stem}.hea") if signal and ending == ".hea" else ():
            save(name)
    return stem + ending


@contextmanager
def _staged(destination: Path) -> Iterator[Path]:
    """A private folder whose files move to ``destination`` if all goes well, and vanish otherwise.

    Each move is atomic and headers go last, so another process sees a whole record or none. Two that fetch
    at once write the same bytes, and need no lock.
    """
    cache = cache_folder()
    cache.mkdir(parents=True, exist_ok=True)
    for old in cache.glob(f"{_STAGE}*"):  # left by a process that was killed
        with suppress(OSError):
            if time.time() - old.stat().st_mtime > 86_400:
                shutil.rmtree(old)
    with tempfile.TemporaryDirectory(prefix=_STAGE, dir=cache) as name:
        yield Path(name)
        destination.mkdir(parents=True, exist_ok=True)
        for file in sorted(Path(name).iterdir(), key=lambda path: path.suffix in (".hea", *EDF_ENDINGS)):
            try:
                file.replace(destination / file.name)
            except PermissionError:  # Windows, while another process reads its own copy
                if not (destination / file.name).is_file():
                    raise
