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
        "Why a QRS can point down",
        "heart",
        {"lead": "I", "time": 0.26},
        "Lead I is the arrow's shadow on a level line. Turn the heart to +90°: the same beat now points down.",
    ),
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
        3,
        "Hum vanishes",
        "cleaning",
        {"record": "healthy", "hum": 0.2, "muscle": 0.0, "threshold": 0.0},
        "Drag “Remove the mains” to level 3: the hum goes, but R drops and ripples appear.",
    ),
    Moment(
        3,
        "Hard against soft",
        "cleaning",
        {"record": "healthy"},
        "Drag the threshold from 0 to 4. The SNR peaks near 1 with the hard rule, and near 0.5 with the soft one.",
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
    Moment(
        5,
        "A window merges QRS and T",
        "pan_tompkins",
        {"record": "example", "start": 76, "seconds": 8},
        "Drag the integration window to 400 ms: each pulse runs on into its T wave, and beats count twice.",
    ),
    Moment(
        5,
        "What the search back saves",
        "pan_tompkins",
        {"record": "example", "start": 76, "seconds": 8},
        "The diamonds are beats found by searching back. Drag “Search back at” to 4, and they are missed.",
    ),
    Moment(
        6,
        "A window too short for T",
        "delineation",
        {"record": "healthy", "start": 10},
        "With the published 200 ms no T wave is found. Drag the T window to 300 ms, and every one appears.",
    ),
    Moment(
        6,
        "A P wave that is not there",
        "delineation",
        {"record": "fibrillating", "start": 10},
        "The published method marks P waves in fibrillation. Switch to the multiscale method, and they go.",
    ),
    Moment(
        7,
        "One beat in ten",
        "rr_series",
        {"record": "ectopic", "cleaning": "none"},
        "Set Cleaning to Remove: RMSSD falls from 209 to 31 ms, and two peaks rise out of the spectrum's floor.",
    ),
    Moment(
        8,
        "Islands",
        "poincare",
        {"record": "ectopic"},
        "Early beats make islands. Tick Clean: they are crossed out, and SD1 falls from 148 to 22 ms.",
    ),
    Moment(
        9,
        "Order turns to chaos",
        "entropy",
        {"view": "logistic", "a": 3.55},
        "The map repeats, and its entropy is 0. Drag a past 3.57 into chaos, and on to the window of order at 3.835.",
    ),
    Moment(
        9,
        "Random is not complex",
        "entropy",
        {"record": "healthy", "view": "multiscale"},
        "Drag the scale: white noise flattens out, and its entropy falls under that of 1/f noise.",
    ),
    Moment(
        10,
        "An alarm one beat late",
        "arrhythmia",
        {"record": "ectopic"},
        "The published atrial rule fires on the pause after an early beat. Switch to the revised rules.",
    ),
    Moment(
        11,
        "One lead, six detectors",
        "detection",
        {"record": "example", "method": "bands", "start": 40, "seconds": 15},
        "A swing of the baseline, wide beats, then muscle noise. Go through the methods, and see who copes.",
    ),
)
