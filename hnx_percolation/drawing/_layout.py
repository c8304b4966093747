"""A seeded layout that keeps communities together."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import scipy.sparse as sp
from scipy.spatial import KDTree

from .._runtime.checks import Seed, describe, random_generator
from .._runtime.errors import brief
from .._sparse.rows import Floats, Ints
from ..core._cover import CoverLike
from ..core._edgelist import HypergraphLike, as_system
from ..core._labels import Label
from ..core._system import SetSystem
from ._discs import disc_layout
from ._labels import LABELS_UP_TO
from ._scene import Scene, make_scene, shared_communities

_LENGTH_BETWEEN = 2.5  # of a link whose ends share no community, where others have 1


def community_layout(
    H: HypergraphLike, cover: CoverLike, *, seed: Seed = 0
) -> dict[Label, tuple[float, float]]:
    """Compute the positions that ``draw_communities`` uses.

    Adjust them, or pass them as ``pos`` to several pictures, so that those match.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    cover : Cover, Hypergraph or iterable of iterables
        The communities. A Hypergraph has one hyperedge for each.
    seed : int, numpy.random.Generator or None, default 0
        The source of randomness. The same int gives the same result, and None a new one.

    Returns
    -------
    dict
        ``{node: (x, y)}``.

    Raises
    ------
    LimitError
        Past 50,000 nodes, 300,000 memberships or 5 million links.

    See Also
    --------
    draw_communities : Takes them as ``pos``.

    Examples
    --------
    >>> sorted(hp.community_layout([[1, 2, 3], [3, 4]], [{1, 2, 3}]))
    [1, 2, 3, 4]
    """
    scene = make_scene(as_system(H), cover)
    xy = layout(scene, random_generator(seed))
    return {
        node: (x, y) for node, (x, y) in zip(scene.system.nodes.tolist(), xy.tolist(), strict=True)
    }


def layout(scene: Scene, rng: np.random.Generator) -> Floats:
    """Discs keep communities apart. Where a few nodes overlap them, springs show more."""
    n = scene.system.n_nodes
    counts = scene.memberships.sizes
    if n < 2:
        return np.zeros((n, 2))
    is_partition = (counts == 1).all() and np.count_nonzero(scene.communities.sizes) > 1
    if n <= LABELS_UP_TO and not is_partition:
        return _with_springs(scene, rng)
    return disc_layout(scene.memberships, adjacency_of(scene), rng)


def adjacency_of(scene: Scene) -> Any:
    n = scene.system.n_nodes
    low, high, weights = scene.pairs
    upper = sp.csr_array((weights, (low.astype(np.int32), high.astype(np.int32))), (n, n))
    return (upper + upper.T).tocsr()


def _with_springs(scene: Scene, rng: np.random.Generator) -> Floats:
    """Kamada and Kawai's layout, with longer links between communities than inside them."""
    import igraph  # slow to load, so not at start-up

    n = scene.system.n_nodes
    low, high, _ = scene.pairs
    n_shared, _ = shared_communities(scene, low, high)
    lengths = np.where(n_shared > 0, 1.0, _LENGTH_BETWEEN)
    # A node has its own room when its links are longer, the more neighbours there are.
    degree = np.bincount(np.append(low, high), minlength=n)
    lengths *= np.minimum(degree[low], degree[high]) ** 0.25

    start = _start(scene, low, high) + rng.normal(0, 0.2, (n, 2))
    graph = igraph.Graph(n, zip(low.tolist(), high.tolist(), strict=True))
    found = graph.layout_kamada_kawai(
        seed=(start * np.sqrt(n) / 2).tolist(), weights=lengths.tolist() or None, maxiter=100 * n
    )
    return _evened_out(np.array(found.coords), rng)


def _start(scene: Scene, low: Ints, high: Ints) -> Floats:
    """Communities round a circle, and unassigned nodes further out, beside their neighbours."""
    n = scene.system.n_nodes
    counts = scene.memberships.sizes
    n_communities = scene.communities.n_rows
    places = scene.memberships.matrix(n_communities) @ _circle(n_communities)
    places /= np.maximum(counts, 1)[:, None]
    beside = 0.01 * _circle(n)
    np.add.at(beside, np.append(low, high), places[np.append(high, low)])
    beside *= 1.5 / np.linalg.norm(beside, axis=1, keepdims=True)
    return np.where(counts[:, None] > 0, places, beside)


def _circle(count: int) -> Floats:
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    return np.column_stack([np.cos(angles), np.sin(angles)])


def _evened_out(xy: Floats, rng: np.random.Generator) -> Floats:
    """Spread the nodes evenly over the unit disk, and push apart those that crowd each other."""
    n = len(xy)
    xy = xy - np.median(xy, axis=0) + rng.normal(0, 1e-6, xy.shape)
    radius = np.linalg.norm(xy, axis=1)
    xy *= (np.sqrt((radius.argsort().argsort() + 0.5) / n) / radius)[:, None]
    spacing = 1.75 / np.sqrt(n)  # their labels need all the room there is
    for _ in range(60):
        a, b = KDTree(xy).query_pairs(spacing, output_type="ndarray").T
        apart = xy[a] - xy[b]
        push = apart * (spacing / np.linalg.norm(apart, axis=1, keepdims=True) - 1) / 4
        np.add.at(xy, a, push)
        np.add.at(xy, b, -push)
    return xy


def given_positions(system: SetSystem, pos: Mapping[Any, Any]) -> Floats:
    if not isinstance(pos, Mapping):
        raise TypeError(f"pos must be a mapping {{node: (x, y)}}, got {describe(pos)}.")
    xy = np.empty((system.n_nodes, 2))
    for code, node in enumerate(system.nodes.tolist()):
        point = np.asarray(pos.get(node))
        if point.shape != (2,) or point.dtype.kind not in "iuf" or not np.isfinite(point).all():
            raise ValueError(
                f"pos must give (x, y) for every node, got {brief(pos.get(node))} for "
                f"{brief(node)}. community_layout(H, cover) gives a full set."
            )
        xy[code] = point
    return xy
