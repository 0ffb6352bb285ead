"""Damaged, foreign and oversized files: the only outcomes are a recording or one of our own errors."""

import gzip
import io
import os
import pickle
import random
import struct
import zipfile
import zlib

import edfio
import h5py
import numpy as np
import openpyxl
import pytest
from scipy.io import savemat, wavfile

import ecglab
from ecglab.errors import EcglabError, FormatError, InputError, UnavailableError
from ecglab.recording import RRSeries
from ecglab.sources import load_bytes
from ecglab.sources.files import limits
from tests.sources.writers import acq, dicom, hrm, multiplex, physiozoo, written

ROUNDS = int(os.environ.get("ECGLAB_FUZZ_ROUNDS", "10"))  # for each kind of file
SPLINTERS = [
    b"\n",
    b",",
    b";",
    b"\t",
    b" ",
    b'"',
    b"-",
    b".",
    b"!",
    b":",
    b"=",
    b"(",
    b"#",
    b"\0",
    b"\xff",
    b"\xc2\xb2",
]
SPLINTERS += [
    b"0",
    b"9" * 30,
    b"1e999",
    b"1e-320",
    b"e38",
    b"nan",
    b" -> ",
    b"\n\n",
    b"{",
    b"[]",
    b"\xff\xff\xff\x7f",
]


@pytest.fixture(scope="module")
def sound(ecg):
    """Small files of every kind. The first of each group is the one to damage."""
    x = ecg(100, 2)

    def text(above, row):
        rows = (
            row.format(i=i, t=i / 100, x=v, n=int(v * 200 + 512), wraps=i % 16, rr=800 + i * 7 % 50)
            for i, v in enumerate(x)
        )
        return {"a.txt": "\n".join([above, *rows, ""]).encode()}

    book = openpyxl.Workbook()
    for i, value in enumerate(x[:40]):
        book.active.append([i / 100, value])
    header = b"a 1 100 200\na.dat 16 200(3)/mV 16 0 0 0 0 II\n"
    record = {
        "a.hea": header,
        "a.dat": (x * 200).astype("<i2").tobytes(),
        "a.atr": b"\x20\x04\x02\xfc(N\x50\x04\0\0",
    }
    about = (
        '{"a": {"sampling rate": 100, "column": ["nSeq", "A1"], "sensor": ["ECG"], "resolution": [4, 10]}}'
    )
    beats = [edfio.EdfAnnotation(0.8 * i, None, "N") for i in range(9)]
    matlab = {"val": x, "s": {"fs": 100, "labels": np.array(["II"], object)}}
    return {
        "csv": text("Time (s),ECG (mV)", "{t},{x}"),
        "bare": text("", "{n}"),
        "pairs": text("", "{i},{n}"),
        "stamps": text("", "10:00:{t:06.3f} -> ECG:{n}"),
        "biopac": text("10 msec/sample\n1 channels\nECG\nmV\nsec,CH1,\n,200,", "{t},{x},"),
        "labchart": text("Interval=\t0.01 s\nChannelTitle=\tECG\nRange=\t2 mV", "{t}\t{x}"),
        "opensignals": text(f"# OpenSignals\n# {about}", "{i}\t{n}"),
        "openbci": text("%OpenBCI\n%Sample Rate = 100 Hz", "{i}, {x}, {n}"),
        "apple": text("Name,A\nB,c\nSample Rate,100 hertz\nLead,Lead I\nUnit,µV", "{x}"),
        "rr": text("", "{i}.8\tN\t0.{rr}\tV\t{i}:01.6"),
        "row": {"a.csv": ",".join(map(str, x)).encode()},
        "header": record,
        "annotations": dict(reversed(record.items())),
        "v4": {"a.mat": written(lambda file: savemat(file, {"val": x, "fs": 100}, format="4"))},
        "v5": {"a.mat": written(lambda file: savemat(file, dict(reversed(matlab.items()))))},
        "info": {
            "a.info": b"Sampling frequency: 100 Hz\n1\tII\t200\t0\tmV\n",
            "a.mat": written(lambda file: savemat(file, matlab)),
        },
        "edf": {
            "a.edf": edfio.Edf([edfio.EdfSignal(x, 100, label="ECG")], annotations=[])
            .to_bytes()
            .replace(b"EDF+C", b"EDF+D")
        },
        "npy": {"a.npy": written(lambda file: np.save(file, np.c_[np.arange(200) / 100, x]))},
        "xlsx": {"a.xlsx": written(book.save)},
        "wav": {"a.wav": written(lambda file: wavfile.write(file, 100, np.c_[x, x].astype("f4")))},
        "dicom": {"a.dcm": dicom([multiplex({"I": x[:60], "II": x[:60]}, 100)])},
        "acq": {"a.acq": acq([("ECG", "mV", 1, x), ("Resp", "V", 2, x[::2].copy())], 10)},
        "packed acq": {"a.acq": acq([("ECG", "mV", 1, x)], 10, compressed=True)},
        "marks": {"a.edf": edfio.Edf([], annotations=beats).to_bytes()},
        "hrm": {"a.hrm": "\n".join(hrm(map(str, range(800, 840)))).encode()},
        "physiozoo": text("\n".join(physiozoo(100, [("peak", "", "index", "yes")], [])), "{i}{rr}"),
        "long": text("time,source,value,unit", "{t},ECG,{x},mV\n{t},RR,{rr},ms"),
        "counter": text("nSeq,A1", "{wraps},{n}"),
        "sheet": {"a.xlsx": written(book.save)},
        "gzip": {"a.gz": gzip.compress(text("", "{t},{x}")["a.txt"])},
    }


def damage(content, rng):
    content = bytearray(content)
    for _ in range(rng.choice([1, 1, 2, 8])):
        at = rng.randrange(min(len(content), rng.choice([60, 600, 10**6])) + 1)
        splinter = rng.choice([*SPLINTERS, rng.randbytes(1), rng.randbytes(4)])
        match rng.randrange(8):
            case 0:
                del content[at:]
            case 1:
                del content[at : at + rng.randrange(30)]
            case 2:
                content = content.replace(content[at : at + 1] or b"0", splinter)
            case 3:
                content[at:at] = splinter
            case _:
                content[at : at + len(splinter)] = splinter
    return bytes(content)


def damage_sheet(workbook, rng):
    """Inside the archive, where no checksum stops it."""

    def repack(file):
        with zipfile.ZipFile(io.BytesIO(workbook)) as source, zipfile.ZipFile(file, "w") as target:
            for name in source.namelist():
                is_hit = "sheet1" in name or rng.random() < 0.05
                target.writestr(name, damage(source.read(name), rng) if is_hit else source.read(name))

    return written(repack)


def test_fuzz(sound, monkeypatch):
    monkeypatch.setattr(limits, "MOST_SAMPLES", 1_000_000)
    outcomes = set()
    for kind, files in sound.items():
        for seed in range(ROUNDS):
            rng, name = random.Random(f"{kind}{seed}"), next(iter(files))
            broken = files | {name: (damage_sheet if kind == "sheet" else damage)(files[name], rng)}
            rr = rng.random() < (0.8 if kind in ("rr", "annotations", "marks", "hrm", "physiozoo") else 0.15)
            try:
                result = load_bytes(
                    broken, rr=rng.choice([rr, None]), fs=100 if not rr and rng.random() < 0.5 else None
                )
            except EcglabError as error:
                outcomes.add("refused")
                assert str(error).endswith(".") and "\n" not in str(error), (kind, seed)
                continue
            except Exception as error:
                raise AssertionError(f"{kind}, seed {seed}") from error
            outcomes.add("loaded")
            if isinstance(result, RRSeries):
                assert (result.intervals > 0).all() and (np.diff(result.times) >= 0).all(), (kind, seed)
            else:
                assert result.signal.ndim == 1 and 0 < result.fs < np.inf, (kind, seed)
                assert result._repr_html_()
    assert outcomes == {"loaded", "refused"}


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.csv", b"", "it is empty"),
        ("a.csv", b"Time,ECG\n", "no rows of numbers"),
        ("a.txt", b"Dear Ada,\nwe met on 5 June 1833, at 8.\nYours\n", "no rows of numbers"),
        ("a.csv", b"<html>\n<title>404</title>\n</html>\n", "no rows of numbers"),
        ("a.png", b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "not a recording"),
        ("a.pdf", b"%PDF-1.7", "export the recording as CSV"),
        ("a.acq", b"\0\0\x2d\0", "BIOPAC"),
        ("a.mat", bytes(range(256)), "damaged"),
        ("a.xlsx", b"PK\x03\x04" + bytes(99), "damaged"),
        ("a.hea", b"hello world", "not a WFDB header"),
    ],
)
def test_one_sentence_for_a_foreign_file(saved, name, content, cause):
    for load in (ecglab.load, ecglab.load_rr):
        with pytest.raises(FormatError, match=rf"^Cannot load {name}: .*{cause}.*\.$"):
            load(saved(content, name))


def test_paths_that_are_no_recording(tmp_path):
    with pytest.raises(UnavailableError, match="There is no file"):
        ecglab.load(tmp_path / "absent.csv")
    with pytest.raises(FormatError, match="folder"):
        ecglab.load(tmp_path)
    with pytest.raises(InputError, match="lasts only 300 s"):
        ecglab.load(start=301)


class Trap:
    def __init__(self, folder):
        self.folder = folder

    def __reduce__(self):
        return os.mkdir, (str(self.folder),)


def test_no_code_is_run(saved, tmp_path):
    trap = np.array([Trap(tmp_path / "sprung")] * 3)
    for content in (
        written(lambda file: np.save(file, trap)),
        written(lambda file: np.savez(file, ecg=trap)),
        pickle.dumps(trap),
    ):
        with pytest.raises(FormatError):
            ecglab.load(saved(content, "a.npy"), fs=250)
    assert not (tmp_path / "sprung").exists()


def test_what_is_over_a_limit_is_refused(saved, monkeypatch):
    monkeypatch.setattr(limits, "MOST_BYTES", 100_000)
    text = b"0.1\n0.2\n" * 20_000

    def zipped(file, name):
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr(name, text)

    for content in (
        text,
        gzip.compress(text),
        written(lambda file: zipped(file, "a.csv")),
        written(lambda file: zipped(file, "[Content_Types].xml")),
        written(lambda file: np.savez_compressed(file, ecg=np.zeros(20_000))),
        written(lambda file: savemat(file, {"ecg": np.zeros(20_000)}, do_compression=True)),
    ):
        with pytest.raises(FormatError, match="than the limit"):
            ecglab.load(saved(content), fs=250)


def test_a_compression_bomb_is_refused(saved, tmp_path):
    with h5py.File(tmp_path / "a.mat", "w") as file:
        file.create_dataset("ecg", (100_000_000,), float, compression="gzip")
    for path in (tmp_path / "a.mat", saved(gzip.compress(b"0" * 1_000_000) * 80, "a.gz")):
        with pytest.raises(FormatError, match="200 times its size"):
            ecglab.load(path, fs=250)


def test_sizes_that_a_small_file_merely_claims(saved, ecg):
    matlab = b"MATLAB 5.0".ljust(124) + b"\0\1IM"
    packed = zlib.compress(struct.pack("<II", 14, 4_000_000_000))
    jump = [f"{i / 250 + 1e9 * (i > 700)},{x}" for i, x in enumerate(ecg())]
    saved(b"\0" * 100, "a.dat")
    for content, name in (
        (matlab + struct.pack("<II", 15, len(packed)) + packed, "a.mat"),
        (["a 1 360 99000000000", "a.dat 16 200 16 0 0 0 0 II"], "a.hea"),
        (jump, "a.csv"),
    ):
        with pytest.raises(FormatError, match="the limit"):
            ecglab.load(saved(content, name))
