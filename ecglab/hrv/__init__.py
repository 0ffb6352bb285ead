"""Heart rate variability: build an RR series, prepare it, and measure it.

Every measure takes an ``RRSeries``, or plain intervals in seconds. Only the first knows of missing beats.

    rr = hrv.from_peaks(peaks, record.fs, signal=record.signal)
    nn = hrv.clean(rr).series
    hrv.time_measures(nn), hrv.welch(hrv.detrend(nn)), hrv.poincare(nn), hrv.sample_entropy(nn)
"""

from ecglab.hrv import textbook
from ecglab.hrv.cleaning import CLEANING_METHODS, Cleaned, clean, flag_artefacts, study_intervals
from ecglab.hrv.entropy import (
    Matches,
    Multiscale,
    approximate_entropy,
    coarse_grain,
    matching_templates,
    multiscale_entropy,
    sample_entropy,
)
from ecglab.hrv.fractal import Fluctuations, dfa
from ecglab.hrv.logistic import bifurcation, logistic_map
from ecglab.hrv.noises import NOISES, noise
from ecglab.hrv.resampling import EvenSeries, resample_evenly
from ecglab.hrv.return_map import Poincare, poincare
from ecglab.hrv.series import from_annotations, from_peaks, from_recording, normal_to_normal
from ecglab.hrv.spectra import BANDS, Spectrum, lomb_scargle, welch
from ecglab.hrv.tables import Comparison, Histogram, Listing, compare_intervals, histogram, listing
from ecglab.hrv.time_domain import TimeMeasures, time_measures
from ecglab.hrv.trends import DETRENDING_METHODS, detrend, trend

__all__ = [
    "BANDS",
    "CLEANING_METHODS",
    "DETRENDING_METHODS",
    "NOISES",
    "Cleaned",
    "Comparison",
    "EvenSeries",
    "Fluctuations",
    "Histogram",
    "Listing",
    "Matches",
    "Multiscale",
    "Poincare",
    "Spectrum",
    "TimeMeasures",
    "approximate_entropy",
    "bifurcation",
    "clean",
    "coarse_grain",
    "compare_intervals",
    "detrend",
    "dfa",
    "flag_artefacts",
    "from_annotations",
    "from_peaks",
    "from_recording",
    "histogram",
    "listing",
    "logistic_map",
    "lomb_scargle",
    "matching_templates",
    "multiscale_entropy",
    "noise",
    "normal_to_normal",
    "poincare",
    "resample_evenly",
    "sample_entropy",
    "study_intervals",
    "textbook",
    "time_measures",
    "trend",
    "welch",
]
