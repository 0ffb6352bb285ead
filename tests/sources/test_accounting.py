"""Every line is used, harmless or named, and what a file states wins over a guess."""

import re

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import savemat

import ecglab
from ecglab.errors import FormatError, InputError, LooksLikeRRError
from ecglab.sources import load_either
from ecglab.sources.files.formats import text
from tests.sources.writers import hrm, physiozoo

RR = np.rint(ecglab.simulate_rr(120, seed=1, heart_rate=93).intervals * 1000).astype(int)
FOREIGN = [
    "Lovelace pressed the red button",  # as many words as columns would be their titles
    "# Lovelace, 1815",
    "Gain = 200 Lovelace",
    "Lovelace;Lovelace",
    "Lovelace,87",
]
HARMLESS = ["", "   ", "Name: Ada Lovelace", "Date of birth: 10 Dec 1815"]


def named(notes):
    """The numbers of the lines that the notes name."""
    spans = ",".join(re.findall(r": (?:line|row)s? (.*)", "\n".join(notes))).split(",")
    ends = [list(map(int, re.findall(r"\d+", span))) for span in spans if span]
    return sorted(line for end in ends for line in range(end[0], end[-1] + 1))


@settings(max_examples=80)
@given(
    row=st.sampled_from(["{x}", "{t},{x}", "{t};{x}", "{t}\t{x}\t{t}", "10:00:{t:06.3f} -> {x}"]),
    extra=st.dictionaries(
        st.one_of(st.integers(-3, -1), st.integers(10, 1500), st.just(1500)),
        st.sampled_from(FOREIGN + HARMLESS),
        max_size=6,
    ),
    newline=st.sampled_from(["\n", "\r\n"]),
    small_blocks=st.booleans(),
)
def test_a_foreign_line_anywhere_changes_no_sample_and_is_named(
    ecg, saved, row, extra, newline, small_blocks
):
    above = [line for place, line in extra.items() if place < 0]
    assume(not (";" in row and "Lovelace;Lovelace" in above))  # those are the columns' titles
    rows = [row.format(t=i / 250, x=x) for i, x in enumerate(ecg())]
    lines = []
    for i, own in enumerate([None, None, "fs = 250", *rows, None], start=-3):
        lines += [line for line in (extra.get(i), own) if line is not None]
    with pytest.MonkeyPatch.context() as patch:
        if small_blocks:
            patch.setattr(text, "_HEAD", 3000)
            patch.setattr(text, "_BLOCK", 21_000)
        record = ecglab.load(saved(newline.join(lines) + newline))
    assert_array_equal(record.signal, ecg())
    assert named(record.notes) == [i for i, line in enumerate(lines, start=1) if line in FOREIGN]
    assert not re.search("Lovelace|1815", repr(vars(record)))


def test_many_foreign_lines_are_counted(ecg, saved):
    lines = [f"{x}" + "\nBPM is 72" * (i % 100 == 50) for i, x in enumerate(ecg())]
    note = ecglab.load(saved(lines), fs=250).notes[-1]
    assert note.endswith("lines 52, 153, 254, 355, 456, 557, 658, 759 and 7 more.")


def test_cells_that_were_not_read_are_named(ecg, saved):
    lines = ["t,ecg,remark", *(f"{i / 250},{x},Lovelace" for i, x in enumerate(ecg()))]
    lines[700] += ",,12"
    lines[900] = f"{899 / 250},1.2.3,"
    notes = ecglab.load(saved(lines)).notes
    assert named(notes) == [701, 901]
    assert any(note.endswith("column 3.") for note in notes)


def test_variables_that_were_not_used_are_counted(tmp_path, ecg):
    savemat(tmp_path / "a.mat", {"ecg": ecg(), "fs": 250, "gain": 200, "Lovelace": 1, "patient": "Ada"})
    assert ecglab.load(tmp_path / "a.mat").notes[-1] == "Other variables were not used: 2, among them gain."


def test_settings_before_and_laps_after_are_no_intervals(saved):
    lines = ["[Zones]", *range(900, 300, -60), "[Beats]", *RR, "", "[Laps]", 600, 700]
    series = ecglab.load_rr(saved(lines))
    assert_allclose(series.intervals, RR / 1000)
    assert set(named(series.notes)) >= {*range(1, 12), len(lines) - 1, len(lines)}


@pytest.mark.parametrize("row", ["{}", "{}\t215\t88"])
@pytest.mark.parametrize("encoding", ["cp1252", "utf-16"])
def test_polar_hrm(saved, row, encoding):
    lines = hrm([*map(row.format, RR), "", "[Trip]", 800], more=["[Lovelace]", 750])
    series = load_either(saved(lines, "a.txt", encoding))
    assert_allclose(series.intervals, RR / 1000)
    assert named(series.notes) == [lines.index(750), lines.index(750) + 1]
    assert "Lovelace" not in repr(vars(series))


@pytest.mark.parametrize(
    ("interval", "cause"), [(1, "every 1 s"), (5, "every 5 s"), (60, "every 60"), (204, "lap")]
)
def test_polar_hrm_without_beats(saved, interval, cause):
    for load in (ecglab.load, ecglab.load_rr):
        with pytest.raises(FormatError, match=f"{cause}.*R-R"):
            load(saved(hrm(60_000 // RR, interval), "a.hrm"))


@pytest.mark.parametrize(("unit", "per_second"), [("index", 600), ("millisecond", 1000), ("second", 1)])
@pytest.mark.parametrize("kind", ["peak", "interval"])
def test_physiozoo_beats(saved, tmp_path, kind, unit, per_second):
    samples = np.rint(RR * 0.6)
    values = (np.cumsum([99, *samples]) if kind == "peak" else samples) * per_second / 600
    path = saved(physiozoo("6.000000e+02", [(kind, "interval", unit, "yes")], [f"{x:.9g}" for x in values]))
    cell = np.array([{"type": kind, "name": "interval", "unit": unit, "enable": "yes"}], object)
    savemat(tmp_path / "a.mat", {"Data": values, "Fs": 600, "Mammal": "human", "Channels": cell})
    for series in (ecglab.load_rr(path), ecglab.load_rr(path, fs=600), load_either(tmp_path / "a.mat")):
        assert_allclose(series.intervals, samples / 600, atol=1e-6)
        assert not named(series.notes)
    with pytest.raises(LooksLikeRRError):
        ecglab.load(path)
    with pytest.raises(InputError, match="contradicts"):
        ecglab.load_rr(path, fs=500)


def test_physiozoo_electrograms(saved, ecg):
    channels = [("time", "time", "second", "yes"), ("electrography", "data", "mV", "no")]
    channels += [("electrography", "Lovelace", "microvolt", "yes")]
    lines = physiozoo(250, channels, [f"{i / 250}\t{-x}\t{x * 1000:.0f}" for i, x in enumerate(ecg())])
    lines.insert(2, "Gain: 2")
    record = load_either(saved(lines))
    assert (record.format, record.lead, record.fs, record.unit) == ("PhysioZoo", "ECG 3", 250, "mV")
    assert_allclose(record.signal, ecg())
    assert named(record.notes) == [3]


@pytest.mark.parametrize(
    ("above", "values", "seconds"),
    [
        ("Sampling rate: 600 Hz", np.rint(RR * 0.6).astype(int), 1 / 600),
        ("Sampling rate: 500 Hz", RR // 2 * 2, 1e-3),  # every one is even, so they are whole samples in ms
        ("Sampling rate: 130 Hz", RR, 1e-3),
        ("Unit: ms", RR // 3, 1e-3),
        ("# Beat to beat, in milliseconds", RR // 3, 1e-3),
        ("RR (1/1024 s)", RR, 1 / 1024),
    ],
)
def test_a_stated_unit_or_rate_of_intervals(saved, above, values, seconds):
    assert_allclose(ecglab.load_rr(saved([above, *values])).intervals, values * seconds)


def test_units_stated_above_the_names(saved, ecg):
    above = ["Amplitudes are in microvolts", "Time unit: ms", "t,value"]
    record = ecglab.load(saved(above + [f"{i},{x * 1000:.0f}" for i, x in enumerate(ecg(1000))]))
    assert (record.fs, record.unit, named(record.notes)) == (1000, "mV", [])
    assert_allclose(record.signal, ecg(1000))


@pytest.mark.parametrize(
    ("row", "is_comma"),
    [
        (lambda i, x: f"{x:.3f}".replace(".", ","), True),
        (lambda i, x: f"{i / 250:.3f},{x:.3f}".replace(".", ","), True),
        (lambda i, x: f"{x * 300 + 900:,.0f}".replace(",", "."), False),
        (lambda i, x: f"{x * 200 + 512:.0f}" + ",72" * (i % 200 == 9), False),
        (lambda i, x: f"{x * 200 + 512:.0f},", False),
        (lambda i, x: f"{i};{x};Watch7,5", False),
    ],
)
def test_the_note_on_decimal_commas_is_true(saved, ecg, row, is_comma):
    record = ecglab.load(saved(row(i, x) for i, x in enumerate(ecg())), fs=250)
    assert any("comma" in note for note in record.notes) == is_comma
    assert np.corrcoef(record.signal, ecg())[0, 1] > 0.9999


@pytest.mark.parametrize(
    ("names", "main", "other"),
    [
        ("timestamp,source,value", "{t},ECG,{x}", "{t},Heart Rate,74"),
        ("type;value;time", "ekg;{x};{t}", "Lovelace;74;{t}"),
        ("time,kind,value", "{t},wave,{x}", "{t},Lovelace,74"),
        ("time,value,unit", "{t},{x},mV", "{t},74,bpm"),
        ("time,sensor,v1,v2,v3", "{t},ECG,{x},,", "{t},ACC,3,5,980"),
        ("", "ECG,{x}", "HR,74"),
        ("", "E,{x}", "H,74"),
    ],
)
def test_a_long_table(saved, ecg, names, main, other):
    rows = [(main + f"\n{other}" * (i % 250 == 99)).format(t=i / 250, x=x) for i, x in enumerate(ecg())]
    record = ecglab.load(saved([names, *rows]), fs=None if names else 250)
    assert record.fs == 250
    assert_array_equal(record.signal, ecg())
    assert any("(1,500 rows)" in note and "(6 rows)" in note for note in record.notes)
    assert "Lovelace" not in repr(vars(record))


def test_each_measure_of_a_long_table_has_its_own_rate_and_unit(saved, ecg):
    rows = [f"{i / 100},Lead I,{x * 1000:.0f},uV" for i, x in enumerate(ecg(100))]
    rows += [f"{i / 250},Lead II,{x},mV" for i, x in enumerate(ecg())]
    rows += [f"{t / 1000},RR,{x},ms" for t, x in zip(np.cumsum(RR), RR, strict=True)]
    path = saved(["time,variable,value,unit", *rows])
    for lead, fs in (("Lead I", 100), ("Lead II", 250)):
        record = ecglab.load(path, lead)
        assert record.fs == fs
        assert_allclose(record.signal, ecg(fs))
    assert_allclose(ecglab.load_rr(path).intervals, RR / 1000)


def test_a_label_is_the_same_however_it_is_spelt_and_a_garbled_one_is_not_chosen(saved, ecg):
    rows = [f"{i / 250},{['ECG', 'ecg', ' ECG.'][i % 7 % 3]},{x}" for i, x in enumerate(ecg())]
    record = ecglab.load(saved(["time,source,value", "0,ECG-Lovelace,9", "0,ECG-Lovelace,7", *rows]))
    assert_array_equal(record.signal, ecg())
    assert "Lovelace" not in repr(vars(record))


def test_numbered_channels_that_take_turns(saved, ecg):
    rows = [f"{i / 250},0,{np.sin(i / 99):.3f}\n{i / 250},1,{x}" for i, x in enumerate(ecg())]
    assert_array_equal(ecglab.load(saved(["time,channel,value", *rows])).signal, ecg())


def test_conditions_and_classes_divide_nothing(saved, ecg):
    rows = [f"{i / 250},{x},{'rest' if i < 700 else 'deep breathing'}" for i, x in enumerate(ecg())]
    assert_array_equal(ecglab.load(saved(["time,value,type", *rows])).signal, ecg())
    rows = [f"{x // 2},premature" if i % 4 == 3 else f"{x},normal" for i, x in enumerate(RR)]
    assert len(ecglab.load_rr(saved(["value,type", *rows]))) == len(RR)
