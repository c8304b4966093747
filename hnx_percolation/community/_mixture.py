"""Communities that weigh the evidence: the mixture model."""

from typing import Any

import hypernetx as hnx
import numpy as np

from .._kernels.rows import Ints, distinct_in_order, recoded, take
from ..core._checks import Seed, flag, number, random_generator
from ..core._cover import Cover, CoverLike, as_cover, found_cover
from ..core._edgelist import HypergraphLike, as_system, structure_of
from ..core._labels import stable_key
from ..core._memory import require_memory
from ..core._progress import progress_bar
from ..core._system import SetSystem
from ..metrics._core import distinct_incidences
from ._fringe import find_cover
from ._search import Options

_BYTES_PER_INCIDENCE = 120


def mixture_communities(
    H: HypergraphLike,
    *,
    overlap: bool = True,
    min_share: float = 0.4,
    resolution: float | None = None,
    start: CoverLike | None = None,
    seed: Seed = 0,
    progress: bool | None = None,
) -> Cover:
    """Search for the overlapping communities that best explain the hyperedges.

    In the model, a hyperedge is noise or has a home community, from which most of its members
    come. The search looks for the cover of highest ``description_gain``, and assigns every node
    that shares a hyperedge. If no gain is above 0 it warns, and returns the groups that
    resolution 1 finds. The method is this package's own, and is not percolation.

    Parameters
    ----------
    H
        A Hypergraph, an ``EdgeList``, a mapping from ids to members, or an iterable of
        iterables. The order and the repeats of its hyperedges make no difference.
    overlap
        Whether a node may be in several communities, up to eight.
    min_share
        From 0 to 1. To hold a node too, a further community needs this share of the votes that
        the node's hyperedges give its first. Both get four spare votes.
    resolution
        Above 0: the higher, the smaller the communities. By default the gain chooses it.
    start
        A cover to complete, such as percolation's. Unassigned nodes are taken in and fragments
        merged, and its gain is never lowered. Without ``overlap``, each of its nodes first keeps
        only its largest community.
    seed
        None, an int or a NumPy ``Generator``. The cover's ``parameters`` have it as an int.
    progress
        Whether to count the passes over the data. By default, long runs do in a terminal or a
        notebook.

    Examples
    --------
    >>> edges = hp.modular_edges(noise=2, seed=1)
    >>> hp.mixture_communities(edges) == hp.Cover.from_node_property(edges)
    True

    References
    ----------
    It builds on Evans and Lambiotte, "Line graphs, link partitions, and overlapping
    communities", 2009; Blondel, Guillaume, Lambiotte and Lefebvre, "Fast unfolding of
    communities in large networks", 2008; and Ball, Karrer and Newman, "Efficient and principled
    method for detecting communities in networks", 2011.
    """
    parameters = _checked_parameters(overlap, min_share, resolution, seed)
    system = structure_of(H)
    given = (
        None if start is None else as_system(as_cover(start, system)).rows_over(system.nodes, "H")
    )
    n_bytes = _BYTES_PER_INCIDENCE * len(system.rows.indices)
    require_memory(n_bytes, "This search", "Thin the hypergraph with filter_edges.")
    order = _order_of_labels(system)
    rank = np.argsort(order)
    whole = distinct_incidences(recoded(system.rows, rank), system.n_nodes)
    with progress_bar(None, progress, " passes") as bar:
        options = Options(
            parameters["min_share"] if overlap else None,
            parameters["resolution"],
            np.random.default_rng(parameters["seed"]),
            bar.update,
        )
        found = find_cover(whole, None if given is None else recoded(given, rank), options)
    found = recoded(take(found, np.flatnonzero(found.sizes)), order)
    return found_cover(system, take(found, distinct_in_order(found)), "mixture", parameters)


def mixture_clustering(
    H: HypergraphLike,
    *,
    overlap: bool = True,
    min_share: float = 0.4,
    resolution: float | None = None,
    start: CoverLike | None = None,
    seed: Seed = 0,
    progress: bool | None = None,
) -> hnx.Hypergraph:
    """``mixture_communities`` as a Hypergraph, with one hyperedge for each community.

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
    ).to_hypergraph()


def _checked_parameters(
    overlap: object, min_share: object, resolution: object, seed: Seed
) -> dict[str, Any]:
    if not 0 <= (share := number("min_share", min_share)) <= 1:
        raise ValueError(f"min_share must be from 0 to 1, got {min_share}.")
    rng = random_generator(seed)
    return {
        "overlap": flag("overlap", overlap),
        "min_share": share,
        "resolution": None if resolution is None else number("resolution", resolution, above=0),
        "seed": int(seed if isinstance(seed, int | np.integer) else rng.integers(2**32)),
    }


def _order_of_labels(system: SetSystem) -> Ints:
    """Labels that can't be sorted are numbered as they appear, which must not sway the search."""
    if system.is_sorted:
        return np.arange(system.n_nodes)
    keys = list(map(stable_key, system.nodes.tolist()))
    return np.array(sorted(range(len(keys)), key=keys.__getitem__))
