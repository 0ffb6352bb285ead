"""What the owner of a recording is told."""

import re
from html import unescape

import numpy as np
import pytest

import ecglab
from ecglab import plots
from ecglab.analysis import pictures
from ecglab.arrhythmia import Rule, assess
from ecglab.recording import Waves


def text_of(analysis):
    return unescape(re.sub(r"<style>.*?</style>|<[^>]+>", " ", analysis._repr_html_(), flags=re.DOTALL))


@pytest.fixture
def drawn(monkeypatch):
    """The axes of each picture, by its caption."""
    seen, picture = {}, pictures.picture

    def spy(caption, draw, *size, **options):
        return picture(caption, lambda *axes: (seen.update({caption: axes}), draw(*axes)), *size, **options)

    monkeypatch.setattr(pictures, "picture", spy)
    return seen


def test_a_finding_is_a_true_sentence_with_its_numbers_a_click_away():
    record = ecglab.simulate(40, ventricular=0.1, variability=0, muscle=0.01)
    analysis = ecglab.analyze(record)
    finding, rr = analysis.assessment.findings[0], np.diff(record.truth.peaks)
    early = 100 * (1 - rr[finding.beats[0] - 1] / np.median(rr))
    told = re.match(r"This beat came (\d+)% early, is wider than the others", finding.sentence)
    assert int(told[1]) == pytest.approx(early, abs=2)
    page = unescape(analysis._repr_html_())
    assert re.search(
        f"<summary>.*{re.escape(finding.sentence)}.*</summary>\\s*.*{re.escape(finding.reason)}", page
    )
    assert finding.sentence in " ".join(str(analysis).split()) and "twins_P" not in str(analysis)
    assert analysis.as_dict()["findings"][0]["sentence"] == finding.sentence


def test_a_rule_of_ones_own_gets_a_sentence():
    record = ecglab.simulate(20, heart_rate=120, variability=0)
    rules = [Rule("fast", "rate > 110", lasting=5), Rule("alike", "twins > 3")]
    sentences = {f.name: f.sentence for f in assess(record.signal, record.fs, rules=rules).findings}
    assert sentences["fast"] == "The heart ran at 120 bpm." and sentences["alike"].startswith(
        "This beat has twins "
    )


def test_every_strip_marks_its_beats_and_holds_its_whole_trace(drawn):
    record = ecglab.simulate(42, ventricular=0.1, atrial=0.1, muscle=0.01).crop(12)
    analysis = ecglab.analyze(record)
    analysis._repr_html_()
    strips = [ax for caption, axes in drawn.items() if "ECG" in caption or "whole" in caption for ax in axes]
    assert len(strips) >= 3 + 2  # three rows, and a strip for each kind of finding
    times = 12 + record.truth.peaks / record.fs
    for ax in strips:
        (start, stop), (low, high) = ax.get_xlim(), ax.get_ylim()
        marked = sorted(t for line in ax.lines if line.get_linestyle() == "None" for t in line.get_xdata())
        assert marked == pytest.approx(times[(times >= start) & (times < stop)], abs=0.02)
        assert all(low < y < high for line in ax.lines for y in line.get_ydata())


def test_a_mostly_unreadable_recording_is_told_so_first(drawn):
    heart, rng = ecglab.simulate(10, muscle=0.01), np.random.default_rng(0)
    analysis = ecglab.analyze(ecglab.Recording(np.r_[heart.signal, rng.normal(0, 1, 20 * 360)], 360.0))
    for told in (text_of(analysis), " ".join(str(analysis).split())):
        assert told.index("cannot be read") < told.index("Relax your arms") < told.index("Heart rate")
    assert all(
        any(c.get_label() == "set aside" for c in ax.collections) for ax in drawn["The whole recording"][1:]
    )
    (stretch,) = analysis.as_dict()["quality"]["stretches"]
    assert stretch == {"start": pytest.approx(10, abs=1.5), "stop": 30, "reason": "muscle"}


def test_shading_lies_where_the_stretch_does():
    record = ecglab.simulate(30)
    record.signal[3600:7200] = np.nan
    result = assess(record.signal, record.fs)
    for ax in (plots.findings(record, result), plots.timeline(result)):
        (shaded,) = (c for c in ax.collections if c.get_label() == "set aside")
        x = shaded.get_paths()[0].vertices[:, 0]
        assert (x.min(), x.max()) == pytest.approx((10, 20), abs=0.8)


def test_the_entropy_curve_passes_through_the_table(drawn):
    analysis = ecglab.analyze(ecglab.simulate_rr(600))
    analysis._repr_html_()
    curve = dict(drawn["Multiscale entropy"][0].lines[-1].get_xydata())
    assert (curve[1], curve[5]) == pytest.approx((analysis["sample_entropy"], analysis["multiscale_5"]))
    assert analysis["sample_entropy"] == ecglab.hrv.sample_entropy(analysis.nn)


@pytest.mark.parametrize(
    ("p", "pr", "qrs", "qt", "rr", "verdicts"),
    [
        (120, 200, 118, 460, 1000, "normal normal normal normal"),
        (130, 210, 120, 480, 1000, "borderline borderline borderline borderline"),
        (150, 240, 160, 400, 512, "long long long long"),  # 400 ms at 117 bpm is 500 at 60
        (60, 90, 70, 360, 1728, "normal short normal short"),
    ],
)
def test_todays_limits(p, pr, qrs, qt, rr, verdicts):
    beat = np.array([-pr, p / 2 - pr, p - pr, 0, 10, 30, 50, qrs, qt - 150, qt - 60, qt])
    result = ecglab.waves.intervals(Waves(*(beat[:, None] + rr * np.arange(1, 7))), 1000)
    assert " ".join(row.verdict for row in result.today) == verdicts
    assert result.qtc[1:] == pytest.approx(qt / 1000 / (rr / 1000) ** (1 / 3))
    assert "the paper's range" in str(result)


def test_record_100_is_told_of_no_long_interval(physionet):
    measures = ecglab.analyze("mitdb/100", stop=300).sections["intervals"]
    remarks = {m.label: m.remark for m in measures}
    assert not any("longer" in remark or "shorter" in remark for remark in remarks.values())
    assert remarks["QTc"] == "normal (340 to 460 ms)" and remarks["ST"] == ""


def test_a_heart_too_fast_to_be_human_is_named():
    slow = ecglab.simulate(60, 500, heart_rate=88, muscle=0.01)
    fast = ecglab.analyze(ecglab.Recording(slow.signal, 2000.0))
    assert fast["heart_rate_bpm"] == pytest.approx(4 * 88, rel=0.02)
    assert "too fast for a human heart" in text_of(fast) and "human" not in str(ecglab.analyze(slow))


def test_nothing_is_judged_from_a_few_beats_amid_noise():
    signal = ecglab.simulate(30, muscle=0.01).signal
    for start in (3, 19):
        signal[start * 360 : (start + 8) * 360] = np.nan
    analysis = ecglab.analyze(ecglab.Recording(signal, 360.0))
    assert analysis["heart_rate_bpm"] == pytest.approx(70, abs=4) and analysis.assessment.unsure.all()
    assert analysis["qtc_ms"] is None and "to judge any beat" in text_of(analysis)
