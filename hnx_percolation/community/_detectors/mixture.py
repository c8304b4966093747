"""The mixture's public functions: they check, convert, call the search and warn."""

from collections.abc import Callable
from typing import Any

import hypernetx as hnx
import numpy as np

from ..._algorithms.percolation.tidying import checked_tidying
from ..._runtime.advice import Quoted, call_text, option_text
from ..._runtime.checks import Seed, flag, fraction, integer, number, random_generator
from ..._runtime.errors import ChanceWarning
from ..._runtime.warning import warn
from ...core._cover import Cover, CoverLike
from ...core._covers import made_by
from ...core._edgelist import HypergraphLike, as_system
from ...core._steps import CHOSEN, START, Step, with_notes
from ...core._system import container_of
from ...core._weights import weighted
from .mixture_problem import Problem

_CHANCE = "These communities are no better than chance"


def mixture_communities(
    H: HypergraphLike,
    *,
    overlap: bool = True,
    min_share: float = 0.4,
    resolution: float | None = None,
    start: CoverLike | None = None,
    seed: Seed = 0,
    progress: bool | None = None,
    n_communities: int | None = None,
    weight: str | None = None,
    n_jobs: int = 1,
    min_nodes: int = 1,
) -> Cover:
    """Find overlapping communities with a mixture model, at a scale that the data chooses.

    It chooses the resolution by cross-validation, takes the consensus of many runs of Louvain's
    method, and then adds nodes to further communities by EM. Unless you pass ``min_nodes``, every
    node that shares a hyperedge is assigned, and each community is connected. The search is not
    exact. The method is this package's own, and suits sparse, dense and noisy data.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    overlap : bool, default True
        Whether a node may be in several communities, up to eight.
    min_share : float, default 0.4
        From 0 to 1: how strongly a node must be linked to a further community, as a share of its
        links to its first. Lower it for more overlap.
    resolution : float, optional
        Above 0: the higher, the smaller the communities. By default it is chosen, and the
        cover's ``parameters`` have the choice.
    start : Cover, Hypergraph or iterable of iterables, optional
        A cover to complete, such as percolation's. Unassigned nodes are taken in and fragments
        merged, and its ``description_gain`` is never lowered. Nodes that H lacks are ignored.
        Without ``overlap``, each of its nodes first keeps only its largest community. The
        result's ``parameters`` do not hold it, so pass it again to get the same cover.
    seed : int, numpy.random.Generator or None, default 0
        Picks one result of the search. The cover's ``parameters`` have it as an int. The order of
        the hyperedges makes no difference, but renaming the nodes can change what a seed gives.
    progress : bool, optional
        Whether to show progress. By default, long runs do in a terminal or a notebook.
    n_communities : int, optional
        Exactly how many to find, in place of a ``resolution`` or a ``start``.
    weight : str, optional
        What a hyperedge weighs. ``"count"`` is how often it occurs, and ``"log-count"`` is 1 + ln
        of that, which is safer where a few occur very often. Any other name is a property of the
        hyperedges. Only ratios matter. By default a repeated hyperedge counts once, whereas
        ``community_tree`` and the tables count it each time.
    n_jobs : int, default 1
        The number of threads to use, or -1 for one on each core. The result is the same.
    min_nodes : int, default 1
        Last, drop each community that has fewer nodes.

    Returns
    -------
    Cover
        The communities, largest first. Its ``parameters`` find it again.

    Raises
    ------
    LimitError
        If the search would not fit in memory, or ``start`` overlaps too much to be scored.

    Warns
    -----
    ChanceWarning
        If the communities predict held-out hyperedges no better than chance.
    UserWarning
        If nodes stay unassigned, because their connected component is too small to be one of
        ``n_communities`` or because taking them in would lower the gain of ``start``.

    See Also
    --------
    mixture_clustering : The same as a Hypergraph.
    community_stability : Tells which of the communities to trust.
    sweep : Shows the held-out score at each resolution.

    References
    ----------
    Blondel, Guillaume, Lambiotte and Lefebvre, "Fast unfolding of communities in large networks",
    2008. Ball, Karrer and Newman, "Efficient and principled method for detecting communities in
    networks", 2011. Lancichinetti and Fortunato, "Consensus clustering in complex networks", 2012.

    Examples
    --------
    >>> edges = hp.modular_edges(noise=2, seed=1)
    >>> hp.mixture_communities(edges) == hp.Cover.from_node_property(edges)
    True
    """
    parameters = checked_parameters(overlap, min_share, resolution, seed, weight, min_nodes)
    problem = Problem(*weighted(H, weight))
    if n_communities is not None:
        parameters["n_communities"] = _checked_number(n_communities, problem, resolution, start)
    cover, score = problem.solve(parameters, start, n_jobs, progress)
    if not problem.data.n_nodes:
        weighing = "" if weight is None else " and a weight above 0"
        warn(
            f"No hyperedge of H has two nodes{weighing}, so nothing ties nodes together. If a "
            f"cell of your table holds several names, read it with {option_text(split=...)}, as in "
            f"{option_text(split=Quoted(';'))}."
        )
    elif not score.beats_chance and resolution is None:
        warn(
            f"{_CHANCE} at predicting hyperedges that were held out. H may have no communities, "
            "or too few hyperedges to show them.",
            ChanceWarning,
        )
    elif not score.beats_chance:
        warn(
            f"{_CHANCE} at {option_text(resolution=parameters['resolution'])}: they do not predict "
            "hyperedges that were held out. Another resolution may, so leave it out to have one "
            "chosen.",
            ChanceWarning,
        )
    if resolution is None and n_communities is None:
        cover = container_of(Cover, with_notes(as_system(cover), {CHOSEN: ["resolution"]}))
    return cover if start is None else made_by(cover, Step(START, {}), *cover.steps)


def mixture_clustering(
    H: HypergraphLike,
    *,
    overlap: bool = True,
    min_share: float = 0.4,
    resolution: float | None = None,
    start: CoverLike | None = None,
    seed: Seed = 0,
    progress: bool | None = None,
    n_communities: int | None = None,
    weight: str | None = None,
    n_jobs: int = 1,
    min_nodes: int = 1,
) -> hnx.Hypergraph:
    """Find overlapping communities with a mixture model, as a Hypergraph.

    ``mixture_communities`` describes the method, the arguments and the errors in full.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph.
    overlap : bool, default True
        Whether a node may be in several communities, up to eight.
    min_share : float, default 0.4
        From 0 to 1: how strongly a node must be linked to a further community, as a share of its
        links to its first.
    resolution : float, optional
        Above 0: the higher, the smaller the communities.
    start : Cover, Hypergraph or iterable of iterables, optional
        A cover to complete, such as percolation's.
    seed : int, numpy.random.Generator or None, default 0
        Picks one result of the search.
    progress : bool, optional
        Whether to show progress.
    n_communities : int, optional
        Exactly how many to find, in place of a ``resolution`` or a ``start``.
    weight : str, optional
        What a hyperedge weighs.
    n_jobs : int, default 1
        The number of threads to use, or -1 for one on each core.
    min_nodes : int, default 1
        Last, drop each community that has fewer nodes.

    Returns
    -------
    hypernetx.Hypergraph
        One hyperedge for each community, named ``"c0"``, ``"c1"``, … from the largest down. Each
        has the property ``size``. The Hypergraph has ``method`` and ``parameters``.

    Raises
    ------
    LimitError
        If the result has over 5 million incidences.

    See Also
    --------
    mixture_communities : The same as a Cover, which is much quicker to make.

    Examples
    --------
    >>> hnx.community.mixture_clustering(hp.modular_edges(noise=2, seed=1)).shape
    (500, 10)
    """
    return mixture_communities(
        H,
        overlap=overlap,
        min_share=min_share,
        resolution=resolution,
        start=start,
        seed=seed,
        progress=progress,
        n_communities=n_communities,
        weight=weight,
        n_jobs=n_jobs,
        min_nodes=min_nodes,
    ).to_hypergraph()


def checked_parameters(
    overlap: object = True,
    min_share: object = 0.4,
    resolution: object = None,
    seed: Seed = 0,
    weight: object = None,
    min_nodes: object = 1,
) -> dict[str, Any]:
    rng = random_generator(seed)
    return {
        "overlap": flag("overlap", overlap),
        "min_share": fraction("min_share", min_share),
        "resolution": None if resolution is None else number("resolution", resolution, above=0),
        "seed": int(seed if isinstance(seed, int | np.integer) else rng.integers(2**32)),
        **({} if weight is None else {"weight": weight}),
        **checked_tidying(min_nodes=min_nodes),
    }


def silent_core(H: HypergraphLike) -> Callable[..., Cover]:
    def find(n_communities: int | None = None, **arguments: Any) -> Cover:
        parameters = checked_parameters(**arguments)
        problem = Problem(*weighted(H, parameters.get("weight")))
        if n_communities is not None and problem.data.n_nodes:
            # A sample can have too few nodes for that number.
            count = integer("n_communities", n_communities, 1)
            parameters["n_communities"] = min(count, problem.data.n_nodes)
        return problem.solve(parameters)[0]

    return find


def _checked_number(n: object, problem: Problem, resolution: object, start: object) -> int:
    if resolution is not None or start is not None:
        other = "start" if resolution is None else "resolution"
        raise ValueError(
            f"{option_text(n_communities=n)} cannot stand beside {other}, since each sets the "
            "scale. Leave one out, or use community_tree(H, cover).cut(n)."
        )
    if not 1 <= (count := integer("n_communities", n)) <= problem.data.n_nodes:
        raise ValueError(
            f"{call_text('n_communities', n_communities=...)} must be from 1 to "
            f"{problem.data.n_nodes}, which is the number of nodes that share a hyperedge, got "
            f"{n}."
        )
    return count
