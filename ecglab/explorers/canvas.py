"""Turn a figure into a picture quickly.

Drawing axes, ticks and labels costs several times more than drawing data. So the picture has three
layers, and each is redrawn only if it changed: the background, the time axes, and the data.
"""

import io
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from ecglab.explorers.layout import DPI, Sheet

KEPT = 5  #: backgrounds, so that going back and forth over a few levels stays quick


class Canvas:
    def __init__(self, arrange: Callable[[Figure], dict[str, Axes]], width: int) -> None:
        self.figure = Sheet(width)
        self.agg = FigureCanvasAgg(self.figure)
        self.axes = arrange(self.figure)
        self.figure.fit()
        self._fixtures = set(self._data())  # what ``arrange`` drew stays, as part of the background
        self._backgrounds: dict[Any, Any] = {}
        self._with_time: tuple[Any, Any] = (None, None)

    def clear(self) -> None:
        """Remove the data, and keep the axes."""
        for artist in set(self._data()) - self._fixtures:
            artist.remove()
        for ax in self.figure.axes:
            ax.containers.clear()
            ax.set_prop_cycle(None)

    def render(self, scale: float, draft: bool = False) -> bytes:
        """A PNG with ``scale`` pixels to each of the sheet's. A ``draft`` is a JPEG, which is quicker to make."""
        if self.figure.dpi != DPI * scale:
            self.figure.set_dpi(DPI * scale)
        data = [artist for artist in self._data() if artist not in self._fixtures and _is_shown(artist)]
        self._restore_axes(data, scale, draft)
        renderer = self.agg.get_renderer()
        for artist in sorted(data, key=Artist.get_zorder):
            artist.draw(renderer)
        picture = io.BytesIO()
        pixels = Image.fromarray(np.asarray(self.agg.buffer_rgba())).convert("RGB")
        if draft:
            pixels.save(picture, "jpeg", quality=88, subsampling=0)
        else:
            pixels.save(picture, "png", compress_level=2)
        return picture.getvalue()

    def _data(self) -> list[Artist]:
        return [
            a
            for ax in self.figure.axes
            for a in (*ax.images, *ax.collections, *ax.patches, *ax.lines, *ax.texts, *ax.artists)
        ]

    def _restore_axes(self, data: list[Artist], scale: float, draft: bool) -> None:
        moving = [ax.xaxis for ax in self.figure.axes if ax.xaxis.get_gid() == "time" and ax.get_visible()]
        still = (scale, *map(_appearance, self.figure.axes))
        whole = (still, *((tuple(axis.get_view_interval()), axis.get_label_text()) for axis in moving))
        renderer = self.agg.get_renderer()
        if self._with_time[0] == whole:
            self.agg.restore_region(self._with_time[1])
            return
        if still in self._backgrounds:
            self._backgrounds[still] = self._backgrounds.pop(still)
            self.agg.restore_region(self._backgrounds[still])
        else:
            self._draw_without([*data, *moving])
            self._keep(still, KEPT if draft else 1)
        for axis in moving:
            axis.draw(renderer)
        if draft:
            self._with_time = (whole, self.agg.copy_from_bbox(self.figure.bbox))

    def _draw_without(self, artists: list[Any]) -> None:
        for artist in artists:
            artist.set_visible(False)
        try:
            self.agg.draw()
        finally:
            for artist in artists:
                artist.set_visible(True)

    def _keep(self, key: tuple, most: int) -> None:
        same_scale = [old for old in self._backgrounds if old[0] == key[0]]
        if len(same_scale) >= most:
            del self._backgrounds[same_scale[0]]
        self._backgrounds[key] = self.agg.copy_from_bbox(self.figure.bbox)


def _is_shown(artist: Artist) -> bool:
    return artist.get_visible() and artist.axes.get_visible()  # type: ignore[union-attr]


def _appearance(ax: Axes) -> tuple:
    """Everything about the axes that shows in the background."""
    legend = ax.get_legend()
    look: list[Any] = [ax.get_visible(), ax.axison, ax.get_position().bounds]
    look += [ax.get_title(side) for side in ("left", "center", "right")]  # type: ignore[arg-type]
    look.append(legend and tuple(text.get_text() for text in legend.get_texts()))
    for axis in (ax.xaxis, ax.yaxis):
        if axis.get_gid() != "time":
            look += [tuple(axis.get_view_interval()), axis.get_label_text(), axis.get_scale()]
            look += [
                tuple(getattr(axis.get_major_locator(), "locs", ())),
                tuple(getattr(axis.get_major_formatter(), "seq", ())),
            ]
    return tuple(look)
