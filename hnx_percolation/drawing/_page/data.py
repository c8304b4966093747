"""What the page shows, as plain lists. Nodes, hyperedges and communities go by their numbers."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.colors import to_hex
from scipy.spatial import KDTree

from ..._sparse.rows import (
    Floats,
    Ints,
    Rows,
    column_counts,
    distinct,
    from_labels,
    from_matrix,
    keep_entries,
    places_in,
    stack,
    take,
    transpose,
)
from ...analysis._description import Description, describe_cover, linking_edges
from ...analysis._nodes import standing
from ...analysis._properties import Property
from ...analysis._typical import edge_labels, typical_edges
from ...core._display import short_label
from ...core._weights import relative
from .._discs import ties_of_discs
from .._layout import adjacency_of, layout
from .._names import N_CANDIDATES, distinct_names, shortened
from .._scene import Scene
from .._style import colours_by_id, paler
from .properties import GRADIENT, assigned_facts, property_data

_MAX_LINKS = 20_000
_MAX_EDGE_BYTES = 7_000_000
_BYTES_PER_VALUE = 20  # of a hyperedge's property
_LABEL_LENGTH, _LENGTH_ON_THE_MAP = 200, 32
_N_TYPICAL, _N_NEIGHBOURS = 5, 8


def page_data(
    scene: Scene, names: Mapping[int, str], edge_label: Any, properties: list[Property]
) -> dict[str, Any]:
    system = scene.system
    communities = scene.communities
    n = scene.system.n_nodes
    degrees = column_counts(system.rows, n)
    weights = relative(scene.weights, system)
    memberships, shares = _shares_of_all_links(scene, weights)
    description = describe_cover(system, weights, scene.cover)
    ranked = description.ranked_members()
    tops = [system.nodes[ranked.row(at)[:N_CANDIDATES]].tolist() for at in range(ranked.n_rows)]
    added = keep_entries(scene.memberships, scene.is_added)
    is_core = places_in(added, ranked.indices, ranked.row_of_entry) < 0
    core_first = Rows(ranked.indptr, ranked.indices[np.lexsort((~is_core, ranked.row_of_entry))])
    edges, typical, shown = _hyperedges(description, degrees, edge_label, properties)
    xy = layout(scene, np.random.default_rng(0))
    if n:
        xy -= (xy.max(axis=0) + xy.min(axis=0)) / 2
        xy /= np.abs(xy).max() or 1
    heaviest = np.argsort(-scene.pairs.weight, kind="stable")[:_MAX_LINKS]
    percents = [None if np.isnan(share) else round(100 * share) for share in shares.tolist()]
    colours = list(map(to_hex, colours_by_id(scene.cover)))
    pale_colours = list(map(to_hex, paler(colours_by_id(scene.cover))))
    core_sizes = keep_entries(ranked, is_core).sizes.tolist()
    neighbours = _neighbours(scene)
    ids = scene.ids.texts()
    facts = assigned_facts(scene.cover)
    by_members = distinct_names(tops, 70)
    by_first_member = distinct_names(tops, _LENGTH_ON_THE_MAP, 1)
    n_edges = linking_edges(system, communities)[0].sizes.tolist()
    labels = list(map(str, system.nodes.tolist()))
    short = shortened(labels, _LENGTH_ON_THE_MAP)
    return {
        "nodes": {
            "label": labels,
            "shortLabel": {at: short[x] for at, x in enumerate(labels) if short[x] != x},
            "x": xy[:, 0].round(5).tolist(),
            "y": xy[:, 1].round(5).tolist(),
            "degree": degrees.tolist(),
            "communities": _lists(memberships),
            "shares": [percents[a:b] for a, b in pairwise(memberships.indptr.tolist())],
        },
        "communities": [
            {
                "id": ids[at],
                "name": names.get(at, by_members[at]),
                "isNamed": at in names,
                "nameOnMap": names.get(at, f"{ids[at]}: {by_first_member[at]}"),
                "size": size,
                "nEdges": n_edges[at],
                "colour": colours[at],
                "members": core_first.row(at).tolist(),
                "coreSize": core_sizes[at],
                "paleColour": pale_colours[at],
                "typical": typical[at],
                "neighbours": neighbours[at],
                "facts": facts[at],
            }
            for at, size in enumerate(scene.cover.sizes.tolist())
        ],
        "edges": edges,
        "nEdges": system.rows.n_rows,
        "properties": [property_data(each, description, shown) for each in properties],
        "gradient": GRADIENT,
        "links": np.column_stack(scene.pairs[:2])[heaviest].ravel().tolist(),
        "byImportance": np.argsort(-degrees, kind="stable").tolist(),
        "spacing": _spacing(xy),
    }


def _hyperedges(
    description: Description,
    degrees: Ints,
    edge_label: Any,
    properties: list[Property],
) -> tuple[list[Any], list[Any], Rows]:
    """Each as [label, count, members…], the most frequent first; and each community's typical.

    Last come the hyperedges of H that each stands for. If they are too many for the file, each node
    keeps only its first few.
    """
    system = description.system
    rows = system.rows
    counts = np.ones(system.rows.n_rows)
    kind = np.arange(rows.n_rows)
    labels: list[str | None]
    if edge_label is None or edge_label is False:
        first, kind = distinct(rows)
        rows = take(rows, first)
        counts = np.bincount(kind).astype(float)
        labels = [None] * len(first)
    else:
        labels = [
            x if x is None else short_label(x, _LABEL_LENGTH)
            for x in edge_labels(system, edge_label)
        ]
    keys = [at if labels[at] is None else labels[at] for at in kind.tolist()]
    typical = [kind[x] for x in typical_edges(description, keys, _N_TYPICAL)]

    order = np.lexsort((rows.sizes, -counts))
    of_node = transpose(take(rows, order), system.n_nodes)
    best_rank = np.full(len(order), len(order))  # among the hyperedges of any of its members
    np.minimum.at(
        best_rank,
        order[of_node.indices],
        np.arange(len(of_node.indices)) - of_node.indptr[of_node.row_of_entry],
    )
    best_rank[[edge for each in typical for edge in each]] = 0
    costs = 6 * rows.sizes + [10 + len((x or "").encode(errors="replace")) for x in labels]
    costs += _BYTES_PER_VALUE * sum(each.of == "hyperedges" for each in properties)
    n_ranks = np.searchsorted(np.bincount(best_rank, costs).cumsum(), _MAX_EDGE_BYTES, "right")
    kept = order[best_rank[order] < max(n_ranks, 1)]

    shown = take(rows, kept)
    place = np.zeros(len(order), int)
    place[kept] = np.arange(len(kept))
    busiest = Rows(
        shown.indptr, shown.indices[np.lexsort((-degrees[shown.indices], shown.row_of_entry))]
    )
    edges = [
        [labels[edge], int(counts[edge]), *members]
        for edge, members in zip(kept.tolist(), _lists(busiest), strict=True)
    ]
    originals = take(transpose(from_labels(kind), rows.n_rows), kept)
    return edges, [place[each].tolist() for each in typical], originals


def _shares_of_all_links(scene: Scene, weights: Floats) -> tuple[Rows, Floats]:
    """Each node's communities, the highest share first. The links to unassigned nodes count too."""
    unassigned = np.flatnonzero(scene.memberships.sizes == 0)
    groups = stack(scene.communities, from_matrix(unassigned[None]))
    memberships, shares, _ = standing(scene.system.rows, weights, groups, scene.system.n_nodes)
    is_community = memberships.indices < scene.communities.n_rows
    return keep_entries(memberships, is_community), shares[is_community]


def _neighbours(scene: Scene) -> list[list[int]]:
    ties = ties_of_discs(scene.memberships, scene.communities.n_rows, adjacency_of(scene))
    return [
        ties.indices[a:b][np.argsort(-ties.data[a:b], kind="stable")[:_N_NEIGHBOURS]].tolist()
        for a, b in pairwise(ties.indptr.tolist())
    ]


def _spacing(xy: Floats) -> float:
    """The usual distance between a node and the nearest."""
    return float(np.median(KDTree(xy).query(xy, 2)[0][:, 1])) if len(xy) > 1 else 1.0


def _lists(rows: Rows) -> list[list[int]]:
    values = rows.indices.tolist()
    return [values[start:stop] for start, stop in pairwise(rows.indptr.tolist())]
