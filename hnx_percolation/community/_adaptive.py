"""Large-edge percolation without stray members, with a threshold for each community."""

from functools import partial
from typing import Any

import hypernetx as hnx
import numpy as np
import pandas as pd

from .._adaptive.choice import OVERLAPS, best_communities
from .._adaptive.cohesion import cohesion_of
from .._runtime.advice import spelled_call
from .._runtime.checks import flag, integer
from .._runtime.errors import LimitError
from .._runtime.parallel import checked_jobs
from .._sparse.rows import Floats, largest_first, recoded, take
from ..core._cover import Cover, found_cover, made_by
from ..core._display import setting_text
from ..core._edgelist import HypergraphLike, as_system
from ..core._steps import Step
from ..core._system import SetSystem
from ..core._weights import weighted
from ..metrics._modularity import Modularity
from ._chance import MAX_SHUFFLES, warn_of_chance
from ._taking_part import warn_if_none_takes_part


def adaptive_communities(
    H: HypergraphLike,
    *,
    min_overlap: int | None = None,
    weight: str | None = None,
    n_jobs: int = 1,
    progress: bool | None = None,
) -> Cover:
    """Find communities in dense or noisy data by adaptive percolation.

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
        If the modularity is below 0.1. If the method gets over half of it on shuffled data.
    UserWarning
        If no hyperedge has more than ``min_overlap`` nodes.

    See Also
    --------
    adaptive_percolation : The same as a Hypergraph.
    filter_members : Defines cohesion, and applies one threshold.
    grow_communities : Adds the nodes that are left out.

    Notes
    -----
    For an overlap I, each community is one of ``large_edge_communities(F, I + 1, I, min_edges=2)``,
    where F is ``filter_members`` at its threshold. The score is that of ``community_significance``,
    with the weights of the links.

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
    system, weights = weighted(H, weight)
    cover = _find(system, weights, min_overlap, weight, n_jobs, progress)
    overlap = cover.parameters["min_overlap"]
    if not (system.rows.sizes > overlap).any():
        warn_if_none_takes_part(system, {"min_edge_size": overlap + 1})
        return cover
    warn_of_chance(
        system,
        setting_text("adaptive", cover.parameters),
        Modularity(system, weights).of(as_system(cover).rows),
        partial(_modularity_on, weights, overlap, n_jobs, progress),
        MAX_SHUFFLES,
        "H may have no communities. If it has, "
        f"{spelled_call('mixture_communities', mixture=True)} can find weaker ones.",
    )
    return cover


def adaptive_percolation(
    H: HypergraphLike,
    *,
    min_overlap: int | None = None,
    weight: str | None = None,
    n_jobs: int = 1,
    progress: bool | None = None,
) -> hnx.Hypergraph:
    """Find communities in dense or noisy data by adaptive percolation, as a Hypergraph.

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
        H, min_overlap=min_overlap, weight=weight, n_jobs=n_jobs, progress=progress
    ).to_hypergraph()


def find_unchecked(
    H: HypergraphLike,
    min_overlap: int | None = None,
    weight: str | None = None,
    progress: bool | None = None,
) -> Cover:
    return _find(*weighted(H, weight), min_overlap, weight, 1, progress)


def _find(
    system: SetSystem,
    weights: Floats | None,
    min_overlap: int | None,
    weight: str | None,
    n_jobs: int,
    progress: bool | None,
) -> Cover:
    overlaps = OVERLAPS if min_overlap is None else (integer("min_overlap", min_overlap, 1),)
    n_jobs = checked_jobs(n_jobs)
    progress = None if progress is None else flag("progress", progress)
    order = system.order_of_labels()
    rows = recoded(system.rows, np.argsort(order))
    cohesion = cohesion_of(rows, system.n_nodes, weights, n_jobs, progress)
    overlap, found = best_communities(cohesion, overlaps, n_jobs, progress)

    communities = recoded(found.communities, order)
    in_order = largest_first(communities)
    parameters: dict[str, Any] = {"min_overlap": overlap}
    if weight is not None:
        parameters["weight"] = weight
    properties = pd.DataFrame({"min_cohesion": found.thresholds[in_order]})
    cover = found_cover(system, take(communities, in_order), "adaptive", parameters, properties)
    if min_overlap is not None:
        return cover
    return made_by(cover, Step("adaptive", parameters | {"min_overlap": None}))


def _modularity_on(
    weights: Floats | None, overlap: int, n_jobs: int, progress: bool | None, system: SetSystem
) -> float:
    try:
        cover = _find(system, weights, overlap, None, n_jobs, None if progress else progress)
    except LimitError:
        return np.nan
    return Modularity(system, weights).of(as_system(cover).rows)
