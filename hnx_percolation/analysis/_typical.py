"""The hyperedges that are most typical of each community."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from .._sparse.rows import Floats, Ints, Rows, chunks, row_sums, transpose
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
    edges: Rows, weights: Floats, activity: Any, labels: list[Any], count: int
) -> list[list[int]]:
    """Those with the highest (Σ ln a)² / size, over their members in the community.

    ``activity`` has a, the number of a community's hyperedges that each member is in. So a large
    hyperedge of members who occur nowhere else is not typical. Among equals, those with more
    members in it come first, then the heavier, then those with busier members. No label comes
    twice.
    """
    edges_of_node, sizes = transpose(edges, activity.shape[1]), edges.sizes
    busy = row_sums(edges, row_sums(edges_of_node, weights))
    last_resort = np.argsort(np.lexsort((-np.arange(len(sizes)), busy, weights)))
    matrix, found = edges_of_node.matrix(edges.n_rows), []
    # The real part sums the logarithms, and the imaginary part counts the members, in one product.
    members = activity.astype(complex)
    members.data = np.log(activity.data.clip(1)) + 1j
    for first, last in chunks(members.imag @ edges_of_node.sizes, _AT_ONCE):
        inside = members[first:last] @ matrix
        scores = (np.square([inside.data.imag, inside.data.real]) / sizes[inside.indices]).round(9)
        keys = np.vstack([last_resort[inside.indices], scores])
        for start, stop in pairwise(inside.indptr.tolist()):
            best: dict[str, int] = {}
            for edge in _best_first(inside.indices[start:stop], keys[:, start:stop]):
                if len(best) == count:
                    break
                if labels[edge] is not None:
                    best.setdefault(repr(labels[edge]), edge)
            found.append(list(best.values()))
    return found


def _best_first(edges: Ints, keys: Floats) -> Iterator[int]:
    """By the last key first. A few are nearly always enough, so the rest are sorted on demand."""
    is_early = np.ones(len(edges), bool)
    if len(edges) > _FIRST_LOOK:
        is_early = keys[-1] >= np.partition(keys[-1], -_FIRST_LOOK)[-_FIRST_LOOK]
    for some in (is_early, ~is_early):
        yield from edges[some][np.lexsort(-keys[:, some])].tolist()
