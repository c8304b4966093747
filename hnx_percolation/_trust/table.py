"""One table that says which communities may be reported."""

from collections.abc import Callable
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from .._algorithms.scores.conductance import conductances
from .._algorithms.scores.likelihood_ratio import ROUNDING
from .._runtime.checks import Seed
from .._sparse.rows import Floats
from ..core._community_properties import with_assigned_names
from ..core._cover import CoverLike
from ..core._edgelist import HypergraphLike, as_system
from ..core._labels import LabelArray, label_array
from ..core._weights import relative
from ..metrics._modularity import Modularity
from .experiment import experiment_on
from .significance import LEAST_ODDS_RATIO, Significance, significance
from .stability import stabilities

SIGNIFICANT = 0.05  # the usual level of a q-value
STABLE = 0.75  # as Hennig has it for the bootstrap, which is stricter than our samples
N_SAMPLES = 10  # as ``community_stability`` takes by default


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
    no giant, and its odds ratio is at least 1.5. A giant has over 90% of the links' weight.
    ``cover[table["report"]]`` selects those. A refusal is no disproof: it says only that this data
    does not show the community clearly. All numbers use the ``weight`` with which the cover was
    found.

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
        ``conductance`` are those of ``community_table``, and ``report`` is the verdict.
        ``odds_ratio`` says how much likelier than by chance a link stays inside, and is infinite
        for a connected component. ``reason`` names each rule that failed: ``not significant``,
        ``unstable``, ``giant`` or ``weak``. Assigned names are in a last column, ``name``. The
        table's ``attrs`` hold the cover's ``modularity``, its mean on the shuffles as
        ``chance_modularity``, and ``repeats`` and ``seed``.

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
        again. If a community's odds ratio reaches 1.5 only when repeated hyperedges count.

    See Also
    --------
    community_significance : Defines the score and the q-value.
    community_stability : Defines the stability.
    methods_text : Says all this for a paper.

    Examples
    --------
    >>> edges = hp.modular_edges(200, 4, noise=0.1, seed=1)
    >>> cover = hp.large_edge_communities(edges, 6, 2)
    >>> table = hp.trust_table(edges, cover)
    >>> table.loc[0, ["report", "reason"]].tolist() == [True, ""]
    True
    >>> len(cover[table["report"]])
    4
    """
    experiment = experiment_on(H, cover, detector)
    system, weights, communities = experiment.system, experiment.weights, experiment.communities
    found = significance(experiment, repeats, seed, n_jobs, progress, needs_modularity=True)
    stability = stabilities(experiment, N_SAMPLES, seed, n_jobs, progress).to_numpy()
    reasons = _reasons(found, stability)
    columns = {
        "size": experiment.cover.sizes,
        "q_value": found.q_values,
        "effect": found.effects,
        "stability": stability,
        "conductance": conductances(
            system.rows, relative(weights, system), communities, system.n_nodes
        ),
        "report": reasons == "",
        "odds_ratio": found.odds_ratios,
        "reason": reasons,
    }
    table = pd.DataFrame(columns, experiment.table_index)
    table = with_assigned_names(table, as_system(experiment.cover), np.arange(len(table)))
    table.attrs = {
        "modularity": Modularity(system, weights).of(communities),
        "chance_modularity": found.chance_modularity,
        "repeats": int(repeats),
        "seed": int(seed) if isinstance(seed, Integral) else None,
    }
    return table


def _reasons(found: Significance, stability: Floats) -> LabelArray:
    """Name the rules that each community fails. A missing number passes no rule."""
    passes = {
        "not significant": found.q_values <= SIGNIFICANT,
        "unstable": stability > STABLE,
        "giant": ~found.is_giant,
        "weak": found.odds_ratios >= LEAST_ODDS_RATIO * (1 - ROUNDING),
    }
    failed = ([rule for rule in passes if not passes[rule][at]] for at in range(len(stability)))
    return label_array(list(map(", ".join, failed)))
