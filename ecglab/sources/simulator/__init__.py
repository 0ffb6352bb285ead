"""A simulated ECG: ``rhythm`` times the beats, ``morphology`` draws them, ``noise`` spoils them, and
``heart`` chains the three."""

from ecglab.sources.simulator.heart import simulate, simulate_rr
from ecglab.sources.simulator.noise import add_noise

__all__ = ["add_noise", "simulate", "simulate_rr"]
