"""Live explorers: one shared frame, and one short scene for each. Open them through ``ecglab.explore``."""
