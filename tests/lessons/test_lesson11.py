"""The project's levels climb, and its scoreboard copes with any detector."""

import subprocess
import sys

import numpy as np
import pytest
from scipy.signal import find_peaks

import ecglab
from ecglab.exercises import level_signals, scoreboard
from ecglab.exercises.catalogue.lesson11 import GRADED
from ecglab.exercises.judging import judge
from ecglab.exercises.registry import find, visible_cases


def plain_threshold(signal, fs):
    return list(find_peaks(signal, height=0.6, distance=0.2 * fs)[0])[::-1]


def test_the_first_hint_passes_the_first_level_and_not_the_hard_ones(passes):
    passed = [passes(name, plain_threshold) for name in GRADED]
    assert passed[0] and not any(passed[i] for i in (1, 3, 4))


def test_a_built_in_detector_is_not_an_answer(passes):
    assert not passes(GRADED[0], lambda signal, fs: ecglab.detectors.pan_tompkins.run(signal, fs).peaks)


def test_the_scoreboard_ranks_and_survives_errors(capsys):
    scoreboard(lambda signal, fs: plain_threshold(signal, fs) if np.isfinite(signal).all() else 1 / 0)
    _, first, *rest = capsys.readouterr().out.splitlines()
    assert first.startswith("adaptive") and "ZeroDivisionError" in rest[-1]
    assert next(line for line in rest if line.startswith("yours")).split()[1] == "100.0"


def test_only_a_local_threshold_keeps_the_fading_beats():
    record = level_signals(5)["fading"]
    missed = {
        m: ecglab.score(ecglab.detect(record.signal, 250, m), record.annotations, 250).fn
        for m in ecglab.detectors.METHODS
    }
    assert (
        missed["adaptive"]
        == 0
        < min(missed[m] for m in ("baseline", "bands", "difference", "modulus_maxima"))
    )


def test_the_solution_opens_by_the_name_of_a_level(capsys):
    ecglab.solution(GRADED[2])
    assert "def my_detector" in capsys.readouterr().out


def test_a_lower_threshold_saves_the_fading_beats_only_just():
    record = level_signals(5)["fading"]
    explorer = ecglab.explore.detection(record, method="modulus_maxima", seconds=20)
    for fraction, errors in (
        (0.15, "4 missed, 0 false"),
        (0.1, "0 missed, 0 false"),
        (0.05, "0 missed, 7 false"),
    ):
        explorer.set(modulus_maxima_fraction=fraction)
        assert errors in explorer.status


def by_sleepecg(signal, fs):
    from sleepecg import detect_heartbeats as renamed

    return renamed(signal, fs)


def by_xqrs(signal, fs):
    from wfdb import processing

    return processing.xqrs_detect(signal, fs, verbose=False)


def by_gqrs(signal, fs):
    from wfdb import processing

    return processing.gqrs_detect(signal, fs)


def by_neurokit(signal, fs):
    import neurokit2

    return neurokit2.ecg_findpeaks(signal, sampling_rate=fs)["ECG_R_Peaks"]


@pytest.mark.parametrize("answer", [by_sleepecg, by_xqrs, by_gqrs, by_neurokit])
def test_another_librarys_detector_is_not_an_answer(answer):
    for name in GRADED:
        assert judge(find(name), answer, visible_cases(name)).outcome == "borrowed"


def test_another_librarys_smaller_tools_are_allowed(passes):
    def from_parts(signal, fs):
        import neurokit2
        from wfdb import processing

        clean = neurokit2.ecg_clean(signal, sampling_rate=fs)
        peaks = processing.find_local_peaks(clean, round(0.2 * fs))
        return peaks[clean[peaks] > 0.5 * clean.max()]

    assert passes(GRADED[0], from_parts)


def test_a_check_imports_no_other_detector():
    program = (
        "import sys; from ecglab.exercises.catalogue.lesson11 import OTHERS; import ecglab;"
        "ecglab.yours('level_1_clean', lambda signal, fs: []);"
        "sys.exit(sorted({name.split('.')[0] for name in OTHERS} & set(sys.modules)) or 0)"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
