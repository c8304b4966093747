"""The NetworkX backend ``"hnx_percolation"``, which serves ``k_clique_communities``.

NetworkX finds this module by its entry point, and imports it only when a user asks for the backend.
"""

import math
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence, Sized
from itertools import chain
from typing import Any

import networkx as nx
import numpy as np

from ._algorithms.cliques.adjacency import ordered_graph
from ._algorithms.cliques.percolation import MAX_STEPS, percolate_cliques
from ._algorithms.cliques.projection import Projection
from ._algorithms.percolation.large_edge import overlap_groups
from ._runtime.progress import progress_bar
from ._sparse.rows import Rows, from_pairs, from_sizes, largest_first, take
from .core._labels import codes_of, label_array

_NAME = "hnx_percolation"
# NetworkX splits fewer links or cliques in less time than our first call takes.
_MIN_SIZE = 1000


def convert_from_nx(G: "nx.Graph[Any]", *_: Any, **__: Any) -> "nx.Graph[Any]":
    """The graph itself, which is read anew in each call."""
    # NetworkX would keep the result in G, and warn in the next call that it may be out of date.
    caches = getattr(G, "__networkx_cache__", None) or {}
    caches.get("backends", {}).pop(_NAME, None)
    return G


def convert_to_nx(result: Any, **_: Any) -> Any:
    """Our results are NetworkX's own types."""
    return result


def should_run(_name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
    """Under ``backend_priority``, NetworkX asks this first. Text is a reason for no."""
    given = dict(zip(("G", "k", "cliques"), args, strict=False)) | dict(kwargs)
    cliques = given.get("cliques")
    # Given cliques take the place of the graph. An iterator of them cannot be counted.
    if isinstance(cliques, Sized):
        return len(cliques) >= _MIN_SIZE or "NetworkX is quicker on so few cliques"
    return given["G"].number_of_edges() >= _MIN_SIZE or "NetworkX is quicker on so small a graph"


def k_clique_communities(
    G: "nx.Graph[Any]", k: float, cliques: Iterable[Collection[Hashable]] | None = None
) -> Iterator[frozenset[Hashable]]:
    """As in NetworkX, the work and its errors wait until the first community is asked for."""
    if k < 2:
        raise nx.NetworkXError(f"k={k}, k must be greater than 1.")
    if cliques is None and G.is_directed():
        raise nx.NetworkXNotImplemented("not implemented for directed type")
    if not k < math.inf:  # no clique has so many nodes, nor NaN
        return
    if cliques is None:
        nodes, communities = _of_graph(G, math.ceil(k))
    else:
        nodes, communities = _of_cliques(cliques, math.ceil(k))
    labels = label_array(nodes)
    for index in range(communities.n_rows):
        yield frozenset(labels[communities.row(index)].tolist())


def _of_graph(G: "nx.Graph[Any]", k: int) -> tuple[list[Hashable], Rows]:
    # The kernels need each link from both ends. A filtered view may give it from only one, and its
    # lengths may be wrong, so nothing is taken on trust.
    adjacency = {node: list(others) for node, others in G.adjacency()}
    nodes = list(dict.fromkeys(chain(adjacency, *adjacency.values())))
    listed = _coded(list(adjacency.values()), nodes)
    ends = listed.row_of_entry, listed.indices
    neighbours = from_pairs(np.concatenate(ends), np.concatenate(ends[::-1]), len(nodes))
    projection = Projection(neighbours, stand_in=np.arange(len(nodes)))
    with progress_bar(len(nodes), None, "node") as bar:
        found = percolate_cliques(
            projection,
            ordered_graph(neighbours),
            k,
            MAX_STEPS,
            report=lambda n_done, _: bar.update(n_done - bar.n),
        )
    return nodes, found.communities


def _of_cliques(cliques: Iterable[Collection[Hashable]], k: int) -> tuple[list[Hashable], Rows]:
    """Given cliques percolate as hyperedges do, and the graph plays no part."""
    large = list(dict.fromkeys(frozenset(clique) for clique in cliques if len(clique) >= k))
    nodes = list(dict.fromkeys(chain.from_iterable(large)))
    _, groups = overlap_groups(_coded(large, nodes), len(nodes), k - 1)
    return nodes, take(groups, largest_first(groups))


def _coded(sets: Sequence[Collection[Hashable]], nodes: list[Hashable]) -> Rows:
    members = list(chain.from_iterable(sets))
    sizes = np.fromiter(map(len, sets), np.int64, len(sets))
    return from_sizes(sizes, codes_of(members, nodes))
