"""Large-edge percolation without stray members, with a threshold for each community."""

from collections.abc import Callable
from functools import cache, cached_property, partial
from typing import Any

import hypernetx as hnx
import numpy as np
import pandas as pd

from ..._algorithms.adaptive.choice import OVERLAPS, Scored, best_communities, best_overlap
from ..._algorithms.adaptive.cohesion import Cohesion, cohesion_of
from ..._algorithms.adaptive.levels import MIN_EDGES
from ..._algorithms.adaptive.profiles import neighbours_by_chance
from ..._runtime.advice import call_text, option_text
from ..._runtime.checks import integer
from ..._runtime.errors import LeftOutWarning
from ..._runtime.parallel import checked_jobs
from ..._runtime.progress import checked_progress
from ..._runtime.warning import warn
from ..._sparse.rows import largest_first, recoded, row_sums, take
from ...core._community_properties import MIN_COHESION
from ...core._cover import Cover
from ...core._covers import found_cover, made_by, with_chance
from ...core._display import setting_text
from ...core._edgelist import HypergraphLike, as_edge_list, as_system
from ...core._steps import Step
from ...core._system import SetSystem
from ...core._weights import weighted
from ...metrics._modularity import Modularity
from .chance import MAX_SHUFFLES, WEAK_MODULARITY, check_chance, warn_of_chance
from .edge_sizes import warn_if_none_takes_part

# The check against chance goes without a shuffle whose projection would be over so many times the
# data's, unless it is small anyway.
_SHUFFLE_MAY_GROW = 4
_FEW_NEIGHBOURS = 1_000_000
_MANY_ISOLATED = 0.1  # as a share of the nodes; fewer are not worth a warning


def adaptive_communities(
    H: HypergraphLike,
    *,
    min_overlap: int | None = None,
    weight: str | None = None,
    n_jobs: int = 1,
    progress: bool | None = None,
    min_edges: int = 2,
) -> Cover:
    """Find the cores of communities by adaptive percolation, also in dense data.

    One stray member of one hyperedge is enough to join two communities in percolation. So this
    method first drops the members of low cohesion, as ``filter_members`` does, and then runs
    large-edge percolation. It tries up to 40 thresholds of cohesion, and takes each community from
    the threshold at which it stands out most. The result is exact, and needs no seed. It finds the
    cores of communities, and often leaves half of the nodes out. The method is this package's own
    extension of the paper's.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    min_overlap : int, optional
        The number of nodes that adjacent hyperedges share. At 1 the communities are disjoint, and
        from 2 they can overlap. By default it is whichever of 1, 2 and 3 scores best.
    weight : str, optional
        What a hyperedge weighs. ``"count"`` is how often it occurs, and ``"log-count"`` is
        1 + ln of that. Any other name is a property of the hyperedges. By default every
        occurrence of a hyperedge counts, whereas ``mixture_communities`` counts a repeated
        hyperedge once.
    n_jobs : int, default 1
        The number of threads to use, or -1 for one on each core. The result is the same.
    progress : bool, optional
        Whether to show progress. By default, long runs do in a terminal or a notebook.
    min_edges : int, default 2
        The fewest distinct hyperedges that make a community. With 1, a single hyperedge can be one,
        such as a pair that meets nobody else.

    Returns
    -------
    Cover
        The communities, largest first. Its ``parameters`` find it again. ``community_table`` shows
        each community's threshold as ``min_cohesion``.

    Raises
    ------
    LimitError
        If the projection would not fit in memory, or take too long.

    Warns
    -----
    ChanceWarning
        If the modularity is below 0.1. If the method gets over half of it on shuffled data. That
        is not tried where a shuffle's projection would be far larger than that of H.
    UserWarning
        If no hyperedge has more than ``min_overlap`` nodes. If a tenth of the nodes or more are
        left out only because each of their groups is one hyperedge that meets no other.

    See Also
    --------
    adaptive_percolation : The same as a Hypergraph.
    filter_members : Defines cohesion, and applies one threshold.
    grow_communities : Adds the nodes that are left out.

    Notes
    -----
    For an overlap I, each community is one of ``large_edge_communities(F, I + 1, I)`` with the same
    ``min_edges``, where F is ``filter_members`` at its threshold. The score is that of
    ``community_significance``, with the weights of the links.

    References
    ----------
    Xu, Yuruk, Feng and Schweiger, "SCAN: a structural clustering algorithm for networks", 2007.
    Campello, Moulavi and Sander, "Density-based clustering based on hierarchical density
    estimates", 2013.

    Examples
    --------
    >>> edges = hp.modular_edges(noise=1, seed=1)
    >>> len(hp.large_edge_communities(edges, 3, 1))
    1
    >>> hp.adaptive_communities(edges) == hp.Cover.from_node_property(edges)
    True
    """
    search = _Search(H, weight, min_edges, n_jobs, progress)
    cover = search.cover(min_overlap)
    system = search.system
    overlap = cover.parameters["min_overlap"]
    if not (system.rows.sizes > overlap).any():
        warn_if_none_takes_part(system, {"min_edge_size": overlap + 1, "weight": weight})
        return cover
    modularity = search.modularity(cover)
    if (about_isolated := _about_isolated_hyperedges(search)) and modularity >= WEAK_MODULARITY:
        warn(about_isolated, LeftOutWarning)
    max_shuffles = MAX_SHUFFLES if _is_shuffle_affordable(search.cohesion) else 0
    check = check_chance(system, modularity, partial(_modularity_on, search, overlap), max_shuffles)
    warn_of_chance(
        check,
        setting_text("adaptive", cover.parameters),
        about_isolated
        or "H may have no communities. If it has, "
        f"{call_text('mixture_communities', mixture=True)} can find weaker ones.",
    )
    return with_chance(cover, check.verdict)


def adaptive_percolation(
    H: HypergraphLike,
    *,
    min_overlap: int | None = None,
    weight: str | None = None,
    n_jobs: int = 1,
    progress: bool | None = None,
    min_edges: int = 2,
) -> hnx.Hypergraph:
    """Find the cores of communities by adaptive percolation, as a Hypergraph.

    ``adaptive_communities`` describes the method, the arguments and the errors in full.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph.
    min_overlap : int, optional
        The number of nodes that adjacent hyperedges share.
    weight : str, optional
        What a hyperedge weighs.
    n_jobs : int, default 1
        The number of threads to use, or -1 for one on each core.
    progress : bool, optional
        Whether to show progress.
    min_edges : int, default 2
        The fewest distinct hyperedges that make a community.

    Returns
    -------
    hypernetx.Hypergraph
        One hyperedge for each community, named ``"c0"``, ``"c1"``, … from the largest down. Each
        has the properties ``size`` and ``min_cohesion``. The Hypergraph has ``method`` and
        ``parameters``.

    Raises
    ------
    LimitError
        If the result has over 5 million incidences.

    See Also
    --------
    adaptive_communities : The same as a Cover, which is much quicker to make.

    Examples
    --------
    >>> hnx.community.adaptive_percolation(hp.modular_edges(noise=1, seed=1)).shape
    (500, 10)
    """
    return adaptive_communities(
        H,
        min_overlap=min_overlap,
        weight=weight,
        n_jobs=n_jobs,
        progress=progress,
        min_edges=min_edges,
    ).to_hypergraph()


def silent_core(H: HypergraphLike) -> Callable[..., Cover]:
    """Calls that differ only in ``min_overlap`` share their work."""
    search_with = cache(partial(_Search, H))

    def find(
        min_overlap: int | None = None, weight: str | None = None, min_edges: int = MIN_EDGES
    ) -> Cover:
        return search_with(weight, min_edges).cover(min_overlap)

    return find


class _Search:
    """Adaptive percolation on one hypergraph. Each overlap is tried once."""

    def __init__(
        self,
        H: HypergraphLike,
        weight: str | None = None,
        min_edges: int = MIN_EDGES,
        n_jobs: int = 1,
        progress: bool | None = False,
    ) -> None:
        self.weight = weight
        self.min_edges = integer("min_edges", min_edges, 1)
        self.n_jobs = checked_jobs(n_jobs)
        self.progress = checked_progress(progress)
        self.system, self._weights = weighted(H, weight)
        self._order = self.system.order_of_labels()
        self._found: dict[int, Scored] = {}

    @cached_property
    def cohesion(self) -> Cohesion:
        """The nodes are numbered by label, so that their order of appearance has no part in it."""
        rows = recoded(self.system.rows, np.argsort(self._order))
        return cohesion_of(rows, self.system.n_nodes, self._weights, self.n_jobs, self.progress)

    def cover(self, min_overlap: int | None) -> Cover:
        overlaps = OVERLAPS if min_overlap is None else (integer("min_overlap", min_overlap, 1),)
        if new := [overlap for overlap in overlaps if overlap not in self._found]:
            self._found |= best_communities(
                self.cohesion, new, self.min_edges, self.n_jobs, self.progress
            )
        overlap = best_overlap({overlap: self._found[overlap] for overlap in overlaps})
        found = self._found[overlap]
        communities = recoded(found.communities, self._order)
        in_order = largest_first(communities)
        parameters: dict[str, Any] = {"min_overlap": overlap}
        if self.weight is not None:
            parameters["weight"] = self.weight
        if self.min_edges != MIN_EDGES:
            parameters["min_edges"] = self.min_edges
        properties = pd.DataFrame({MIN_COHESION: found.thresholds[in_order]})
        rows = take(communities, in_order)
        cover = found_cover(self.system, rows, "adaptive", parameters, properties)
        if min_overlap is not None:
            return cover
        return made_by(cover, Step("adaptive", parameters | {"min_overlap": None}))

    def modularity(self, cover: Cover) -> float:
        return Modularity(self.system, self._weights).of(as_system(cover).rows)


def _is_shuffle_affordable(cohesion: Cohesion) -> bool:
    """It is not where the data repeats its pairs far more often than chance would."""
    limit = max(_SHUFFLE_MAY_GROW * cohesion.n_neighbours, _FEW_NEIGHBOURS)
    return neighbours_by_chance(cohesion.data) <= limit


def _modularity_on(search: _Search, overlap: int, random_data: SetSystem) -> float:
    progress = None if search.progress else search.progress
    edges = as_edge_list(random_data)
    shuffle = _Search(edges, search.weight, search.min_edges, search.n_jobs, progress)
    return shuffle.modularity(shuffle.cover(overlap))


def _about_isolated_hyperedges(search: _Search) -> str | None:
    """A message, if many nodes are in hyperedges that meet no other, and so make no community."""
    data = search.cohesion.data
    is_isolated = row_sums(data.edges, data.degrees.astype(float)) == data.edges.sizes
    n_left_out = int(data.edges.sizes[is_isolated].sum())
    n_linked = np.count_nonzero(data.degrees)
    if search.min_edges == 1 or is_isolated.sum() < 2 or n_left_out < _MANY_ISOLATED * n_linked:
        return None
    return (
        f"{n_left_out:,} of the {n_linked:,} linked nodes are left out because they are in "
        f"{is_isolated.sum():,} groups that are each one distinct hyperedge. Pass "
        f"{option_text(min_edges=1)} to make those communities too."
    )
