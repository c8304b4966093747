"""Which communities hold each hyperedge whole."""

import numpy as np

from .._runtime.limits import require_memory, require_steps
from .._sparse.containing import MAX_STEPS, count_containing, intersection_steps, list_containing
from .._sparse.rows import Ints, Mask, Rows, from_sizes, only_rows, take, transpose
from ._system import SetSystem

FEWER = "Take only the largest communities, as in cover[:100]."
_SAMPLE = 10_000


def containing_whole(
    system: SetSystem, communities: Rows, which: Mask, wanted: Ints | None = None
) -> Rows:
    """For the hyperedges in ``which``, the communities that hold them, of those ``wanted``."""
    if wanted is not None:
        communities = only_rows(communities, wanted)
    edges = take(system.rows, np.flatnonzero(which))
    memberships = transpose(communities, system.n_nodes)
    steps = intersection_steps(edges, memberships.sizes)
    require_steps(steps, MAX_STEPS, "Matching hyperedges with these communities", FEWER)
    # A sample goes first, so that a refusal is quick.
    for stride in dict.fromkeys([1 + edges.n_rows // _SAMPLE, 1]):
        some = take(edges, np.arange(0, edges.n_rows, stride))
        counts = count_containing(some, memberships, communities.n_rows)
        require_memory(
            40 * stride * int(counts.sum()), "The hyperedges of all these communities", FEWER
        )
    sizes = np.zeros(len(which), np.int64)
    sizes[which] = counts
    return from_sizes(
        sizes, list_containing(edges, memberships, communities.n_rows, counts).indices
    )
