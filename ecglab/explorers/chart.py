"""What the browser is told about a picture: where its panels are, what they measure, and what can be touched.

Places are in pixels of the sheet, counted from the top left. Long lists travel as bytes of float32.
"""

import re
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FixedFormatter

from ecglab.explorers import touch
from ecglab.explorers.layout import DPI, size_of
from ecglab.explorers.stage import Stage
from ecglab.explorers.window import Window
from ecglab.plots.signals import thin

SECONDS = {"s": 1, "min": 60, "h": 3600}  #: in each unit that a time axis may have
SLACK = 0.1  #: of the window; a time axis whose ends are this close to the window's is the window's
OUTLINE = 150  #: columns of a curve that can be dragged: enough to tell whether the pointer is on it
READABLE = 2000  #: columns of a curve that is read out; up to four times as many samples are sent whole
SHORTEST = 8  #: points; a line with fewer is a mark or a rule, not a curve


def describe(stage: Stage) -> dict[str, Any]:
    """All that must match the picture, frame by frame."""
    window, panels = stage.window, _panels(stage)
    return {
        "size": size_of(stage.figure),
        "window": _window(stage) if stage.scene.uses_record(stage.settings) else None,
        "panels": [_panel(ax, window) for ax in panels],
        "gestures": [
            {"panel": index, **(_drag if isinstance(gesture, touch.Drag) else _click)(ax, gesture)}
            for index, ax in enumerate(panels)
            for gesture in touch.declared(ax, touch.Drag | touch.Click)
        ],
    }


def curves(stage: Stage) -> list[dict[str, Any]]:
    """The values to read out under the cursor. They weigh more than the picture, so a drag goes without."""
    found = []
    for index, ax in enumerate(_panels(stage)):
        for curve in touch.declared(ax, touch.Values) or _plain_lines(ax):
            x, values, y = (np.asarray(each, float) for each in (curve.x, curve.values, curve.y))
            known = np.isfinite(values + y)
            if not known.any():
                continue
            low, high = (np.flatnonzero(known)[pick(values[known])] for pick in (np.argmin, np.argmax))
            gain = (y[high] - y[low]) / (values[high] - values[low]) if values[high] > values[low] else 0.0
            origin = x[np.isfinite(x)][0]  # float32 cannot tell a day's milliseconds apart
            x, values, offset = *thin(x, values, READABLE), y[low] - gain * values[low]
            found.append(
                {"panel": index, "name": curve.name, "unit": curve.unit, "origin": float(origin)}
                | {"x": _packed(x - origin), "values": _packed(values)}
                | {"gain": float(gain), "offset": float(offset)}
            )
    return found


def _panels(stage: Stage) -> list[Axes]:
    return [ax for name, ax in stage.axes.items() if name != "overview" and ax.get_visible()]


def _window(stage: Stage) -> dict[str, Any]:
    settings, source = stage.settings, stage.source
    return {
        "start": settings.start,
        "seconds": settings.seconds,
        "first": source.begins,
        "last": float(source.record.duration),
        "lengths": sorted(stage.scene.windows),
        "strip": _box(stage.axes["overview"]),
        "beats": not stage.scene.rr,  # so the time between two points may be a heartbeat's
    }


def _panel(ax: Axes, window: Window) -> dict[str, Any]:
    x, y = _measures(ax)
    seconds = _seconds(ax, window)
    if seconds:
        x |= {"name": "Time", "unit": next(unit for unit in SECONDS if SECONDS[unit] == seconds)}
    numbered = bool(ax.get_xlabel()) and ax.xaxis.label.get_visible()
    return {"box": _box(ax), "x": x, "y": y, "seconds": seconds, "numbered": numbered, "map": bool(ax.images)}


def _seconds(ax: Axes, window: Window) -> int:
    """The seconds in one unit of x if the panel shares the window's time axis, or else 0."""
    if ax.xaxis.get_gid() != "time":
        return 0
    (left, right), near = ax.get_xlim(), SLACK * window.seconds
    return next(
        (
            n
            for n in SECONDS.values()
            if max(abs(n * left - window.start), abs(n * right - window.stop)) <= near
        ),
        0,
    )


def _measures(ax: Axes) -> tuple[dict[str, Any], dict[str, Any]]:
    told = next(iter(touch.declared(ax, touch.Units)), touch.Units(None, None, False))
    return _measure(ax.xaxis, told.x), _measure(ax.yaxis, told.y) | {"exponent": told.log_y}


def _measure(axis: Axis, label: str | None) -> dict[str, Any]:
    if label is None:  # ticks with names of their own mark rows, not amounts
        label = "" if isinstance(axis.get_major_formatter(), FixedFormatter) else axis.get_label_text()
    label = " ".join(label.replace(r"\$", "$").split())
    name, unit = parts.groups() if (parts := re.fullmatch(r"(.*?) ?\((.*)\)", label)) else (label, "")
    limits = [float(limit) for limit in axis.get_view_interval()]
    return {
        "name": name,
        "unit": unit.replace("no unit", ""),
        "limits": limits,
        "log": axis.get_scale() == "log",
    }


def _plain_lines(ax: Axes) -> list[touch.Values]:
    y = _measures(ax)[1]
    if not y["name"] or y["exponent"]:
        return []
    found = []
    for line in ax.lines:
        x, label = np.asarray(line.get_xdata(), float), str(line.get_label())
        is_curve = (
            line.get_transform() == ax.transData and line.get_linestyle() != "None" and len(x) >= SHORTEST
        )
        if is_curve and line.get_visible() and np.all(np.diff(x) >= 0):
            name = y["name"] if label.startswith("_") else label
            found.append(touch.Values(name, x, line.get_ydata(), y["unit"], line.get_ydata()))
    return found


def _drag(ax: Axes, drag: touch.Drag) -> dict[str, Any]:
    x, y = (ax.get_xlim() if drag.x is None else drag.x), (ax.get_ylim() if drag.y is None else drag.y)
    x, y = np.broadcast_arrays(np.atleast_1d(x).astype(float), np.atleast_1d(y).astype(float))
    x, y = thin(x, y, OUTLINE)
    return {
        "kind": "drag",
        "label": drag.label,
        "points": _packed(_pixels(ax, x, y)),
        "sideways": drag.sideways and drag.sideways[0],
        "upright": drag.upright and drag.upright[0],
        "anywhere": drag.anywhere,
    }


def _click(ax: Axes, click: touch.Click) -> dict[str, Any]:
    def span(middle: Any, size: Any, limits: tuple[float, float]) -> tuple[Any, Any]:
        if middle is None:
            return limits
        middle, half = np.atleast_1d(middle).astype(float), np.asarray(size, float) / 2
        return middle - half, middle + half

    edges = np.broadcast_arrays(
        *span(click.x, click.width, ax.get_xlim()), *span(click.y, click.height, ax.get_ylim())
    )
    a, b = _pixels(ax, edges[0], edges[2]), _pixels(ax, edges[1], edges[3])
    return {
        "kind": "click",
        "label": click.label,
        "boxes": _packed(np.column_stack([np.minimum(a, b), np.maximum(a, b)])),
        "names": None if click.names is None else [str(name) for name in click.names],
    }


def _pixels(ax: Axes, x: Any, y: Any) -> np.ndarray:
    points = ax.transData.transform(np.column_stack([x, y])) * DPI / ax.figure.dpi
    return np.column_stack([points[:, 0], size_of(ax.figure)[1] - points[:, 1]])  # type: ignore[arg-type]


def _box(ax: Axes) -> list[float]:
    (width, height), place = size_of(ax.figure), ax.get_position()  # type: ignore[arg-type]
    edges = (place.x0 * width, (1 - place.y1) * height, place.x1 * width, (1 - place.y0) * height)
    return [round(float(edge), 2) for edge in edges]


def _packed(numbers: Any) -> bytes:
    return np.asarray(numbers, "<f4").tobytes()
