"""The configuration model: the same sizes and degrees, and no other structure."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from .._runtime.checks import Seed, random_generator
from .._runtime.errors import LimitError
from ..core._edgelist import HypergraphLike, as_system, same_kind_as
from ..core._system import SetSystem
from ._swaps import shuffled_rows


def shuffle_edges(H: HypergraphLike, *, seed: Seed = 0) -> Any:
    """Give each hyperedge random members, and keep all sizes and degrees.

    This is the configuration model. Its result shows what a method finds by chance alone. Members
    are swapped between random hyperedges, but never so that a node is in one hyperedge twice, or
    two hyperedges become equal. About four swaps are made for each incidence, out of at most 200
    that it is offered. Last, the sets of members are dealt out anew among the hyperedges of each
    size. Repeats of a hyperedge move together.

    So each hyperedge keeps its size, id and properties. Each node keeps its properties, and its
    number of hyperedges if repeats count once. The properties of an incidence stay in its
    hyperedge.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    seed : int, numpy.random.Generator or None, default 0
        The source of randomness. The same int gives the same result, and None a new one.

    Returns
    -------
    EdgeList or hypernetx.Hypergraph
        An ``EdgeList`` if H is one, and otherwise a Hypergraph.

    See Also
    --------
    community_significance : Compares each community with those of shuffled data.
    sweep : With ``shuffles``, gives the modularity of each setting on shuffled data.

    References
    ----------
    Chodrow, "Configuration models of random hypergraphs", 2020.

    Examples
    --------
    >>> edges = hp.modular_edges(seed=1)
    >>> shuffled = hp.shuffle_edges(edges)
    >>> len(hp.large_edge_communities(edges, 6, 1)), len(hp.large_edge_communities(shuffled, 6, 1))
    (10, 1)
    """
    rng = random_generator(seed)
    return same_kind_as(H, shuffled(as_system(H), rng))


def shuffled(system: SetSystem, rng: np.random.Generator) -> SetSystem:
    return replace(system, rows=shuffled_rows(system.rows, system.n_nodes, rng))


def mean_on_shuffles(system: SetSystem, count: int, measure: Callable[[SetSystem], Any]) -> Any:
    """The mean of a number, or of a list of numbers, over so many shuffles of a fixed seed."""
    rng = np.random.default_rng(0)
    return np.mean([measure(shuffled(system, rng)) for _ in range(count)], axis=0)


@contextmanager
def optional_shuffle(system: SetSystem, seed: int) -> Iterator[SetSystem]:
    """Give a shuffle for the argument ``shuffles``, and name that if work on it hits a limit."""
    try:
        yield shuffled(system, np.random.default_rng(seed))
    except LimitError as error:
        raise LimitError(
            f"A shuffle of H is past a limit, so leave shuffles out. {error}"
        ) from None
