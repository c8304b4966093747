"""A given number of communities: find enough, merge them along their tree, and let nodes move."""

import numpy as np

from .._hierarchy.dendrogram import Hierarchy, hierarchy
from .._sparse.incidences import Incidences
from .._sparse.rows import Ints, Mask, from_labels, from_sizes, without_gaps
from .._sparse.traversal import community_components, components, propagated
from .louvain import rearranged
from .partition import Contest, projection, tidied

_CRUMB = 0.02  # of the nodes in a mean community


def raised_resolution(
    data: Incidences, n: int, resolution: float, rng: np.random.Generator
) -> float:
    """Double it until a single run has enough communities, or until it is dust."""
    contest = Contest(data)
    while resolution < data.n_nodes:
        if _cut(data, tidied(data, contest.run(resolution, rng), resolution), n) is not None:
            break
        resolution *= 2
    return resolution


def merged_to(data: Incidences, fine: Ints, n: int, rng: np.random.Generator) -> Ints | None:
    """Each node's community or -1 on an island. None if the partition is not fine enough."""
    if (labels := _cut(data, fine, n)) is None:
        return None
    kept, is_kept = on_the_mainland(data, labels)
    # Nodes move at the resolution at which no two of the n would merge, or the small would drain.
    resolution = max(1, 1 / _tree(kept, labels[is_kept]).linkage[:, 2].min(initial=1))
    moved = rearranged(projection(kept), labels[is_kept].astype(np.int32), resolution, rng)
    labels[is_kept] = _in_one_piece(kept, moved)
    return labels


def on_the_mainland(data: Incidences, labels: Ints) -> tuple[Incidences, Mask]:
    return data.part(labels[data.edges.indices[data.edges.indptr[:-1]]] >= 0)


def _cut(data: Incidences, fine: Ints, n: int) -> Ints | None:
    """Crumbs that hang by a thread are the first to split off. They join a neighbour instead."""
    tree, deeper = _tree(data, fine), n
    if len(tree.parts) == data.n_nodes:  # nothing is finer
        return tree.cut(n)[fine]
    while deeper <= tree.n_worth_keeping(n):
        labels = tree.cut(deeper)[fine]
        sizes = np.bincount(labels + 1)[1:]
        counts = np.append(sizes >= _CRUMB * sizes.sum() / n, False)
        if counts.sum() >= n:
            counts[np.argsort(-sizes, kind="stable")[n:]] = False
            stays = counts[labels]
            kept = from_sizes(stays.astype(int), without_gaps(labels[stays]))
            labels = propagated(data.edges, data.edges_of_node, kept)
            labels[stays] = kept.indices
            return labels
        deeper += n - int(counts.sum())
    return None


def _tree(data: Incidences, labels: Ints) -> Hierarchy:
    return hierarchy(data.edges, data.weights, from_labels(labels), labels.max() + 1)


def _in_one_piece(data: Incidences, labels: Ints) -> Ints:
    """In each connected part, a community keeps its largest piece, and the rest join others."""
    piece = community_components(data.edges, from_labels(labels))
    keys = components(data.edges, data.n_nodes).astype(np.int64) << 32 | labels
    order = np.lexsort((piece, -np.bincount(piece)[piece], keys))
    is_kept = np.isin(piece, piece[order[np.unique(keys[order], return_index=True)[1]]])
    joined = propagated(
        data.edges, data.edges_of_node, from_sizes(is_kept.astype(int), labels[is_kept])
    )
    return np.where(is_kept, labels, joined)
