"""Description gain: the bits that a cover saves under the mixture model."""

from .._algorithms.mixture.model import fitted_to_core
from .._runtime.limits import require_steps
from .._sparse.incidences import distinct_incidences
from .._sparse.rows import Ints, column_counts
from ..core._cover import CoverLike
from ..core._cover_system import rows_within
from ..core._covers import as_cover
from ..core._edgelist import HypergraphLike, structure_of

MAX_STEPS = 100_000_000


def description_gain(H: HypergraphLike, cover: CoverLike) -> float:
    """Measure the bits that a cover saves in describing H, less its own cost.

    Above 0, the communities explain the hyperedges better than chance does. One giant community
    scores 0 or less, and so do very many tiny ones. It is computed on the 2-core: the distinct
    hyperedges, after nodes in only one hyperedge and hyperedges of only one node have been dropped,
    repeatedly. On sparse data, good covers can score below 0 too.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    cover : Cover, Hypergraph or iterable of iterables
        The communities. A Hypergraph has one hyperedge for each.

    Returns
    -------
    float
        The bits saved for each incidence. It is 0 if no community has a node in the 2-core.

    Raises
    ------
    LimitError
        If the nodes' hyperedges times their communities add up to over 100 million.

    See Also
    --------
    overlapping_modularity : Another score that needs no known communities.

    Examples
    --------
    >>> edges = hp.modular_edges(noise=0.1, seed=1)
    >>> round(hp.description_gain(edges, hp.Cover.from_node_property(edges)), 1)
    2.5
    >>> hp.description_gain(edges, [edges.nodes[::2], edges.nodes[1::2]]) < 0
    True
    """
    system = structure_of(H)
    communities = rows_within(as_cover(cover, system), system)
    core, in_core = distinct_incidences(system.rows, system.n_nodes).two_core()
    require_fit_in_limit(column_counts(communities, system.n_nodes)[in_core], core.degrees)
    return fitted_to_core(core, in_core, communities)[1]


def require_fit_in_limit(n_memberships: Ints, degrees: Ints) -> None:
    advice = "Take only its largest communities, as in cover[:100], or its to_partition()."
    require_steps(
        (n_memberships * degrees).sum(), MAX_STEPS, "Fitting the model to this cover", advice
    )
