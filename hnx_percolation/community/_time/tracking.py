"""Finding the communities of each period."""

from collections.abc import Callable
from functools import partial
from typing import Any

import hypernetx as hnx

from ..._runtime.checks import describe, number
from ..._runtime.errors import collected_warnings, warn_once
from ..._runtime.parallel import run_all
from ...core._cover import Cover, CoverLike, as_cover
from ...core._edgelist import EdgeList, HypergraphLike, as_edge_list, as_system
from ...core._weights import edge_property
from .._mixture import mixture_communities
from .periods import periods
from .timeline import Timeline


def track_communities(
    H: HypergraphLike,
    time: str,
    *,
    width: Any = None,
    step: Any = None,
    detector: Callable[[Any], CoverLike] | None = None,
    min_jaccard: float = 0.3,
    n_jobs: int = 1,
    progress: bool | None = None,
) -> Timeline:
    """Find the communities of each period, and follow them from one period to the next.

    Two periods are compared on the nodes that are active in both. Two communities are one *track*
    if each is the other's best match.

    Parameters
    ----------
    time
        A property of the hyperedges: numbers, dates, or text such as ``2020-04-03``. Hyperedges
        that lack it are left out, with a warning.
    width, step
        The length of a period, and the time from one's start to the next. They are numbers, or for
        dates such as ``"1D"``, ``"6h"``, ``"1W"``, ``"3M"`` and ``"5Y"``. Periods start at the
        first time, or at the start of its calendar unit. By default each distinct time is a period,
        and ``step`` is ``width``; a smaller one makes periods overlap.
    detector
        A function from a hypergraph to a cover, by default ``mixture_communities``. It gets the
        period's hyperedges with their properties: as a Hypergraph if H is one, and otherwise as an
        ``EdgeList``. Use ``functools.partial`` to give it arguments.
    min_jaccard
        The least that a match must share, as a share of the nodes in either of the two.
    n_jobs, progress
        As in ``sweep_ensemble``.

    Examples
    --------
    >>> from functools import partial
    >>> papers = pd.DataFrame({"year": [1, 1, 2], "who": [[1, 2, 3], [4, 5], [1, 2, 3, 4, 5]]})
    >>> H = hp.EdgeList.from_frame(papers, node_col="who")
    >>> detector = partial(hp.large_edge_communities, min_edge_size=2)
    >>> hp.track_communities(H, "year", detector=detector).events
       period  event  track  other
    0       2  merge      1      0

    References
    ----------
    Palla, Barabási and Vicsek, "Quantifying social group evolution", 2007; Greene, Doyle and
    Cunningham, "Tracking the evolution of communities in dynamic social networks", 2010.
    """
    if not (detector is None or callable(detector)):
        raise TypeError(
            f"detector must be a function from a hypergraph to a cover, got {describe(detector)}. "
            "Pass, for example, functools.partial(large_edge_communities, min_edge_size=3)."
        )
    if number("min_jaccard", min_jaccard, minimum=0) > 1:
        raise ValueError(f"min_jaccard must be from 0 to 1, got {min_jaccard}.")
    system, parts = as_system(H), {}
    for start, which in periods(edge_property(system, time, "time"), time, width, step).items():
        part = system.select_edges(which)
        parts[start] = as_edge_list(part.select_nodes(part.used_nodes()))
    results = run_all(
        partial(_detect, detector, isinstance(H, hnx.Hypergraph)),
        list(parts.items()),
        n_jobs=n_jobs,
        progress=progress,
        unit="period",
        prefer="threads" if detector is None else "processes",  # our kernels release the GIL
    )
    warn_once(dict(zip(parts, (said for _, said in results), strict=True)), "period")
    return Timeline(parts, [cover for cover, _ in results], float(min_jaccard))


def _detect(
    detector: Callable[[Any], CoverLike] | None, is_heavy: bool, period: tuple[Any, EdgeList]
) -> tuple[Cover, list[str]]:
    _, edges = period
    with collected_warnings() as said:
        if detector is None:
            return mixture_communities(edges, progress=False), said
        found = as_cover(detector(edges.to_hypergraph() if is_heavy else edges), as_system(edges))
    is_ours = as_system(found).nodes is as_system(edges).nodes
    return found if is_ours else Cover(found, edges.nodes), said
