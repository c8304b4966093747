"""Hyperedge percolation beside clique percolation on the projection."""

import math
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from .._algorithms.cliques.listing import MAX_COMPARISONS
from .._algorithms.cliques.percolation import CliquePercolation
from .._algorithms.percolation.detection import LargeEdge, percolate_large
from .._algorithms.percolation.tidying import tidied
from .._runtime.checks import Seed, integer, seeds_of_runs
from .._runtime.errors import LimitError
from .._runtime.parallel import run_all
from .._runtime.progress import checked_progress
from .._runtime.warning import warn
from .._sparse.rows import Ints, Rows, from_labels, from_pairs, take, transpose
from ..community._detectors import clique as clique_detector
from ..community._detectors import large_edge
from ..community._detectors.clique import Engine
from ..community._detectors.edge_sizes import warn_if_none_takes_part
from ..core._cover import Cover
from ..core._covers import found_cover, ids_of
from ..core._display import MAX_ROWS, short_list, table_html
from ..core._edgelist import EdgeList, HypergraphLike, as_edge_list, as_system
from ..core._labels import label_array
from ..core._system import SetSystem
from ..generators._shuffle import optional_shuffle
from ..metrics._nmi import overlapping_nmi
from ..metrics._similarity import element_centric_similarity
from ._bridge import Bridge, find_bridge

_LARGEST_PART = "largest_part"
_CHANCE_COLUMNS = {
    "hyperedge_communities": "int64",
    "clique_communities": "int64",
    "most_merged": "int64",
    "nmi": "float64",
}


class ProjectionComparison:
    """What ``compare_with_projection`` found.

    Parameters
    ----------
    hyperedge : Cover
        The large-edge communities at size k and overlap k - 1.
    clique : Cover
        The k-clique communities of the projection.
    similarity : float or None
        The element-centric similarity of the two. None leaves it until it is first asked for.
    table : pandas.DataFrame
        A row for each clique community: its ``size``, the ``hyperedge_communities`` whose cliques
        it has, how many it ``merges``, and the ``extra_nodes`` that are in none of those.
        ``largest_part`` is the size of the largest of those. Each hyperedge community is in exactly
        one row.

    See Also
    --------
    compare_with_projection : Makes it.
    draw_bridge : Shows why two communities were merged.

    Examples
    --------
    >>> comparison = hp.compare_with_projection([[1, 2, 3], [3, 4, 5], [2, 4]], 3)
    >>> comparison.table.loc[0, "hyperedge_communities"]
    (0, 1)
    """

    __match_args__ = ("hyperedge", "clique", "similarity", "table")

    # What ``bridge`` needs beside the four fields. ``compare_with_projection`` sets these.
    _edges: EdgeList | None = None
    _row_of_community: Ints
    _similarity: float | None = None
    _by_chance: tuple[tuple[int, int, int, float], ...] = ()  # the rows of ``chance``

    def __init__(
        self, hyperedge: Cover, clique: Cover, similarity: float | None, table: pd.DataFrame
    ) -> None:
        self.hyperedge = hyperedge
        self.clique = clique
        self._similarity = similarity
        self.table = table

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if _LARGEST_PART not in self.table and "hyperedge_communities" in self.table:  # up to 0.7.0
            sizes = self.hyperedge.sizes
            largest = [sizes[list(x)].max(initial=0) for x in self.table["hyperedge_communities"]]
            self.table[_LARGEST_PART] = np.array(largest, np.int64)

    @property
    def chance(self) -> pd.DataFrame:
        """A new table with a row for each shuffle, and so with none without ``shuffles``.

        It has the numbers of ``hyperedge_communities`` and ``clique_communities``, the most that
        one row of the table merges as ``most_merged``, and the ``nmi``.

        >>> len(hp.compare_with_projection([[1, 2, 3], [4, 5, 6]], 3, shuffles=2).chance)
        2
        """
        table = pd.DataFrame(list(self._by_chance), columns=list(_CHANCE_COLUMNS))
        return table.astype(_CHANCE_COLUMNS).rename_axis("shuffle")

    @property
    def similarity(self) -> float:
        """The element-centric similarity of the two covers, or NaN if it is past a limit.

        It can take longer than all the rest, so it is computed when it is first asked for.

        >>> hp.compare_with_projection([[1, 2, 3], [4, 5, 6]], 3).similarity
        1.0
        """
        if self._similarity is None:
            self._similarity = self._score("similarity", element_centric_similarity)
        return self._similarity

    @cached_property
    def _nmi(self) -> float:
        return self._score("NMI", overlapping_nmi)

    @property
    def nmi(self) -> float:
        """The overlapping NMI of the two covers, from 0 to 1, or NaN if it is past a limit.

        >>> hp.compare_with_projection([[1, 2, 3], [4, 5, 6]], 3).nmi
        1.0
        """
        return self._nmi

    def bridge(self, a: int | str, b: int | str) -> pd.DataFrame:
        """Say why the projection merges two hyperedge communities.

        The answer is a chain of k-cliques, in which each shares k - 1 nodes with the next. The
        first lies in a hyperedge that made a, and the last in one that made b. The cliques that no
        hyperedge holds are the cause of the merger.

        Parameters
        ----------
        a, b : int or str
            Two communities of ``hyperedge`` that are in one row of ``table``, each as an index or
            an id such as ``"c3"``.

        Returns
        -------
        pandas.DataFrame
            One row for each clique of the chain, with these columns:

            - ``nodes`` is the clique, as a tuple.
            - ``hyperedge`` is the id of a hyperedge that holds all of it, or None if none does.
            - ``sources`` is the ids of a few hyperedges that together give all its pairs.

        Raises
        ------
        ValueError
            If the two were not merged, or ``compare_with_projection`` did not make this comparison.
        LimitError
            If no chain is found among 100,000 maximal cliques.

        See Also
        --------
        draw_bridge : Draws the chain.

        Notes
        -----
        In a clique community of up to 120,000 k-cliques the chain is a shortest one. In a larger
        one it is a short one.

        Examples
        --------
        >>> H = {"left": [1, 2, 3], "right": [3, 4, 5], "pair": [2, 4]}
        >>> hp.compare_with_projection(H, 3).bridge(0, 1)  # doctest: +NORMALIZE_WHITESPACE
                  nodes hyperedge              sources
        step
        0     (1, 2, 3)      left              (left,)
        1     (2, 3, 4)      None  (left, right, pair)
        2     (3, 4, 5)     right             (right,)
        """
        return bridge_of(self, a, b).table()

    def __repr__(self) -> str:
        lines = [self._headline()]
        if len(self.table):
            lines.append(self._first_rows().reset_index().to_string(index=False))
        if len(self.table) > MAX_ROWS:
            lines.append(f"… and {len(self.table) - MAX_ROWS:,} more")
        return "\n".join([*lines, *self._about_chance()])

    def _repr_html_(self) -> str:
        return table_html(
            self._headline(), self._first_rows(), len(self.table), self._about_chance()
        )

    def _headline(self) -> str:
        return (
            f"Communities at k = {self.clique.parameters['k']}: {len(self.hyperedge):,} from "
            f"hyperedges, {len(self.clique):,} from cliques; NMI {self.nmi:.3f}"
        )

    def _about_chance(self) -> list[str]:
        if not self._by_chance:
            return []
        hyperedge, clique, merged = (
            _span(self.chance[name], ",") for name in list(_CHANCE_COLUMNS)[:3]
        )
        shuffles = (
            "1 shuffle" if len(self._by_chance) == 1 else f"{len(self._by_chance):,} shuffles"
        )
        return [
            f"In {shuffles}: {hyperedge} from hyperedges, {clique} from cliques; one row merges "
            f"at most {merged}; NMI {_span(self.chance['nmi'], '.3f')}"
        ]

    def _first_rows(self) -> pd.DataFrame:
        rows = self.table.head(MAX_ROWS)
        return rows.assign(hyperedge_communities=rows["hyperedge_communities"].map(short_list))

    def _score(self, name: str, score: Callable[[Cover, Cover], float]) -> float:
        try:
            return score(self.hyperedge, self.clique)
        except LimitError as error:
            warn(f"The comparison has no {name}. {error}")
            return math.nan


def compare_with_projection(
    H: HypergraphLike,
    k: int,
    *,
    engine: Engine = "fast",
    max_cliques: int | None = None,
    max_pairs: int | None = None,
    max_comparisons: int = MAX_COMPARISONS,
    progress: bool | None = None,
    min_edges: int = 1,
    shuffles: int = 0,
    seed: Seed = 0,
) -> ProjectionComparison:
    """Show which large-edge communities the projection's k-clique communities merge.

    The projection has cliques that no hyperedge holds. They link communities that the hyperedges
    keep apart. ``min_edges`` applies to the large-edge communities.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    k : int
        The size of the cliques, at least 2.
    engine : {"fast", "networkx"}, default "fast"
        Which program finds them. ``"fast"`` needs no list of cliques. ``"networkx"`` calls
        ``k_clique_communities``, which does, and so cannot take most real data. The cover is equal.
    max_cliques : int, optional
        A bound on the maximal cliques. By default it is 500,000 for ``"networkx"``, and
        ``"fast"`` has none. That engine counts them only once it keeps more cliques itself.
    max_pairs : int, optional
        The most links in the projection. By default it is 5 million for ``"networkx"``, and
        what fits in memory for ``"fast"``.
    max_comparisons : int, default 50000000
        The most comparisons of two cliques that NetworkX may make.
    progress : bool, optional
        Whether to show progress. By default, long runs do in a terminal or a notebook.
    min_edges : int, default 1
        Drop each community that fewer distinct hyperedges made. 2 drops those that are a
        single hyperedge.
    shuffles : int, default 0
        How many results of ``shuffle_edges`` to compare in the same way, for the table ``chance``.
        The projection merges communities in random data too.
    seed : int, numpy.random.Generator or None, default 0
        The source of randomness. The same int gives the same result, and None a new one.

    Returns
    -------
    ProjectionComparison
        Both covers, their similarity, and a table of what is merged.

    Raises
    ------
    LimitError
        Past a limit of ``clique_communities``.

    Warns
    -----
    UserWarning
        If there are k-cliques, but no hyperedge of k nodes.

    See Also
    --------
    clique_communities : One of the two covers.
    large_edge_communities : The other.
    draw_bridge : Shows why two communities were merged.

    References
    ----------
    Kovács, Benedek and Palla, "Community detection in hypergraphs through hyperedge
    percolation", arXiv:2504.15213.

    Examples
    --------
    >>> hp.compare_with_projection([[1, 2, 3], [3, 4, 5], [2, 4]], 3)
    Communities at k = 3: 2 from hyperedges, 1 from cliques; NMI 0.000
     clique_community  size  merges  extra_nodes hyperedge_communities  largest_part
                    0     5       2            0                  0, 1             3
    """
    parameters = clique_detector.checked_parameters(k, engine=engine)
    limits = clique_detector.checked_limits(max_cliques, max_pairs, max_comparisons)
    progress = checked_progress(progress)
    setting = large_edge.checked_parameters(k, min_edges=min_edges)
    seeds = seeds_of_runs(seed, integer("shuffles", shuffles, 0))
    system = as_system(H)
    compare = partial(_comparison, parameters, limits, setting)
    comparison = compare(system, progress)
    if len(comparison.clique):  # or there is nothing to compare on either side
        warn_if_none_takes_part(system, setting)
    if seeds:
        task = partial(_on_a_shuffle, compare, system)
        rows = run_all(task, seeds, n_jobs=1, progress=progress, unit="shuffle", prefer="threads")
        comparison._by_chance = tuple(rows)
    return comparison


def _on_a_shuffle(
    compare: Callable[[SetSystem, bool], ProjectionComparison], system: SetSystem, seed: int
) -> tuple[int, int, int, float]:
    with optional_shuffle(system, seed) as random_data:
        found = compare(random_data, False)
    most_merged = int(found.table["merges"].to_numpy().max(initial=0))
    return len(found.hyperedge), len(found.clique), most_merged, found.nmi


def _span(values: "pd.Series[Any]", style: str) -> str:
    return " to ".join(dict.fromkeys(format(x, style) for x in (values.min(), values.max())))


def _comparison(
    parameters: dict[str, Any],
    limits: clique_detector.Limits,
    setting: dict[str, Any],
    system: SetSystem,
    progress: bool | None,
) -> ProjectionComparison:
    # Only the pivot tree can say which community has a given clique, so it runs for either engine.
    if parameters["engine"] == "fast":
        cliques = clique_detector.by_pivot_tree(system, None, parameters, limits, progress)
        communities = cliques.communities
    else:
        communities = clique_detector.by_networkx(system, None, parameters, limits)
        cliques = clique_detector.by_pivot_tree(
            system, None, parameters, clique_detector.Limits(), progress
        )
    large = percolate_large(system, setting)

    parts, destination = tidied(large, setting)
    row_of_community = _clique_communities_of(large, cliques)[destination >= 0]
    comparison = ProjectionComparison(
        found_cover(system, parts, "large", setting),
        found_cover(
            system, communities, "clique", parameters | clique_detector.raised_limits(limits)
        ),
        None,
        _merge_table(parts, communities, row_of_community),
    )
    comparison._edges = as_edge_list(system)
    comparison._row_of_community = row_of_community
    return comparison


def bridge_of(comparison: ProjectionComparison, a: int | str, b: int | str) -> Bridge:
    edges = comparison._edges
    if edges is None:
        raise ValueError(
            "A bridge needs the hyperedges, and this comparison has only its four fields. Make it "
            "with compare_with_projection(H, k)."
        )
    ids = ids_of(comparison.hyperedge)
    ends = ids.index_of(a, "a"), ids.index_of(b, "b")
    if ends[0] == ends[1]:
        raise ValueError(f"a and b must be two communities, but both are {ends[0]}.")
    row_of = comparison._row_of_community
    if row_of[ends[0]] != row_of[ends[1]]:
        raise ValueError(
            f"Communities {ends[0]} and {ends[1]} were not merged: they lie in the clique "
            f"communities {row_of[ends[0]]} and {row_of[ends[1]]}. Choose two from one row of "
            'table["hyperedge_communities"].'
        )
    community = int(row_of[ends[0]])
    return find_bridge(as_system(edges), comparison.hyperedge, ends, comparison.clique, community)


def _merge_table(parts: Rows, wholes: Rows, row: Ints) -> pd.DataFrame:
    """``row`` has the clique community of each hyperedge community."""
    n_rows = wholes.n_rows
    inside = transpose(from_labels(row), n_rows)
    reached = from_pairs(row[parts.row_of_entry], parts.indices, n_rows)
    largest = np.zeros(n_rows, np.int64)
    np.maximum.at(largest, row, parts.sizes)
    return pd.DataFrame(
        {
            "size": wholes.sizes,
            "merges": inside.sizes,
            "extra_nodes": wholes.sizes - reached.sizes,
            "hyperedge_communities": label_array(
                [tuple(inside.row(at).tolist()) for at in range(n_rows)]
            ),
            _LARGEST_PART: largest,
        }
    ).rename_axis("clique_community")


def _clique_communities_of(large: LargeEdge, cliques: CliquePercolation) -> Ints:
    """For each hyperedge community, the clique community that has its hyperedges' k-cliques.

    Two groups of hyperedges with the same nodes are one community. That goes to the first row.
    """
    _, one_of_each_group = np.unique(large.group, return_index=True)
    community = large.community_of_edges()[one_of_each_group]
    edges = take(large.system.rows, large.taking_part[one_of_each_group[community >= 0]])
    row = np.full(large.communities.n_rows, cliques.communities.n_rows)
    np.minimum.at(row, community[community >= 0], cliques.community_of(edges))
    return row
