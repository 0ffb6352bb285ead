"""Short labels that change on every frame.

Laying out text is the slowest thing that matplotlib does. Here each letter's outline is made once, and a
set of labels is drawn as one collection of shapes.
"""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D, IdentityTransform

from ecglab.plots.style import INK

CAP_HEIGHT = 0.73  #: of the font size


class Letters(PathCollection):
    """Labels that find their places when they are drawn, since only then is the size of the axes final.

    A label that an edge of the axes would cut moves inside. Single letters mark beats and waves, of which there
    may be too many, so one that would cover another letter or a point is left out: the commonest first.
    """

    def __init__(
        self, texts: list[str], words: list["Word"], anchors: np.ndarray, where: Any, **style: Any
    ) -> None:
        super().__init__([word.path for word in words], linewidths=0, zorder=5, snap=False, **style)
        self.texts, self._anchors, self._where = texts, anchors, where
        self._boxes = np.array([word.box for word in words])
        self.set_offset_transform(IdentityTransform())
        self.set_in_layout(False)

    def draw(self, renderer: Any) -> None:
        ax: Any = self.axes
        places = self._where.transform(self._anchors)
        low, high = self._boxes.transpose(1, 0, 2) * self.get_transform().get_matrix()[0, 0]
        if self.get_clip_on():
            edges = ax.bbox.get_points()
            inside = ((places >= edges[0] - 0.5) & (places <= edges[1] + 0.5)).all(axis=1, keepdims=True)
            places = np.where(inside, np.minimum(np.maximum(places, edges[0] - low), edges[1] - high), np.nan)
        if all(len(text) == 1 and not text.isdigit() for text in self.texts):
            places[_crowded_out(self.texts, places + low, places + high, _points(ax))] = np.nan
        self.set_offsets(places)
        super().draw(renderer)


class Word(NamedTuple):
    path: Path
    box: np.ndarray  #: its lower left and upper right corners


def _points(ax: Axes) -> np.ndarray:
    """The x, y and radius in pixels of each marker."""
    rows = [np.empty((0, 3))]
    for line in ax.lines:
        if line.get_marker() not in ("None", "") and len(xy := np.asarray(line.get_xydata())):
            radius = line.get_markersize() * ax.figure.dpi / (288 if line.get_marker() == "." else 144)
            rows.append(np.column_stack([line.get_transform().transform(xy), np.full(len(xy), radius)]))
    return np.vstack(rows)


def _crowded_out(texts: list[str], low: np.ndarray, high: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Which of these boxes must go, so that none touches a point or another box."""
    apart = np.maximum(np.maximum(low[:, None] - points[:, :2], points[:, :2] - high[:, None]), 0)
    out = (np.hypot(apart[..., 0], apart[..., 1]) < points[:, 2]).any(axis=1)
    counts = Counter(texts)
    for i in sorted(range(len(texts)), key=lambda i: counts[texts[i]]):
        if not out[i]:
            out |= ((low < high[i] + 0.5) & (high > low[i] - 0.5)).all(axis=1)
            out[i] = False
    return out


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


@lru_cache(maxsize=2048)
def _word(text: str, weight: str, align: float) -> Word:
    letters = [_letter(character, weight) for character in text or " "]
    pen = np.cumsum([0.0, *(advance for *_, advance in letters)])
    shifted = [
        vertices + np.array([x - align * pen[-1], -CAP_HEIGHT / 2])
        for (vertices, *_), x in zip(letters, pen, strict=False)
    ]
    path = Path(np.concatenate(shifted), np.concatenate([codes for _, codes, _ in letters]))
    ink = np.asarray(path.vertices)[path.codes != Path.CLOSEPOLY]
    return Word(path, np.array([ink.min(axis=0), ink.max(axis=0)]) if len(ink) else np.zeros((2, 2)))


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
    clip: bool = True,
) -> None:
    """Write each text at its point, centred in height. ``align`` is 0 for left, 0.5 for centre and 1 for right."""
    if len(texts) == 0:
        return
    x, y, align = (np.broadcast_to(values, len(texts)) for values in (x, y, align))
    words = [
        _word(str(text), "bold" if bold else "normal", float(side))
        for text, side in zip(texts, align, strict=True)
    ]
    anchors, where = np.column_stack([x, y]).astype(float), transform or ax.transData
    shapes = Letters([str(text) for text in texts], words, anchors, where, facecolors=color, clip_on=clip)
    shapes.set_transform(Affine2D().scale(size / 72) + ax.figure.dpi_scale_trans)
    ax.add_collection(shapes, autolim=False)
