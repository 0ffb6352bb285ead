"""Short labels that change on every frame.

Laying out text is the slowest thing that matplotlib does. Here each letter's outline is made once, and a
set of labels is drawn as one collection of shapes.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D

from ecglab.plots.style import INK

CAP_HEIGHT = 0.73  #: of the font size


@lru_cache(maxsize=512)
def _letter(character: str, weight: str) -> tuple[np.ndarray, np.ndarray, float]:
    """An outline at font size 1, and how far it moves the pen."""
    font = FontProperties(family="DejaVu Sans", weight=weight, size=text_to_path.FONT_SCALE)  # type: ignore[arg-type]
    vertices, codes = text_to_path.get_text_path(font, character)
    wide, narrow = (
        text_to_path.get_text_width_height_descent(s, font, False)[0] for s in (f"|{character}|", "||")
    )
    return (
        np.reshape(vertices, (-1, 2)) / font.get_size(),
        np.array(codes, np.uint8),
        (wide - narrow) / font.get_size(),
    )


def _word(text: str, weight: str, align: float) -> Path:
    letters = [_letter(character, weight) for character in text or " "]
    pen = np.cumsum([0.0, *(advance for *_, advance in letters)])
    shifted = [
        vertices + np.array([x - align * pen[-1], -CAP_HEIGHT / 2])
        for (vertices, *_), x in zip(letters, pen, strict=False)
    ]
    return Path(np.concatenate(shifted), np.concatenate([codes for _, codes, _ in letters]))


def letters(
    ax: Axes,
    x: Any,
    y: Any,
    texts: Sequence[str],
    *,
    color: Any = INK,
    size: float = 9,
    align: Any = 0.5,
    bold: bool = False,
    transform: Any = None,
) -> None:
    """Write each text at its point, centred in height. ``align`` is 0 for left, 0.5 for centre and 1 for right."""
    if len(texts) == 0:
        return
    x, y, align = (np.broadcast_to(values, len(texts)) for values in (x, y, align))
    words = [
        _word(str(text), "bold" if bold else "normal", side) for text, side in zip(texts, align, strict=True)
    ]
    shapes = PathCollection(
        words,
        offsets=np.column_stack([x, y]),
        offset_transform=transform or ax.transData,
        facecolors=color,
        linewidths=0,
        zorder=5,
    )
    shapes.set_transform(Affine2D().scale(size / 72) + ax.figure.dpi_scale_trans)
    shapes.set_snap(False)
    ax.add_collection(shapes, autolim=False)
