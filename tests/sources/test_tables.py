"""A known signal, written in the ways that people save tables, comes back as it was."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import ecglab
from ecglab.errors import FormatError, InputError, MissingRateError
from ecglab.sources.files.formats import text

NAMES = {
    "utf-8": ("Time", "ECG", "Resp"),
    "utf-8-sig": ("Tiempo", "Derivación II", "Respiración"),
    "utf-16": ("时间", "心电图", "Resp"),
    "utf-16-le": ("Temps", "Dérivation I", "Resp"),
    "cp1252": ("Zeit", "EKG", "Atmung ü"),
    "cp1251": ("Время", "ЭКГ", "Resp"),
    "gbk": ("时间", "心电", "Resp"),
}


@settings(max_examples=50)
@given(
    fs=st.sampled_from([100, 128, 250, 256, 360, 500]),
    separator=st.sampled_from([",", ", ", ";", "\t", " ", "   "]),
    decimal=st.sampled_from(".,"),
    encoding=st.sampled_from(list(NAMES)),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    order=st.permutations(range(3)),
    header=st.sampled_from(["none", "brackets", "upper", "row of units"]),
    units=st.sampled_from([("s", 1, "mV", 1), ("ms", 1000, "uV", 1000), ("s", 1, "V", 0.001)]),
    habits=st.sets(
        st.sampled_from(["title", "quotes", "trailing", "empty rows", "cut short", "no line end"])
    ),
)
def test_any_layout(ecg, saved, fs, separator, decimal, encoding, newline, order, header, units, habits):
    signal = ecg(fs, 4)
    time_unit, per_second, unit, per_mv = units
    times = np.round(np.arange(len(signal)) / fs, 3)
    columns = [
        [f"{t:.3f}" if per_second == 1 else f"{t * 1000:.0f}" for t in times],
        [f"{x * per_mv:.6f}" for x in signal],
        [f"{np.sin(2 * t):.4f}" for t in times],
    ]
    rows = [[cell.replace(".", decimal) for cell in row] for row in zip(*columns, strict=True)]
    names, below = NAMES[encoding], [time_unit, unit, "V"]
    labelled = [f"{name} ({u})" for name, u in zip(names, below, strict=True)]
    upper = [f"{name.upper()} [{u}]" for name, u in zip(names, below, strict=True)]
    rows = {"none": [], "brackets": [labelled], "upper": [upper], "row of units": [names, below]}[
        header
    ] + rows
    quote = '"' * ("quotes" in habits or decimal in separator)
    lines = [separator.join(quote + row[i] + quote for i in order) for row in rows]
    if "trailing" in habits:
        lines = [line + separator for line in lines]
    if "empty rows" in habits:
        lines[40:40] = ["", separator * 2]
    if "title" in habits:
        lines[:0] = ["Lab 3, group 12", "Date: 2026-03-01", ""]
    ending = newline + lines[-1][:3] if "cut short" in habits else "" if "no line end" in habits else newline

    record = ecglab.load(saved(newline.join(lines) + ending, encoding=encoding))
    assert record.fs == fs
    assert record.unit == ("a.u." if header == "none" else "mV")
    assert_allclose(record.signal, signal * (per_mv if header == "none" else 1), atol=1e-9)


@given(
    scale=st.sampled_from([(1, 0), (1000, 0), (0.1, 1.65), (100.1, 512)]),
    style=st.sampled_from(["{:.3f}", "{:.7g}", "{:.6e}"]),
    decimal=st.sampled_from(".,"),
    title=st.sampled_from([[], ["ECG"], ["Resting, seated", ""]]),
    trailing=st.sampled_from(["", ",", ";"]),
)
@settings(max_examples=30)
def test_a_single_column(ecg, saved, scale, style, decimal, title, trailing):
    cells = [style.format(x * scale[0] + scale[1]) for x in ecg()]
    record = ecglab.load(saved(title + [cell.replace(".", decimal) + trailing for cell in cells]), fs=250)
    assert_allclose(record.signal, list(map(float, cells)), atol=1e-9)


@pytest.mark.parametrize("line", ["{i},{x}", "{x},{ms}", "{x},{y}", "{wraps},{x}", "{i},{x},{y},{flag}"])
def test_whole_numbers_around_a_comma_are_two_columns(ecg, saved, line):
    counts = np.rint(ecg() * 200 + 512).astype(int)
    lines = [
        line.format(i=i, x=x, y=x // 2 + 100, ms=4 * i + 9000, wraps=i % 256, flag=i // 300 % 2)
        for i, x in enumerate(counts)
    ]
    assert_array_equal(ecglab.load(saved(lines), fs=250).signal, counts)


def test_commas_as_both_decimal_mark_and_separator(ecg, saved):
    record = ecglab.load(saved(f"{i / 250:.3f},{x:.3f}".replace(".", ",") for i, x in enumerate(ecg())))
    assert record.fs == 250
    assert_array_equal(record.signal, ecg())


@pytest.mark.parametrize(
    "style",
    [
        lambda x: f"{x:,.1f}",
        lambda x: f"{x:,.1f}".translate(str.maketrans(",.", ".,")),
        lambda x: f"{x:,.1f}".translate(str.maketrans(",.", "\xa0,")),
        lambda x: f"{x:.1f}".replace("-", "−"),
        lambda x: f"{x:.1f} uV",
    ],
)
def test_numbers_as_spreadsheets_print_them(ecg, saved, style):
    lines = ["t (ms);ECG (U V);Note", *(f"{4 * i};{style(x * 1000)};at rest" for i, x in enumerate(ecg()))]
    record = ecglab.load(saved([*lines, ";;", f"Total;{style(123456.0)};"]))
    assert_allclose(record.signal, ecg())


@pytest.mark.parametrize("mark", ["", "NaN", "#N/A", "n/a", "inf", "about 0.1"])
def test_a_cell_without_a_number_is_a_gap(ecg, saved, mark):
    expected = ecg()
    expected[[2, 700]] = np.nan
    lines = [f"{i / 250},{mark if np.isnan(x) else x}" for i, x in enumerate(expected)]
    assert_array_equal(ecglab.load(saved(["time,ecg", *lines])).signal, expected)


@pytest.mark.parametrize("lost", range(1, 14))
def test_a_last_line_cut_anywhere_is_left_out(ecg, saved, lost):
    whole = "".join(f"{i / 250:.3f},{x - 2:.3f}\n" for i, x in enumerate(ecg()))
    assert_allclose(ecglab.load(saved(whole[:-lost])).signal, (ecg() - 2)[: None if lost == 1 else -1])


def test_dashes_under_the_names_are_no_sample(ecg, saved):
    lines = ["n,ecg", "-,-", *(f"{i},{x}" for i, x in enumerate(ecg()))]
    assert_array_equal(ecglab.load(saved(lines), fs=250).signal, ecg())


def test_lines_that_a_spreadsheet_quoted_whole(ecg, saved):
    lines = ['"time,""ECG (mV)"""', *(f'"{i / 250},{x}"' for i, x in enumerate(ecg()))]
    assert_array_equal(ecglab.load(saved(lines)).signal, ecg())


def test_signals_along_rows(ecg, saved):
    times = np.arange(len(ecg())) / 250
    record = ecglab.load(saved([",".join(map(str, ["time", *times])), ",".join(map(str, ["ECG", *ecg()]))]))
    assert (record.fs, record.lead) == (250, "ECG")
    assert_array_equal(record.signal, ecg())
    assert_array_equal(ecglab.load(saved(str(ecg().tolist())), fs=250).signal, ecg())


def test_the_column_numbers_that_pandas_writes_are_no_sample(ecg, saved):
    assert_array_equal(
        ecglab.load(saved([",0", *(f"{i},{x}" for i, x in enumerate(ecg()))]), fs=250).signal, ecg()
    )


def test_blocks_join_without_a_seam(ecg, saved, monkeypatch):
    monkeypatch.setattr(text, "_HEAD", 3000)
    monkeypatch.setattr(text, "_BLOCK", 30_000)
    signal = ecg(500, 20)
    signal[6000], signal[9000] = np.nan, 1234567.891234
    path = saved(f"{i / 500},{x}" for i, x in enumerate(signal))
    assert_array_equal(ecglab.load(path).signal, signal)
    assert_array_equal(ecglab.load(path, start=3, stop=19).signal, signal[1500:9500])


@pytest.mark.parametrize("place", range(6))
def test_the_ecg_is_found_among_unnamed_columns(ecg, saved, place):
    signal = ecg(250, 12)
    rng, t = np.random.default_rng(place), np.arange(len(signal)) / 250
    columns = [
        np.arange(len(t)) % 16,  # a counter
        (t % 0.8 < 0.02) * 5,  # a digital line that marks each beat
        np.exp(-(((t * 1.2 % 1 - 0.3) / 0.1) ** 2)) * 900,  # a pulse wave
        np.repeat(rng.normal(70, 3, 15), 200),  # a heart rate
        rng.normal(size=len(t)) * (5 + 100 * (t % 5 < 1)),  # a muscle
    ]
    columns.insert(place, signal + 0.1 * np.sin(2 * np.pi * 50 * t) + np.sin(t))
    record = ecglab.load(
        saved("\t".join(f"{x:.3f}" for x in row) for row in zip(*columns, strict=True)), fs=250
    )
    assert record.lead == f"column {place + 1}"


def test_a_lead_can_be_chosen(ecg, saved):
    lines = [f"{i / 250},{60 + i // 100},{x},{-x},{i // 99 % 2}" for i, x in enumerate(ecg())]
    path = saved(["Time (s),ECG rate,Lead I (mV),Lead II (mV),Button", *lines])
    assert ecglab.load(path).lead == "Lead I"
    for lead in ("Lead II", "lead ii", "II", "Lead II (mV)"):
        assert_array_equal(ecglab.load(path, lead).signal, -ecg())
    assert ecglab.load(path, "Button").signal.max() == 1
    with pytest.raises(InputError, match=r"no lead 'V5'.*'Lead I', 'Lead II'"):
        ecglab.load(path, "V5")


@pytest.mark.parametrize(
    "line",
    [
        "# fs=250",
        "Sampling rate (Hz),250",
        "Sample rate: 0.25 kHz",
        "Abtastrate;250,0 Hz",
        "Fréquence d'échantillonnage : 250 Hz",
        "250 samples/sec",
        "Sampling interval: 4 ms",
        "ECG at 250 Hz",
    ],
)
def test_a_rate_above_the_table(ecg, saved, line):
    record = ecglab.load(saved([line, "Notch filter: 100 Hz", "Heart rate: 172", *ecg()]))
    assert record.fs == 250
    assert_array_equal(record.signal, ecg())


def test_a_missing_or_contradicted_rate(ecg, saved):
    with pytest.raises(MissingRateError, match="give fs"):
        ecglab.load(saved(["Low-pass 150 Hz", "time,ecg", *(f"{i},{x}" for i, x in enumerate(ecg()))]))
    for lines in (["fs = 250", *ecg()], [f"{i / 250},{x}" for i, x in enumerate(ecg())]):
        assert ecglab.load(saved(lines), fs=250).fs == 250
        with pytest.raises(InputError, match="fs=256 contradicts its own rate of 250 Hz"):
            ecglab.load(saved(lines), fs=256)


@pytest.mark.parametrize(
    "above",
    [
        "Ada Lovelace",
        "Ada, Lovelace",
        "ECG of Ada Lovelace",
        "Name,Ada Lovelace",
        "Patient: Lovelace; born 1815-12-10",
    ],
)
@pytest.mark.parametrize("row", ["{x}", "{t},{x}", "{t} {x}"])
def test_a_person_named_above_the_table_is_not_taken_for_a_lead(ecg, saved, above, row):
    record = ecglab.load(saved([above, *(row.format(t=i / 250, x=x) for i, x in enumerate(ecg()))]), fs=250)
    assert_array_equal(record.signal, ecg())
    assert "Lovelace" not in repr(vars(record)) + record._repr_html_()


def test_a_counter_alone_is_no_ecg(saved):
    with pytest.raises(FormatError, match="no signal"):
        ecglab.load(saved(f"{i}\t{i % 16}\t{i // 50 % 2}" for i in range(999)), fs=250)
