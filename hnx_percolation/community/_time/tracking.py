"""Running a detector on each period."""

import inspect
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from ..._runtime.advice import option_text
from ..._runtime.checks import fraction, number
from ..._runtime.errors import LeftOutWarning
from ..._runtime.parallel import run_all
from ..._runtime.warning import collected_warnings, warn_once
from ...core._cover import Cover, CoverLike
from ...core._cover_system import require_shared_nodes
from ...core._edge_properties import edge_property
from ...core._edgelist import HypergraphLike, as_edge_list, as_system
from ...core._system import SetSystem
from ...core._weights import drop_zero_weights
from .._detectors.mixture import checked_parameters, mixture_communities
from .._steps.rerun import require_callable, run_own_detector
from .periods import periods
from .smoothing import DEFAULT, Smoother
from .timeline import Timeline

_MIXTURE_OPTIONS = [
    name
    for name in inspect.signature(mixture_communities).parameters
    if name not in ("H", "n_jobs", "progress")
]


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
    smoothing: float | None = None,
    breaks: Iterable[Any] | None = None,
    **options: Any,
) -> Timeline:
    """Find the communities of each period, and follow them from one period to the next.

    Two periods are compared on the nodes that are active in both. Two communities are one *track*
    if each is the other's best match.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    time : str
        A property of the hyperedges: numbers, dates, or text such as ``2020-04-03``.
    width : number, str or timedelta, optional
        The length of a period. For dates it is such as ``"6h"``, ``"1D"``, ``"1W"``, ``"3M"`` or
        ``"5Y"``. Periods start at the first time, or at the start of its calendar unit. By default
        each distinct time is a period.
    step : number, str or timedelta, optional
        The time from one period's start to the next. By default it is ``width``. A smaller one
        makes periods overlap.
    detector : callable, optional
        A function from a hypergraph to a cover, in place of the mixture. It gets the period's
        hyperedges with their properties: as a Hypergraph if H is one, and otherwise as an
        ``EdgeList``. Use ``functools.partial`` to give it arguments.
    min_jaccard : float, default 0.3
        The least Jaccard similarity of a match, from 0 to 1.
    n_jobs : int, default 1
        The number of workers to use, or -1 for one on each core. The result is the same.
    progress : bool, optional
        Whether to show progress. By default, long runs do in a terminal or a notebook.
    smoothing : float, optional
        From 0 to below 1: how much the neighbouring periods count when a period's communities are
        found. A hyperedge that is d periods away weighs ``smoothing ** d``, and empty periods
        count in d. By default it is 0.45 with the mixture. A ``detector`` cannot be smoothed.
    breaks : iterable of numbers or dates, optional
        Your own cut points, in place of ``width``. ``[1990, 2002, 2009]`` makes two periods. Each
        includes its start and not its end.
    **options
        Arguments of ``mixture_communities``, such as ``n_communities``, ``overlap``, ``weight`` and
        ``seed``.

    Returns
    -------
    Timeline
        Each period's cover, the tracks and the events. A period without hyperedges is left out.

    Raises
    ------
    LimitError
        Past 1,000 periods.

    Warns
    -----
    UserWarning
        If hyperedges are left out, because they have no time or lie in no period. If times with
        several offsets are cut by the calendar of UTC. If a span such as ``"3m"`` means minutes.
        The detector's warnings come as one.

    See Also
    --------
    draw_timeline : Draws the result.
    mixture_communities : Describes the options.

    Notes
    -----
    A smoothed cover holds only the nodes that are active in its period. Its ``parameters`` do not
    find it again from that period alone. It has fewer than ``n_communities`` if one of them has no
    active node.

    References
    ----------
    Palla, Barabási and Vicsek, "Quantifying social group evolution", 2007. Greene, Doyle and
    Cunningham, "Tracking the evolution of communities in dynamic social networks", 2010.

    Examples
    --------
    >>> from functools import partial
    >>> papers = pd.DataFrame({"year": [1, 1, 2], "who": [[1, 2, 3], [4, 5], [1, 2, 3, 4, 5]]})
    >>> H = hp.EdgeList.from_frame(papers, node_col="who")
    >>> detector = partial(hp.large_edge_communities, min_edge_size=2)
    >>> hp.track_communities(H, "year", detector=detector).events
       period  event  track  other
    0       2  merge      1      0
    """
    require_callable(detector)
    min_jaccard = fraction("min_jaccard", min_jaccard)
    smoothing = _checked_smoothing(smoothing, detector)
    options = _checked_options(options, detector)
    system, _ = drop_zero_weights(as_system(H), options.get("weight"))
    if options.get("start") is not None:
        require_shared_nodes(system, options["start"], "start")
    found = periods(edge_property(system, time, "time"), time, width, step, breaks)
    selected = (system.select_edges(period.edges) for period in found)
    parts = [as_edge_list(part.select_nodes(part.used_nodes())) for part in selected]

    task: Callable[[Any], Cover]
    items: list[Any] = list(map(as_system, parts))
    smoother = None
    if detector is not None:
        task = partial(run_own_detector, detector, type(H))
    elif smoothing == 0 or len(parts) == 1:
        task = partial(_by_mixture, options)
    else:
        smoother = Smoother(system, found, parts, smoothing, _by_mixture, options)
        task = smoother.cover
        items = list(range(len(parts)))
    starts = [period.start for period in found]
    results = run_all(
        partial(_with_warnings, task),
        items,
        n_jobs=n_jobs,
        progress=progress,
        unit="period",
        prefer="threads" if detector is None else "processes",  # our kernels release the GIL
    )
    warn_once(dict(zip(starts, (said for _, said in results), strict=True)), "period")
    covers = [cover for cover, _ in results]
    cut_short = [x.start for x in found if x.is_partial]
    covers = smoother.finished(covers) if smoother else covers
    return Timeline(dict(zip(starts, parts, strict=True)), covers, min_jaccard, cut_short)


def _checked_smoothing(smoothing: float | None, detector: object) -> float:
    if smoothing is None:
        return DEFAULT if detector is None else 0.0
    if not 0 <= (value := number("smoothing", smoothing)) < 1:
        raise ValueError(
            f"smoothing must be from 0 to below 1, got {smoothing}. The default is {DEFAULT}."
        )
    if value and detector is not None:
        raise ValueError(
            f"{option_text(smoothing=smoothing)} needs the mixture, since a detector sees one "
            "period at a time. Leave one of them out. The mixture's options go straight to "
            "track_communities."
        )
    return value


def _checked_options(options: dict[str, Any], detector: object) -> dict[str, Any]:
    for name in options:
        if name not in _MIXTURE_OPTIONS:
            raise TypeError(
                f"track_communities has no argument {name!r}. It passes "
                f"{', '.join(_MIXTURE_OPTIONS)} to the mixture."
            )
        if detector is not None:
            raise TypeError(
                f"{name}= is for the mixture, and cannot stand beside a detector. Leave the "
                "detector out, or give it its arguments with functools.partial."
            )
    # Threads must not share a generator, nor periods an iterator.
    options = options | {"seed": checked_parameters(seed=options.get("seed", 0))["seed"]}
    return options if options.get("start") is None else options | {"start": Cover(options["start"])}


def _by_mixture(options: dict[str, Any], system: SetSystem) -> Cover:
    """Run the mixture on one period, without the ``start`` if the period has none of its nodes."""
    start = options.get("start")
    if start is not None and start.nodes.isdisjoint(system.nodes.tolist()):
        options = options | {"start": None}
    return mixture_communities(as_edge_list(system), progress=False, **options)


def _with_warnings(task: Callable[[Any], Cover], item: Any) -> tuple[Cover, list[Warning]]:
    with collected_warnings() as said:
        cover = task(item)
    return cover, [each for each in said if not isinstance(each, LeftOutWarning)]
