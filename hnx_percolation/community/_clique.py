"""The baseline: k-clique percolation on the projection."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import chain
from typing import Any, get_args

import hypernetx as hnx
import networkx as nx
import numpy as np

from .._percolation.large_edge import overlap_groups
from .._runtime.checks import choice, flag, integer
from .._runtime.docstrings import hypergraph_version_of, with_shared_text
from .._runtime.errors import LimitError
from .._sparse.rows import Rows, from_pairs, largest_first, take
from ..core._cover import Cover, found_cover
from ..core._edgelist import HypergraphLike, structure_of
from ..core._projection import projected_pairs
from ..core._properties import detached, to_records
from ._maximal_cliques import ADVICE, Engine, maximal_cliques

MAX_PAIRS = 5_000_000
MAX_CLIQUES = 500_000
MAX_COMPARISONS = 50_000_000


@with_shared_text
def clique_projection(
    H: HypergraphLike, *, weighted: bool = False, max_pairs: int = MAX_PAIRS
) -> "nx.Graph[Any]":
    """Make the graph that links every two nodes that share a hyperedge.

    It keeps isolated nodes, and the nodes' properties as attributes.

    Parameters
    ----------
    {H}
    weighted : bool, default False
        Give each link a ``"weight"``: the sum of 1 / (size - 1) over the hyperedges that hold both
        ends. This is the graph of ``overlapping_modularity``.
    max_pairs : int, default 5000000
        The most links to make.

    Returns
    -------
    networkx.Graph
        The projection.

    Raises
    ------
    LimitError
        Past ``max_pairs``.

    See Also
    --------
    write_graph : Writes it with the communities, for Gephi and Cytoscape.

    Examples
    --------
    >>> list(hp.clique_projection([[1, 2, 3], [1, 2]], weighted=True).edges(data="weight"))
    [(1, 2, 1.5), (1, 3, 0.5), (2, 3, 0.5)]
    """
    weighted, max_pairs = flag("weighted", weighted), integer("max_pairs", max_pairs, 0)
    system = structure_of(H)
    pairs = projected_pairs(system, max_pairs, ADVICE.format("max_pairs"))
    labels = system.nodes.astype(object)
    table = None if system.node_table is None else detached(system.node_table)
    graph: nx.Graph[Any] = nx.Graph()
    graph.add_nodes_from(zip(labels, to_records(table, system.n_nodes), strict=True))
    ends = labels[pairs.low], labels[pairs.high]
    if weighted:
        graph.add_weighted_edges_from(zip(*ends, pairs.weight.tolist(), strict=True))
    else:
        graph.add_edges_from(zip(*ends, strict=True))
    return graph


@with_shared_text
def clique_communities(
    H: HypergraphLike,
    k: int,
    *,
    engine: Engine = "networkx",
    max_cliques: int = MAX_CLIQUES,
    max_pairs: int = MAX_PAIRS,
    max_comparisons: int = MAX_COMPARISONS,
) -> Cover:
    """Find the k-clique communities of the projection.

    The projection links every two nodes that share a hyperedge. This is the paper's baseline. As in
    NetworkX, a community that lies inside another is kept.

    Parameters
    ----------
    {H}
    {cliques}

    {found_cover}

    Raises
    ------
    LimitError
        Past one of the three limits.

    See Also
    --------
    clique_percolation : The same as a Hypergraph.
    compare_with_projection : Shows which large-edge communities these merge.

    References
    ----------
    Palla, Derényi, Farkas and Vicsek, "Uncovering the overlapping community structure of complex
    networks in nature and society", 2005.

    Examples
    --------
    Three pairs make a triangle that no hyperedge holds:

    >>> list(hp.clique_communities([[1, 2], [2, 3], [1, 3]], 3))
    [frozenset({1, 2, 3})]
    """
    k, engine = integer("k", k, 2), choice("engine", engine, get_args(Engine))
    parameters: dict[str, Any] = {"k": k, "engine": engine}
    for name, limit, default in (
        ("max_cliques", max_cliques, MAX_CLIQUES),
        ("max_pairs", max_pairs, MAX_PAIRS),
        ("max_comparisons", max_comparisons, MAX_COMPARISONS),
    ):
        if integer(name, limit, 0) > default:  # it takes the raised limit to get here again
            parameters[name] = int(limit)
    system = structure_of(H)
    cliques = (c for c in maximal_cliques(system, engine, max_pairs, max_cliques) if len(c) >= k)
    if engine == "fast":
        _, groups = overlap_groups(_as_rows(list(cliques)), system.n_nodes, k - 1)
    else:
        few = _few_comparisons(cliques, max_comparisons)
        groups = _as_rows(list(nx.community.k_clique_communities(nx.Graph(), k, cliques=few)))
    return found_cover(system, take(groups, largest_first(groups)), "clique", parameters)


@hypergraph_version_of(clique_communities)
def clique_percolation(
    H: HypergraphLike,
    k: int,
    *,
    engine: Engine = "networkx",
    max_cliques: int = MAX_CLIQUES,
    max_pairs: int = MAX_PAIRS,
    max_comparisons: int = MAX_COMPARISONS,
) -> hnx.Hypergraph:
    """Find the k-clique communities of the projection, as a Hypergraph.

    Examples
    --------
    >>> hnx.community.clique_percolation([[1, 2], [2, 3], [1, 3]], 3).incidence_dict
    {'c0': [1, 2, 3]}
    """
    return clique_communities(
        H,
        k,
        engine=engine,
        max_cliques=max_cliques,
        max_pairs=max_pairs,
        max_comparisons=max_comparisons,
    ).to_hypergraph()


def _few_comparisons(cliques: Iterable[list[int]], max_comparisons: int) -> Iterator[list[int]]:
    """NetworkX looks at two cliques once for each node that they share."""
    seen: Counter[int] = Counter()
    n_meetings = 0
    for clique in cliques:
        n_meetings += sum(map(seen.__getitem__, clique))
        seen.update(clique)
        if n_meetings > max_comparisons:
            raise LimitError(
                f"NetworkX would compare over {max_comparisons:,} pairs of cliques. "
                'Try engine="fast" or large_edge_communities, or raise max_comparisons.'
            )
        yield clique


def _as_rows(sets: Sequence[Collection[int]]) -> Rows:
    row_ids = np.repeat(np.arange(len(sets)), np.fromiter(map(len, sets), np.int64, len(sets)))
    members = np.fromiter(chain.from_iterable(sets), np.int32, len(row_ids))
    return from_pairs(row_ids, members, len(sets))
