"""The picture in a failed check."""

import io

import matplotlib as mpl
from matplotlib.figure import Figure

from ecglab.plots.style import GREEN, RC, RED, legend
from ecglab.recording import Samples


def comparison_png(yours: Samples, expected: Samples) -> bytes:
    with mpl.rc_context(RC):
        figure = Figure(figsize=(6.4, 1.9), layout="constrained")
        ax = figure.subplots()
        dotted = len(expected) <= 40
        ax.plot(
            expected, color=GREEN, linewidth=2.4, alpha=0.6, marker="o" if dotted else "", label="expected"
        )
        ax.plot(yours[:100_000], color=RED, linestyle="--", marker="x" if dotted else "", label="yours")
        ax.set(xlabel="Index", ylabel="Value")
        legend(ax)
        picture = io.BytesIO()
        figure.savefig(picture, format="png", dpi=160)
    return picture.getvalue()
