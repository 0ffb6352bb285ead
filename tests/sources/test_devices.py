"""What each device's software writes, with the details that vary between versions and languages."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import ecglab


def understood(record):
    return record.format, record.lead, record.fs, record.unit


@pytest.mark.parametrize(
    ("rate", "lead", "unit", "style"),
    [
        ("Sample Rate,511.5 hertz", "Lead,Lead I", "Unit,µV", "{}"),
        ('Messrate,"511,5 Hertz"', "Ableitung,Ableitung I", "Einheit,µV", '"{}"'),
        ("Frecuencia de muestreo,511,5 hercios", "Derivación,Derivación I", "Unidad,µV", "{}"),
        ("Meetsnelheid;511,5 hertz", "Afleiding;Lead I", "Eenheid;µV", "{}"),
    ],
)
def test_apple_watch(ecg, saved, rate, lead, unit, style):
    above = ["Name,Ada Lovelace", 'Date of Birth,"Dec 10, 1815"', "Software Version,2", 'Device,"Watch7,5"']
    cells = [f"{x * 1000 + 0.125:g}".replace(".", "." if "Sample" in rate else ",") for x in ecg()]
    record = ecglab.load(saved([*above, rate, "", "", lead, unit, "", *map(style.format, cells)]))
    assert understood(record) == ("Apple Watch", lead.replace(";", ",").split(",")[1], 511.5, "mV")
    assert_allclose(record.signal, ecg(), atol=2e-4)
    assert not any(detail in repr(vars(record)) for detail in ("Lovelace", "1815", "Watch7"))


@pytest.mark.parametrize(
    ("device", "bits", "span"), [("bitalino_rev", 10, 3.0), ("biosignalsplux", 16, 2.944)]
)
def test_opensignals_counts_become_millivolts(ecg, saved, device, bits, span):
    about = {"device": device, "sampling rate": 250, "sensor": ["EMG", "ECGBIT"], "label": ["A1", "A2"]}
    about |= {"column": ["nSeq", "DI", "A1", "A2"], "resolution": [4, 1, bits, bits], "comments": ""}
    above = ["# OpenSignals Text File Format. Version 1", f"# {json.dumps({'20:18:06:13:02:19': about})}"]
    counts = np.rint((ecg() / span + 0.5) * 2**bits).astype(int)
    rows = [f"{i % 16}\t0\t{x // 2}\t{x}\t" for i, x in enumerate(counts)]
    record = ecglab.load(saved([*above, "# EndOfHeader", *rows]), lead="A2")
    assert understood(record) == ("OpenSignals", "A2 ECG", 250, "mV")
    assert_allclose(record.signal, ecg(), atol=0.002)
    assert "20:18" not in repr(vars(record))


@pytest.mark.parametrize("time", [True, False])
def test_biopac(ecg, saved, time):
    above = [
        "C:\\Users\\Ada\\L05.acq",
        "4 msec/sample",
        "2 channels",
        "Pulse",
        "Volts",
        "ECG (.05 - 35 Hz)",
        "Volts",
    ]
    above += ["min\t" * time + "CH1\tCH2\t", "\t" * time + "1500\t1500\t"]
    rows = [
        f"{i / 15_000:.6g}\t" * time + f"{np.sin(i / 30):.5f}\t{x / 1000:.6g}\t" for i, x in enumerate(ecg())
    ]
    record = ecglab.load(saved(above + rows))
    assert understood(record) == ("BIOPAC", "ECG (.05 - 35 Hz)", 250, "mV")
    assert_allclose(record.signal, ecg())


@pytest.mark.parametrize("decimal", ".,")
def test_labchart_with_comments_and_two_blocks(ecg, saved, decimal):
    above = [
        "Interval=\t0.004 s",
        "ExcelDateTime=\t4.5352e+04\t01/03/2024 10:00:00.5",
        "TimeFormat=\tStartOfBlock",
    ]
    above += ["DateFormat=\t", "ChannelTitle=\tPressure\tChannel 2", "Range=\t50.0 mmHg\t2.000 V"]
    above += ["UnitName=\tmmHg\tmV", "TopValue=\t56.44\t2.0", "BottomValue=\t-0.09\t-2.0"]
    rows = [f"{i % 1000 / 250:g}\t{np.sin(i / 30):.3f}\t{x:.3f}" for i, x in enumerate(ecg())]
    rows[7] += "\t#* Stands up"
    lines = above + rows[:1000] + above + rows[1000:]
    record = ecglab.load(saved(line.replace(".", decimal) for line in lines))
    assert understood(record) == ("LabChart", "Channel 2", 250, "mV")
    assert_array_equal(record.signal, ecg())


def test_vernier_text(ecg, saved):
    above = [
        "Vernier Format 2",
        "Lab.cmbl 5/5/2026 9:37:43 .",
        "Latest",
        "Time\tPotential",
        "t\tPot",
        "s\tmV",
        "",
    ]
    record = ecglab.load(saved(above + [f"{i / 250:g}\t{x}" for i, x in enumerate(ecg())]))
    assert understood(record) == ("Vernier", "Potential", 250, "mV")
    assert_array_equal(record.signal, ecg())


def test_vernier_runs_side_by_side_keep_their_own_rates(ecg, saved):
    names = [
        f'"Data Set {run}:{name}"' for run in (1, 2) for name in ("Time(s)", "EKG(mV)", "Heart Rate(bpm)")
    ]
    first = [f"{i / 100},{x},{70 + i % 7 if i % 100 == 0 else ''}" for i, x in enumerate(ecg(100))]
    rows = [f"{first[i] if i < 600 else ',,'},{i / 250},{x}," for i, x in enumerate(ecg())]
    path = saved([",".join(names), *rows])
    for lead, fs in ((None, 100), ("Data Set 2:EKG", 250)):
        record = ecglab.load(path, lead)
        assert (record.format, record.fs, record.unit) == ("Vernier", fs, "mV")
        assert_array_equal(record.signal, ecg(fs))


@pytest.mark.parametrize("named", [True, False])
def test_openbci(ecg, saved, named):
    above = ["%OpenBCI Raw EXG Data", "%Number of channels = 8", "%Sample Rate = 250 Hz"]
    names = [
        "Sample Index",
        *(f"EXG Channel {i}" for i in range(8)),
        *(f"Accel Channel {i}" for i in range(3)),
    ]
    above += [", ".join([*names, "Timestamp", "Timestamp (Formatted)"])] * named
    noise = np.random.default_rng(0).normal(0, 30, (1500, 10)).round(2)
    rows = [
        [
            i % 256,
            -187500.02,
            noise[i, 0],
            f"{x * 1000 + 45000:.2f}",
            *noise[i, 2:],
            1.7e9 + i // 120 * 0.48,
            f"2026-01-01 10:00:{i // 120 * 0.48:06.3f}",
        ]
        for i, x in enumerate(ecg())
    ]
    record = ecglab.load(saved(above + [", ".join(map(str, row)) for row in rows]))
    assert understood(record) == ("OpenBCI", "EXG Channel 2", 250, "mV")
    assert_allclose(record.signal, ecg() + 45)


def test_polar_prefers_the_sensor_clock_to_the_phone(ecg, saved):
    rows = [
        f"2026-01-01T10:00:{i // 73 * 0.56:06.3f};{599616000000000000 + round(i * 1e9 / 129.94)};{x * 1000:.0f}"
        for i, x in enumerate(ecg(130))
    ]
    record = ecglab.load(saved(["Phone timestamp;sensor timestamp [ns];ecg [uV]", *rows]))
    assert understood(record) == ("Polar", "ecg", 129.94, "mV")
    assert_allclose(record.signal, ecg(130))


def test_a_logger_with_an_interval_now_and_then(ecg, saved):
    extra = {100 * k + 50: f",72,{760 + k}" for k in range(7)}
    rows = [f"{17 * 10**17 + round(i * 1e9 / 130)},{x}{extra.get(i, '')}" for i, x in enumerate(ecg(130))]
    path = saved(["time,ecg,hr,rr,marker", *rows])
    assert ecglab.load(path).fs == 130
    assert_array_equal(ecglab.load(path).signal, ecg(130))
    assert_allclose(ecglab.load_rr(path).intervals, np.arange(760, 767) / 1000)


@pytest.mark.parametrize("prefix", [False, True])
@pytest.mark.parametrize("line", ["{}", "ECG:{}", "LO:0,ECG:{}", "ecg = {}"])
def test_arduino_serial_monitor(ecg, saved, prefix, line):
    counts = np.rint(ecg(250, 12) * 200 + 512)
    counts[:20] = counts[1000:1300] = counts[-5:] = np.nan
    lines = ["!" if np.isnan(x) else line.format(int(x)) for x in counts]
    lines[2000] += "\nBPM: 72"
    if prefix:
        lines = [
            f"14:07:{i // 8 * 0.032:06.3f} -> {part}"
            for i, text in enumerate(lines)
            for part in text.split("\n")
        ]
    record = ecglab.load(
        saved(b"\xf8\x00\xfeReady\r\n" + "\r\n".join([*lines, ""]).encode()), fs=None if prefix else 250
    )
    assert (record.format, record.fs) == ("Arduino serial log", 250)
    assert_array_equal(record.signal, counts)


@pytest.mark.parametrize(("line", "value"), [("!", np.nan), ("1023", 1023)])
def test_a_log_that_begins_with_minutes_of_nothing(ecg, saved, line, value):
    counts = np.rint(ecg(250, 20) * 200 + 512)
    record = ecglab.load(saved([line] * 70_000 + [f"{count:.0f}" for count in counts]), fs=250)
    assert_array_equal(record.signal, np.r_[np.full(70_000, value), counts])


def test_physiobank_csv_with_the_interval_among_the_units(ecg, saved):
    above = ["'sample interval','MLII'", "'0.00277778 sec','mV'"]
    record = ecglab.load(saved(above + [f"{i},{x}" for i, x in enumerate(ecg(360))]))
    assert understood(record) == ("PhysioBank text", "MLII", 360, "mV")


def test_a_log_that_starts_in_the_middle_of_a_number(ecg, saved):
    counts = np.rint(ecg() * 200 + 512).astype(int)
    assert_array_equal(ecglab.load(saved([12, *counts]), fs=250).signal, counts)


@pytest.mark.parametrize("separator", ["\t", "  ", " "])
def test_physiobank_text(ecg, saved, separator):
    rows = [("Elapsed time", "MLII", "V5"), ("(seconds)", "(mV)", "(mV)")]
    rows += [(f"{i / 360:.3f}", str(x), str(-x)) for i, x in enumerate(ecg(360))]
    record = ecglab.load(saved("   " + separator.join(row) for row in rows))
    assert understood(record) == ("PhysioBank text", "MLII", 360, "mV")
    assert_array_equal(record.signal, ecg(360))
