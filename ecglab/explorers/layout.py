"""Where the panels go in a picture of any width.

A scene places each panel on a wide sheet and, if it likes, on a narrow one for a phone. The sheet is then
stretched to the width that the browser gives: the panels grow, and the margins that hold their labels do not.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

DPI = 100  #: so that an inch of the figure is 100 pixels of the sheet
#: The wide sheet's size in pixels. The overview strip takes the top ``STRIP``.
WIDTH, HEIGHT, STRIP = 740, 440, 34
NARROW = 340  #: the narrow sheet's width; it is as tall as its panels need
FOOT = 44  #: under the lowest panel of the narrow sheet, for numbers and a label
SQUEEZED = 620  #: below this width, the wide sheet's type would be too small to read
DENSEST = 3.0  #: pixels to a CSS pixel; no eye sees more
Edges = tuple[float, float, float, float]  #: left, top, right and bottom


class Place(NamedTuple):
    wide: Edges
    narrow: Edges | None
    square: bool


@dataclass(frozen=True)
class Size:
    """A picture ``width`` pixels of the sheet wide, each of which is ``zoom`` CSS pixels."""

    width: int = WIDTH
    zoom: float = 1.0
    density: float = 2.0  #: the screen's pixels to a CSS pixel

    @classmethod
    def filling(cls, room: float, zoom: float = 1.0, density: float = 2.0) -> "Size":
        """The size that fills ``room`` CSS pixels, with type ``zoom`` times as large as usual if that fits."""
        zoom = min(zoom, room / (NARROW if room < SQUEEZED else WIDTH))
        return cls(round(room / zoom), zoom, min(density, DENSEST))


class Sheet(Figure):
    """A figure that remembers where its panels were asked to be."""

    def __init__(self, width: int = WIDTH) -> None:
        super().__init__(figsize=(width / DPI, HEIGHT / DPI), dpi=DPI)
        self.set_layout_engine("none")  # whatever the user's own figures do
        self.places: dict[Axes, Place] = {}

    def fit(self) -> None:
        """Move every panel to its place at this width. The first panel is the overview strip."""
        width = size_of(self)[0]
        strip, *panels = self.places
        stacked = is_narrow(self) and any(self.places[ax].narrow for ax in panels)
        edges = {
            ax: box for ax in panels if (box := self.places[ax].narrow if stacked else self.places[ax].wide)
        }
        height = max(box[3] for box in edges.values()) + FOOT if stacked else HEIGHT
        rigid = [] if is_narrow(self) else [box for ax, box in edges.items() if self.places[ax].square]
        moved = _stretch(list(edges.values()), rigid, NARROW if stacked else WIDTH, width)
        boxes = {
            ax: (moved(left), top, moved(right), bottom) for ax, (left, top, right, bottom) in edges.items()
        }
        boxes[strip] = (6, 3, width - 6, STRIP - 5)
        self.set_size_inches(width / DPI, height / DPI, forward=False)
        for ax, place in self.places.items():
            if ax not in boxes:
                ax.set_visible(False)
                continue
            left, top, right, bottom = boxes[ax]
            if place.square:
                side = min(right - left, bottom - top)
                right, bottom = left + side, top + side
            ax.set_position(
                (left / width, 1 - bottom / height, (right - left) / width, (bottom - top) / height)
            )


def _stretch(boxes: list[Edges], rigid: list[Edges], designed: int, width: float) -> Any:
    """A function from x on the sheet to x in the picture. One for all panels, so what lined up still does."""
    elastic = np.zeros(designed, bool)
    elastic[: round(max((box[2] for box in boxes), default=designed))] = True
    for left, top, _, bottom in boxes:
        before = [box[2] for box in boxes if box[2] <= left and box[1] < bottom and box[3] > top]
        elastic[round(max(before, default=0)) : round(left)] = False
    for left, _, right, _ in rigid:
        elastic[round(left) : round(right)] = False
    if elastic.sum() <= 1.5 * max(0, designed - width):  # the margins alone would fill the picture
        elastic[:] = True
    shares = np.r_[0, np.cumsum(elastic)] / elastic.sum()
    return lambda x: round(x + (width - designed) * float(np.interp(x, np.arange(designed + 1), shares)))


def panel(
    figure: Figure,
    left: int,
    top: int,
    right: int,
    bottom: int,
    *,
    narrow: Edges | None = None,
    square: bool = False,
) -> Axes:
    """Axes between these pixel edges of the wide sheet, counted from the top left.

    Leave 55 px at the left of an axis for numbers and a label, 42 px under it, and 22 px above for a title.
    ``narrow`` gives its edges on the narrow sheet. If any panel has them, those that have none are left out
    there. A ``square`` panel stays square at every width.
    """
    ax = figure.add_axes((left / WIDTH, 1 - bottom / HEIGHT, (right - left) / WIDTH, (bottom - top) / HEIGHT))
    ax.set_autoscale_on(False)  # axes hold still unless the scene moves them
    # The same transform, but matplotlib would work it out afresh to clip each artist that is added.
    ax.patch.get_transform = lambda: ax.transAxes  # type: ignore[method-assign]
    if isinstance(figure, Sheet):
        figure.places[ax] = Place((left, top, right, bottom), narrow, square)
    return ax


def is_narrow(drawn: Figure | Axes) -> bool:
    """Whether this figure, or these axes' figure, is the narrow sheet, where labels must be short."""
    return size_of(drawn.figure)[0] < WIDTH  # type: ignore[arg-type]


def size_of(drawn: Figure | Axes) -> tuple[float, float]:
    """The width and height of a figure or a panel, in pixels of the sheet. A panel's is final only in ``draw``."""
    scale = DPI / drawn.figure.dpi  # type: ignore[union-attr]
    return round(drawn.bbox.width * scale, 3), round(drawn.bbox.height * scale, 3)
