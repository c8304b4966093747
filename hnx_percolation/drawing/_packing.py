"""Packing discs apart from each other, each as near as can be to those that it is tied to."""

from typing import Any

import numpy as np

from .._sparse.rows import Floats

_CELLS = 300  # across the packed discs, at the most


def pack(radii: Floats, ties: Any) -> Floats:
    """Centres for the discs. ``ties`` is a symmetric CSR matrix of how strongly two attract.

    The largest goes in the middle, and then always the one that is most tied to those placed.
    """
    centres, is_placed = np.zeros((len(radii), 2)), np.zeros(len(radii), bool)
    grid = _Grid(radii)
    attraction = 1e-12 * radii  # with no ties, the largest comes first
    for _ in radii:
        disc = attraction.argmax()
        span = slice(ties.indptr[disc], ties.indptr[disc + 1])
        others = ties.indices[span]
        strengths = ties.data[span]
        weights = (strengths / strengths.max(initial=1e-300)) ** 3 * is_placed[others]
        # A little towards the middle, or a chain of ties would run off in a line.
        target = 0.9 * weights @ centres[others] / max(weights.sum(), 1e-300)
        centres[disc] = grid.take(target, radii[disc])
        is_placed[disc] = True
        attraction[others] += strengths
        attraction[disc] = -np.inf
    return centres


class _Grid:
    """A grid of possible centres, each with its distance from the discs so far."""

    def __init__(self, radii: Floats) -> None:
        extent = np.sqrt(np.square(radii).sum())
        self._step = max(2 * extent / _CELLS, radii.min() / 8)
        self._reach = radii.max()
        self._rim = 0.0  # how far out the last disc without ties had to go
        self._room = np.full((1, 1), np.inf)
        self._widen(2 * extent)

    def take(self, target: Floats, radius: float) -> Floats:
        """The free centre that is nearest to the target, which is then no longer free."""
        reach = 3 * radius + (0 if target.any() else self._rim)
        while True:
            room, x, y = self._around(target, reach)
            distance = np.where(room >= radius, (x - target[0]) ** 2 + (y - target[1]) ** 2, np.inf)
            if distance.min() <= reach**2:
                break
            reach *= 2
        row, column = np.unravel_index(distance.argmin(), distance.shape)
        centre = np.array([x[row, 0], y[0, column]])
        self._rim = self._rim if target.any() else float(np.hypot(*centre))
        room, x, y = self._around(centre, radius + self._reach)
        np.minimum(room, np.hypot(x - centre[0], y - centre[1]) - radius, out=room)
        return centre

    def _around(self, point: Floats, reach: float) -> tuple[Floats, Floats, Floats]:
        """A view of the room round a point, with the x of its rows and the y of its columns."""
        self._widen(np.abs(point).max() + reach)
        half = len(self._room) // 2
        low = np.floor((point - reach) / self._step).astype(int)
        high = np.ceil((point + reach) / self._step).astype(int) + 1
        x, y = (np.arange(*span) * self._step for span in zip(low, high, strict=True))
        room = self._room[low[0] + half : high[0] + half, low[1] + half : high[1] + half]
        return room, x[:, None], y[None, :]

    def _widen(self, extent: float) -> None:
        if (lacking := int(extent / self._step) + 2 - len(self._room) // 2) > 0:
            self._room = np.pad(self._room, lacking + _CELLS // 4, constant_values=np.inf)
