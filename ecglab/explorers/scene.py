"""What one explorer adds to the shared frame: its controls, its axes, and how to fill them."""

from collections.abc import Sequence
from typing import Any, ClassVar

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecglab.explorers.controls import Control, Settings
from ecglab.explorers.window import Window

#: The picture's size in CSS pixels. The overview strip takes the top ``STRIP``.
WIDTH, HEIGHT, STRIP = 740, 440, 34


def panel(figure: Figure, left: int, top: int, right: int, bottom: int) -> Axes:
    """Axes between these pixel edges, counted from the top left.

    Leave 55 px at the left of an axis for numbers and a label, 42 px under it, and 22 px above for a title.
    """
    ax = figure.add_axes((left / WIDTH, 1 - bottom / HEIGHT, (right - left) / WIDTH, (bottom - top) / HEIGHT))
    ax.set_autoscale_on(False)  # axes hold still unless the scene moves them
    return ax


class Scene:
    """Subclass this. The class's docstring becomes that of ``ecglab.explore.<name>``."""

    controls: ClassVar[Sequence[Control]] = ()
    rr: ClassVar[bool] = False  #: it shows an ``RRSeries``, not a ``Recording``
    record: ClassVar[str] = "example"  #: what it opens with
    windows: ClassVar[Sequence[float]] = (0.5, 1, 2, 3, 4, 5, 6, 8, 10, 15, 20, 30, 45, 60)  #: seconds
    seconds: ClassVar[float] = 5
    #: Extra buttons: a label, and the name of a method that takes ``(window, settings)`` and returns new settings.
    actions: ClassVar[dict[str, str]] = {}

    def layout(self, settings: Settings) -> Any:
        """A name for the set of axes that these settings need. ``arrange`` is called once for each."""
        return None

    def uses_record(self, settings: Settings) -> bool:
        """False hides the overview strip, and disables the record and window controls."""
        return True

    def arrange(self, figure: Figure, settings: Settings) -> dict[str, Axes]:
        """Make the axes, with ``panel``, and set whatever about them never changes."""
        raise NotImplementedError

    def draw(self, axes: dict[str, Axes], window: Window, settings: Settings) -> str:
        """Plot on axes that have been emptied of data, and say what happened, in numbers.

        Limits, labels, titles and legends belong to the cached background, so a frame is quick as long as
        they stay the same. Raise an ``EcglabError`` for a setting that is impossible.
        """
        raise NotImplementedError

    def code(self, window: Window, settings: Settings) -> str:
        """The library calls behind the picture, starting from ``window.code``."""
        raise NotImplementedError
