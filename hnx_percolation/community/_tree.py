"""A tree over the communities of any cover."""

from typing import Any

import scipy.sparse as sp

from .._algorithms.hierarchy.cuts import Cutter, warn_of_small_components
from .._algorithms.hierarchy.dendrogram import Hierarchy, hierarchy
from .._runtime.checks import integer
from .._sparse.rows import Floats, from_pairs, keep_entries, transpose
from ..core._cover import Cover, CoverLike
from ..core._cover_system import rows_within
from ..core._covers import as_cover, cover_beside
from ..core._edgelist import HypergraphLike, as_system
from ..core._system import require_format
from ..core._weights import relative, weighted

_PICKLE_FORMAT = 2


class CommunityTree:
    """The communities of a cover, merged two at a time into ever broader ones.

    ``community_tree`` makes it. It is immutable, and it pickles.

    See Also
    --------
    community_tree : Makes the tree.
    draw_community_tree : Draws it.

    Examples
    --------
    >>> H = [[1, 2], [3, 4], [5, 6], [2, 3], [1, 4], [4, 5]]
    >>> hp.community_tree(H, H[:3])
    <CommunityTree: 3 leaves in 1 connected part>
    """

    __slots__ = ("_cover", "_hierarchy")

    def __init__(self, cover: Cover, merged: Hierarchy) -> None:
        self._cover = cover
        self._hierarchy = merged

    @property
    def cover(self) -> Cover:
        """The leaves.

        >>> len(hp.community_tree([[1, 2], [2, 3]], [{1}, {2, 3}]).cover)
        2
        """
        return self._cover

    @property
    def linkage(self) -> Floats:
        """A new matrix for ``scipy.cluster.hierarchy``, in which leaf i is ``cover[i]``.

        At height 1 two branches meet as often as by chance, and at 0.5 twice as often.

        >>> hp.community_tree([[1, 2], [2, 3]], [{1}, {2, 3}]).linkage
        array([[0.  , 1.  , 0.75, 2.  ]])
        """
        return self._hierarchy.linkage.copy()

    def cut(self, n: int, *, min_size: int | None = None) -> Cover:
        """Cut the tree into exactly n communities, each a union of leaves.

        Parameters
        ----------
        n : int
            The number of communities.
        min_size : int, optional
            A group of fewer nodes joins the neighbour that it is most linked to, and does not use
            up n. A node in several leaves counts in equal parts for each. Use it if a cut is one
            giant and some tiny groups. Without it, the communities of a larger n lie inside those
            of a smaller one.

        Returns
        -------
        Cover
            The communities, largest first.

        Raises
        ------
        ValueError
            If the tree does not have n groups of that size.

        Warns
        -----
        UserWarning
            If nodes stay unassigned, because their connected component is too small to be one of
            the n.

        See Also
        --------
        mixture_communities : With ``n_communities``, it also lets single nodes move.

        Examples
        --------
        >>> H = [[1, 2], [3, 4], [5, 6], [2, 3], [1, 4], [4, 5]]
        >>> list(hp.community_tree(H, H[:3]).cut(2))
        [frozenset({1, 2, 3, 4}), frozenset({5, 6})]
        """
        cutter = Cutter(
            self._hierarchy, 0 if min_size is None else integer("min_size", min_size, 1)
        )
        if not min(1, len(self._cover)) <= integer("n", n) <= len(self._cover):
            raise ValueError(
                f"n must be from 1 to the {len(self._cover):,} leaves of the tree, got {n}. For "
                "more, start from a finer cover."
            )
        if n > cutter.most_groups():
            raise ValueError(
                f"This tree has only {cutter.most_groups():,} groups of min_size={min_size} or "
                f"more nodes, and n is {n}. Lower one of the two."
            )
        if n == 0:
            return self._cover
        system = as_system(self._cover)
        group = cutter.cut(n)
        kept = keep_entries(system.rows, (group >= 0)[system.rows.row_of_entry])
        cover = cover_beside(system, from_pairs(group[kept.row_of_entry], kept.indices, n))
        warn_of_small_components(
            int(system.used_nodes().sum() - as_system(cover).used_nodes().sum()), n
        )
        return cover

    def __repr__(self) -> str:
        k, n = len(self._cover), len(self._hierarchy.component_sizes)
        leaves = "leaf" if k == 1 else "leaves"
        parts = "part" if n == 1 else "parts"
        return f"<CommunityTree: {k:,} {leaves} in {n:,} connected {parts}>"

    def __getstate__(self) -> dict[str, Any]:
        *arrays, sizes, links = self._hierarchy
        leaves = sizes, links.data, links.indices, links.indptr
        return {
            "format": _PICKLE_FORMAT,
            "cover": self._cover,
            "arrays": tuple(arrays),
            "leaves": leaves,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._cover = state["cover"]
        linkage, components, component_sizes = state["arrays"]
        if state["format"] == 1:
            sizes, links = _leaves_of_format_1(self._cover, linkage, len(component_sizes))
        else:
            require_format(state["format"], _PICKLE_FORMAT)
            sizes, *matrix = state["leaves"]
            links = sp.csr_array(tuple(matrix), shape=(len(sizes), len(sizes)))
        self._hierarchy = Hierarchy(linkage, components, component_sizes, sizes, links)


def _leaves_of_format_1(cover: Cover, linkage: Floats, n_components: int) -> tuple[Floats, Any]:
    """It has no links between leaves, so each merger links the largest leaves of its two sides."""
    system = as_system(cover)
    count = len(cover)
    sizes = transpose(system.rows, system.n_nodes).shares(count).sum(axis=0)
    largest = list(range(count))
    links = sp.dok_array((count, count))
    for a, b, height, _ in linkage[: count - n_components].tolist():
        first, second = sorted((largest[int(a)], largest[int(b)]))
        links[first, second] = links[second, first] = 1 / height
        largest.append(first)
    return sizes, links.tocsr()


def community_tree(
    H: HypergraphLike, cover: CoverLike, *, weight: str | None = None
) -> CommunityTree:
    """Merge the communities of any cover into ever broader ones, to be cut at any number.

    The two that are most linked for their sizes merge, again and again. This is average linkage, by
    the Paris method. Connected components join last.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    cover : Cover, Hypergraph or iterable of iterables
        The communities. A Hypergraph has one hyperedge for each.
    weight : str, optional
        What a hyperedge weighs. ``"count"`` is how often it occurs, and ``"log-count"`` is
        1 + ln of that. Any other name is a property of the hyperedges. By default every
        occurrence of a hyperedge counts, whereas ``mixture_communities`` counts a repeated
        hyperedge once.

    Returns
    -------
    CommunityTree
        Its leaves are the communities of the cover.

    Raises
    ------
    LimitError
        If the cover has thousands of near-copies of a giant community.

    See Also
    --------
    CommunityTree.cut : Gives any number of communities.
    draw_community_tree : Draws the tree.

    References
    ----------
    Bonald, Charpentier, Galland and Hollocou, "Hierarchical graph clustering using node pair
    sampling", 2018.

    Examples
    --------
    >>> edges = hp.modular_edges(noise=0.1, seed=1)
    >>> fragments = hp.large_edge_communities(edges, 6, 5)
    >>> tree = hp.community_tree(edges, fragments)
    >>> len(fragments), tree.cut(10) == hp.Cover.from_node_property(edges)
    (1466, True)
    """
    system, weights = weighted(H, weight)
    cover = as_cover(cover, system)
    memberships = transpose(rows_within(cover, system), system.n_nodes)
    merged = hierarchy(system.rows, relative(weights, system), memberships, len(cover))
    return CommunityTree(cover, merged)
