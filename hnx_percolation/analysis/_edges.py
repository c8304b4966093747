"""Which hyperedges made each community."""

from collections.abc import Hashable, Mapping

import numpy as np

from .._kernels.intersections import (
    MAX_STEPS,
    count_containing,
    intersection_steps,
    list_containing,
)
from .._runtime.errors import require_steps
from .._runtime.memory import require_memory
from .._sparse.rows import (
    Ints,
    Mask,
    Rows,
    column_counts,
    from_sizes,
    only_rows,
    take,
    transpose,
)
from ..core._cover import Cover, CoverLike, as_cover, rows_within
from ..core._detectors import detector_of
from ..core._edgelist import HypergraphLike, as_system
from ..core._labels import label_array
from ..core._system import SetSystem

_SAMPLE = 10_000
FEWER = "Take only the largest communities, as in cover[:100]."


def edge_memberships(H: HypergraphLike, cover: CoverLike) -> Mapping[Hashable, tuple[int, ...]]:
    """Find the communities that each hyperedge helped to make.

    For large-edge percolation that is the community of its connected group, and for small-edge
    percolation those that it joined. Either community is exactly the union of its hyperedges. For
    the mixture it is the community that the hyperedge most likely came from, or none if it is
    likelier noise. For any other cover, it is the communities that hold the hyperedge whole.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    cover : Cover, Hypergraph or iterable of iterables
        The communities. A Hypergraph has one hyperedge for each.

    Returns
    -------
    dict
        For each hyperedge's id, a tuple of community indices.

    Raises
    ------
    LimitError
        If the cover has thousands of near-copies of a giant community.

    Warns
    -----
    UserWarning
        If the mixture found the cover with a weight that H lacks.

    See Also
    --------
    draw_hyperedges : Draws the hyperedges in the colours of their communities.

    Examples
    --------
    >>> H = {"a": [1, 2, 3], "b": [2, 3, 4], "pair": [1, 2]}
    >>> hp.edge_memberships(H, hp.large_edge_communities(H, 3))
    {'a': (0,), 'b': (0,), 'pair': ()}
    """
    system = as_system(H)
    cover = as_cover(cover, system)
    made = edge_communities(system, cover, rows_within(cover, system))
    require_memory(16 * len(made.indices), "This mapping", FEWER)
    indices = label_array(range(len(cover)))[made.indices].tolist()  # one int object for each
    spans = zip(system.ids.tolist(), made.indptr.tolist(), made.indptr[1:].tolist(), strict=False)
    return {edge: tuple(indices[start:stop]) for edge, start, stop in spans}


def edge_communities(
    system: SetSystem, cover: Cover, communities: Rows, wanted: Ints | None = None
) -> Rows:
    """Each hyperedge's communities, at least those that are ``wanted``."""
    detector = detector_of(cover.method)
    if detector is not None and detector.edge_communities is not None:
        found = detector.edge_communities(system, cover, communities, wanted)
        if found is not None:
            return found
    return containing_whole(system, communities, system.rows.sizes > 0, wanted)


def require_matching_in_limit(edges: Rows, communities: Rows, n_nodes: int) -> None:
    steps = intersection_steps(edges, column_counts(communities, n_nodes))
    require_steps(steps, MAX_STEPS, "Matching hyperedges with these communities", FEWER)


def containing_whole(
    system: SetSystem, communities: Rows, which: Mask, wanted: Ints | None = None
) -> Rows:
    """For the hyperedges in ``which``, the communities that hold them, of those ``wanted``."""
    if wanted is not None:
        communities = only_rows(communities, wanted)
    edges = take(system.rows, np.flatnonzero(which))
    require_matching_in_limit(edges, communities, system.n_nodes)
    memberships = transpose(communities, system.n_nodes)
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
