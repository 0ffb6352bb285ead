"""No label is cut off, or lies on another label or on a point: from a phone to a projector, on any record."""

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import ecglab
from ecglab.explorers.layout import Size
from ecglab.plots.lettering import letters
from tests.explorers.overlap import faults, labels
from tests.explorers.test_mine import OWN

WIDTHS = (340, 1100, 740)  # the other modes, such as methods, are tried at the first


@pytest.fixture(scope="module")
def awkward():
    """Crowded, noisy, upside down, and in large counts with a long name."""
    heart = ecglab.simulate(1100, fs=125, heart_rate=130, ventricular=0.2, muscle=0.05, wander=0.5)
    return ecglab.Recording(-9000 * heart.signal - 20_000, 125.0, "ADC counts", annotations=heart.annotations)


def check(explorer, width, **settings):
    explorer.stage.resize(Size(width))
    explorer.stage.change(settings)
    explorer.stage.draw()
    assert explorer.stage.problem is None
    assert faults(explorer.stage.figure) == [], (width, settings)


def modes(explorer):
    choices = [c for c in explorer.stage.scene.controls if getattr(c, "mode", False)]
    return [{c.name: value} for c in choices for value in c.labels(explorer.settings)] or [{}]


@pytest.mark.spread
@pytest.mark.parametrize("name", ecglab.explore.NAMES)
def test_as_it_opens(name):
    explorer = getattr(ecglab.explore, name)()
    first, *others = modes(explorer)
    for width in WIDTHS:
        check(explorer, width, **first)
    for mode in others:
        check(explorer, WIDTHS[0], **mode)
    explorer.close()


@pytest.mark.spread
@pytest.mark.parametrize("name", ecglab.explore.NAMES)
def test_on_an_awkward_record_with_all_that_can_be_added(name, awkward):
    explorer = getattr(ecglab.explore, name)(awkward, **({"mine": OWN[name][0]} if name in OWN else {}))
    windows, known = explorer.stage.scene.windows, vars(explorer.settings)
    extras = {key: x for key, x in {"beat": 1001.5, "clean": True, "lag": 12}.items() if key in known}
    for width, seconds in ((340, min(60, max(windows))), (740, sorted(windows)[2])):
        check(explorer, width, start=1000.3, seconds=seconds, **extras)
    explorer.close()


def test_the_check_sees_each_kind_of_fault():
    figure = Figure(figsize=(3, 2), layout="constrained")
    FigureCanvasAgg(figure)
    ax = figure.add_subplot(xlim=(0, 1), ylim=(0, 1))
    assert faults(figure) == []
    ax.plot([0.2], [0.8], "o")
    letters(ax, [0.2, 0.6, 0.65], [0.8, 0.3, 0.3], ["dot", "one", "two"])
    figure.set_layout_engine("none")
    ax.set_title("A title that is far too long for so small a figure")
    assert len(faults(figure)) == 3


def test_crowded_letters_give_way_and_the_rare_one_stays():
    figure = Figure(figsize=(3, 2), layout="constrained")
    FigureCanvasAgg(figure)
    ax = figure.add_subplot(xlim=(0, 1), ylim=(0, 1))
    letters(ax, np.linspace(0, 1, 100), 0.5, ["N"] * 50 + ["V"] + ["N"] * 49)
    written = [text for text, *_ in labels(figure)]
    assert faults(figure) == [] and "V" in written and 10 < written.count("N") < 40
