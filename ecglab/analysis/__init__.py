"""A whole analysis in one call: beats, intervals, variability, entropy and findings."""

from ecglab.analysis.measures import Measure
from ecglab.analysis.pipeline import analyze
from ecglab.analysis.result import Analysis

__all__ = ["Analysis", "Measure", "analyze"]
