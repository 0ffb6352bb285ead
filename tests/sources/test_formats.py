"""Arrays, MATLAB, EDF, workbooks, archives and uploads, each written by another library."""

import datetime
import gzip
import subprocess
import sys
import zipfile
from pathlib import Path

import edfio
import h5py
import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import savemat

import ecglab
from ecglab.errors import FormatError, InputError, MissingRateError
from ecglab.sources import load_bytes
from ecglab.sources.files.formats import edf, workbook
from ecglab.sources.files.registry import FORMATS


def save_v73(path, variables):
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in variables.items():
            if isinstance(value, str):
                file[name] = np.array([[ord(letter)] for letter in value], np.uint16)
                file[name].attrs["MATLAB_class"] = np.bytes_("char")
            else:
                file.create_dataset(name, data=np.atleast_2d(value).T, compression="gzip")
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


WRITERS = {
    "MATLAB v4": lambda path, variables: savemat(path, variables, format="4"),
    "MATLAB v5": lambda path, variables: savemat(path, variables, do_compression=True),
    "MATLAB v7.3": save_v73,
}


@pytest.mark.parametrize("version", WRITERS)
@pytest.mark.parametrize("turn", [np.asarray, np.transpose])
def test_matlab_in_rows_or_columns(tmp_path, ecg, version, turn):
    path, t = tmp_path / "lab.mat", np.arange(1500) / 250
    for variables in (
        {"data": turn([np.sin(t), ecg() * 1000]), "Fs": 250.0, "unit": "uV", "gain": 3.0},
        {"a": turn([t]), "ecg_mV": turn([ecg()]), "filter": np.arange(5.0)},
        {"data": turn([ecg()]), "isi": 4.0, "isi_units": "ms", "units": "mV", "labels": "ECG100C"},
    ):
        WRITERS[version](path, variables)
        record = ecglab.load(path)
        assert (record.format, record.fs, record.unit) == (version, 250, "mV")
        assert_allclose(record.signal, ecg())


def test_a_matlab_structure(tmp_path, ecg):
    inner = {
        "signals": [-ecg(), ecg()],
        "leads": np.array(["aVR", "V5"], object),
        "fs": 250,
        "who": "Ada",
        "e": {},
    }
    savemat(tmp_path / "lab.mat", {"rec": inner, "z": 1j, "cells": np.array([[], "x", 1], object)})
    record = ecglab.load(tmp_path / "lab.mat", "V5")
    assert record.fs == 250
    assert_array_equal(record.signal, ecg())


@pytest.mark.parametrize("opened", [".mat", "beside"])
@pytest.mark.parametrize(
    ("extension", "lines"),
    [
        (".hea", ["m 1 250 1500", "m.mat 16+24 1000(24)/mV 16 0 0 0 0 MLII"]),
        (".info", ["Sampling frequency: 250 Hz", "Row\tSignal\tGain\tBase\tUnits", "1\tMLII\t1000\t24\tmV"]),
    ],
)
def test_matlab_with_a_description_beside_it(saved, ecg, opened, extension, lines):
    beside = saved(lines, f"m{extension}")
    expected, counts = ecg(), np.rint(ecg() * 1000 + 24).astype(np.int16)
    expected[5], counts[5] = np.nan, -32768
    savemat(beside.with_suffix(".mat"), {"val": counts}, format="4")
    record = ecglab.load(beside if opened == "beside" else beside.with_suffix(".mat"))
    assert (record.lead, record.fs, record.unit) == ("MLII", 250, "mV")
    assert_allclose(record.signal, expected)


def test_labchart_for_matlab(tmp_path, ecg):
    variables = {
        "data": np.r_[np.zeros(600), ecg() / 1000],
        "titles": ["Pulse", "ECG"],
        "unittext": ["N", "V"],
    }
    variables |= {
        "datastart": [1, 601],
        "dataend": [600, 2100],
        "samplerate": [100, 250],
        "unittextmap": [1, 2],
    }
    savemat(tmp_path / "lab.mat", variables, oned_as="column")
    record = ecglab.load(tmp_path / "lab.mat")
    assert record.fs == 250
    assert_allclose(record.signal, ecg())


def test_arrays(tmp_path, ecg):
    signal, t = ecg(), np.arange(1500) / 250
    np.save(tmp_path / "a.npy", np.c_[t, signal])
    np.savez_compressed(tmp_path / "a.npz", signal=signal, fs=250)
    frame = pd.DataFrame({"t": t, "ECG": signal, "note": "x"})
    for source in (tmp_path / "a.npy", tmp_path / "a.npz", frame, [t, signal]):
        assert ecglab.load(source).fs == 250
        assert_array_equal(ecglab.load(source).signal, signal)
    for source in (signal, signal.tolist(), signal[:, None], frame["ECG"]):
        record = ecglab.load(source, fs=250, start=1)
        assert_array_equal(record.signal, signal[250:])
        assert not np.shares_memory(record.signal, signal)
    with pytest.raises(MissingRateError):
        ecglab.load(signal)
    for wrong, cause in (
        ([], "empty"),
        (["a", "b"], "text"),
        (np.zeros((3, 3, 3)), "shape"),
        (None, "numeric|one-dimensional"),
    ):
        with pytest.raises(InputError, match=cause):
            ecglab.load(wrong, fs=250)


@pytest.fixture
def edf_bytes(ecg):
    signals = [
        edfio.EdfSignal(np.sin(np.arange(60.0)), 10, label="Resp chest"),
        edfio.EdfSignal(ecg() * 1000, 250, label="EKG", physical_dimension="uV"),
    ]
    patient = edfio.Patient(name="Ada_Lovelace", birthdate=datetime.date(1990, 12, 10))
    return edfio.Edf(
        signals, patient=patient, annotations=[edfio.EdfAnnotation(1, None, "Lovelace")]
    ).to_bytes()


def test_edf_with_mixed_rates(saved, ecg, edf_bytes, monkeypatch):
    monkeypatch.setattr(edf, "_BLOCK", 333)
    path = saved(edf_bytes.replace(b"uV  ", b"\xb5V  "), "night.rec")
    record = ecglab.load(path, start=0.5, stop=5.1)
    assert (record.format, record.lead, record.fs, record.unit) == ("EDF+", "EKG", 250, "mV")
    assert_allclose(record.signal, ecg()[125:1275], atol=1e-4)
    assert "Lovelace" not in repr(vars(record))
    assert ecglab.load(path, "resp").fs == 10


def test_an_interrupted_edf_has_a_gap(saved, ecg, edf_bytes):
    content = edf_bytes.replace(b"EDF+C", b"EDF+D").replace(b"+5\x14\x14", b"+8\x14\x14")
    assert_allclose(
        ecglab.load(saved(content)).signal, np.insert(ecg(), 1250, np.full(750, np.nan)), atol=1e-4
    )


def test_an_edf_cut_short_says_so_without_a_warning(saved, edf_bytes, recwarn):
    record = ecglab.load(saved(edf_bytes[:-100]))
    assert record.duration == 5
    assert "5 of its 6 records" in record.notes[-1]
    assert not recwarn.list


def test_bdf(saved, ecg):
    content = edfio.Bdf([edfio.BdfSignal(ecg(), 250, label="ECG", physical_dimension="mV")]).to_bytes()
    assert_allclose(ecglab.load(saved(content)).signal, ecg(), atol=1e-6)


@pytest.mark.parametrize(
    ("time", "value"),
    [
        (lambda i: 4 * i, float),
        (lambda i: f"{4 * i:,}", float),
        (lambda i: 4 * i, lambda x: str(x).replace(".", ",")),
        (lambda i: datetime.datetime(2026, 1, 1) + datetime.timedelta(milliseconds=4 * i), float),
    ],
)
def test_a_workbook_with_its_table_on_a_later_sheet(tmp_path, ecg, time, value):
    book = openpyxl.Workbook()
    for row in (["Name", "Ada"], ["Age", 36], ["Weight", 60]):
        book.active.append(row)
    sheet = book.create_sheet("Lovelace")
    for row in ([], [None, "Time", "ECG"], [None, "ms", "mV"]):
        sheet.append(row)
    for i, x in enumerate(ecg(250, 2)):
        sheet.append([None, time(i), value(x)])
    book.save(tmp_path / "lab.xlsx")
    record = ecglab.load(tmp_path / "lab.xlsx")
    assert (record.fs, record.unit) == (250, "mV")
    assert_array_equal(record.signal, ecg(250, 2))
    assert "Lovelace" not in repr(vars(record))


@pytest.mark.parametrize("kind", ["plain", "footer", "channels"])
def test_a_long_sheet_is_the_same_by_the_quick_way_and_the_slow(tmp_path, ecg, monkeypatch, kind):
    monkeypatch.setattr(workbook, "_HEAD", 300)
    book = openpyxl.Workbook()
    book.active.append(["Time (s)", "channel", "uV"])
    for i, x in enumerate(ecg()):
        book.active.append([i / 250, 1, x * 1000])
        if kind == "channels":
            book.active.append([i / 250, 2, np.sin(i / 99)])
    if kind == "footer":
        book.active.append(["Mean", None, 3.5])
    book.save(tmp_path / "lab.xlsx")
    record = ecglab.load(tmp_path / "lab.xlsx")
    assert record.fs == 250
    assert_allclose(record.signal, ecg())


def test_a_library_that_is_missing(tmp_path, ecg, edf_bytes, monkeypatch):
    book = openpyxl.Workbook()
    for value in ecg(250, 2):
        book.active.append([value])
    book.save(tmp_path / "lab.xlsx")
    for library in ("python_calamine", "edfio"):
        monkeypatch.setitem(sys.modules, library, None)
    assert_array_equal(ecglab.load(tmp_path / "lab.xlsx", fs=250).signal, ecg(250, 2))
    with pytest.raises(ecglab.errors.UnavailableError, match="edfio"):
        load_bytes({"a.edf": edf_bytes})


def test_an_old_workbook(tmp_path, ecg):
    book = xlwt.Workbook()
    sheet = book.add_sheet("data")
    for i, x in enumerate(ecg()):
        sheet.write(i, 0, i / 250)
        sheet.write(i, 1, x)
    book.save(tmp_path / "lab.xls")
    assert_array_equal(ecglab.load(tmp_path / "lab.xls").signal, ecg())


@pytest.fixture
def pair(ecg):
    header = b"rec 1 250 1500\nrec.dat 16 1000 16 0 0 0 0 II\n"
    return {"rec.dat": np.rint(ecg() * 1000).astype("<i2").tobytes(), "rec.hea": header}


def test_archives(saved, tmp_path, ecg, pair, edf_bytes):
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in {**pair, "README.txt": b"x", "__MACOSX/._rec.hea": b"\0"}.items():
            archive.writestr(f"folder/{name}", content)
    assert_allclose(ecglab.load(tmp_path / "a.zip").signal, ecg())
    assert_allclose(ecglab.load(saved(gzip.compress(edf_bytes), "a.edf.gz")).signal, ecg(), atol=1e-4)


def test_uploads(ecg, pair):
    record = load_bytes({name: memoryview(content) for name, content in pair.items()})
    assert record.name == "rec.hea"
    assert_allclose(record.signal, ecg())
    assert load_bytes({"心拍 (1).txt": b"800\n810\n790\n"}, rr=True).name == "心拍 (1).txt"
    with pytest.raises(FormatError, match=r"several recordings \(a.csv, b.csv\)"):
        load_bytes({"a.csv": b"1", "b.csv": b"2"})


def test_the_name_of_an_upload_reaches_no_file(tmp_path, pair):
    (tmp_path / "rec.dat").write_bytes(pair["rec.dat"])
    for name in (
        str(tmp_path / "rec.dat"),
        "../" * 9 + str(tmp_path / "new"),
        "..",
        "",
        "NUL",
        "example",
        "a\0" * 300,
    ):
        assert len(load_bytes({name: b"800\n810\n790\n"}, rr=True)) == 3
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [("rec.dat", pair["rec.dat"])]
    with pytest.raises(FormatError, match="outside its own folder"):
        load_bytes({"rec.hea": pair["rec.hea"].replace(b"rec.dat", bytes(tmp_path / "rec.dat"))})


def test_errors_in_a_workbook_keep_their_rows(tmp_path, ecg):
    book, expected = openpyxl.Workbook(), ecg(250, 2)
    expected[100:103] = np.nan
    for i, x in enumerate(expected):
        book.active.cell(i + 4, 2, "#N/A" if np.isnan(x) else x)
    book.active["A2"] = "Lovelace"
    book.active["XFD900000"].number_format = "0.0"  # formatted, but empty
    book.save(tmp_path / "lab.xlsx")
    record = ecglab.load(tmp_path / "lab.xlsx", fs=250)
    assert_array_equal(record.signal, expected)
    assert record.notes[-1].endswith(": row 2.")


@pytest.mark.parametrize("far", ["XFD5000", "Z1048576", "CA900000"])
def test_a_workbook_whose_corners_would_fill_the_memory(tmp_path, far):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active[far] = 1
    book.save(tmp_path / "lab.xlsx")
    with pytest.raises(FormatError, match="far from its table"):
        ecglab.load(tmp_path / "lab.xlsx")


def test_every_format_is_listed_and_loads_its_library_late():
    folder = Path(edf.__file__).parent
    readers = {path.stem for path in folder.glob("*.py") if "\ndef recognises(" in path.read_text("utf-8")}
    assert readers == set(FORMATS)
    code = "import ecglab, sys; ecglab.sources.load_bytes({'a': b'800\\n810\\n790\\n'}, rr=True); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    libraries = {"bioread", "edfio", "h5py", "pydicom", "python_calamine", "scipy.io", "wfdb", "xlrd"}
    assert not libraries & set(loaded.split())
