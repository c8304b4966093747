"""k-clique percolation on the projection, which is the paper's baseline."""

from typing import Any, Literal, NamedTuple, get_args

import hypernetx as hnx
import networkx as nx
import numpy as np

from ..._algorithms.cliques import listing
from ..._algorithms.cliques.adjacency import ordered_graph
from ..._algorithms.cliques.listing import MAX_COMPARISONS, MAX_PAIRS
from ..._algorithms.cliques.percolation import MAX_STEPS, CliquePercolation, percolate_cliques
from ..._algorithms.cliques.projection import Projection, project
from ..._runtime.advice import Quoted, option_text
from ..._runtime.checks import choice, flag, integer, number
from ..._runtime.progress import checked_progress, progress_bar
from ..._runtime.warning import warn
from ..._sparse.rows import Floats, Rows, take
from ...core import _weights
from ...core._cover import Cover
from ...core._covers import found_cover
from ...core._edgelist import EdgeList, HypergraphLike, as_system
from ...core._projection import projected_pairs, require_few_pairs
from ...core._properties import detached, to_records
from ...core._system import SetSystem

Engine = Literal["networkx", "fast"]

_FEWER_PAIRS = (
    "Try large_edge_communities, which needs no projection, or drop the large hyperedges with "
    "filter_edges(H, max_size=...), or raise max_pairs."
)


class Limits(NamedTuple):
    """The caller's bounds on the work. None leaves one to the engine."""

    max_cliques: int | None = None
    max_pairs: int | None = None
    max_comparisons: int | None = None


_NETWORKX_LIMITS = Limits(listing.MAX_CLIQUES, MAX_PAIRS, MAX_COMPARISONS)


def clique_projection(
    H: HypergraphLike,
    *,
    weighted: bool = False,
    max_pairs: int = MAX_PAIRS,
    weight: str | None = None,
) -> "nx.Graph[Any]":
    """Make the graph that links every two nodes that share a hyperedge.

    It keeps isolated nodes, and the nodes' properties as attributes.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    weighted : bool, default False
        Give each link a ``"weight"``: the sum of weight / (size - 1) over the hyperedges that hold
        both ends. This is the graph of ``overlapping_modularity``. A ``weight`` implies it.
    max_pairs : int, default 5000000
        The most links to make.
    weight : str, optional
        What a hyperedge weighs. ``"count"`` is how often it occurs, and ``"log-count"`` is
        1 + ln of that. Any other name is a property of the hyperedges. By default every
        occurrence of a hyperedge counts, whereas ``mixture_communities`` counts a repeated
        hyperedge once.

    Returns
    -------
    networkx.Graph
        The projection.

    Raises
    ------
    LimitError
        Past ``max_pairs``.

    See Also
    --------
    write_graph : Writes it with the communities, for Gephi and Cytoscape.

    Examples
    --------
    >>> list(hp.clique_projection([[1, 2, 3], [1, 2]], weighted=True).edges(data="weight"))
    [(1, 2, 1.5), (1, 3, 0.5), (2, 3, 0.5)]
    """
    has_weights = flag("weighted", weighted) or weight is not None
    max_pairs = integer("max_pairs", max_pairs, 0)
    system, weights = _weights.weighted(H, weight)
    pairs = projected_pairs(system, max_pairs, _FEWER_PAIRS, weights)
    labels = system.nodes.astype(object)
    table = None if system.node_table is None else detached(system.node_table)
    graph: nx.Graph[Any] = nx.Graph()
    graph.add_nodes_from(zip(labels, to_records(table, system.n_nodes), strict=True))
    ends = labels[pairs.low], labels[pairs.high]
    if has_weights:
        graph.add_weighted_edges_from(zip(*ends, pairs.weight.tolist(), strict=True))
    else:
        graph.add_edges_from(zip(*ends, strict=True))
    return graph


def clique_communities(
    H: HypergraphLike,
    k: int,
    *,
    engine: Engine = "fast",
    max_cliques: int | None = None,
    max_pairs: int | None = None,
    max_comparisons: int = MAX_COMPARISONS,
    min_weight: float | None = None,
    weight: str | None = None,
    progress: bool | None = None,
) -> Cover:
    """Find the k-clique communities of the projection.

    The projection links every two nodes that share a hyperedge. A k-clique is k nodes that are all
    linked, and two are adjacent if they share k - 1. A community is all the nodes of a chain of
    adjacent k-cliques. The result is exact. As in NetworkX, a community that lies inside another
    is kept.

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
    min_weight : float, optional
        First drop the links that weigh less. A hyperedge of size S adds its weight over S - 1 to
        each of its links, as in ``clique_projection``.
    weight : str, optional
        What a hyperedge weighs. ``"count"`` is how often it occurs, and ``"log-count"`` is
        1 + ln of that. Any other name is a property of the hyperedges. By default every
        occurrence of a hyperedge counts, whereas ``mixture_communities`` counts a repeated
        hyperedge once.
    progress : bool, optional
        Whether to show progress. By default, long runs do in a terminal or a notebook.

    Returns
    -------
    Cover
        The communities, largest first. Its ``parameters`` find it again.

    Raises
    ------
    LimitError
        Past the free memory, 25 billion steps, or a limit among the arguments.

    Warns
    -----
    UserWarning
        If ``min_weight`` drops every link. If it is given without ``weight``, although H has
        weights of its own.

    See Also
    --------
    clique_percolation : The same as a Hypergraph.
    compare_with_projection : Shows which large-edge communities these merge.
    auto_communities : With ``"clique"``, chooses k and ``min_weight``.

    References
    ----------
    Palla, Derényi, Farkas and Vicsek, "Uncovering the overlapping community structure of complex
    networks in nature and society", 2005.

    Examples
    --------
    Three pairs make a triangle that no hyperedge holds:

    >>> list(hp.clique_communities([[1, 2], [2, 3], [1, 3]], 3))
    [frozenset({1, 2, 3})]
    """
    parameters = checked_parameters(k, min_weight, weight, engine)
    limits = checked_limits(max_cliques, max_pairs, max_comparisons)
    progress = checked_progress(progress)
    if min_weight is not None and weight is None:
        H = EdgeList(H)
        warn_of_unused_weights(as_system(H))
    system, weights = _weights.weighted(H, weight)
    if engine == "fast":
        communities = by_pivot_tree(system, weights, parameters, limits, progress).communities
    else:
        communities = by_networkx(system, weights, parameters, limits)
    return found_cover(system, communities, "clique", parameters | raised_limits(limits))


def clique_percolation(
    H: HypergraphLike,
    k: int,
    *,
    engine: Engine = "fast",
    max_cliques: int | None = None,
    max_pairs: int | None = None,
    max_comparisons: int = MAX_COMPARISONS,
    min_weight: float | None = None,
    weight: str | None = None,
    progress: bool | None = None,
) -> hnx.Hypergraph:
    """Find the k-clique communities of the projection, as a Hypergraph.

    ``clique_communities`` describes the method, the arguments and the errors in full.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph.
    k : int
        The size of the cliques, at least 2.
    engine : {"fast", "networkx"}, default "fast"
        Which program finds them.
    max_cliques : int, optional
        A bound on the maximal cliques.
    max_pairs : int, optional
        The most links in the projection.
    max_comparisons : int, default 50000000
        The most comparisons of two cliques that NetworkX may make.
    min_weight : float, optional
        First drop the links that weigh less.
    weight : str, optional
        What a hyperedge weighs.
    progress : bool, optional
        Whether to show progress.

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
    clique_communities : The same as a Cover, which is much quicker to make.

    Examples
    --------
    >>> hnx.community.clique_percolation([[1, 2], [2, 3], [1, 3]], 3).incidence_dict
    {'c0': [1, 2, 3]}
    """
    return clique_communities(
        H,
        k,
        engine=engine,
        max_cliques=max_cliques,
        max_pairs=max_pairs,
        max_comparisons=max_comparisons,
        min_weight=min_weight,
        weight=weight,
        progress=progress,
    ).to_hypergraph()


def checked_parameters(
    k: object, min_weight: object = None, weight: object = None, engine: object = "fast"
) -> dict[str, Any]:
    parameters = {"k": integer("k", k, 2), "engine": choice("engine", engine, get_args(Engine))}
    if min_weight is not None:
        parameters["min_weight"] = number("min_weight", min_weight, minimum=0)
    if weight is not None:
        parameters["weight"] = _weights.checked_weight(weight)
    return parameters


def warn_of_unused_weights(system: SetSystem) -> None:
    _weights.warn_of_unused_weights(system, "min_weight takes each hyperedge to weigh 1")


def checked_limits(*given: object) -> Limits:
    named = zip(Limits._fields, given, strict=True)
    return Limits(*(None if limit is None else integer(name, limit, 0) for name, limit in named))


def raised_limits(limits: Limits) -> dict[str, int]:
    """A cover's parameters keep these, since it takes them to find it again."""
    pairs = zip(Limits._fields, limits, _NETWORKX_LIMITS, strict=True)
    return {name: limit for name, limit, usual in pairs if limit and usual and limit > usual}


def by_pivot_tree(
    system: SetSystem,
    weights: Floats | None,
    parameters: dict[str, Any],
    limits: Limits,
    progress: bool | None,
) -> CliquePercolation:
    """The engine ``"fast"``."""
    if limits.max_pairs is not None:
        require_few_pairs(system, limits.max_pairs, _FEWER_PAIRS)
    k = parameters["k"]
    projection = _heavy_links(system, weights, k, parameters.get("min_weight"))
    max_cliques = limits.max_cliques

    graph = ordered_graph(projection.neighbours)
    with progress_bar(len(graph.originals), progress, "node") as bar:

        def report(n_done: int, n_leaves: int) -> None:
            nonlocal max_cliques
            bar.update(n_done - bar.n)
            # The tree keeps one clique for each leaf. Leaves can outnumber the maximal cliques,
            # which the limit speaks of, so those are counted before the work is refused.
            if max_cliques is not None and n_leaves > max_cliques:
                advice = "Leave max_cliques out, since this engine lists no cliques."
                for _ in listing.maximal_cliques(projection, max_cliques, advice):
                    pass
                max_cliques = None

        return percolate_cliques(projection, graph, k, MAX_STEPS, report)


def by_networkx(
    system: SetSystem, weights: Floats | None, parameters: dict[str, Any], limits: Limits
) -> Rows:
    """The engine ``"networkx"``."""
    pairs = zip(limits, _NETWORKX_LIMITS, strict=True)
    bounds: Any = (usual if limit is None else limit for limit, usual in pairs)
    max_cliques, max_pairs, max_comparisons = bounds
    require_few_pairs(system, max_pairs, f"{_FEWER_PAIRS} {option_text(engine='fast')} takes more.")
    # A maximal clique has all equivalent nodes or none, so two of them stand for the rest.
    projection = _heavy_links(system, weights, 2, parameters.get("min_weight"))
    advice = f"Use {option_text(engine='fast')}, which lists no cliques, or raise max_cliques."
    cliques = listing.maximal_cliques(projection, max_cliques, advice)
    return listing.listed_communities(cliques, parameters["k"], max_comparisons)


def projection_of(
    system: SetSystem, weights: Floats | None, k: int, has_weights: bool
) -> Projection:
    """For cliques of up to k nodes. Hyperedges of weight 0 are left out."""
    if weights is None:
        ones = np.ones(system.rows.n_rows) if has_weights else None
        return project(system.rows, system.n_nodes, k, ones)
    kept = np.flatnonzero(weights)
    return project(take(system.rows, kept), system.n_nodes, k, weights[kept])


def _heavy_links(
    system: SetSystem, weights: Floats | None, k: int, min_weight: float | None
) -> Projection:
    projection = projection_of(system, weights, k, has_weights=min_weight is not None)
    if min_weight is None:
        return projection
    heavy = projection.without_lighter(min_weight)
    if not heavy.is_link().any() and (link_weights := projection.link_weights()).size:
        message = (
            f"{option_text(min_weight=min_weight)} drops every link, so there are no communities. "
            f"The links weigh from {link_weights.min():.14g} to {link_weights.max():.14g}. A "
            "hyperedge of size S adds its weight over S - 1 to each of its links."
        )
        if weights is None:
            message += (
                f" It weighs 1 unless you pass {option_text(weight=...)}, as in "
                f"{option_text(weight=Quoted('weight'))}."
            )
        warn(message)
    return heavy
