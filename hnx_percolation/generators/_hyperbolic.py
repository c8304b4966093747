"""Random hypergraphs whose hyperedges gather nodes that lie close on the hyperbolic disk."""

import math
from collections.abc import Iterable, Mapping
from typing import TypeAlias

import hypernetx as hnx
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._runtime.checks import Seed, integer, number, random_generator
from .._runtime.errors import LimitError, brief
from .._runtime.warning import warn
from .._sparse.rows import Ints, distinct, from_matrix, stack, take
from ..core._edgelist import EdgeList, as_edge_list
from ..core._system import SetSystem
from ._coordinates import disk_radius, given_coordinates, random_coordinates
from ._disk import Disk, hyperedges_around, index_disk
from ._limits import require_feasible
from ._sizes import checked_sizes

Sizes: TypeAlias = int | Mapping[int, float] | Iterable[int]

_ADVICE = "Lower n or mean_hyperdegree."
_MAX_WASTED_INCIDENCES = 50_000_000  # in repeats of one size, beyond 20 times those wanted
_LEAST_IMPLIED = 0.1  # mean hyperdegree, below which an exact list was hardly meant as one
# With a temperature, a size has run out when a long round of draws brings almost nothing new.
_LONG_ROUND = 10_000
_LEAST_YIELD = 0.01


def hyperbolic_edges(
    n: int,
    sizes: Sizes,
    *,
    mean_hyperdegree: float | None = None,
    alpha: float = 1.0,
    temperature: float = 0.0,
    sectors: int | None = None,
    concentration: float | None = None,
    coordinates: tuple[ArrayLike, ArrayLike] | None = None,
    seed: Seed = None,
) -> EdgeList:
    """Scatter nodes on the hyperbolic disk, and join random centres to their nearest nodes.

    Nodes ``0 … n - 1`` have the properties ``"r"`` and ``"theta"``, and hyperedges have
    ``"center"``. No hyperedge repeats.

    Parameters
    ----------
    n : int
        The number of nodes.
    sizes : int, mapping or list of int
        One size, a ``{size: weight}`` mapping such as ``binomial_sizes`` gives, or the exact list
        of all sizes.
    mean_hyperdegree : float, optional
        Sets the number of hyperedges and the disk's radius. It is 10 unless given; an exact list
        implies its own.
    alpha : float, default 1.0
        Above 0.5: the smaller it is, the more nodes lie near the middle and become hubs.
    temperature : float, default 0.0
        Above 0, members are drawn at random, the nearer the likelier.
    sectors : int, optional
        Angles gather round this many evenly spaced von Mises peaks. The node property
        ``"community"`` gives the peak.
    concentration : float, optional
        How narrow those peaks are. By default it is ``sectors ** 2``.
    coordinates : tuple of arrays, optional
        Arrays ``(r, theta)`` to use in place of random ones.
    seed : int, numpy.random.Generator or None, default None
        The source of randomness. The same int gives the same result, and None a new one.

    Returns
    -------
    EdgeList
        The hypergraph.

    Raises
    ------
    LimitError
        Past 200 million nodes or incidences.

    Warns
    -----
    UserWarning
        If a size runs out of distinct hyperedges, and so falls short.

    See Also
    --------
    hyperbolic_hypergraph : The same as a Hypergraph.
    draw_hyperbolic : Draws it on its disk.

    References
    ----------
    Kovács, Benedek and Palla, "Community detection in hypergraphs through hyperedge
    percolation", arXiv:2504.15213.

    Examples
    --------
    >>> hp.hyperbolic_edges(1000, hp.binomial_sizes(2, 18, mean=10), alpha=0.8, seed=1)
    <EdgeList: 1,000 hyperedges of ... nodes, 1,000 nodes in all>
    """
    n = integer("n", n, 1)
    require_feasible(n, 0, _ADVICE)
    alpha = number("alpha", alpha, above=0.5)
    temperature = number("temperature", temperature, minimum=0)
    rng = random_generator(seed)
    wanted, mean_hyperdegree = _draw_sizes(n, sizes, mean_hyperdegree, rng)
    if coordinates is None:
        radius = disk_radius(n, mean_hyperdegree, alpha)
        nodes = random_coordinates(n, radius, alpha, sectors, concentration, rng)
    elif sectors is None and concentration is None:
        nodes = given_coordinates(n, coordinates)
    else:
        raise ValueError("coordinates and sectors both set the angles. Pass only one of them.")

    disk = index_disk(nodes["r"].to_numpy(), nodes["theta"].to_numpy())
    members = [np.empty((0, 0), np.int32)]
    centers = []
    filled = []
    shortfalls = []
    for size in np.unique(wanted).tolist():
        slots = np.flatnonzero(wanted == size)
        found, around = _distinct_hyperedges(disk, size, len(slots), temperature, rng)
        members.append(found)
        centers.append(around)
        filled.append(slots[: len(found)])
        if len(found) < len(slots):
            shortfalls.append(f"{len(found)} of {len(slots)} of size {size}")
    if shortfalls:
        warn(
            f"Some sizes ran out of distinct hyperedges, and fall short: {', '.join(shortfalls)}. "
            "For more, use a wider range of sizes, a lower mean_hyperdegree or a temperature."
        )
    order = np.argsort(np.concatenate([np.arange(0), *filled]))
    edges = pd.DataFrame({"center": np.concatenate([np.arange(0), *centers])[order]})
    rows = take(stack(*map(from_matrix, members)), order)
    return as_edge_list(SetSystem(rows, np.arange(n), node_table=nodes, edge_table=edges))


def hyperbolic_hypergraph(
    n: int,
    sizes: Sizes,
    *,
    mean_hyperdegree: float | None = None,
    alpha: float = 1.0,
    temperature: float = 0.0,
    sectors: int | None = None,
    concentration: float | None = None,
    coordinates: tuple[ArrayLike, ArrayLike] | None = None,
    seed: Seed = None,
) -> hnx.Hypergraph:
    """Generate a hyperbolic hypergraph, as a Hypergraph.

    ``hyperbolic_edges`` describes the arguments and the errors in full.

    Parameters
    ----------
    n : int
        The number of nodes.
    sizes : int, mapping or list of int
        One size, a ``{size: weight}`` mapping such as ``binomial_sizes`` gives, or the exact list
        of all sizes.
    mean_hyperdegree : float, optional
        Sets the number of hyperedges and the disk's radius.
    alpha : float, default 1.0
        Above 0.5: the smaller it is, the more nodes lie near the middle and become hubs.
    temperature : float, default 0.0
        Above 0, members are drawn at random, the nearer the likelier.
    sectors : int, optional
        Angles gather round this many evenly spaced von Mises peaks.
    concentration : float, optional
        How narrow those peaks are.
    coordinates : tuple of arrays, optional
        Arrays ``(r, theta)`` to use in place of random ones.
    seed : int, numpy.random.Generator or None, default None
        The source of randomness.

    Returns
    -------
    hypernetx.Hypergraph
        The hyperedges, with their ids and all properties.

    Raises
    ------
    LimitError
        If the result has over 5 million incidences.

    See Also
    --------
    hyperbolic_edges : The same as an EdgeList, which is much quicker to make.

    Examples
    --------
    >>> hnx.hyperbolic_hypergraph(100, [3, 4, 5], seed=1).edge_size_dist()
    [3, 4, 5]
    """
    return hyperbolic_edges(
        n,
        sizes,
        mean_hyperdegree=mean_hyperdegree,
        alpha=alpha,
        temperature=temperature,
        sectors=sectors,
        concentration=concentration,
        coordinates=coordinates,
        seed=seed,
    ).to_hypergraph()


def _draw_sizes(
    n: int, sizes: Sizes, mean_hyperdegree: float | None, rng: np.random.Generator
) -> tuple[Ints, float]:
    """The size of every hyperedge, and the mean hyperdegree that they aim at."""
    if mean_hyperdegree is not None:
        mean_hyperdegree = number("mean_hyperdegree", mean_hyperdegree, above=0)
    if not isinstance(sizes, Iterable):
        sizes = {integer("sizes", sizes, 1): 1.0}
    listed = np.array(checked_sizes("sizes", sizes, n, "n"), np.int64)
    if not listed.size:
        raise ValueError(f"sizes must hold at least one size, got {brief(sizes)}.")

    if not isinstance(sizes, Mapping):
        implied = float(listed.sum() / n)
        if mean_hyperdegree is not None and not math.isclose(mean_hyperdegree, implied):
            raise ValueError(
                f"An exact list of sizes implies mean_hyperdegree = {implied:g}, got "
                f"{mean_hyperdegree:g}. Leave it out, or give sizes as {{size: weight}}."
            )
        require_feasible(n, listed.sum(), _ADVICE)
        if implied < _LEAST_IMPLIED:
            warn(
                f"sizes = {brief(listed.tolist())} is the exact list of all hyperedges, and leaves "
                f"most of the {n:,} nodes in none. To draw many of these sizes, pass a mapping, "
                f"such as dict.fromkeys({brief(np.unique(listed).tolist())}, 1)."
            )
        return listed, implied

    weights = np.array([number("Each weight in sizes", w, minimum=0) for w in sizes.values()])
    if not weights.any():
        raise ValueError(f"sizes must have a weight above 0, got {brief(sizes)}.")
    order = np.argsort(listed)  # equal mappings give equal hypergraphs
    listed = listed[order]
    weights = weights[order] / weights.max()
    probabilities = weights / weights.sum()
    mean_hyperdegree = mean_hyperdegree or 10.0
    require_feasible(n, n * mean_hyperdegree, _ADVICE)
    count = round(n * mean_hyperdegree / (listed * probabilities).sum())
    return rng.choice(listed, count, p=probabilities), mean_hyperdegree


def _distinct_hyperedges(
    disk: Disk, size: int, wanted: int, temperature: float, rng: np.random.Generator
) -> tuple[Ints, Ints]:
    """Draw centres until there are enough hyperedges, or no more to be had."""
    n = len(disk.node)
    wanted = min(wanted, 1) if size == n else wanted
    members = np.empty((0, size), np.int32)
    centers = np.arange(0)
    untried = np.ones(n, bool)
    n_draws = 0
    recent_yield = 1.0
    while len(centers) < wanted:
        lacking = wanted - len(centers)
        batch = min(
            int(1.1 * lacking / recent_yield) + 8, max(n, _LONG_ROUND), 2 * n_draws + 2 * wanted
        )
        if temperature > 0:
            fresh = rng.integers(n, size=batch)
        elif n_draws < n:  # a centre that was drawn before could only repeat itself
            fresh = rng.choice(np.flatnonzero(untried), min(batch, n - n_draws), replace=False)
            untried[fresh] = False
        else:
            break
        n_draws += len(fresh)
        if (n_draws - 20 * wanted) * size > _MAX_WASTED_INCIDENCES:
            raise LimitError(
                f"Hyperedges of size {size} keep repeating among n = {n} nodes: only "
                f"{len(centers)} of {wanted} are distinct so far. Use a smaller size."
            )
        members = np.vstack([members, hyperedges_around(disk, fresh, size, temperature, rng)])
        first, _ = distinct(from_matrix(members))
        recent_yield = max(len(first) - len(centers), 0.5) / len(fresh)
        members = members[first[:wanted]]
        centers = np.append(centers, fresh)[first[:wanted]]
        if temperature > 0 and batch >= max(n, _LONG_ROUND) and recent_yield < _LEAST_YIELD:
            break
    return members, centers
