"""``ecglab analyze`` against the simulator's truth, and its files against their own readers."""

import csv
import json
import re
from dataclasses import replace

import numpy as np
import pytest
import wfdb

import ecglab
from ecglab.arrhythmia import DISCLAIMER
from ecglab.cli import main
from ecglab.errors import InputError


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_measures_agree_with_the_truth():
    record = ecglab.simulate(300, fs=500, seed=3, muscle=0.01, ventricular=0.03)
    result, truth = ecglab.analyze(record), record.truth
    normal = (truth.labels[1:] == "N") & (truth.labels[:-1] == "N")
    assert result["count"] == len(truth.peaks)
    assert result["sdnn_ms"] == pytest.approx(2 * np.diff(truth.waves.r)[normal].std(ddof=1), rel=0.02)
    assert result["qt_ms"] == pytest.approx(
        2 * np.nanmedian(truth.waves.t_offset - truth.waves.qrs_onset), abs=25
    )
    assert result.as_dict()["beats"]["classes"]["V"] == np.sum(truth.labels == "V")


def test_the_command_writes_files_that_read_back(tmp_path, capsys):
    files = {"json": "a.json", "csv": "a.csv", "annotations": "my beats.qrs", "html": "a.html"}
    flags = [part for kind, name in files.items() for part in (f"--{kind}", str(tmp_path / name))]
    assert main(["analyze", "example", "--start", "10", "--stop", "130", *flags]) == 0
    part = ecglab.load(start=10, stop=130)
    peaks = ecglab.detect(part.signal, 360) + 3600

    marks, table = wfdb.rdann(str(tmp_path / "my beats"), "qrs"), rows(tmp_path / "a.csv")
    assert marks.fs == 360 and marks.sample.tolist() == peaks.tolist() == [
        int(row["sample"]) for row in table
    ]
    assert marks.symbol == [row["class"] for row in table] and "V" in marks.symbol
    data = json.loads((tmp_path / "a.json").read_text())
    ventricular = [360 * f["stop"] for f in data["findings"] if "ventricular" in f["name"]]
    np.testing.assert_allclose(ventricular, peaks[np.array(marks.symbol) == "V"])
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert page.count("<img") >= 5 and not re.search(r'(src|href)="(?!data:)', page)
    assert page.count(DISCLAIMER) == capsys.readouterr().out.count(DISCLAIMER) == 1


def test_nothing_is_overwritten_unasked(tmp_path, capsys):
    mine = tmp_path / "mine.json"
    mine.write_text("mine")
    assert main(["analyze", "example", "--csv", str(tmp_path / "new.csv"), "--json", str(mine)]) == 1
    assert main(["analyze", str(mine), "--json", str(mine), "--overwrite"]) == 1
    with pytest.raises(InputError, match="exists"):
        ecglab.analyze(stop=5).write_json(mine)
    assert mine.read_text() == "mine" and list(tmp_path.iterdir()) == [mine]


def test_what_is_too_short_is_left_out_with_its_reason():
    result = ecglab.analyze(ecglab.simulate(20))
    assert result["rmssd_ms"] > 0 and result["lf_ms2"] is None and result["sample_entropy"] is None
    assert "needs 100 normal intervals" in result.as_dict()["left_out"]["sample_entropy"]
    assert "Left out: Sample entropy" in str(result)


def test_fibrillation_and_gaps_make_no_variability():
    record = ecglab.simulate(120, heart_rate=90, fibrillation=True, muscle=0.01)
    assert ecglab.analyze(record)["sdnn_ms"] is None
    record = ecglab.simulate(60, muscle=0.01)
    record.signal[3600:7200] = np.nan
    assert ecglab.analyze(record).rr.intervals.max() < 1.1


@pytest.mark.parametrize(
    "signal", [np.zeros(3600), np.full(3600, np.nan), ecglab.simulate(1).signal], ids=["flat", "gap", "1 s"]
)
def test_next_to_no_beats(signal, tmp_path):
    result = ecglab.analyze(ecglab.Recording(signal, 360.0))
    for kind in ("json", "csv", "annotations", "html"):
        getattr(result, f"write_{kind}")(tmp_path / f"x.{kind}")
    assert result["sdnn_ms"] is None
    assert (
        len(wfdb.rdann(str(tmp_path / "x"), "annotations").sample)
        == len(rows(tmp_path / "x.csv"))
        == result["count"]
    )


def test_names_stay_text(tmp_path):
    name, lead = '=cmd|"<script>\x1b[2J', "@$\\frac$<img src=x>"
    result = ecglab.analyze(
        replace(ecglab.simulate(15), name=name, lead=lead, unit="$\\x$", notes=("<script>",))
    )
    result.write_csv(tmp_path / "a.csv")
    assert rows(tmp_path / "a.csv")[0]["record"] == "'" + name
    assert not re.search("<script|<img src=x", result._repr_html_())
    assert "\x1b" not in str(result)


def test_a_file_of_intervals(tmp_path):
    intervals = ecglab.simulate_rr(200).intervals.round(3)
    np.savetxt(tmp_path / "rr.txt", 1000 * intervals, "%.0f")
    result = ecglab.analyze(tmp_path / "rr.txt")
    assert result["count"] == len(intervals) + 1
    assert result["rmssd_ms"] == pytest.approx(1000 * np.sqrt(np.mean(np.diff(intervals) ** 2)))
    result.write_annotations(tmp_path / "rr.qrs")
    np.testing.assert_allclose(np.diff(wfdb.rdann(str(tmp_path / "rr"), "qrs").sample) / 1000, intervals)
    assert "no waves" in result._repr_html_()


def test_every_device_export(userfiles):
    with (userfiles / "expected.tsv").open() as file:
        for row in csv.DictReader(file, delimiter="\t"):
            result = ecglab.analyze(
                userfiles / row["file"], fs=float(row["fs"]) if row["arguments"] else None
            )
            assert result["count"] == int(row["count"]) + (row["holds"] == "rr"), row["file"]
            assert result["mean_rr_ms"] == pytest.approx(float(row["mean_rr_ms"]), abs=3), row["file"]
