"""When the impulse reaches each piece of muscle: by the quickest path from wherever it enters."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import distance_transform_edt
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import dijkstra

from ecglab.conduction import anatomy
from ecglab.conduction.anatomy import Points

Field = NDArray[np.float64]  #: a value at each point of a sheet's grid

CELL = 0.1  #: centimetres between the points of a grid
#: Speeds in cm/s. An impulse from the bundle branches runs along the lining, and slowly out through the wall.
LINING, THROUGH = 97.0, 28.5
GRAIN, ATRIAL = 72.0, 88.0  #: one that begins in the muscle runs along the wall, as one in the atria does
LINING_DEPTH = 0.2  #: centimetres
LEFT_ATRIUM = (
    0.4  #: how much it counts beside the right one: it lies at the back, and much of its front moves away
)
RIGHT_WALL = 1.3  #: and the right ventricle's beside the left's: it wraps round the front of the heart
#: The steps of a path, in cells. With fewer directions a round front would come out as a polygon.
STEPS = [(a, b) for a in range(4) for b in range(-3, 4) if np.gcd(a, b) == 1 and (a, b) > (0, 0)]


@dataclass(frozen=True, eq=False)
class Sheet:
    """The atria or the ventricles, on a grid. No impulse passes between the two but through the AV node."""

    points: Points
    muscle: NDArray[np.bool_]
    weight: Field  #: of each point in the heart's vector

    def arrival(self, entries: Points, times: Field, speed: Field | float) -> Field:
        """Dijkstra's shortest paths, in seconds. A point outside the muscle takes the time of the nearest within."""
        z, slowness = self.points[self.muscle], 1 / np.broadcast_to(speed, self.points.shape)[self.muscle]
        source = len(z)  # one more node, joined to each entry by an edge as long as its time
        number = np.full(self.points.shape, -1, np.int32)
        number[self.muscle] = np.arange(source)
        edges = []
        for step in STEPS:
            ends = np.roll(number, step, axis=(0, 1))[self.muscle]
            a, b = np.flatnonzero(ends >= 0), ends[ends >= 0]
            edges.append((a, b, np.abs(z[a] - z[b]) * (slowness[a] + slowness[b]) / 2))
        cells, first = np.unique(np.abs(z - entries[:, None]).argmin(axis=1), return_index=True)
        edges.append(
            (np.full(len(cells), source), cells, 1 + times[first])
        )  # the 1 keeps paths off this node
        a, b, seconds = map(np.concatenate, zip(*edges, strict=True))
        graph = coo_matrix((seconds, (a.astype(np.int32), b.astype(np.int32))), shape=(source + 1,) * 2)
        reached = dijkstra(graph.tocsr(), directed=False, indices=source) - 1
        nearest = distance_transform_edt(~self.muscle, return_distances=False, return_indices=True)
        return reached[number[tuple(nearest)]]

    def pairs(self) -> list[tuple[NDArray[np.bool_], tuple[int, int], complex]]:
        """For right and for up: which muscle has a neighbour that way, the roll that fetches it, and the direction."""
        ways = (((0, -1), 1 + 0j), ((-1, 0), 1j))
        return [(self.muscle & np.roll(self.muscle, roll, (0, 1)), roll, way) for roll, way in ways]

    def dipoles(self, voltage: Field) -> Points:
        """Minus the gradient of the voltage: small arrows that point from depolarised muscle to resting muscle."""
        drops = [has * (voltage - np.roll(voltage, roll, (0, 1))) * way for has, roll, way in self.pairs()]
        return CELL * self.weight * np.sum(drops, axis=0)

    def shares(self) -> Points:
        """``dipoles(v).sum()`` is ``(shares() * v).sum()``. Inside even muscle a share is 0, so this is quicker."""
        ahead = [(has * self.weight * way, roll) for has, roll, way in self.pairs()]
        return CELL * np.sum([w - np.roll(w, np.negative(roll), (0, 1)) for w, roll in ahead], axis=0)


def _grid(outline: Points) -> tuple[Points, NDArray[np.bool_]]:
    margin = 4 * CELL  # wider than any step, so that none wraps round
    x, y = (np.arange(v.min() - margin, v.max() + margin, CELL) for v in (outline.real, outline.imag))
    points = x + 1j * y[:, None]
    return points, anatomy.inside(outline, points)


@cache
def atria() -> Sheet:
    points, muscle = _grid(anatomy.ATRIA)
    return Sheet(points, muscle, np.where(anatomy.upright(points).real > -0.5, LEFT_ATRIUM, 1.0))


@cache
def ventricles() -> Sheet:
    points, muscle = _grid(anatomy.VENTRICLES)
    return Sheet(points, muscle, np.where(anatomy.upright(points).real < -1.3, RIGHT_WALL, 1.0))


@cache
def wall_speed() -> Field:
    """The speed at each point of the ventricles, for an impulse from the bundle branches."""
    depth = np.abs(ventricles().points[..., None] - anatomy.LINING).min(axis=-1)
    return np.where(depth < LINING_DEPTH, LINING, THROUGH)
