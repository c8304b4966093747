"""Any covers of one hypergraph side by side."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from .._runtime.checks import Seed, describe, integer, seeds_of_runs
from .._runtime.errors import brief
from .._runtime.parallel import checked_jobs, run_all
from .._runtime.progress import checked_progress
from .._runtime.warning import collected_warnings, warn_of_input
from .._sparse.rows import Floats, column_counts
from ..community._steps.rerun import Rerun, is_repeatable, prepare_rerun
from ..core._cover import Cover, CoverLike
from ..core._cover_system import cover_system, rows_within
from ..core._covers import as_cover
from ..core._detectors import detector_of
from ..core._edgelist import HypergraphLike, as_edge_list, as_system
from ..core._labels import label_array
from ..core._properties import label_index
from ..core._steps import weight_of
from ..core._system import SetSystem, container_of
from ..core._weights import drop_zero_weights, edge_weights, has_weight, warn_if_weight_is_left_out
from ..generators._shuffle import optional_shuffle
from ..metrics._matching import matching_scores
from ..metrics._modularity import Modularity
from ..metrics._nmi import overlapping_nmi


def compare_covers(
    H: HypergraphLike,
    covers: Mapping[Any, CoverLike],
    *,
    known: CoverLike | None = None,
    weight: str | None = None,
    shuffles: int = 0,
    seed: Seed = 0,
    n_jobs: int = 1,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Set the results of any detectors side by side, with a row for each.

    .. versionadded:: 0.8.0

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    covers : mapping
        From a name to each cover, which may come from any library.
    known : Cover, Hypergraph, mapping or iterable of iterables, optional
        Known communities, against which to score each cover.
    weight : str, optional
        What a hyperedge weighs. ``"count"`` is how often it occurs, and ``"log-count"`` is
        1 + ln of that. Any other name is a property of the hyperedges. By default every
        occurrence of a hyperedge counts, whereas ``mixture_communities`` counts a repeated
        hyperedge once.
    shuffles : int, default 0
        On how many results of ``shuffle_edges`` to run each cover's own steps again.
    seed : int, numpy.random.Generator or None, default 0
        The source of randomness. The same int gives the same result, and None a new one.
    n_jobs : int, default 1
        The number of workers to use, or -1 for one on each core. The result is the same.
    progress : bool, optional
        Whether to show progress. By default, long runs do in a terminal or a notebook.

    Returns
    -------
    pandas.DataFrame
        A row for each cover, by its name, with these columns:

        - ``communities`` is their number, and ``median_size`` counts nodes.
        - ``largest``, ``assigned`` and ``overlapping`` are the shares of H's nodes that are in the
          largest community, in any, and in several.
        - ``modularity`` is that of ``overlapping_modularity``.
        - With ``shuffles``, ``chance_modularity`` is its mean on those, as in ``trust_table``. It
          is missing for a cover whose steps cannot all be run again.
        - With ``known``, ``nmi`` is that of ``overlapping_nmi``, and ``f_score`` that of
          ``matching_scores``.
        - For each cover, a column such as ``nmi_mixture`` says how well the two agree.

    Raises
    ------
    ValueError
        If a community has a node that H lacks.

    Warns
    -----
    UserWarning
        If a cover was found with a weight, and there is no ``weight``. If H lacks over a tenth of
        the nodes of the known communities.

    See Also
    --------
    compare_with_projection : Says which communities the projection merges.
    trust_table : Tests each community of one cover.

    Notes
    -----
    Each cover is taken over all nodes of H, so a plain list of sets gets the same scores as a
    ``Cover`` with the same communities.

    Examples
    --------
    >>> H = [[1, 2, 3], [3, 4, 5], [2, 4]]
    >>> covers = {"large": hp.large_edge_communities(H, 3), "clique": hp.clique_communities(H, 3)}
    >>> hp.compare_covers(H, covers)[["communities", "largest", "overlapping"]].to_dict("list")
    {'communities': [2, 1], 'largest': [0.6, 1.0], 'overlapping': [0.2, 0.0]}
    """
    _require_named(covers)
    seeds = seeds_of_runs(seed, integer("shuffles", shuffles, 0))
    n_jobs = checked_jobs(n_jobs)
    progress = checked_progress(progress)
    system, weights = drop_zero_weights(as_system(H), weight)
    given = {name: _over_all_nodes(name, cover, system) for name, cover in covers.items()}
    for cover in given.values():
        warn_if_weight_is_left_out(as_system(cover), weight, "scored")

    modularity = Modularity(system, weights)
    rows = [_counts(x) | {"modularity": modularity.of(as_system(x).rows)} for x in given.values()]
    table = pd.DataFrame(rows, label_index(label_array(given), "cover"))
    if seeds:
        table["chance_modularity"] = [
            _chance_modularity(system, weights, cover, seeds, n_jobs, progress)
            for cover in given.values()
        ]
    if known is not None:
        known = as_cover(known, system)
        with collected_warnings() as said:
            table["nmi"] = [overlapping_nmi(cover, known) for cover in given.values()]
            table["f_score"] = [
                matching_scores(cover, known)["f_score"] for cover in given.values()
            ]
        for message in dict.fromkeys(map(str, said)):  # they are the same for each cover
            warn_of_input(message)
    agreement = np.ones((len(given), len(given)))
    for (a, first), (b, second) in combinations(enumerate(given.values()), 2):
        agreement[a, b] = agreement[b, a] = overlapping_nmi(first, second)
    return table.assign(**{f"nmi_{name}": x for name, x in zip(given, agreement, strict=True)})


def _require_named(covers: object) -> None:
    if not isinstance(covers, Mapping):
        raise TypeError(
            f'covers must be a mapping from names to covers, such as {{"mixture": cover}}, '
            f"got {describe(covers)}."
        )
    if not covers or len(set(map(str, covers))) < len(covers):
        raise ValueError(
            "covers must have at least one name, and names that differ as text, got "
            f"{brief(list(covers))}."
        )


def _over_all_nodes(name: Any, cover: CoverLike, system: SetSystem) -> Cover:
    """Put a cover over the nodes of H, with its steps."""
    try:
        own = as_system(as_cover(cover, system))
        rows = own.rows_over(system.nodes, "H")
    except (TypeError, ValueError) as error:
        kind = TypeError if isinstance(error, TypeError) else ValueError
        raise kind(f"In covers[{brief(name)}]: {error}") from None
    return container_of(
        Cover, replace(cover_system(system, rows, own.metadata), given_ids=own.given_ids)
    )


def _counts(cover: Cover) -> dict[str, float]:
    system = as_system(cover)
    n_communities = column_counts(system.rows, system.n_nodes)
    n_nodes = max(system.n_nodes, 1)
    return {
        "communities": len(cover),
        "median_size": float(np.median(cover.sizes)) if len(cover) else np.nan,
        "largest": float(cover.sizes.max(initial=0) / n_nodes),
        "assigned": float(np.count_nonzero(n_communities) / n_nodes),
        "overlapping": float(np.count_nonzero(n_communities > 1) / n_nodes),
    }


def _chance_modularity(
    system: SetSystem,
    weights: Floats | None,
    cover: Cover,
    seeds: list[int],
    n_jobs: int,
    progress: bool | None,
) -> float:
    own_weight = weight_of(as_system(cover))
    is_known = detector_of(cover.method) is not None and all(map(is_repeatable, cover.steps))
    if not (is_known and has_weight(system, own_weight)):
        return np.nan
    own_weights = edge_weights(system, own_weight)
    if weights is not None and own_weights is not None:
        weights = weights[own_weights > 0]
    rerun, system, _ = prepare_rerun(as_edge_list(system), system, cover, None)
    task = partial(_modularity_on_a_shuffle, rerun.until_the_split(), system, weights)
    found = run_all(task, seeds, n_jobs=n_jobs, progress=progress, unit="shuffle", prefer="threads")
    return float(np.mean(found))


def _modularity_on_a_shuffle(
    rerun: Rerun, system: SetSystem, weights: Floats | None, seed: int
) -> float:
    with optional_shuffle(system, seed) as random_data:
        cover = rerun.at_setting(random_data, seed)
    return Modularity(random_data, weights).of(rows_within(cover, random_data))
