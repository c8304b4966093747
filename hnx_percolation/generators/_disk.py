"""Choosing nodes near a centre on the hyperbolic disk, without measuring them all.

Nodes lie in radial bands, sorted by angle. Walking along a band away from the centre's
angle, a lower bound on the distance only rises, so the walk can stop or leap ahead.

Distances are compared as ``gap = sinh²(x / 2) = sinh²(Δr / 2) + sinh r₁ sinh r₂ sin²(Δθ / 2)``,
which keeps its digits on a large disk, where the law of cosines does not.
"""

import math
from typing import NamedTuple

import numpy as np

from .._runtime.intrinsics import checkpoint
from .._runtime.jit import compiled_kernel, inlined, kernel
from .._sparse.rows import Floats, Ints

_BAND_WIDTH = 1.0  # in log sinh r
_ROUNDING_ROOM = 1 - 1e-12
_STEPS_PER_DISTANCE = 16


class Disk(NamedTuple):
    """Nodes by *slot*: outermost band first, and by angle within a band."""

    node: Ints
    slot: Ints  # the inverse of ``node``
    points: Floats  # (r, sinh r, θ)
    theta: Floats
    band_starts: Ints
    bands: Floats  # (least r, its sinh, greatest r)


def index_disk(r: Floats, theta: Floats) -> Disk:
    """Sort the nodes into bands. Angles must lie in [0, 2π]."""
    band = np.floor(-np.log(np.maximum(np.sinh(r), 1e-9)) / _BAND_WIDTH).astype(np.int16)
    by_angle = np.argsort(theta, kind="stable")
    node = by_angle[np.argsort(band[by_angle], kind="stable")]
    slot = np.empty_like(node)
    slot[node] = np.arange(len(node))
    r = r[node]
    theta = theta[node]
    starts = np.append(0, np.flatnonzero(np.diff(band[node])) + 1)
    least = np.minimum.reduceat(r, starts)
    greatest = np.maximum.reduceat(r, starts)
    return Disk(
        node,
        slot,
        np.column_stack([r, np.sinh(r), theta]),
        theta,
        np.append(starts, len(r)),
        np.column_stack([least, np.sinh(least), greatest]),
    )


def hyperedges_around(
    disk: Disk, centers: Ints, size: int, temperature: float, rng: np.random.Generator
) -> Ints:
    """One ascending row for each centre: itself and ``size - 1`` nodes near it."""
    if size == 1:
        return centers[:, None].astype(np.int32)
    slots = disk.slot[centers]
    order = np.argsort(disk.theta[slots], kind="stable")  # neighbours in turn stay in the cache
    chosen = np.empty((len(centers), size), np.int32)
    reach = np.empty(len(centers))
    heap = np.empty(size - 1), np.empty(size - 1, np.int64)
    _nearest(disk, slots[order], *heap, chosen, reach)
    if temperature > 0:
        _sample(disk, slots[order], *heap, chosen, reach, temperature, rng)
    chosen.sort(axis=1)
    in_given_order = np.empty_like(chosen)
    in_given_order[order] = chosen
    return in_given_order


@kernel
def _nearest(
    disk: Disk, centers: Ints, keys: Floats, nodes: Ints, chosen: Ints, reach: Floats
) -> None:
    """Fill ``chosen`` with the nearest nodes, and ``reach`` with the gap to the farthest."""
    points = disk.points
    for row in range(len(centers)):
        center = centers[row]
        r, sinh_r, theta = points[center, 0], points[center, 1], points[center, 2]
        for at in range(len(keys)):
            keys[at] = np.inf
        for band in range(len(disk.bands)):
            radial, scale = _band_bound(disk.bands, band, r, sinh_r)
            if radial > keys[0]:
                continue
            start, stop = disk.band_starts[band], disk.band_starts[band + 1]
            first = _first_at_or_after(disk.theta, start, stop, theta)
            for direction in (1, -1):
                for steps in range(stop - start):
                    slot = _walk(disk.theta, start, stop, first, direction, steps, theta)
                    if slot < 0:
                        break
                    checkpoint(_STEPS_PER_DISTANCE)
                    angular = math.sin((points[slot, 2] - theta) / 2) ** 2
                    if radial + scale * angular > keys[0]:
                        break
                    if slot != center and sinh_r * points[slot, 1] * angular <= keys[0]:
                        gap = _gap(r, sinh_r, points[slot, 0], points[slot, 1], angular)
                        _offer(keys, nodes, gap, disk.node[slot])
        reach[row] = keys[0]
        _write_row(chosen, row, disk.node[center], nodes)


@compiled_kernel
def _sample(
    disk: Disk,
    centers: Ints,
    keys: Floats,
    nodes: Ints,
    chosen: Ints,
    reach: Floats,
    temperature: float,
    rng: np.random.Generator,
) -> None:
    """Fill ``chosen`` by weighted draws without replacement.

    That is the same as giving each node an exponential variate over its weight, and keeping
    the smallest. The weight's bound caps the chance that a node beats those kept, so one
    variate leaps over all the nodes that fail, and its remainder serves the node it lands
    on. How many variates that takes is not known beforehand, so the generator comes in.
    """
    points = disk.points
    for row in range(len(centers)):
        center = centers[row]
        cutoff = _distance(reach[row])
        r, sinh_r, theta = points[center, 0], points[center, 1], points[center, 2]
        keys[:] = np.inf  # as logarithms, for weights far below the smallest float
        for band in range(len(disk.bands)):
            radial, scale = _band_bound(disk.bands, band, r, sinh_r)
            start, stop = disk.band_starts[band], disk.band_starts[band + 1]
            first = _first_at_or_after(disk.theta, start, stop, theta)
            for direction in (1, -1):
                steps = 0
                angular = 0.0
                while steps < stop - start:
                    checkpoint(_STEPS_PER_DISTANCE)
                    best_weight = _log_weight(radial + scale * angular, cutoff, temperature)
                    rate = math.exp(keys[0] + best_weight)
                    variate = rng.standard_exponential()
                    if not variate < rate * (stop - start - steps):
                        break
                    if variate >= rate:
                        steps += min(int(variate / rate), stop - start - steps - 1)
                        variate %= rate
                    slot = _walk(disk.theta, start, stop, first, direction, steps, theta)
                    if slot < 0:
                        break
                    steps += 1
                    angular = math.sin((points[slot, 2] - theta) / 2) ** 2
                    if slot != center:
                        gap = _gap(r, sinh_r, points[slot, 0], points[slot, 1], angular)
                        key = math.log(variate) - _log_weight(gap, cutoff, temperature)
                        _offer(keys, nodes, key, disk.node[slot])
        _write_row(chosen, row, disk.node[center], nodes)


@inlined
def _gap(r: float, sinh_r: float, other_r: float, other_sinh: float, angular: float) -> float:
    return math.sinh((r - other_r) / 2) ** 2 + sinh_r * other_sinh * angular


@inlined
def _distance(gap: float) -> float:
    return 2 * math.asinh(math.sqrt(gap))


@inlined
def _log_weight(gap: float, cutoff: float, temperature: float) -> float:
    excess = (_distance(gap) - cutoff) / (2 * temperature)
    return -max(excess, 0.0) - math.log1p(math.exp(-abs(excess)))


@inlined
def _band_bound(bands: Floats, band: int, r: float, sinh_r: float) -> tuple[float, float]:
    """``(a, b)`` such that no node of the band has a gap below ``a + b sin²(Δθ / 2)``."""
    apart = max(bands[band, 0] - r, r - bands[band, 2], 0.0)
    return math.sinh(apart / 2) ** 2 * _ROUNDING_ROOM, sinh_r * bands[band, 1] * _ROUNDING_ROOM


@inlined
def _first_at_or_after(angles: Floats, low: int, high: int, theta: float) -> int:
    while low < high:
        middle = (low + high) // 2
        if angles[middle] < theta:
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def _walk(
    angles: Floats, start: int, stop: int, first: int, direction: int, steps: int, theta: float
) -> int:
    """The slot that many steps round the band, or -1 past that direction's half of it."""
    slot = first + steps if direction > 0 else first - 1 - steps
    if slot >= stop:
        slot -= stop - start
        on_its_side = angles[slot] - theta <= -math.pi
    elif slot < start:
        slot += stop - start
        on_its_side = angles[slot] - theta > math.pi
    elif direction > 0:
        on_its_side = angles[slot] - theta <= math.pi
    else:
        on_its_side = angles[slot] - theta > -math.pi
    return slot if on_its_side else -1


@inlined
def _offer(keys: Floats, nodes: Ints, key: float, node: int) -> None:
    """Keep the smallest keys in a max-heap. Of equal keys, the lower node wins."""
    if (key, node) >= (keys[0], nodes[0]):
        return
    parent, child = 0, 1
    while child < len(keys):
        if child + 1 < len(keys) and (keys[child + 1], nodes[child + 1]) > (
            keys[child],
            nodes[child],
        ):
            child += 1
        if (keys[child], nodes[child]) <= (key, node):
            break
        keys[parent], nodes[parent] = keys[child], nodes[child]
        parent = child
        child = 2 * child + 1
    keys[parent] = key
    nodes[parent] = node


@inlined
def _write_row(chosen: Ints, row: int, center: int, nodes: Ints) -> None:
    for column in range(len(nodes)):
        chosen[row, column] = nodes[column]
    chosen[row, len(nodes)] = center
