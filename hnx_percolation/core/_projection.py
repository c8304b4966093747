"""The pairs of nodes that share a hyperedge."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from .._runtime.errors import LimitError
from .._sparse.incidences import link_weight
from .._sparse.rows import Floats, Ints, chunks
from ._system import SetSystem

_STEPS_AT_ONCE = 2_000_000


class Pairs(NamedTuple):
    """Node codes with ``low < high``, and the sum of 1 / (size - 1) over their hyperedges."""

    low: Ints
    high: Ints
    weight: Floats


def adjacency_slices(system: SetSystem) -> Iterator[tuple[int, Any]]:
    """The weighted adjacency matrix, diagonal included, as (first row, some rows)."""
    edges = system.rows_sized(2)
    incidence = edges.matrix(system.n_nodes)
    edges_of_node = incidence.T.tocsr()
    costs = np.minimum(edges_of_node @ edges.sizes, system.n_nodes)
    edges_of_node.data = link_weight(edges.sizes)[edges_of_node.indices]
    for start, stop in chunks(costs, _STEPS_AT_ONCE):
        yield start, edges_of_node[start:stop] @ incidence


def projected_pairs(system: SetSystem, max_pairs: int, advice: str) -> Pairs:
    """All pairs, sorted. Raises ``LimitError`` as soon as there are over ``max_pairs``."""
    parts, n_pairs = [], 0
    for start, rows in adjacency_slices(system):
        rows.sort_indices()
        entries = rows.tocoo()
        above = entries.col > entries.row + start
        parts.append((entries.row[above] + start, entries.col[above], entries.data[above]))
        if (n_pairs := n_pairs + above.sum()) > max_pairs:
            raise LimitError(
                f"The projection has over {max_pairs:,} pairs of nodes; the largest hyperedge "
                f"has {system.rows.sizes.max():,} nodes. {advice}"
            )
    return Pairs(*map(np.concatenate, zip(*parts, strict=True)))
