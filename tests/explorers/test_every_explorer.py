"""What holds for every explorer, including those added later."""

import inspect
import io
import itertools

import matplotlib.pyplot as plt
import numpy as np
import pytest
from PIL import Image

import ecglab
from ecglab.errors import EcglabError
from ecglab.explorers.controls import Choice, Pick, Several, Slider

pytestmark = [pytest.mark.parametrize("name", ecglab.explore.NAMES), pytest.mark.spread]


@pytest.fixture
def explorer(name):
    opened = getattr(ecglab.explore, name)()
    yield opened
    opened.close()


def assert_sound(explorer, what):
    """A picture and a sentence; and if something was impossible, ecglab itself said so."""
    problem = explorer.stage.problem
    assert problem is None or isinstance(problem, EcglabError), f"{what}: {problem!r}"
    assert explorer.status.endswith("."), what
    assert "nan" not in explorer.status.lower().replace("%", " ").replace(",", " ").split(), (
        f"{what}: {explorer.status}"
    )
    assert np.asarray(Image.open(io.BytesIO(explorer.panel.image.value)))[40:].std() > 5, what


def modes(explorer):
    """Enter each mode in turn, such as each method of ``detection``."""
    choices = [c for c in explorer.stage.scene.controls if getattr(c, "mode", False)]
    for values in itertools.product(*(c.labels(explorer.settings) for c in choices)):
        explorer.set(**{c.name: value for c, value in zip(choices, values, strict=True)})
        yield values


def ends(control, widget, settings):
    if isinstance(control, Slider):
        return widget.min, widget.max
    if isinstance(control, Pick):
        return f"{settings.start + 1:g}", ""
    if isinstance(control, Several):
        return (), control.options
    values = list(control.labels(settings)) if isinstance(control, Choice) else [False, True]
    return values[0], values[-1]


def test_every_control_at_both_ends(explorer):
    panel, tried = explorer.panel, set()
    for mode in modes(explorer):
        assert explorer.stage.problem is None, mode
        fixed = {c.name for c in explorer.stage.scene.controls if getattr(c, "mode", False)}
        for control in explorer.stage.scene.controls:
            if reveal := {
                name: values[0] for name, values in (control.when or {}).items() if name not in fixed
            }:
                explorer.set(**reveal)
            if (
                control.name in tried
                or getattr(control, "mode", False)
                or not control.is_shown(explorer.settings)
            ):
                continue
            tried.add(control.name)
            widget = panel.controls[control.name]
            for value in ends(control, widget, explorer.settings):
                widget.value = value
                assert getattr(explorer.settings, control.name) == control.read(widget)
                assert_sound(explorer, f"{control.name}={value}")
            explorer.stage.change({control.name: control.settle(control.default, explorer.settings)})
            explorer._mirror()
        for length in (0, -1):
            panel.seconds.index = length % len(panel.seconds.options)
            assert_sound(explorer, f"{mode} window {length}")
            panel.start.value = panel.start.min if length else panel.start.max
            assert_sound(explorer, f"{mode} window {length}, moved")
        explorer.stage.change({"seconds": explorer.stage.scene.seconds})
    assert tried == {c.name for c in explorer.stage.scene.controls if not getattr(c, "mode", False)}


def test_shown_code_runs_and_reopens_the_same_picture(explorer):
    for mode in modes(explorer):
        explorer.set(start=12.5)
        *calls, again = explorer.code().splitlines()
        space = {}
        exec("\n".join(calls), space)
        plt.close("all")
        twin = eval(again, space)
        assert twin.status == explorer.status, mode
        # The twin drew everything afresh, so this also shows that no cached layer is stale.
        assert twin.panel.image.value == explorer.panel.image.value, mode
        twin.close()


def test_controls_fit_beside_the_picture(explorer):
    assert all(len(c.label) <= 24 for c in explorer.stage.scene.controls)
    for _ in modes(explorer):
        assert sum(c.is_shown(explorer.settings) for c in explorer.stage.scene.controls) <= 13


def test_awkward_records(name):
    gappy = ecglab.simulate(100, fs=130, muscle=0.01).signal * 200 + 512
    gappy[200:330] = np.nan
    records = {
        "gaps, in counts": ecglab.Recording(gappy, 130.0, unit="$counts^", name="<b>$\\x$"),
        "three seconds": ecglab.simulate(3, fs=1000),
        "flat": ecglab.Recording(np.concatenate([np.zeros(360 * 70), ecglab.simulate(10).signal]), 360.0),
    }
    for what, record in records.items():
        explorer = getattr(ecglab.explore, name)(record)
        for mode in modes(explorer):
            assert_sound(explorer, f"{what} {mode}")
        explorer.close()


def test_settings_are_documented_keywords(name, explorer):
    opener = getattr(ecglab.explore, name)
    assert opener.__doc__
    assert set(inspect.signature(opener).parameters) - {"mine"} == {"record", *vars(explorer.settings)}
