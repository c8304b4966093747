"""A seeded layout that keeps communities together."""

import numpy as np

from .._kernels.rows import Floats
from ..core._checks import Seed, random_generator
from ..core._cover import CoverLike
from ..core._edgelist import HypergraphLike, as_system
from ..core._labels import Label
from ._scene import SMALLER, Scene, link_sample, make_scene, shared_communities

MAX_NODES = 2_000
ADVICE = f"With your own pos, draw_communities takes more. {SMALLER}"
_LENGTH_BETWEEN = 2.5  # of a link whose ends share no community, where others have 1


def community_layout(
    H: HypergraphLike, cover: CoverLike, *, seed: Seed = 0
) -> dict[Label, tuple[float, float]]:
    """The positions that ``draw_communities`` uses, to adjust or to reuse as ``pos``.

    Examples
    --------
    >>> sorted(hp.community_layout([[1, 2, 3], [3, 4]], [{1, 2, 3}]))
    [1, 2, 3, 4]
    """
    scene = make_scene(as_system(H), cover, MAX_NODES, ADVICE)
    xy = layout(scene, random_generator(seed))
    return {
        node: (x, y) for node, (x, y) in zip(scene.system.nodes.tolist(), xy.tolist(), strict=True)
    }


def layout(scene: Scene, rng: np.random.Generator) -> Floats:
    """Kamada and Kawai's layout, with longer links between communities than inside them."""
    import igraph  # slow to load, and needed only here

    n = scene.system.n_nodes
    if n < 2:
        return np.zeros((n, 2))
    low, high = link_sample(scene.pairs)
    n_shared, _ = shared_communities(scene, low, high)
    lengths = np.where(n_shared > 0, 1.0, _LENGTH_BETWEEN)
    # A node has its own room when its links are longer, the more neighbours there are.
    degree = np.bincount(np.append(low, high), minlength=n)
    lengths *= np.minimum(degree[low], degree[high]) ** 0.25

    # Start each node at the mean of its communities' places round a circle.
    angles = np.linspace(0, 2 * np.pi, scene.communities.n_rows, endpoint=False)
    places = np.column_stack([np.cos(angles), np.sin(angles)])
    sums = scene.memberships.matrix(len(places)) @ places
    start = sums / np.maximum(scene.memberships.sizes, 1)[:, None] + rng.normal(0, 0.2, (n, 2))
    graph = igraph.Graph(n, np.column_stack([low, high]))
    found = graph.layout_kamada_kawai(
        seed=(start * np.sqrt(n) / 2).tolist(), weights=lengths.tolist() or None, maxiter=100 * n
    )
    xy = np.array(found.coords)
    xy -= xy.mean(axis=0)
    scaled: Floats = xy / np.abs(xy).max()
    return scaled
