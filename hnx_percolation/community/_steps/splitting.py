"""Looking inside communities: the detector runs on each one alone, and its parts are grown."""

from collections.abc import Callable, Iterable
from typing import Any, overload

import hypernetx as hnx
import numpy as np

from ..._runtime.errors import ChanceWarning, brief
from ..._runtime.warning import warn
from ...core._cover import Cover, CoverInSets, CoverLike
from ...core._cover_system import with_community_ids
from ...core._covers import as_cover, ids_of
from ...core._edgelist import HypergraphLike, as_system
from ...core._selection import checked_only
from ...core._steps import SPLIT, Step
from .growing import as_given, with_all_properties
from .parts import with_parts
from .rerun import prepare_rerun, require_callable, weight_for_rerun


@overload
def split_communities(
    H: HypergraphLike,
    cover: CoverInSets,
    *,
    only: Iterable[int | str] | None = ...,
    detector: Callable[[Any], CoverLike] | None = ...,
    n_jobs: int = ...,
    progress: bool | None = ...,
) -> Cover: ...
@overload
def split_communities(
    H: HypergraphLike,
    cover: hnx.Hypergraph,
    *,
    only: Iterable[int | str] | None = ...,
    detector: Callable[[Any], CoverLike] | None = ...,
    n_jobs: int = ...,
    progress: bool | None = ...,
) -> hnx.Hypergraph: ...
def split_communities(
    H: HypergraphLike,
    cover: CoverLike,
    *,
    only: Iterable[int | str] | None = None,
    detector: Callable[[Any], CoverLike] | None = None,
    n_jobs: int = 1,
    progress: bool | None = None,
) -> Cover | hnx.Hypergraph:
    """Look inside each community, and replace it by its parts where it has some.

    A group that is small beside the whole hypergraph stays in one piece, whatever it holds. So this
    cuts the hyperedges down to one community, and runs the cover's detector on them, with its
    choices made anew. The parts are kept if there are several, and they are more than chance. They
    are then grown inside the community. A member that no part takes becomes unassigned.

    .. versionadded:: 0.7.0

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    cover : Cover or Hypergraph
        What a detector found in H. Without ``detector``, it must have a ``method``.
    only : iterable of int or str, optional
        The communities to look inside, by index or id. By default, all.
    detector : callable, optional
        A function from a hypergraph to a cover, to run in place of the cover's own detector. It
        gets the hyperedges with their properties: as a Hypergraph if H is one, and otherwise as an
        ``EdgeList``.
    n_jobs : int, default 1
        The number of workers to use, or -1 for one on each core. The result is the same.
    progress : bool, optional
        Whether to show progress. By default, long runs do in a terminal or a notebook.

    Returns
    -------
    Cover or hypernetx.Hypergraph
        A Hypergraph if ``cover`` is one. The parts of ``"c2"`` are ``"c2.0"``, ``"c2.1"``, …, and
        have the property ``parent``. Their ``share`` counts the links inside the parent. All other
        communities stay as they are.

    Raises
    ------
    ValueError
        If there is neither a ``detector`` nor a ``method``, as after a CSV file or a tree's cut.

    Warns
    -----
    ChanceWarning
        If a community that ``only`` names stays whole.

    See Also
    --------
    grow_communities : Adds the nodes that a cover leaves out.
    community_tree : Goes the other way, to broader communities.

    Notes
    -----
    The adaptive method, the mixture and the automatic choice check their own results against
    chance. The cover carries that verdict, also out of a function of yours. For any other cover,
    the parts must have a modularity of at least 0.1, and at least twice what it gets when the
    community's hyperedges are shuffled.

    Examples
    --------
    >>> edges = hp.modular_edges(200, 4, seed=1)
    >>> halves = [range(100), range(100, 200)]
    >>> finer = hp.split_communities(edges, halves, only=["c0"], detector=hp.adaptive_communities)
    >>> hp.community_table(edges, finer)["size"].to_dict()
    {'c1': 100, 'c0.0': 50, 'c0.1': 50}
    """
    require_callable(detector)
    system = as_system(H)
    given = with_all_properties(cover, as_cover(cover, system))
    ids = with_community_ids(given).ids
    which = np.arange(len(given)) if only is None else np.unique(checked_only(only, ids_of(given)))
    arguments = {
        "only": None if only is None else ids[which].tolist(),
        "detector": None if detector is None else getattr(detector, "__name__", "a function"),
        "weight": weight_for_rerun(system, given, detector),
    }
    step = Step(SPLIT, arguments)
    rerun, system, weight = prepare_rerun(H, system, given, detector)
    parts = rerun.split(system, given, which, weight, n_jobs, progress)

    if only is not None and (whole := [ids[index] for index in which if index not in parts]):
        warn(
            f"No parts were found in {brief(whole)} that are more than chance, so "
            f"{'it stays' if len(whole) == 1 else 'they stay'} whole. Another detector, such as "
            "detector=mixture_communities, may find weaker ones.",
            ChanceWarning,
        )
    return as_given(cover, with_parts(given, parts, step))
