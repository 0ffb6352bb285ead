"""Prepared moments for a lecture: an explorer, opened one drag away from making a point."""

from dataclasses import dataclass
from typing import Any

from ecglab import explore


@dataclass(frozen=True, eq=False)
class Moment:
    lesson: int
    title: str
    explorer: str
    settings: dict[str, Any]  #: keyword arguments of the explorer, ``record`` among them
    caption: str  #: what to drag, and what happens

    def open(self) -> Any:
        return getattr(explore, self.explorer)(**self.settings)


MOMENTS = (
    Moment(
        1,
        "Three noises, three places",
        "signal",
        {"record": "healthy", "hum": 0.15},
        "Hum is one peak in the spectrum. Drag it to 0, then try wander and muscle noise.",
    ),
    Moment(
        2,
        "A wavelet finds its wave",
        "scalogram",
        {"record": "healthy", "start": 0.3, "shift": 28.25, "frequency": 14.0},
        "This narrow wavelet fits the QRS. Slide it to the T wave, and stretch it until it fits there.",
    ),
    Moment(
        2,
        "Each noise in its own band",
        "decomposition",
        {"record": "noisy", "seconds": 6},
        "Hum sits in D2 and the QRS in D4. Raise the level to 8, and the wander is left alone at the bottom.",
    ),
    Moment(
        4,
        "A threshold loses beats",
        "detection",
        {"record": "ectopic", "start": 20, "seconds": 15},
        "Drag the threshold towards 1: the beats are lost one by one, and Se falls while P+ stays.",
    ),
    Moment(
        4,
        "A window outrun by the heart",
        "detection",
        {"record": "fast"},
        "At 135 bpm two beats fit in one search window. Shorten it to 350 ms, and all are found.",
    ),
)
