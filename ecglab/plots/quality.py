"""What cannot be read, shaded on any plot against time."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba

from ecglab.plots.lettering import letters
from ecglab.plots.style import GREY

if TYPE_CHECKING:
    from ecglab.signal_quality import Quality

LETTER = 0.068  #: inches that a letter of a reason takes


def shade(
    ax: Axes, quality: "Quality", offset: float = 0.0, *, named: bool = True, unit: float = 1.0
) -> Axes:
    """Shade what was set aside, as far as it lies in view, and name its reason at the floor where there is room.

    The judged signal begins ``offset`` seconds into the axis, which counts in ``unit`` seconds.
    """
    start, stop = ax.get_xlim()
    spans = np.clip((offset + quality.spans) / unit, start, stop)
    shown = np.flatnonzero(spans[:, 1] > spans[:, 0])
    if len(shown) == 0:
        return ax
    x, where = spans[shown][:, [0, 1, 1, 0]], ax.get_xaxis_transform()
    corners = np.stack([x, np.broadcast_to([0, 0, 1, 1], x.shape)], axis=-1)
    patches = PolyCollection(
        list(corners),
        facecolors=to_rgba(GREY, 0.22),
        linewidths=0,
        transform=where,
        zorder=0.7,
        label="set aside",
    )
    ax.add_collection(patches, autolim=False)
    inches = (x[:, 1] - x[:, 0]) / (stop - start) * ax.bbox.width / ax.figure.dpi
    reasons = [quality.stretches[i].reason for i in shown]
    fits = named & (inches > LETTER * np.array([len(reason) for reason in reasons]))
    if fits.any():
        height = 0.08 * ax.figure.dpi / ax.bbox.height
        letters(ax, x[fits].mean(axis=1), height, np.array(reasons)[fits].tolist(), size=8, transform=where)
    return ax
