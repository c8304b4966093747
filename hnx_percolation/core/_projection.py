"""The pairs of nodes that share a hyperedge."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from .._runtime.errors import LimitError
from .._sparse.incidences import link_weight
from .._sparse.rows import Floats, Ints, Rows, chunks, take
from ._system import SetSystem

_STEPS_AT_ONCE = 2_000_000


class Pairs(NamedTuple):
    """Node codes with ``low < high``, and the sum of weight / (size - 1) over their hyperedges."""

    low: Ints
    high: Ints
    weight: Floats


def adjacency_slices(
    edges: Rows, n_nodes: int, link_weights: Floats | None = None
) -> Iterator[tuple[int, Any]]:
    """The weighted adjacency matrix, diagonal included, as (first row, some rows).

    ``link_weights`` is what each hyperedge adds to each of its links: by default 1 / (size - 1).
    """
    if link_weights is None:
        link_weights = link_weight(edges.sizes)
    incidence = edges.matrix(n_nodes)
    edges_of_node = incidence.T.tocsr()
    costs = np.minimum(edges_of_node @ edges.sizes, n_nodes)
    edges_of_node.data = link_weights[edges_of_node.indices]
    for start, stop in chunks(costs, _STEPS_AT_ONCE):
        is_whole = stop - start == n_nodes  # slicing would copy
        yield start, (edges_of_node if is_whole else edges_of_node[start:stop]) @ incidence


def projected_pairs(
    system: SetSystem, max_pairs: int, advice: str, weights: Floats | None = None
) -> Pairs:
    """All pairs, sorted. Raises ``LimitError`` as soon as there are over ``max_pairs``."""
    parts = _pairs_in_slices(system, max_pairs, advice, weights)
    return Pairs(*map(np.concatenate, zip(*parts, strict=True)))


def require_few_pairs(system: SetSystem, max_pairs: int, advice: str) -> None:
    """The check of ``projected_pairs`` alone, which keeps no pair."""
    for _ in _pairs_in_slices(system, max_pairs, advice):
        pass


def _pairs_in_slices(
    system: SetSystem, max_pairs: int, advice: str, weights: Floats | None = None
) -> Iterator[Pairs]:
    """Hyperedges of weight 0 are left out."""
    if weights is None:
        weights = np.ones(system.rows.n_rows)
    linking = system.which_sized(2)
    linking = linking[weights[linking] > 0]
    edges = take(system.rows, linking)
    link_weights = link_weight(edges.sizes, weights[linking])
    n_pairs = 0
    for start, rows in adjacency_slices(edges, system.n_nodes, link_weights):
        rows.sort_indices()
        entries = rows.tocoo()
        above = entries.col > entries.row + start
        n_pairs += above.sum()
        if n_pairs > max_pairs:
            raise LimitError(
                f"The projection has over {max_pairs:,} pairs of nodes; the largest hyperedge "
                f"has {system.rows.sizes.max():,} nodes. {advice}"
            )
        yield Pairs(entries.row[above] + start, entries.col[above], entries.data[above])
