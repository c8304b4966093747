"""Which hyperedges made each community."""

from collections.abc import Hashable, Mapping

from ..core._cover import CoverLike
from ..core._cover_system import rows_within
from ..core._covers import as_cover
from ..core._edge_communities import as_tuples, edge_communities
from ..core._edgelist import HypergraphLike, as_system
from ..core._labels import label_array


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
    made = edge_communities(system, as_system(cover), rows_within(cover, system))
    indices = label_array(range(len(cover)))  # one int object for each
    tuples = as_tuples(made, indices, "This mapping")
    return dict(zip(system.ids.tolist(), tuples.tolist(), strict=True))
