"""NetworkX's own k-clique communities, from a list of the maximal cliques, within limits."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import chain

import networkx as nx
import numpy as np

from ..._runtime.advice import option_text
from ..._runtime.errors import LimitError
from ..._sparse.rows import Rows, from_labels, from_pairs, largest_first, take, transpose
from .projection import Projection

MAX_PAIRS = 5_000_000
MAX_CLIQUES = 500_000
MAX_COMPARISONS = 50_000_000
_NODES_PER_CLIQUE = 20  # larger cliques count as several, by the memory that they take


def listed_communities(cliques: Iterable[list[int]], k: int, max_comparisons: int) -> Rows:
    """The k-clique communities of these maximal cliques, largest first."""
    large = (clique for clique in cliques if len(clique) >= k)
    few = _few_comparisons(large, max_comparisons)
    groups = _as_rows(list(nx.community.k_clique_communities(nx.Graph(), k, cliques=few)))
    return take(groups, largest_first(groups))


def maximal_cliques(projection: Projection, max_cliques: int, advice: str) -> Iterator[list[int]]:
    """Each clique of two nodes or more. Raises ``LimitError`` as soon as there are too many."""
    neighbours = projection.neighbours
    n_nodes = neighbours.n_rows
    is_link = projection.is_link()
    ends = neighbours.indices[is_link].tolist(), neighbours.row_of_entry[is_link].tolist()
    graph: nx.Graph[int] = nx.Graph()
    graph.add_edges_from(zip(*ends, strict=True))
    classes = transpose(from_labels(projection.stand_in), n_nodes)
    with_followers = {node: classes.row(node).tolist() for node in graph}

    n_members = 0
    for n_cliques, short in enumerate(nx.find_cliques(graph), 1):
        clique = [member for node in short for member in with_followers[node]]
        n_members += len(clique)
        if max(n_cliques, n_members / _NODES_PER_CLIQUE) > max_cliques:
            raise LimitError(
                f"The projection has over {max_cliques:,} maximal cliques, or over "
                f"{_NODES_PER_CLIQUE} times as many nodes in them. {advice}"
            )
        yield clique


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
                f"Use {option_text(engine='fast')}, or raise max_comparisons."
            )
        yield clique


def _as_rows(sets: Sequence[Collection[int]]) -> Rows:
    row_ids = np.repeat(np.arange(len(sets)), np.fromiter(map(len, sets), np.int64, len(sets)))
    members = np.fromiter(chain.from_iterable(sets), np.int32, len(row_ids))
    return from_pairs(row_ids, members, len(sets))
