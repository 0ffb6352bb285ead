"""The sample exports, against their table of right answers and the record that they were made from."""

import csv

import numpy as np
import pytest

import ecglab
from ecglab.errors import LooksLikeECGError, LooksLikeRRError, MissingRateError
from ecglab.sources import load_either


def samples(folder, holds):
    with (folder / "expected.tsv").open() as table:
        rows = [row for row in csv.DictReader(table, delimiter="\t") if row["holds"] == holds]
    assert rows
    return [(folder / row["file"], row) for row in rows]


def test_every_ecg_is_the_record_that_it_was_made_from(userfiles, physionet):
    original = ecglab.load("mitdb/100", stop=20)
    for path, row in samples(userfiles, "ecg"):
        record = ecglab.load(path, fs=float(row["fs"]) if row["arguments"] else None)
        assert (record.fs, record.duration) == (float(row["fs"]), 20), path.name
        known = np.isfinite(record.signal)
        expected = np.interp(record.times, original.times, original.signal)[known]
        assert np.corrcoef(record.signal[known], expected)[0, 1] > 0.98, path.name
        if record.unit == "mV":
            assert np.median(np.abs(record.signal[known] - expected)) < 0.01, path.name
        with pytest.raises(LooksLikeECGError, match=r"ecglab\.load,"):
            ecglab.load_rr(path)


def test_the_kinds_that_are_easy_to_misread(userfiles):
    folder = userfiles.parent / "cases/files"
    for path, row in samples(folder, "ecg") + samples(folder, "rr") + samples(userfiles, "rr"):
        record = load_either(path, fs=float(row["fs"]) if row["arguments"] else None)
        if row["holds"] == "ecg":
            assert record.fs == float(row["fs"]) and np.isfinite(record.signal).all(), path.name
            peaks = ecglab.detect(record.signal, record.fs)
            count, mean = len(peaks), np.diff(peaks).mean() / record.fs
        else:
            count, mean = len(record), record.intervals.mean()
        is_slow = path.name == "slow_counts_in_a_row.txt"
        assert count == pytest.approx(int(row["count"]), abs=is_slow), path.name
        assert mean * 1000 == pytest.approx(float(row["mean_rr_ms"]), abs=25 if is_slow else 1), path.name


def test_files_without_a_rate_ask_for_it(userfiles):
    for path, row in samples(userfiles, "ecg"):
        if row["arguments"]:
            with pytest.raises(MissingRateError, match="fs"):
                ecglab.load(path)


def test_every_rr_file(userfiles):
    for path, row in samples(userfiles, "rr"):
        series = ecglab.load_rr(path)
        assert len(series) == int(row["count"]), path.name
        assert series.intervals.mean() * 1000 == pytest.approx(float(row["mean_rr_ms"]), abs=0.06), path.name
        assert series.adjacent.all(), path.name
        for fs in (None, 360):
            with pytest.raises(LooksLikeRRError, match="load_rr"):
                ecglab.load(path, fs=fs)
