"""WAV, DICOM, BIOPAC and EDF+ annotations: the samples come back, and nothing about a person does."""

import datetime
import struct
import traceback

import bioread
import edfio
import numpy as np
import pydicom
import pytest
import wfdb
from numpy.testing import assert_allclose, assert_array_equal
from pydicom import uid
from scipy.io import wavfile

import ecglab
from ecglab.errors import FormatError, InputError, LooksLikeECGError, LooksLikeRRError
from ecglab.sources import load_bytes, load_either
from tests.sources.writers import acq, dicom, multiplex, written


def shown(record):
    return repr(vars(record)) + record._repr_html_()


def sound(samples, fs=2000):
    return written(lambda file: wavfile.write(file, fs, samples))


@pytest.mark.parametrize(
    ("kind", "gain", "zero"),
    [("u1", 50, 128), ("i2", 1e4, 0), ("i4", 1e8, 0), ("f4", 0.3, 0), ("f8", 0.3, 0)],
)
def test_wav_of_each_sample_type_with_the_ecg_on_the_right(saved, ecg, kind, gain, zero):
    hiss = np.random.default_rng(0).normal(0, 0.1, len(ecg(2000)))
    samples = (np.c_[hiss, ecg(2000)] * gain + zero).astype(kind)
    record = ecglab.load(saved(sound(samples), "take.bin"))
    assert (record.format, record.lead, record.fs, record.unit) == ("WAV", "right", 2000, "a.u.")
    assert_array_equal(record.signal, samples[:, 1])
    assert_array_equal(ecglab.load(saved(sound(samples)), "left", start=1).signal, samples[2000:, 0])


def test_wav_of_24_bits_with_a_long_description_and_tags(saved, ecg):
    counts = np.rint(ecg() * 1e6).astype("<i4")
    samples = counts.view("u1").reshape(-1, 4)[:, :3].tobytes()
    coding = bytes.fromhex("0100000000001000800000aa00389b71")
    chunks = [
        (b"LIST", b"INFOIART\x0d\0\0\0Ada Lovelace\0"),
        (b"fmt ", struct.pack("<HHIIHHHHI", 0xFFFE, 1, 250, 750, 3, 24, 22, 24, 4) + coding),
        (b"data", samples),
        (b"id3 ", b"Ada Lovelace"),
    ]
    body = b"".join(name + struct.pack("<I", len(x)) + x + bytes(len(x) % 2) for name, x in chunks)
    record = ecglab.load(saved(b"RIFF" + struct.pack("<I", len(body) + 4) + b"WAVE" + body))
    assert_array_equal(record.signal, counts * 256.0)
    assert "Lovelace" not in shown(record)


@pytest.mark.parametrize("size", [0, 0xFFFFFFFF, 3000])
def test_a_wav_that_was_never_closed_or_is_cut_short(saved, ecg, size):
    samples = (ecg() * 1e4).astype("i2")
    content = sound(samples)
    record = ecglab.load(saved(content[:40] + struct.pack("<I", size) + content[44:-101]))
    assert_array_equal(record.signal, samples[:-51])
    assert "cut short" in record.notes[-1]


def test_the_beats_of_a_recording_at_a_sound_cards_rate(saved):
    made = ecglab.simulate(6, 44_100)
    record = load_either(saved(sound((made.signal * 1e4).astype("i2"), 44_100)))
    assert_allclose(ecglab.detect(record.signal, record.fs), made.truth.peaks, atol=0.02 * 44_100)


def test_what_a_wav_cannot_give(saved, ecg):
    content = sound((ecg() * 1e4).astype("i2"))
    with pytest.raises(FormatError, match="compressed"):
        ecglab.load(saved(content[:20] + b"\x11\0" + content[22:]))
    with pytest.raises(InputError, match="contradicts its own rate of 2000 Hz"):
        ecglab.load(saved(content), fs=250)
    with pytest.raises(LooksLikeECGError):
        ecglab.load_rr(saved(content))
    with pytest.raises(FormatError, match="300 channels"):
        ecglab.load(saved(sound(np.zeros((9, 300), "i2"))))


@pytest.mark.parametrize(
    "syntax",
    [
        uid.ImplicitVRLittleEndian,
        uid.ExplicitVRLittleEndian,
        uid.ExplicitVRBigEndian,
        uid.DeflatedExplicitVRLittleEndian,
    ],
)
def test_dicom_gives_the_rhythm_in_millivolts_and_nothing_of_the_patient(saved, ecg, syntax):
    order, signal = "<" if syntax.is_little_endian else ">", ecg()
    signal[-20:] = np.nan
    median = multiplex({"Lead II": ecg()[:200]}, 500, order, "DERIVED")
    rhythm = multiplex({"Lead I of ADA Lovelace AL4711": -signal, "Lead II": signal}, 250, order)
    path = saved(dicom([median, rhythm], syntax), "IM0001")
    record = ecglab.load(path, "II")
    assert (record.format, record.lead, record.fs, record.unit) == ("DICOM", "Lead II", 250, "mV")
    assert_allclose(record.signal, signal, atol=1e-9)
    assert ecglab.load(path, "Lead II (derived, group 2)").duration == 0.4
    with pytest.raises(InputError) as refusal:
        ecglab.load(path, "V9")
    for text in (shown(ecglab.load(path)), str(refusal.value)):
        assert not any(detail in text.lower() for detail in ("lovelace", "ada ", "4711", "1815", "babbage"))


def test_a_real_machines_dicom_as_pydicom_scales_it():
    path = pydicom.examples.get_path("waveform")
    dataset, record = pydicom.dcmread(path), ecglab.load(path, "V2")
    assert (record.fs, record.duration) == (1000, 10)
    assert_allclose(record.signal, dataset.waveform_array(0)[:, 7] / 1000)
    assert dataset.PatientID not in shown(record)


def test_dicom_without_a_waveform_or_with_too_short_a_one(saved, ecg):
    with pytest.raises(FormatError, match="an image or a report"):
        ecglab.load(pydicom.examples.get_path("ct"))
    group = multiplex({"II": ecg()}, 250)
    group.NumberOfWaveformSamples = 4_000_000_000
    with pytest.raises(FormatError, match="damaged"):
        ecglab.load(saved(dicom([group])))


def test_no_traceback_or_log_quotes_a_damaged_field(saved, ecg, caplog):
    content = dicom([multiplex({"II": ecg()}, "250.000000")]).replace(b"250.000000", b"Lovelace  ")
    path = saved(content)
    with pytest.raises(FormatError, match="damaged") as refusal:
        ecglab.load(path)
    assert "Lovelace" not in "".join(traceback.format_exception(refusal.value)) + caplog.text


def test_packed_dicom_and_biopac_are_held_to_the_limit(saved):
    nothing = bytes(80_000_000)
    for content in (
        dicom([], uid.DeflatedExplicitVRLittleEndian, EncapsulatedDocument=nothing),
        acq([("ECG", "mV", 1, np.frombuffer(nothing))], 4, compressed=True, claimed=1000),
    ):
        with pytest.raises(FormatError, match="200 times its size"):
            ecglab.load(saved(content))


@pytest.mark.parametrize(("compressed", "order"), [(False, "<"), (False, ">"), (True, "<")])
def test_biopac_with_a_rate_and_a_type_for_each_channel(saved, ecg, compressed, order):
    counts = np.rint(ecg() * 1000 - 250).astype("i2")
    channels = [("Respiration", "Volts", 8, np.sin(np.arange(375.0))), ("ECG (.05 - 35 Hz)", "mV", 2, counts)]
    content = acq(channels, 2, compressed, order)
    record = load_bytes({"Lesson-L05": content})
    assert (record.format, record.fs, record.unit) == ("BIOPAC", 250, "mV")
    assert_allclose(record.signal, ecg(), atol=1e-9)
    assert "Lovelace" not in shown(record)
    slow = ecglab.load(saved(content), "Respiration")
    assert slow.fs == 62.5
    assert_allclose(slow.signal, channels[0][3] * 1000)


def test_a_biopac_file_that_claims_more_than_it_holds(saved, ecg, capsys):
    with pytest.raises(FormatError, match="damaged or cut short"):
        ecglab.load(saved(acq([("ECG", "mV", 1, ecg())], 4, claimed=2_000_000_000)))
    assert capsys.readouterr().err == ""


def test_a_real_biopac_file_as_bioread_reads_it(userfiles):
    path = userfiles.parent / "cases/files/biopac.acq"
    record = ecglab.load(path)
    assert (record.fs, len(record.signal)) == (1000, 61_893)
    assert_allclose(record.signal, bioread.read(str(path)).channels[1].data)


def annotated(signals, marks):
    patient = edfio.Patient(name="Ada_Lovelace", birthdate=datetime.date(1990, 12, 10))
    annotations = [edfio.EdfAnnotation(onset, None, text) for onset, text in marks]
    return edfio.Edf(signals, patient=patient, annotations=annotations).to_bytes()


def test_edf_annotations_become_beats_rhythms_and_comments(saved, ecg):
    marks = [(0.1, "(AFIB"), (0.4, "N"), (1.2, "Normal beat"), (1.8, "PVC"), (2.9, "R-peak")]
    marks += [(3.0, "Ada stands up, born 10.12.1990"), (5.0, "Sleep stage W")]
    path = saved(annotated([edfio.EdfSignal(ecg(), 250, label="ECG Lovelace")], marks))
    record = ecglab.load(path)
    assert record.annotations.samples.tolist() == [25, 100, 300, 450, 725, 750, 1250]
    assert "".join(record.annotations.symbols) == '+NNVN""'
    assert record.annotations.notes[-2:].tolist() == ["… stands up, born …", "Sleep stage W"]
    assert record.lead == "ECG …"
    assert ecglab.load(path, start=1, stop=2).annotations.beats.tolist() == [50, 200]
    series = ecglab.load_rr(path)
    assert_allclose(series.intervals, [0.8, 0.6, 1.1])
    assert set(series.rhythms) == {"AFIB"}


def test_stages_of_sleep_are_no_beats_and_annotations_may_come_alone(saved):
    with pytest.raises(FormatError, match="none of its annotations marks a beat"):
        ecglab.load_rr(saved(annotated([], [(30 * i, "RN"[i % 2]) for i in range(9)])))
    path = saved(annotated([], [(0.8 * i, "R") for i in range(9)]))
    series = load_either(path)
    assert_allclose(series.intervals, 0.8)
    assert set(series.symbols) == {"N"}
    with pytest.raises(LooksLikeRRError):
        ecglab.load(path)


def test_beats_in_a_file_beside_an_edf(saved, ecg, tmp_path):
    path = saved(edfio.Edf([edfio.EdfSignal(ecg(), 250, label="ECG")]).to_bytes(), "r01.edf")
    wfdb.wrann("r01", "qrs", np.array([100, 300, 520]), list("NNN"), write_dir=tmp_path)
    marks = (tmp_path / "r01.qrs").rename(tmp_path / "r01.edf.qrs")
    assert ecglab.load(path).annotations.beats.tolist() == [100, 300, 520]
    upload = {file.name: file.read_bytes() for file in (path, marks)}
    assert_allclose(load_bytes(upload, rr=True).intervals, [0.8, 0.88])
