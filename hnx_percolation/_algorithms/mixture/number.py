"""A given number of communities: find enough, merge them along their tree, and let nodes move."""

import numpy as np

from ..._sparse.incidences import Incidences
from ..._sparse.rows import Ints, Mask, from_labels, from_sizes
from ..._sparse.traversal import community_components, components, propagated
from ..hierarchy.cuts import Cutter
from ..hierarchy.dendrogram import Hierarchy, hierarchy
from . import constants
from .louvain import moved_between
from .partition import Partitioner, projection


def resolution_for(data: Incidences, n: int, resolution: float, rng: np.random.Generator) -> float:
    """Double it until a single run has enough communities, or until doubling can split no more."""
    partitioner = Partitioner(data)
    while (
        resolution < data.n_nodes
        and _cut(data, partitioner.connected_run(resolution, rng), n) is None
    ):
        resolution *= 2
    return resolution


def merged_to(data: Incidences, fine: Ints, n: int, rng: np.random.Generator) -> Ints | None:
    """Each node's community, or -1 in a small component. None if ``fine`` is not fine enough."""
    if (labels := _cut(data, fine, n)) is None:
        return None
    kept, is_kept = assigned_part(data, labels)
    # Nodes move at a resolution at which no two of the n would merge, or small ones would drain.
    resolution = max(1, 1 / _tree(kept, labels[is_kept]).linkage[:, 2].min(initial=1))
    labels[is_kept] = _connected(
        kept, moved_between(projection(kept), labels[is_kept], resolution, rng)
    )
    return labels


def assigned_part(data: Incidences, labels: Ints) -> tuple[Incidences, Mask]:
    """The hypergraph without the components whose nodes have the label -1."""
    return data.part(labels[data.edges.indices[data.edges.indptr[:-1]]] >= 0)


def _cut(data: Incidences, fine: Ints, n: int) -> Ints | None:
    """Merge the communities of ``fine`` into n along their tree. None if they are too few."""
    tree = _tree(data, fine)
    if len(tree.components) == data.n_nodes:  # nothing is finer, so any groups must do
        return Cutter(tree).cut(n)[fine]
    cutter = Cutter(tree, min_size=constants.MIN_SIZE_SHARE * data.n_nodes / n)
    return cutter.cut(n)[fine] if cutter.most_groups(for_n=n) >= n else None


def _tree(data: Incidences, labels: Ints) -> Hierarchy:
    """The dendrogram of a partition."""
    return hierarchy(data.edges, data.weights, from_labels(labels), labels.max() + 1)


def _connected(data: Incidences, labels: Ints) -> Ints:
    """In each component of the data, a community keeps its largest connected part."""
    part = community_components(data.edges, from_labels(labels))
    keys = components(data.edges, data.n_nodes).astype(np.int64) << 32 | labels
    order = np.lexsort((part, -np.bincount(part)[part], keys))
    is_kept = np.isin(part, part[order[np.unique(keys[order], return_index=True)[1]]])
    joined = propagated(
        data.edges, data.edges_of_node, from_sizes(is_kept.astype(int), labels[is_kept])
    )
    return np.where(is_kept, labels, joined)
