"""One look for every picture. The colours are Okabe and Ito's, which colour-blind readers can tell apart."""

from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.ticker import FixedFormatter, FixedLocator, FuncFormatter, MaxNLocator, NullLocator

from ecglab import notebook

INK, GREY, PALE = "#22303C", "#7B8794", "#DDE3E9"
BLUE, RED, GREEN, ORANGE, PURPLE, SKY = "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9"

RC: dict[Any, Any] = {
    "figure.figsize": (9.0, 3.0),
    "figure.dpi": 100,
    "figure.facecolor": "white",
    "font.size": 9,
    "text.color": INK,
    "text.parse_math": True,
    "axes.prop_cycle": cycler(color=[BLUE, RED, GREEN, ORANGE, PURPLE, SKY, INK]),
    "axes.facecolor": "white",
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.labelsize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 9.5,
    "axes.titleweight": "bold",
    "axes.titley": 1.0,
    "axes.titlepad": 5,
    "axes.formatter.useoffset": False,
    "axes.axisbelow": True,
    "grid.color": PALE,
    "lines.linewidth": 1.1,
    "lines.markersize": 5.5,
    "legend.frameon": False,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
}


def use_style() -> None:
    """Give your own pyplot figures the course's look, sharp on a dense screen."""
    import matplotlib.pyplot as plt

    if notebook.kernel() is not None and "inline" in plt.get_backend():
        from matplotlib_inline.backend_inline import set_matplotlib_formats

        set_matplotlib_formats("png" if notebook.is_grading() else "retina")
    mpl.rcParams.update(RC)
    mpl.rcParams["figure.constrained_layout.use"] = True


def axes(ax: Axes | None, height: float = 2.8, width: float = 9.0) -> Axes:
    """``ax``, or the axes of a new pyplot figure of this size in inches."""
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    with mpl.rc_context(RC):
        return plt.subplots(figsize=(width, height), layout="constrained")[1]


def literal(text: str, length: int = 60) -> str:
    """A name from a file, shortened, with no ``$`` left for matplotlib to read as mathematics."""
    plain = "".join(c if c.isprintable() else " " for c in text)
    return (plain if len(plain) <= length else plain[: length - 1] + "…").replace("$", r"\$")


def time_axis(ax: Axes, start: float, stop: float, label: str | None = "Time (s)", ticks: int = 7) -> None:
    """Make x a time axis; with no ``label``, it has no numbers either, for a panel above another.

    An explorer redraws such an axis alone when the window moves, and keeps the rest of its background.
    """
    ax.set_xlim(start, stop)
    ax.set_xlabel(label or "")
    if ax.xaxis.get_gid() != "time":
        ax.xaxis.set_gid("time")
        ax.xaxis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10]) if label else NullLocator())
        if label:
            ax.xaxis.set_label_coords(0.5, 0, ax.transAxes + _points(ax, 0, -17))


def hertz_axis(axis: Any, ticks: Sequence[float]) -> None:
    """Plain numbers at ``ticks`` on a logarithmic axis."""
    axis.set_major_locator(FixedLocator(list(ticks)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_locator(NullLocator())


def name_ticks(axis: Any, positions: Sequence[float], names: Sequence[str]) -> None:
    """``set_ticks`` with labels, at a cost small enough for every frame."""
    axis.set_major_locator(FixedLocator(list(positions)))
    axis.set_major_formatter(FixedFormatter(list(names)))


def legend(ax: Axes) -> None:
    """A one-row legend above the axes at the right, where it hides no data. It is rebuilt only if it changed."""
    handles, labels = ax.get_legend_handles_labels()
    old = ax.get_legend()
    if old is not None and [text.get_text() for text in old.get_texts()] == labels:
        return
    if old is not None:
        old.remove()
    if labels:
        tight = {
            "borderpad": 0.1,
            "borderaxespad": 0.25,
            "columnspacing": 1.0,
            "handletextpad": 0.4,
            "handlelength": 1.4,
        }
        ax.legend(handles, labels, loc="lower right", bbox_to_anchor=(1, 1), ncols=len(labels), **tight)


def _points(ax: Axes, x: float, y: float) -> Any:
    from matplotlib.transforms import ScaledTranslation

    return ScaledTranslation(x / 72, y / 72, ax.figure.dpi_scale_trans)
