"""WFDB records and annotations, against the wfdb package and against signals that it wrote."""

import numpy as np
import pytest
import wfdb
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import savemat

import ecglab
from ecglab.errors import FormatError, InputError, LooksLikeECGError, LooksLikeRRError, UnavailableError
from ecglab.sources import load_annotations, load_bytes
from ecglab.sources.files.formats import wfdb_record


def write(folder, name, signals, names=("Resp", "ECG"), units=("l", "uV"), fmt="16"):
    count = len(names)
    settings = {"fmt": [fmt] * count, "adc_gain": [1.0] * count, "baseline": [7] * count}
    wfdb.wrsamp(name, 250, list(units), list(names), np.column_stack(signals), write_dir=folder, **settings)


@pytest.fixture
def record(tmp_path, ecg):
    write(tmp_path, "rec", [ecg()[::-1] * 100, ecg() * 1000], fmt="212")
    wfdb.wrann("rec", "atr", np.array([100, 300, 520, 700]), list("NVNN"), write_dir=tmp_path)
    return tmp_path / "rec"


@pytest.mark.parametrize("extension", ["", ".hea", ".dat", ".atr"])
def test_a_record_opens_by_any_of_its_names(record, ecg, extension):
    loaded = ecglab.load(f"{record}{extension}")
    assert (loaded.lead, loaded.fs, loaded.unit) == ("ECG", 250, "mV")
    assert_allclose(loaded.signal, ecg())
    assert loaded.annotations.beats.tolist() == [100, 300, 520, 700]
    assert_allclose(ecglab.load_rr(f"{record}{extension}").intervals, [0.8, 0.88, 0.72])


def test_a_slice_reads_only_its_own_samples(record, ecg, monkeypatch):
    monkeypatch.setattr(wfdb_record, "_BLOCK", 333)
    data = record.with_suffix(".dat")
    data.write_bytes(data.read_bytes()[: 3 * 700])
    part = ecglab.load(record, start=1.004, stop=2.4)
    assert_allclose(part.signal, ecg()[251:600])
    assert (part.offset, part.annotations.beats.tolist()) == (1.004, [49, 269])
    with pytest.raises(FormatError, match="cut short"):
        ecglab.load(record)


@pytest.mark.parametrize("variable", [False, True])
def test_segments_with_a_gap(tmp_path, ecg, variable):
    signal = ecg()
    write(tmp_path, "a", [signal[:500], signal[:500] * 1000])
    if variable:
        write(tmp_path, "b", [signal[600:] * 1000], ["ECG"], ["uV"])
        (tmp_path / "all.hea").write_text("all 2 250 0\n~ 0 1/uV 16 0 0 0 0 ECG\n~ 0 1/l 16 0 0 0 0 Resp\n")
    else:
        write(tmp_path, "b", [signal[600:], signal[600:] * 1000])
    (tmp_path / "rec.hea").write_text(
        f"rec/{3 + variable} 2 250 1500\n" + "all 0\n" * variable + "a 500\n~ 100\nb 900\n"
    )
    signal[500:600] = np.nan
    assert_allclose(ecglab.load(tmp_path / "rec").signal, signal)
    assert_allclose(ecglab.load(tmp_path / "rec", start=1, stop=3).signal, signal[250:750])


def test_a_lead_faster_than_the_frames_in_a_header_without_a_length(saved, ecg):
    counts = np.rint(ecg() * 1000).reshape(-1, 2)
    saved(np.column_stack([counts, np.zeros(len(counts))]).astype("<i2").tobytes(), "data.dat")
    header = saved(
        ["rec 2 125", "data.dat 16x2 1000 16 0 0 0 0 II", "data.dat 16 1/l 16 0 0 0 0 Resp"], "rec.hea"
    )
    loaded = ecglab.load(header.with_name("data.dat"), start=0.004)
    assert loaded.fs == 250
    assert_allclose(loaded.signal, ecg()[1:])


@given(
    st.lists(
        st.tuples(
            st.integers(1, 300_000), st.sampled_from("NVA+~()pt|"), st.sampled_from(["", "(AFIB", "ab"])
        ),
        min_size=1,
        max_size=30,
    ),
    st.sampled_from([None, 250, 1000]),
)
def test_annotations_that_wfdb_wrote(record, marks, resolution):
    steps, symbols, notes = map(list, zip(*marks, strict=True))
    extra = np.arange(len(steps)) % 3
    options = {"subtype": extra, "chan": extra, "num": extra, "aux_note": notes, "fs": resolution}
    wfdb.wrann("rec", "own", np.cumsum(steps), symbols, write_dir=record.parent, **options)
    read = load_annotations(record, "own")
    assert_array_equal(read.samples, np.rint(np.cumsum(steps) * 250 / (resolution or 250)))
    assert (read.symbols.tolist(), read.notes.tolist()) == (symbols, notes)


@pytest.mark.parametrize("file", ["mitdb/207.atr", "qtdb/sel100.q1c", "ludb/data/7.v5", "afdb/04015.atr"])
def test_published_annotations_read_as_wfdb_reads_them(physionet, file):
    name, extension = file.split(".")
    ours, theirs = load_annotations(name, extension), wfdb.rdann(str(physionet / name), extension)
    assert_array_equal(ours.samples, theirs.sample)
    assert ours.symbols.tolist() == theirs.symbol
    assert ours.notes.tolist() == [note.rstrip("\0") for note in theirs.aux_note]


def test_published_records(physionet):
    record = ecglab.load("mitdb/100", lead="V5")
    assert_array_equal(record.signal, wfdb.rdrecord(str(physionet / "mitdb/100")).p_signal[:, 1])
    assert len(record.annotations.beats) == 2273
    assert any("Moody and Mark" in note for note in record.notes)
    assert ecglab.load("nstdb/em", stop=1).lead == "noise1"
    for name in ("ludb/1", "ludb/data/1"):
        marks = ecglab.load(name, "V5").annotations
        assert_array_equal(marks.samples, load_annotations(name, "v5").samples)
    assert set(ecglab.load_rr("afdb/04015").rhythms) >= {"N", "AFIB"}
    assert len(ecglab.load_rr("chf2db/chf201")) > 100_000
    with pytest.raises(LooksLikeRRError, match="load_rr"):
        ecglab.load("chf2db/chf201")


def test_the_example_is_the_part_of_record_208_that_it_credits(physionet):
    example = ecglab.load()
    assert_allclose(example.signal, ecglab.load("mitdb/208").signal[422_820:][:108_000], atol=1e-9)
    assert example.annotations is None
    assert "mitdb/208" in example.notes[0]


def test_what_is_wrong_with_a_record_is_named(record):
    with pytest.raises(InputError, match="its leads are 'Resp', 'ECG'"):
        ecglab.load(record, "V1")
    marks = record.with_suffix(".atr")
    marks.write_bytes(marks.read_bytes()[:-2])
    with pytest.raises(FormatError, match=r"rec\.atr is cut short"):
        ecglab.load(record)
    marks.unlink()
    with pytest.raises(LooksLikeECGError, match="no beat annotations"):
        ecglab.load_rr(record)
    moved = record.with_suffix(".dat").rename(record.with_name("other.dat"))
    with pytest.raises(UnavailableError, match=r"rec\.dat is missing"):
        ecglab.load(record)
    with pytest.raises(FormatError, match=r"needs its header, other\.hea"):
        ecglab.load(moved)


@pytest.mark.parametrize(
    ("first", "file", "unit"),
    [
        ("rec 1 250 1500 2026-01-01 10:00:00", "rec.dat", "1000/mV"),
        ("rec.dat 1 250 1500 01-Jan-2026 10:00:00", "rec.dat", "1000.0(0)/mv"),
        ("rec 1 250 1500 2026", "rec.dat", "1000"),
        ("rec 1 250.0 0 25:61:00 1/1/199", "rec.dat", "1/µV"),
        ("old/rec 1 250/1000(0) 1500", "old/rec.dat", "1000/mV"),
        ("rec 1 2.5e2 1500", "rec.dat", "1000/mV"),
    ],
)
@pytest.mark.parametrize("ending", [".dat", ".mat"])
def test_headers_that_depart_from_the_format(saved, ecg, first, file, unit, ending):
    counts = np.rint(ecg() * 1000).astype("<i2")
    data = saved(counts.tobytes(), f"rec{ending}")
    if ending == ".mat":
        savemat(data, {"val": counts}, format="4")
    signal = f"{file} 16{'x1+24' * (ending == '.mat')} {unit} 16 0 0 0 0 II"
    header = saved(
        [line.replace(".dat", ending) for line in (first, signal, "#Name: Lovelace")],
        "rec.hea",
        "utf-16" if "e2" in first else "utf-8",
    )
    upload = {path.name: path.read_bytes() for path in (header, data)}
    for record in (ecglab.load(header), ecglab.load(data), load_bytes(upload)):
        assert (record.lead, record.fs, record.unit) == ("II", 250, "mV")
        assert_allclose(record.signal, ecg())
    assert sorted(path.name for path in header.parent.iterdir()) == sorted(upload)


def test_a_layout_header_points_to_its_record(saved):
    layout = saved(["rec_layout 1 250 0", "~ 0 1/uV 16 0 0 0 0 ECG"], "rec_layout.hea")
    with pytest.raises(FormatError, match="multi-segment record; open the header of the whole record"):
        ecglab.load(layout)
    saved(["rec/2 1 250 500", "rec_layout 0", "a 500"], "rec.hea")
    for load in (ecglab.load, ecglab.load_rr):
        with pytest.raises(FormatError, match=r"whole record, rec\.hea\.$"):
            load(layout)
