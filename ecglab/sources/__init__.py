"""Where data comes from: the built-in example, the simulator, PhysioNet and your own files."""

from ecglab.sources.loading import load, load_rr
from ecglab.sources.simulator import simulate, simulate_rr

__all__ = ["load", "load_rr", "simulate", "simulate_rr"]
