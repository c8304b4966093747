"""Which hyperedges made each community."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from .._kernels.intersections import count_containing, intersection_steps, list_containing
from .._mixture.model import e_step, fitted_to_core
from .._percolation.detection import LargeEdge, Percolation, percolate
from .._percolation.merging import lies_in_a_part
from .._percolation.tidying import tidied
from .._runtime.errors import require_steps, warn
from .._runtime.memory import require_memory
from .._sparse.incidences import distinct_incidences, link_weight
from .._sparse.rows import (
    Floats,
    Ints,
    Mask,
    Rows,
    column_counts,
    from_pairs,
    from_sizes,
    keep_entries,
    keep_members,
    only_rows,
    positions_among,
    take,
    transpose,
)
from ..core._cover import Cover, CoverLike, as_cover, rows_within
from ..core._edgelist import HypergraphLike, as_edge_list, as_system
from ..core._labels import label_array
from ..core._system import SetSystem
from ..core._weights import COUNTS, property_names, weighted

MAX_STEPS = 3_000_000_000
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
    given = cover.parameters
    sizes = system.rows.sizes
    found = None
    if cover.method == "mixture":
        found = _by_responsibility(system, communities, given.get("weight"))
    elif cover.method == "large" and {"min_edge_size", "min_overlap"} <= set(given):
        found = _by_group(system, communities, given)
    if found is not None:
        return found
    taking_part = sizes > 0
    if cover.method == "small":  # inside a community, a hyperedge has all the nodes that it needs
        taking_part = (sizes >= given.get("min_edge_size", 2)) & (sizes <= given["max_edge_size"])
    shown = communities if wanted is None else only_rows(communities, wanted)
    held = _containing_whole(system, shown, taking_part)
    if cover.method == "small" and "merge" in given:
        return _within_parts(system, communities, given, held)
    return held


def weights_inside(edges: Rows, weights: Floats, communities: Rows, n_nodes: int) -> Floats:
    """Twice the weight of the projection's links inside each community."""
    return count_containing(
        edges,
        link_weight(edges.sizes, weights),
        transpose(communities, n_nodes),
        communities.n_rows,
    )[1]


def require_matching_in_limit(edges: Rows, communities: Rows, n_nodes: int) -> None:
    steps = intersection_steps(edges, column_counts(communities, n_nodes))
    require_steps(steps, MAX_STEPS, "Matching hyperedges with these communities", FEWER)


def _containing_whole(system: SetSystem, communities: Rows, which: Mask) -> Rows:
    edges = take(system.rows, np.flatnonzero(which))
    require_matching_in_limit(edges, communities, system.n_nodes)
    memberships = transpose(communities, system.n_nodes)
    # A sample goes first, so that a refusal is quick.
    for stride in dict.fromkeys([1 + edges.n_rows // _SAMPLE, 1]):
        some = take(edges, np.arange(0, edges.n_rows, stride))
        counts, _ = count_containing(some, np.ones(some.n_rows), memberships, communities.n_rows)
        require_memory(
            40 * stride * int(counts.sum()), "The hyperedges of all these communities", FEWER
        )
    sizes = np.zeros(len(which), np.int64)
    sizes[which] = counts
    return from_sizes(
        sizes, list_containing(edges, memberships, communities.n_rows, counts).indices
    )


def _by_group(system: SetSystem, communities: Rows, parameters: dict[str, Any]) -> Rows | None:
    """For large-edge percolation. None unless these communities are those of this hypergraph."""
    found = percolate(system, "large", parameters)
    assert isinstance(found, LargeEdge)
    if (destination := _destinations(found, communities, parameters)) is None:
        return None
    community = np.append(destination, -1)[found.community_of_edges()]
    is_kept = community >= 0
    return from_pairs(found.taking_part[is_kept], community[is_kept], system.rows.n_rows)


def _within_parts(
    system: SetSystem, communities: Rows, parameters: dict[str, Any], held: Rows
) -> Rows:
    """A hyperedge can lie inside a merged community without having made any part of it."""
    found = percolate(system, "small", parameters)
    if (destination := _destinations(found, communities, parameters)) is None:
        return held
    parts = transpose(found.communities, system.n_nodes)
    return keep_entries(
        held, lies_in_a_part(take(system.rows, held.row_of_entry), held.indices, parts, destination)
    )


def _destinations(found: Percolation, communities: Rows, parameters: dict[str, Any]) -> Ints | None:
    """Which of ``communities`` each untidied one became, or -1. None unless all are found again."""
    again, destination = tidied(found, parameters)
    place = positions_among(again, communities)
    if np.sum(place >= 0) < communities.n_rows:
        return None
    return np.append(place, -1)[destination]


def _by_responsibility(system: SetSystem, communities: Rows, weight: str | None) -> Rows | None:
    """None if the cover is no better than chance, so that the model says nothing."""
    core, in_core = distinct_incidences(
        system.rows, system.n_nodes, _weights(system, weight)
    ).two_core()
    model, gain = fitted_to_core(core, in_core, communities)
    if model is None or gain <= 0:
        return None
    edges = keep_members(system.rows, in_core)
    posterior = e_step(edges, np.ones(edges.n_rows), model).responsibilities
    chances = posterior.excess + model.priors[posterior.communities] * posterior.baseline[:, None]
    chances[posterior.communities < 0] = 0
    likeliest = np.take_along_axis(posterior.communities, chances.argmax(axis=1)[:, None], axis=1)[
        :, 0
    ]
    not_noise = np.flatnonzero((edges.sizes > 1) & (chances.max(axis=1) > posterior.noise))

    # The model covers only the 2-core. Any other hyperedge goes to a community that holds it whole.
    outer = _containing_whole(system, communities, (edges.sizes < 2) & (system.rows.sizes > 1))
    held = np.flatnonzero(outer.sizes)
    found = np.append(
        np.flatnonzero(keep_members(communities, in_core).sizes)[likeliest[not_noise]],
        outer.indices[outer.indptr[held]],
    )
    return from_pairs(np.append(not_noise, held), found, edges.n_rows)


def _weights(system: SetSystem, weight: str | None) -> Floats | None:
    """The weights with which the mixture found its cover."""
    if weight is None or weight in COUNTS or weight in property_names(system):
        return weighted(as_edge_list(system), weight)[1]
    warn(
        f"This cover was found with weight={weight!r}, which H lacks, so all hyperedges count "
        "equally in deciding which made each community. Pass the hypergraph that has it."
    )
    return None
