"""The logistic map: one line of arithmetic that goes from order to chaos, to try entropies on."""

import numpy as np
from numpy.typing import ArrayLike

from ecglab.errors import InputError
from ecglab.recording import Samples
from ecglab.validate import as_count, as_number, as_signal


def logistic_map(a: float, length: int = 5000, *, start: float = 0.4, transient: int = 1000) -> Samples:
    """``length`` values of x[n+1] = a x[n] (1 - x[n]), after dropping the first ``transient``.

    It settles on one value for a under 3, then on cycles of 2, 4, 8..., and is mostly chaotic from 3.57.

    >>> logistic_map(3.2, 4).round(3)
    array([0.513, 0.799, 0.513, 0.799])
    """
    return _orbit(as_number(a, "a", 0, 4), as_number(start, "start", 0, 1), length, transient)


def bifurcation(
    a: ArrayLike | None = None, points: int = 100, *, start: float = 0.4, transient: int = 500
) -> tuple[Samples, Samples]:
    """The dots (a, x) of the bifurcation diagram: ``points`` values of the map for each ``a``.

    The default is 600 values of a from 2.8 to 4.
    """
    growth = np.linspace(2.8, 4, 600) if a is None else as_signal(a, at_least=1, name="a")
    if growth.min() < 0 or growth.max() > 4:
        raise InputError("Every a must be from 0 to 4: beyond that the map runs off to infinity.")
    first = np.full(len(growth), as_number(start, "start", 0, 1))
    orbits = _orbit(growth, first, as_count(points, "points"), transient)
    return np.repeat(growth, len(orbits)), orbits.T.ravel()


def _orbit(a: float | Samples, x: float | Samples, length: int, transient: int) -> Samples:
    for _ in range(as_count(transient, "transient", 0)):
        x = a * x * (1 - x)
    values = []
    for _ in range(as_count(length, "length")):
        values.append(x)
        x = a * x * (1 - x)
    return np.array(values)
