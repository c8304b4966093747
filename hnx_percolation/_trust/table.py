"""One table that says which communities may be reported."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from .._algorithms.scores.conductance import conductances
from .._runtime.checks import Seed
from ..community._detectors.chance import WEAK_MODULARITY
from ..core._cover import CoverLike
from ..core._edgelist import HypergraphLike
from ..core._weights import relative
from ..metrics._modularity import Modularity
from .experiment import experiment_on
from .significance import significance
from .stability import stabilities

_SIGNIFICANT = 0.05  # the usual level of a q-value
_STABLE = 0.75  # Hennig's bound
_N_SAMPLES = 10  # as ``community_stability`` takes by default


def trust_table(
    H: HypergraphLike,
    cover: CoverLike,
    *,
    repeats: int = 20,
    seed: Seed = 0,
    n_jobs: int = 1,
    progress: bool | None = None,
    detector: Callable[[Any], CoverLike] | None = None,
) -> pd.DataFrame:
    """Test each community against chance and for stability, and say which may be reported.

    A community may be reported if its q-value is at most 0.05, its stability is above 0.75, it is
    no giant, and its cover has a modularity above 0.1. A giant has over 90% of the links' weight.
    ``cover[table["report"]]`` selects those. All numbers use the ``weight`` with which the cover
    was found.

    .. versionadded:: 0.7.0

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    cover : Cover or Hypergraph
        What a detector found in H. Without ``detector``, it must have a ``method``.
    repeats : int, default 20
        The number of shuffles. With fewer than 20, a single community cannot reach 0.05.
    seed : int, numpy.random.Generator or None, default 0
        The source of randomness. The same int gives the same result, and None a new one.
    n_jobs : int, default 1
        The number of workers to use, or -1 for one on each core. The result is the same.
    progress : bool, optional
        Whether to show progress. By default, long runs do in a terminal or a notebook.
    detector : callable, optional
        A function from a hypergraph to a cover, to run in place of the cover's own detector. It
        can be a whole pipeline, or another library's method. It gets the hyperedges with their
        properties: as a Hypergraph if H is one, and otherwise as an ``EdgeList``.

    Returns
    -------
    pandas.DataFrame
        A row for each community. ``q_value`` is that of ``community_significance``. ``effect`` is
        the community's score over the mean of the shuffles' best scores, and ranks those with equal
        q-values. It is infinite if the shuffles find nothing. ``stability`` is that of
        ``community_stability``, with the same seed and its ten samples. ``size`` and
        ``conductance`` are those of ``community_table``, and ``report`` is the verdict. The table's
        ``attrs`` hold the cover's ``modularity``, and its mean on the shuffles as
        ``chance_modularity``.

    Raises
    ------
    ValueError
        If there is neither a ``detector`` nor a ``method``, as after a CSV file or a tree's cut.
    LimitError
        If the detector or the score hits a limit on a shuffle.

    Warns
    -----
    ChanceWarning
        If a community with a q-value up to 0.1 has over 90% of the links' weight. If a tenth of the
        distinct hyperedges have over half of the weight. If a step of the cover cannot be run
        again.

    See Also
    --------
    community_significance : Defines the score and the q-value.
    community_stability : Defines the stability.

    Examples
    --------
    >>> edges = hp.modular_edges(200, 4, noise=0.1, seed=1)
    >>> cover = hp.large_edge_communities(edges, 6, 2)
    >>> table = hp.trust_table(edges, cover)
    >>> table.columns.tolist()
    ['size', 'q_value', 'effect', 'stability', 'conductance', 'report']
    >>> len(cover[table["report"]])
    4
    """
    experiment = experiment_on(H, cover, detector)
    system, weights, communities = experiment.system, experiment.weights, experiment.communities
    found = significance(experiment, repeats, seed, n_jobs, progress, needs_modularity=True)
    stability = stabilities(experiment, _N_SAMPLES, seed, n_jobs, progress).to_numpy()
    modularity = Modularity(system, weights).of(communities)
    passes = (found.q_values <= _SIGNIFICANT) & (stability > _STABLE) & ~found.is_giant
    columns = {
        "size": experiment.sizes,
        "q_value": found.q_values,
        "effect": found.effects,
        "stability": stability,
        "conductance": conductances(
            system.rows, relative(weights, system), communities, system.n_nodes
        ),
        "report": passes & np.bool_(modularity > WEAK_MODULARITY),
    }
    table = pd.DataFrame(columns, experiment.ids.table_index())
    table.attrs = {"modularity": modularity, "chance_modularity": found.chance_modularity}
    return table
