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
    keep_entries,
    take,
    transpose,
)
from ...analysis._edges import edge_communities
from ...analysis._nodes import standing
from ...analysis._table import ranked_members
from ...analysis._typical import edge_labels, typical_edges
from ...core._display import short_label
from .._discs import ties_of_discs
from .._labels import joined_names
from .._layout import adjacency_of, layout
from .._scene import Scene
from .._style import palette

_MAX_LINKS = 20_000
_MAX_EDGE_BYTES = 6_000_000
_MOST_EDGES, _MOST_MEMBERS, _LABEL_LENGTH = 256, 12, 200  # of a node; of a hyperedge
_N_TYPICAL, _N_NEIGHBOURS = 5, 8


def page_data(scene: Scene, names: Mapping[int, str], edge_label: Any) -> dict[str, Any]:
    system, communities, n = scene.system, scene.communities, scene.system.n_nodes
    degrees, everything = column_counts(system.rows, n), np.arange(communities.n_rows)
    memberships, shares, _ = standing(system.rows, np.ones(system.rows.n_rows), communities, n)
    ranked = ranked_members(
        system, communities, edge_communities(system, scene.cover, communities), everything
    )
    edges, of_nodes, typical = _hyperedges(scene, degrees, edge_label)
    xy = layout(scene, np.random.default_rng(0))
    if n:
        xy -= (xy.max(axis=0) + xy.min(axis=0)) / 2
        xy /= np.abs(xy).max() or 1
    heaviest = np.argsort(-scene.pairs.weight, kind="stable")[:_MAX_LINKS]
    percents = [None if np.isnan(share) else round(100 * share) for share in shares.tolist()]
    colours, neighbours = list(map(to_hex, palette(len(everything)))), _neighbours(scene)
    ids = scene.ids.texts()
    return {
        "nodes": {
            "label": list(map(str, system.nodes.tolist())),
            "x": xy[:, 0].round(5).tolist(),
            "y": xy[:, 1].round(5).tolist(),
            "degree": degrees.tolist(),
            "communities": _lists(memberships),
            "shares": [percents[a:b] for a, b in pairwise(memberships.indptr.tolist())],
            "edges": of_nodes,
        },
        "communities": [
            {
                "id": ids[at],
                "name": names.get(at, joined_names(system.nodes[ranked.row(at)[:3]].tolist(), 70)),
                "isNamed": at in names,
                "size": size,
                "colour": colours[at],
                "members": ranked.row(at).tolist(),
                "typical": typical[at],
                "neighbours": neighbours[at],
            }
            for at, size in enumerate(scene.cover.sizes.tolist())
        ],
        "edges": edges,
        "links": np.column_stack(scene.pairs[:2])[heaviest].ravel().tolist(),
        "byImportance": _by_importance(ranked, degrees).tolist(),
        "spacing": _spacing(xy),
    }


def _hyperedges(
    scene: Scene, degrees: Ints, edge_label: Any
) -> tuple[list[Any], list[Any], list[Any]]:
    """Each as [label, size, count, some members]; those of each node; and of each community.

    A node lists as many of its own as keep the file small, the most frequent first.
    """
    system, n = scene.system, scene.system.n_nodes
    rows, counts = system.rows, np.ones(system.rows.n_rows)
    labels: list[str | None]
    if edge_label is None or edge_label is False:
        first, kind = distinct(rows)
        rows, counts, labels = (
            take(rows, first),
            np.bincount(kind).astype(float),
            [None] * len(first),
        )
    else:
        labels = [
            x if x is None else short_label(x, _LABEL_LENGTH)
            for x in edge_labels(system, edge_label)
        ]
    keys = [at if label is None else label for at, label in enumerate(labels)]
    typical = typical_edges(rows, counts, scene.communities, n, keys, _N_TYPICAL)

    order = np.lexsort((rows.sizes, -counts))
    edges_of_node = transpose(take(rows, order), n)
    ranks = np.arange(len(edges_of_node.indices)) - edges_of_node.indptr[edges_of_node.row_of_entry]
    costs = 6 * rows.sizes.clip(0, _MOST_MEMBERS) + [
        14 + len((x or "").encode(errors="replace")) for x in labels
    ]
    most = _MOST_EDGES
    while True:
        listed = keep_entries(edges_of_node, ranks < most)
        kept = np.union1d(order[listed.indices], [x for each in typical for x in each]).astype(int)
        if most == 1 or costs[kept].sum() + 7 * len(listed.indices) <= _MAX_EDGE_BYTES:
            break
        most //= 2

    shown = take(rows, kept)
    busiest = shown.indices[np.lexsort((-degrees[shown.indices], shown.row_of_entry))].tolist()
    edges = [
        [
            labels[edge],
            stop - start,
            int(counts[edge]),
            *busiest[start : min(stop, start + _MOST_MEMBERS)],
        ]
        for edge, (start, stop) in zip(kept.tolist(), pairwise(shown.indptr.tolist()), strict=True)
    ]
    of_nodes = _lists(Rows(listed.indptr, np.searchsorted(kept, order[listed.indices])))
    return edges, of_nodes, [np.searchsorted(kept, each).tolist() for each in typical]


def _neighbours(scene: Scene) -> list[list[int]]:
    ties = ties_of_discs(scene.memberships, scene.communities.n_rows, adjacency_of(scene))
    return [
        ties.indices[a:b][np.argsort(-ties.data[a:b], kind="stable")[:_N_NEIGHBOURS]].tolist()
        for a, b in pairwise(ties.indptr.tolist())
    ]


def _by_importance(ranked: Rows, degrees: Ints) -> Ints:
    """The order in which nodes get room for their names. A community's first goes early."""
    scores, filled = degrees.astype(float), np.flatnonzero(ranked.sizes)
    np.add.at(
        scores,
        ranked.indices[ranked.indptr[filled]],
        degrees.max(initial=0) * ranked.sizes[filled] / ranked.sizes.max(initial=1),
    )
    return np.argsort(-scores, kind="stable")


def _spacing(xy: Floats) -> float:
    """The usual distance between a node and the nearest."""
    return float(np.median(KDTree(xy).query(xy, 2)[0][:, 1])) if len(xy) > 1 else 1.0


def _lists(rows: Rows) -> list[list[int]]:
    values = rows.indices.tolist()
    return [values[start:stop] for start, stop in pairwise(rows.indptr.tolist())]
