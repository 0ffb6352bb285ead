"""How a recording shows itself in a notebook."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest

import ecglab
from ecglab.recording import Recording


def parsed(record):
    card = ElementTree.fromstring(record._repr_html_())
    return " | ".join(card.itertext()), card


def test_what_was_understood_is_shown():
    text, _ = parsed(ecglab.load())
    for fact in (
        "built-in",
        "MLII",
        "360 Hz",
        "mV",
        "5 min (108,000 samples)",
        "Gaps | none",
        "Moody and Mark",
    ):
        assert fact in text


def test_gaps_are_counted_and_lift_the_pen_and_no_peak_is_lost():
    signal = np.zeros(100_000)
    signal[:50], signal[3000:4000], signal[7777] = np.nan, np.nan, 2
    text, card = parsed(Recording(signal, 1000))
    assert "2, 1.05 s in all" in text
    trace = card.findall(".//path")[-1].get("d")
    assert trace.count("M") == 2
    points = np.array(re.findall(r"([\d.]+) ([\d.]+)", trace), float)
    assert points[points[:, 1].argmin(), 0] / 720 == pytest.approx(0.7777, abs=0.001)


def test_text_from_a_file_stays_text():
    sly = '"><script>alert(1)</script>'
    text, card = parsed(Recording(np.arange(9.0), 3, sly, sly, sly, format=sly, notes=(sly,)))
    assert text.count(sly) == 6
    assert {element.tag for element in card.iter()} == {"div", "strong", "svg", "path"}


@pytest.mark.parametrize("signal", [[], [1.0], [np.nan] * 9, [5.0] * 9, [1e308, -1e308, np.inf]])
def test_odd_signals_draw_no_nonsense(signal):
    _, card = parsed(Recording(np.array(signal), 250))
    assert all(re.fullmatch(r"[MLv\d. ]*", path.get("d")) for path in card.iter("path"))
