"""A frontal section of the heart, in centimetres. The model computes on the very shapes that are drawn.

A point is a complex number: the real part runs to the patient's left, which is the viewer's right, and the
imaginary part towards the head. The shapes are written with the apex straight down, and ``place`` leans them.
"""

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.complex128]

LEAN = 24  #: degrees by which the apex points to the patient's left of straight down
MIDDLE = -1.4j  #: of the upright shapes; the heart turns about it
BETWEEN = 10  #: points of a curve for each one that is written here


def place(points: Any) -> Any:
    """Where points of the upright heart lie in the chest."""
    return (np.asarray(points) - MIDDLE) * np.exp(1j * np.radians(LEAN))


def upright(points: Any) -> Any:
    """The reverse of ``place``."""
    return points * np.exp(-1j * np.radians(LEAN)) + MIDDLE


def curve(*xy: float, closed: bool = False) -> Points:
    """A smooth (Catmull-Rom) curve through the upright points x, y, x, y, ..., in its place in the chest."""
    z = np.array(xy[::2]) + 1j * np.array(xy[1::2])
    z = np.r_[z[-1], z, z[:2]] if closed else np.r_[2 * z[0] - z[1], z, 2 * z[-1] - z[-2]]
    a, b, c, d = (z[k : len(z) - 3 + k, None] for k in range(4))
    s = np.arange(BETWEEN) / BETWEEN
    pieces = b + s * (c - a + s * (2 * a - 5 * b + 4 * c - d + s * (3 * (b - c) + d - a))) / 2
    return place(np.append(pieces, z[-2]))


def inside(outline: Points, points: Points) -> NDArray[np.bool_]:
    """Whether each point is within a closed outline: a ray from it then crosses the outline an odd number of times."""
    odd = np.zeros(points.shape, bool)
    for a, b in pairwise(outline):
        if a.imag != b.imag:
            crossing = a.real + (points.imag - a.imag) * (b - a).real / (b - a).imag
            odd ^= ((a.imag > points.imag) != (b.imag > points.imag)) & (points.real < crossing)
    return odd


# fmt: off
_OUTSIDE = (-4.3, -0.15, -4.6, -1.2, -4.35, -3.0, -3.4, -4.9, -1.9, -6.5, -0.5, -7.5, 0.9, -8.0, 2.2, -7.55,
            3.5, -5.95, 4.3, -3.9, 4.5, -1.9, 4.2, -0.5, 3.65, -0.08)
_LEFT = (3.2, -0.45, 3.28, -1.9, 3.05, -3.7, 2.4, -5.3, 1.6, -6.35, 0.95, -6.6, 0.4, -5.95, 0.1, -4.4, 0.1, -2.4,
         0.2, -0.8)
_RIGHT = (-0.8, -0.7, -1.05, -2.4, -1.05, -4.2, -1.0, -5.4, -1.35, -5.95, -2.0, -5.55, -3.0, -4.4, -3.78, -2.85,
          -4.0, -1.3, -3.85, -0.3)
#: The muscle of the ventricles: the thin right wall, the apex, the thick left wall, and the septum between.
VENTRICLES = curve(*_OUTSIDE, *_LEFT, -0.25, -0.1, *_RIGHT, closed=True)
LINING = np.r_[curve(*_LEFT), curve(*_RIGHT)]  #: the inner surface of both ventricles
#: The atria are thin, so the impulse crosses them as a sheet: their cut edge and the back wall seen through it.
ATRIA = curve(-4.1, -0.05, -4.6, 1.2, -4.4, 2.7, -3.4, 3.8, -2.0, 4.05, -0.8, 3.5, -0.1, 3.05, 0.9, 3.2, 2.3, 3.15,
              3.5, 2.35, 3.95, 1.1, 3.6, -0.05, 2.0, -0.15, -0.3, -0.15, -2.4, -0.15, closed=True)

SINUS_NODE, AV_NODE = complex(place(-2.1 + 3.8j)), complex(place(-0.5 + 0.75j))
FOCUS = complex(place(0.9 - 7.8j))  #: where the early ventricular beat begins: just under the surface of the apex
APEX = complex(place(0.9 - 8.0j))
HIS = curve(-0.5, 0.75, -0.32, 0.0, -0.35, -0.9)
#: Each bundle branch, running on as Purkinje fibres under the lining of its ventricle.
BRANCHES = {
    "right": curve(-0.35, -0.9, -0.75, -1.9, -0.85, -4.0, -0.82, -5.5, -1.35, -6.13, -2.12, -5.7, -3.13, -4.5,
                   -3.75, -3.35, -4.05, -2.45),
    "left": curve(-0.35, -0.9, -0.1, -1.9, -0.1, -4.2, 0.22, -6.0, 0.95, -6.8, 1.73, -6.5, 2.57, -5.4, 3.15, -4.05,
                  3.42, -2.65),
}
# fmt: on


def along(line: Points) -> NDArray[np.float64]:
    """The distance of each point of a line from its start."""
    return np.r_[0, np.cumsum(np.abs(np.diff(line)))]
