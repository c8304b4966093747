"""Hyperedge percolation beside clique percolation on the projection."""

import math
from dataclasses import dataclass

import pandas as pd

from .._runtime.docstrings import with_shared_text
from .._runtime.errors import LimitError, warn
from ..community import clique_communities, large_edge_communities
from ..community._clique import MAX_CLIQUES, MAX_COMPARISONS, MAX_PAIRS
from ..community._maximal_cliques import Engine
from ..core._cover import Cover
from ..core._display import MAX_ROWS, short_list, table_html
from ..core._edgelist import EdgeList, HypergraphLike
from ..metrics._similarity import element_centric_similarity


@dataclass(frozen=True, eq=False, repr=False)
class ProjectionComparison:
    """What ``compare_with_projection`` found.

    Parameters
    ----------
    hyperedge : Cover
        The large-edge communities at size k and overlap k - 1.
    clique : Cover
        The k-clique communities of the projection.
    similarity : float
        The element-centric similarity of the two, or NaN if it is past a limit.
    table : pandas.DataFrame
        A row for each clique community: its ``size``, the ``hyperedge_communities`` that lie inside
        it, how many it ``merges``, and the ``extra_nodes`` that are in none of those.

    See Also
    --------
    compare_with_projection : Makes it.

    Examples
    --------
    >>> comparison = hp.compare_with_projection([[1, 2, 3], [3, 4, 5], [2, 4]], 3)
    >>> comparison.table.loc[0, "hyperedge_communities"]
    (0, 1)
    """

    hyperedge: Cover
    clique: Cover
    similarity: float
    table: pd.DataFrame

    def __repr__(self) -> str:
        lines = [self._headline()]
        if len(self.table):
            lines.append(self._first_rows().reset_index().to_string(index=False))
        if len(self.table) > MAX_ROWS:
            lines.append(f"… and {len(self.table) - MAX_ROWS:,} more")
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        return table_html(self._headline(), self._first_rows(), len(self.table))

    def _headline(self) -> str:
        return (
            f"Communities at k = {self.clique.parameters['k']}: {len(self.hyperedge):,} from "
            f"hyperedges, {len(self.clique):,} from cliques; similarity {self.similarity:.3f}"
        )

    def _first_rows(self) -> pd.DataFrame:
        rows = self.table.head(MAX_ROWS)
        return rows.assign(hyperedge_communities=rows["hyperedge_communities"].map(short_list))


@with_shared_text
def compare_with_projection(
    H: HypergraphLike,
    k: int,
    *,
    engine: Engine = "networkx",
    max_cliques: int = MAX_CLIQUES,
    max_pairs: int = MAX_PAIRS,
    max_comparisons: int = MAX_COMPARISONS,
) -> ProjectionComparison:
    """Show which large-edge communities the projection's k-clique communities merge.

    The projection has cliques that no hyperedge holds. They link communities that the hyperedges
    keep apart.

    Parameters
    ----------
    {H}
    {cliques}

    Returns
    -------
    ProjectionComparison
        Both covers, their similarity, and a table of what is merged.

    Raises
    ------
    LimitError
        Past one of the three limits.

    Warns
    -----
    UserWarning
        If the similarity is past a limit, and so is NaN.

    See Also
    --------
    clique_communities : One of the two covers.
    large_edge_communities : The other.

    References
    ----------
    {paper}

    Examples
    --------
    >>> hp.compare_with_projection([[1, 2, 3], [3, 4, 5], [2, 4]], 3)
    Communities at k = 3: 2 from hyperedges, 1 from cliques; similarity 0.853
     clique_community  size  merges  extra_nodes hyperedge_communities
                    0     5       2            0                  0, 1
    """
    edges = EdgeList(H)
    limits = {
        "max_cliques": max_cliques,
        "max_pairs": max_pairs,
        "max_comparisons": max_comparisons,
    }
    clique = clique_communities(edges, k, engine=engine, **limits)
    hyperedge = large_edge_communities(edges, k)
    try:
        similarity = element_centric_similarity(hyperedge, clique)
    except LimitError as error:
        warn(f"The comparison has no similarity. {error}")
        similarity = math.nan
    return ProjectionComparison(hyperedge, clique, similarity, _merge_table(hyperedge, clique))


def _merge_table(hyperedge: Cover, clique: Cover) -> pd.DataFrame:
    outer = list(clique)
    inside: list[list[int]] = [[] for _ in outer]
    reached: list[set[object]] = [set() for _ in outer]
    for index, community in enumerate(hyperedge):
        for candidate in min((clique.memberships[node] for node in community), key=len):
            if community <= outer[candidate]:
                inside[candidate].append(index)
                reached[candidate] |= community
    return pd.DataFrame(
        {
            "size": clique.sizes,
            "merges": list(map(len, inside)),
            "extra_nodes": clique.sizes - list(map(len, reached)),
            "hyperedge_communities": list(map(tuple, inside)),
        }
    ).rename_axis("clique_community")
