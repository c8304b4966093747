"""The hyperedges that are most typical of each community."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from .._sparse.rows import Floats, Ints, Rows, chunks, row_sums, take, transpose
from ..core._labels import plain
from ..core._system import SetSystem
from ..core._weights import edge_property

_AT_ONCE, _FIRST_LOOK = 4_000_000, 200


def edge_labels(system: SetSystem, edge_label: Any) -> list[Any]:
    """None where one is missing."""
    if edge_label is True:
        return list(system.ids.tolist())
    values = edge_property(system, edge_label, "edge_label").tolist()
    return [None if pd.isna(value) is True else plain(value) for value in values]


def typical_edges(
    edges: Rows, weights: Floats, communities: Rows, n_nodes: int, labels: list[Any], count: int
) -> list[list[int]]:
    """Those with most members in it, times the share of their members that those are.

    Among equals, the heavier and those with busier members come first. No label comes twice.
    """
    edges_of_node, sizes = transpose(edges, n_nodes), edges.sizes
    busy = row_sums(edges, row_sums(edges_of_node, weights))
    bonus = 1 + 1e-10 * np.argsort(np.lexsort((-np.arange(len(sizes)), busy, weights))) / max(
        len(sizes), 1
    )
    matrix, found = edges_of_node.matrix(edges.n_rows), []
    for first, last in chunks(row_sums(communities, edges_of_node.sizes.astype(float)), _AT_ONCE):
        inside = take(communities, np.arange(first, last)).matrix(n_nodes) @ matrix
        scores = inside.data**2 / sizes[inside.indices] * bonus[inside.indices]
        for start, stop in pairwise(inside.indptr.tolist()):
            best: dict[str, int] = {}
            for edge in _best_first(inside.indices[start:stop], scores[start:stop]):
                if len(best) == count:
                    break
                if labels[edge] is not None:
                    best.setdefault(repr(labels[edge]), edge)
            found.append(list(best.values()))
    return found


def _best_first(edges: Ints, scores: Floats) -> Iterator[int]:
    """The first few are nearly always enough, so the rest are sorted only if they are asked for."""
    split = np.argpartition(-scores, min(_FIRST_LOOK, len(scores) - 1)) if len(scores) else edges
    for some in np.split(split, [_FIRST_LOOK]):
        yield from edges[some[np.argsort(-scores[some], kind="stable")]].tolist()
