"""The old home of ``add_noise``."""

from ecglab.sources.simulator import add_noise

__all__ = ["add_noise"]
