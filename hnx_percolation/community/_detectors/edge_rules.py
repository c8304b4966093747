"""Each detector's rule for which hyperedges made a community."""

from collections.abc import Callable
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from ..._algorithms.adaptive.cohesion import cohesion_of
from ..._algorithms.adaptive.levels import MIN_EDGES, levels
from ..._algorithms.mixture.model import e_step, fitted_to_core
from ..._algorithms.percolation.detection import Percolation, percolate_large, percolate_small
from ..._algorithms.percolation.merging import lies_in_a_part
from ..._algorithms.percolation.tidying import tidied
from ..._runtime.checks import integer
from ..._sparse.incidences import distinct_incidences
from ..._sparse.rows import (
    Ints,
    Rows,
    from_pairs,
    from_sizes,
    keep_entries,
    keep_members,
    largest_first,
    positions_among,
    stack,
    take,
    transpose,
)
from ...core._community_properties import MIN_COHESION
from ...core._containing import containing_whole
from ...core._labels import find, label_array
from ...core._steps import FORMER, notes_of, parameters_of
from ...core._system import SetSystem
from ...core._weights import edge_weights, weight_of_cover
from . import large_edge, small_edge


def by_group(system: SetSystem, cover: SetSystem, communities: Rows, _: Ints | None) -> Rows | None:
    """For large-edge percolation. None unless these communities are those of this hypergraph."""
    if not {"min_edge_size", "min_overlap"} <= set(parameters_of(cover)):
        return None
    parameters = _checked(large_edge.checked_parameters, cover)
    found = percolate_large(system, parameters)
    if (destination := _destinations(found, communities, parameters)) is None:
        return None
    community = np.append(destination, -1)[found.community_of_edges()]
    is_kept = community >= 0
    return from_pairs(found.taking_part[is_kept], community[is_kept], system.rows.n_rows)


def by_size(system: SetSystem, cover: SetSystem, communities: Rows, wanted: Ints | None) -> Rows:
    """For small-edge percolation. Inside a community, a hyperedge has the nodes that it needs."""
    parameters = _checked(small_edge.checked_parameters, cover)
    sizes = system.rows.sizes
    is_large_enough = sizes >= parameters["min_edge_size"]
    takes_part = is_large_enough & (sizes <= parameters["max_edge_size"])
    held = containing_whole(system, communities, takes_part, wanted)
    if "merge" in parameters:
        return _within_parts(system, communities, parameters, held)
    return held


def _checked(check: Callable[..., dict[str, Any]], cover: SetSystem) -> dict[str, Any]:
    """A cover's parameters may come from an edited file, and a kernel checks nothing."""
    try:
        return check(**parameters_of(cover))
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"This cover has parameters that its detector does not take: {error} To use its "
            "communities alone, pass list(cover)."
        ) from None


def _within_parts(
    system: SetSystem, communities: Rows, parameters: dict[str, Any], held: Rows
) -> Rows:
    """A hyperedge can lie inside a merged community without having made any part of it."""
    found = percolate_small(system, parameters)
    if (destination := _destinations(found, communities, parameters)) is None:
        return held
    parts = transpose(found.communities, system.n_nodes)
    return keep_entries(
        held, lies_in_a_part(take(system.rows, held.row_of_entry), held.indices, parts, destination)
    )


def _destinations(found: Percolation, communities: Rows, parameters: dict[str, Any]) -> Ints | None:
    """Which of ``communities`` each untidied one became, or -1. None unless all are found again."""
    again, destination = tidied(found, parameters)
    place = positions_among(again, communities)
    if np.sum(place >= 0) < communities.n_rows:
        return None
    return np.append(place, -1)[destination]


def by_threshold(
    system: SetSystem, cover: SetSystem, communities: Rows, wanted: Ints | None
) -> Rows | None:
    """For adaptive percolation. None unless these communities are those of this hypergraph."""
    properties = cover.edge_table
    if (
        properties is None
        or MIN_COHESION not in properties
        or "min_overlap" not in parameters_of(cover)
    ):
        return None
    # A file or a Hypergraph may have been edited since.
    overlap = integer("The cover's min_overlap", parameters_of(cover)["min_overlap"], 1)
    min_edges = integer(
        "The cover's min_edges", parameters_of(cover).get("min_edges", MIN_EDGES), 1
    )
    thresholds = pd.to_numeric(properties[MIN_COHESION], errors="coerce").to_numpy(
        float, na_value=np.nan
    )
    if np.isnan(thresholds).any():
        return None
    weights = edge_weights(system, weight_of_cover(system, cover))
    cohesion = cohesion_of(system.rows, system.n_nodes, weights)
    edges, made = [np.arange(0)], [np.arange(0)]
    falling = np.unique(thresholds if wanted is None else thresholds[wanted])[::-1]
    for level in levels(cohesion, overlap, min_edges, falling.tolist()):
        own = np.flatnonzero(thresholds == level.threshold)
        place = positions_among(level.unions, take(communities, own))
        if len(np.unique(place[place >= 0])) < len(own):
            return None
        place_of_edge = np.append(place, -1)[level.group_of_edges()]
        edges.append(np.flatnonzero(place_of_edge >= 0))
        made.append(own[place_of_edge[edges[-1]]])
    # The last row is empty, for the hyperedges that take no part.
    n_distinct = cohesion.data.edges.n_rows
    by_distinct = from_pairs(np.concatenate(edges), np.concatenate(made), n_distinct + 1)
    return take(by_distinct, np.where(cohesion.number < 0, n_distinct, cohesion.number))


def by_responsibility(
    system: SetSystem, cover: SetSystem, communities: Rows, _: Ints | None
) -> Rows | None:
    """For the mixture. Its model is fitted to all that it found, with those that are gone since."""
    former = notes_of(cover).get(FORMER)
    if not former:
        return _by_model(system, cover, communities)
    codes = find(label_array(list(chain.from_iterable(former))), system.nodes)
    row_ids = np.repeat(np.arange(len(former)), list(map(len, former)))
    found = stack(communities, from_pairs(row_ids[codes >= 0], codes[codes >= 0], len(former)))
    order = largest_first(found)
    made = _by_model(system, cover, take(found, order))
    if made is None:
        return None
    made = from_sizes(made.sizes, order[made.indices])
    return keep_entries(made, made.indices < communities.n_rows)


def _by_model(system: SetSystem, cover: SetSystem, communities: Rows) -> Rows | None:
    """None if the cover is no better than chance, so the model says nothing."""
    weights = edge_weights(system, weight_of_cover(system, cover))
    core, in_core = distinct_incidences(system.rows, system.n_nodes, weights).two_core()
    model, gain = fitted_to_core(core, in_core, communities)
    if model is None or gain <= 0:
        return None
    edges = keep_members(system.rows, in_core)
    posterior = e_step(edges, np.ones(edges.n_rows), model).responsibilities
    chances = posterior.excess + model.priors[posterior.communities] * posterior.baseline[:, None]
    chances[posterior.communities < 0] = 0
    likeliest = np.take_along_axis(posterior.communities, chances.argmax(axis=1)[:, None], axis=1)[
        :, 0
    ]
    not_noise = np.flatnonzero((edges.sizes > 1) & (chances.max(axis=1) > posterior.noise))

    # The model covers only the 2-core. Any other hyperedge goes to a community that holds it whole.
    outer = containing_whole(system, communities, (edges.sizes < 2) & (system.rows.sizes > 1))
    held = np.flatnonzero(outer.sizes)
    found = np.append(
        np.flatnonzero(keep_members(communities, in_core).sizes)[likeliest[not_noise]],
        outer.indices[outer.indptr[held]],
    )
    return from_pairs(np.append(not_noise, held), found, edges.n_rows)
