"""Random hypergraphs with planted blocks."""

from collections.abc import Iterable, Mapping

import hypernetx as hnx
import numpy as np
import pandas as pd

from .._runtime.checks import Seed, integer, number, random_generator
from .._runtime.jit import kernel
from .._sparse.rows import Ints, from_matrix, from_pairs, stack
from ..core._edgelist import EdgeList, as_edge_list
from ..core._labels import label_array
from ..core._system import SetSystem
from ._limits import require_feasible
from ._sizes import checked_sizes

_ADVICE = "Lower n, noise or edges_per_size."


def modular_edges(
    n: int = 500,
    n_communities: int = 10,
    *,
    sizes: Iterable[int] = (6, 7, 8),
    noise_sizes: Iterable[int] = (3, 4, 5),
    noise: float = 0.0,
    edges_per_size: int | None = None,
    overlap: float = 0.0,
    seed: Seed = None,
) -> EdgeList:
    """Draw hyperedges inside planted blocks, and noise across them.

    Nodes ``0 … n - 1`` fall into consecutive blocks, which differ by at most one node. The
    node property ``"community"`` gives the block. A hyperedge that comes up twice stays twice.

    Parameters
    ----------
    n : int, default 500
        The number of nodes.
    n_communities : int, default 10
        The number of blocks.
    sizes : iterable of int, default (6, 7, 8)
        The sizes of the hyperedges inside blocks.
    noise_sizes : iterable of int, default (3, 4, 5)
        The sizes of the hyperedges that are drawn from all nodes.
    noise : float, default 0.0
        For each of those sizes, ``round(n * noise)`` hyperedges are drawn.
    edges_per_size : int, optional
        Hyperedges for each block and size. By default, as many as the block has nodes.
    overlap : float, default 0.0
        This share of the nodes, drawn at random, is in a second block too. Their ``"community"`` is
        a pair: the first block and the second.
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

    See Also
    --------
    modular_hypergraph : The same as a Hypergraph.
    Cover.from_node_property : Gives the planted blocks.

    References
    ----------
    Kovács, Benedek and Palla, "Community detection in hypergraphs through hyperedge
    percolation", arXiv:2504.15213.

    Examples
    --------
    >>> hp.modular_edges(500, 10, noise=0.1, seed=1)
    <EdgeList: 1,650 hyperedges of 3 to 8 nodes, 500 nodes in all>
    """
    n, n_blocks = integer("n", n, 1), integer("n_communities", n_communities, 1)
    if n_blocks > n:
        raise ValueError(f"n_communities must be at most n = {n}, got {n_blocks}.")
    require_feasible(n, 0, _ADVICE)
    if isinstance(sizes, Mapping) or isinstance(noise_sizes, Mapping):
        raise TypeError(
            "sizes and noise_sizes must be lists, got a mapping, whose weights this model has no "
            "use for. Pass its keys, and repeat a size to draw more of it."
        )
    sizes = checked_sizes("sizes", sizes, n // n_blocks, "the smallest block, n // n_communities")
    n_noisy = n * number("noise", noise, minimum=0)
    noise_sizes = checked_sizes("noise_sizes", noise_sizes, n, "n") if n_noisy else []
    if edges_per_size is not None:
        edges_per_size = integer("edges_per_size", edges_per_size, 0)
    n_shared = _n_shared(overlap, n, n_blocks)
    n_planted = n + n_shared if edges_per_size is None else edges_per_size * n_blocks
    require_feasible(n, n_planted * max(sum(sizes), 1), _ADVICE)  # before it has to fit a float
    require_feasible(n, n_planted * sum(sizes) + n_noisy * sum(noise_sizes), _ADVICE)
    rng = random_generator(seed)

    block_sizes = n // n_blocks + (np.arange(n_blocks) < n % n_blocks)
    first = np.repeat(np.arange(n_blocks), block_sizes)
    shared = second = np.arange(0)
    if n_shared:
        shared = rng.choice(n, n_shared, replace=False)
        second = (first[shared] + rng.integers(1, n_blocks, n_shared)) % n_blocks
    blocks = from_pairs(np.append(first, second), np.append(np.arange(n), shared), n_blocks)
    counts = blocks.sizes if edges_per_size is None else edges_per_size
    block = np.repeat(np.arange(n_blocks), counts)
    drawn = [
        blocks.indices[random_subsets(blocks.sizes[block], size, rng) + blocks.indptr[block, None]]
        for size in sizes
    ]
    drawn += [random_subsets(np.full(round(n_noisy), n), size, rng) for size in noise_sizes]
    rows = stack(*map(from_matrix, drawn or [np.empty((0, 0), np.int32)]))
    community = first.astype(object) if n_shared else first
    community[shared] = label_array(list(zip(first[shared].tolist(), second.tolist(), strict=True)))
    table = pd.DataFrame({"community": community})
    return as_edge_list(SetSystem(rows, np.arange(n), node_table=table))


def modular_hypergraph(
    n: int = 500,
    n_communities: int = 10,
    *,
    sizes: Iterable[int] = (6, 7, 8),
    noise_sizes: Iterable[int] = (3, 4, 5),
    noise: float = 0.0,
    edges_per_size: int | None = None,
    overlap: float = 0.0,
    seed: Seed = None,
) -> hnx.Hypergraph:
    """Generate a hypergraph with planted blocks, as a Hypergraph.

    ``modular_edges`` describes the arguments and the errors in full.

    Parameters
    ----------
    n : int, default 500
        The number of nodes.
    n_communities : int, default 10
        The number of blocks.
    sizes : iterable of int, default (6, 7, 8)
        The sizes of the hyperedges inside blocks.
    noise_sizes : iterable of int, default (3, 4, 5)
        The sizes of the hyperedges that are drawn from all nodes.
    noise : float, default 0.0
        For each of those sizes, ``round(n * noise)`` hyperedges are drawn.
    edges_per_size : int, optional
        Hyperedges for each block and size.
    overlap : float, default 0.0
        This share of the nodes, drawn at random, is in a second block too.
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
    modular_edges : The same as an EdgeList, which is much quicker to make.

    Examples
    --------
    >>> hnx.modular_hypergraph(40, 2, seed=1).shape
    (40, 120)
    """
    return modular_edges(
        n,
        n_communities,
        sizes=sizes,
        noise_sizes=noise_sizes,
        noise=noise,
        edges_per_size=edges_per_size,
        overlap=overlap,
        seed=seed,
    ).to_hypergraph()


def _n_shared(overlap: object, n: int, n_blocks: int) -> int:
    if not 0 <= (share := number("overlap", overlap)) <= 1:
        raise ValueError(f"overlap must be a share from 0 to 1, got {overlap}.")
    if share and n_blocks == 1:
        raise ValueError(f"overlap = {overlap} needs a second block. Raise n_communities above 1.")
    return round(n * share)


def random_subsets(populations: Ints, size: int, rng: np.random.Generator) -> Ints:
    """Row ``i`` holds ``size`` distinct numbers below ``populations[i]``, ascending."""
    tops = populations[:, None] - size + np.arange(size)
    draws = rng.integers(0, tops + 1, dtype=np.int32)
    _replace_repeats(draws, tops, np.full(populations.max(initial=0), -1, np.int32))
    draws.sort(axis=1)
    return draws


@kernel
def _replace_repeats(draws: Ints, tops: Ints, last_row: Ints) -> None:
    """Floyd's algorithm: a repeated draw becomes the top of its range, which is still free."""
    for row in range(draws.shape[0]):
        for column in range(draws.shape[1]):
            if last_row[draws[row, column]] == row:
                draws[row, column] = tops[row, column]
            last_row[draws[row, column]] = row
