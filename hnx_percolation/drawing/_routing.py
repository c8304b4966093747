"""Lines between discs that go round all other discs."""

import numpy as np

from .._sparse.rows import Floats

_BENDS = (0, 0.15, -0.15, 0.3, -0.3, 0.5, -0.5)  # as shares of the line's length
_N_POINTS, _N_ROUNDS = 80, 60
_CLEARANCE = 0.15


def route(centres: Floats, radii: Floats, a: int, b: int) -> Floats:
    """The arc that is least hidden, then pulled tight like an elastic band outside the discs."""
    others = np.delete(centres, [a, b], axis=0)
    reach = np.delete(radii, [a, b]) + _CLEARANCE
    along = np.linspace(0, 1, _N_POINTS)[:, None]
    step = centres[b] - centres[a]
    sideways = 2 * along * (1 - along) * (step[1], -step[0])
    arcs = [centres[a] + along * step + bend * sideways for bend in _BENDS]
    points: Floats = min(arcs, key=lambda arc: np.abs(_pushes(arc, others, reach)).sum())
    for _ in range(_N_ROUNDS * bool(_pushes(points, others, reach).any())):
        points[1:-1] = (points[:-2] + points[1:-1] + points[2:]) / 3
        points[1:-1] += _pushes(points[1:-1], others, reach)
    return points


def _pushes(points: Floats, centres: Floats, radii: Floats) -> Floats:
    """What takes each point to the rim of the disc that it is in."""
    apart = points[:, None] - centres + 1e-9
    distance = np.linalg.norm(apart, axis=2)
    return np.asarray((apart * (radii / distance - 1).clip(0)[..., None]).sum(axis=1))
