"""The knobs of the adaptive detector."""

from dataclasses import dataclass

from ecglab.validate import as_number


@dataclass(frozen=True)
class Settings:
    """Checked once, and passed from step to step. ``adaptive.run`` describes each."""

    fraction: float = 0.14
    noise_margin: float = 2.2
    rhythm: float = 1.0
    t_window: float = 0.34
    refractory: float = 0.22

    def __post_init__(self) -> None:
        as_number(self.fraction, "fraction", 0.01, 2)
        as_number(self.noise_margin, "noise_margin", 0, 20)
        as_number(self.rhythm, "rhythm", 0, 5)
        as_number(self.t_window, "t_window", 0, 1)
        as_number(self.refractory, "refractory", 0.01, 2)
