"""A tree over the communities of any cover."""

from typing import Any

from .._hierarchy.dendrogram import Hierarchy, hierarchy, warn_of_islands
from .._runtime.checks import integer
from .._sparse.rows import Floats, from_pairs, keep_entries, transpose
from ..core._cover import Cover, CoverLike, as_cover, cover_beside, rows_within
from ..core._edgelist import HypergraphLike, as_system
from ..core._system import require_format
from ..core._weights import without_weightless

_PICKLE_FORMAT = 1


class CommunityTree:
    """The communities of a cover, merged two at a time. ``community_tree`` makes it.

    Examples
    --------
    >>> H = [[1, 2], [3, 4], [5, 6], [2, 3], [1, 4], [4, 5]]
    >>> hp.community_tree(H, H[:3])
    <CommunityTree: 3 leaves in 1 connected part>
    """

    __slots__ = ("_cover", "_hierarchy")

    def __init__(self, cover: Cover, merged: Hierarchy) -> None:
        self._cover, self._hierarchy = cover, merged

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

    def cut(self, n: int) -> Cover:
        """Exactly n communities, each a union of leaves. Those of a larger n lie inside them.

        Unconnected parts that are too small to be one of the n stay unassigned, with a warning.

        >>> H = [[1, 2], [3, 4], [5, 6], [2, 3], [1, 4], [4, 5]]
        >>> list(hp.community_tree(H, H[:3]).cut(2))
        [frozenset({1, 2, 3, 4}), frozenset({5, 6})]
        """
        if not min(1, len(self._cover)) <= integer("n", n) <= len(self._cover):
            raise ValueError(
                f"n must be from 1 to the {len(self._cover):,} leaves of the tree, got {n}. For "
                "more, start from a finer cover."
            )
        if n == 0:
            return self._cover
        system, group = as_system(self._cover), self._hierarchy.cut(n)
        kept = keep_entries(system.rows, (group >= 0)[system.rows.row_of_entry])
        cover = cover_beside(system, from_pairs(group[kept.row_of_entry], kept.indices, n))
        warn_of_islands(int(system.used_nodes().sum() - as_system(cover).used_nodes().sum()), n)
        return cover

    def __repr__(self) -> str:
        k, n = len(self._cover), len(self._hierarchy.part_sizes)
        leaves = "leaf" if k == 1 else "leaves"
        return f"<CommunityTree: {k:,} {leaves} in {n:,} connected part{'s' * (n != 1)}>"

    def __getstate__(self) -> dict[str, Any]:
        return {"format": _PICKLE_FORMAT, "cover": self._cover, "arrays": tuple(self._hierarchy)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        require_format(state["format"], _PICKLE_FORMAT)
        self._cover, self._hierarchy = state["cover"], Hierarchy(*state["arrays"])


def community_tree(
    H: HypergraphLike, cover: CoverLike, *, weight: str | None = None
) -> CommunityTree:
    """Merge the communities of any cover into ever broader ones, to be cut at any number.

    The two that are most tied for their sizes merge, again and again. Unconnected parts join last.

    Parameters
    ----------
    weight
        As in ``mixture_communities``. By default, each occurrence of a hyperedge counts once.

    Examples
    --------
    >>> edges = hp.modular_edges(noise=0.1, seed=1)
    >>> dust = hp.large_edge_communities(edges, 6, 5)
    >>> len(dust), hp.community_tree(edges, dust).cut(10) == hp.Cover.from_node_property(edges)
    (1466, True)

    References
    ----------
    Bonald, Charpentier, Galland and Hollocou, "Hierarchical graph clustering using node pair
    sampling", 2018.
    """
    system, weights = without_weightless(H, weight)
    cover = as_cover(cover, system)
    memberships = transpose(rows_within(cover, system), system.n_nodes)
    return CommunityTree(cover, hierarchy(system.rows, weights, memberships, len(cover)))
