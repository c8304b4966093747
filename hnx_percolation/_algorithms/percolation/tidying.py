"""``min_edges``, ``merge`` and ``min_nodes``, which apply in that order."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ..._runtime.checks import integer, number
from ..._sparse.rows import (
    Ints,
    Rows,
    from_labels,
    largest_first,
    positions_among,
    take,
    transpose,
    without_gaps,
)
from .containment import maximal_rows
from .detection import Percolation
from .merging import leaders, unions

DEFAULTS: dict[str, Any] = {"min_edges": 1, "merge": None, "min_nodes": 1}


class Tidied(NamedTuple):
    communities: Rows
    destination: Ints  # for each community before, the one that it became or joined, or -1


def checked_tidying(
    min_edges: object = 1, merge: object = None, min_nodes: object = 1
) -> dict[str, Any]:
    """Check the arguments of tidying, and keep those that differ from their defaults."""
    checked = {
        "min_edges": integer("min_edges", min_edges, 1),
        "merge": None if merge is None else number("merge", merge),
        "min_nodes": integer("min_nodes", min_nodes, 1),
    }
    if checked["merge"] is not None and not 0 < checked["merge"] <= 1:
        raise ValueError(
            f"merge must be a Jaccard similarity above 0 and at most 1, got {merge}. Try 0.5, or "
            "leave it out to merge nothing."
        )
    return {name: value for name, value in checked.items() if value != DEFAULTS[name]}


def tidying_in(parameters: Mapping[str, Any]) -> dict[str, Any]:
    return {name: parameters[name] for name in DEFAULTS if name in parameters}


def tidied(found: Percolation, parameters: Mapping[str, Any]) -> Tidied:
    """Apply those of the three steps that ``parameters`` has."""
    result = Tidied(found.communities, np.arange(found.communities.n_rows))
    if "min_edges" in parameters:
        result = _kept(result, np.flatnonzero(found.made_by_at_least(parameters["min_edges"])))
    if "merge" in parameters:
        result = _composed(
            result, merged(result.communities, found.system.n_nodes, parameters["merge"])
        )
    if "min_nodes" in parameters:
        result = _kept(result, np.flatnonzero(result.communities.sizes >= parameters["min_nodes"]))
    return result


def merged(communities: Rows, n_nodes: int, min_jaccard: float) -> Tidied:
    """Unite each leader with those that join it, and drop the unions that lie inside another."""
    group = without_gaps(leaders(communities, n_nodes, min_jaccard))
    n_groups = group.max(initial=-1) + 1
    if n_groups == communities.n_rows:
        return Tidied(communities, group)
    united = unions(communities, transpose(from_labels(group), n_groups), n_nodes)
    kept = maximal_rows(take(united, largest_first(united)), n_nodes)
    return Tidied(kept, positions_among(united, kept)[group])


def _kept(before: Tidied, which: Ints) -> Tidied:
    if len(which) == before.communities.n_rows:
        return before
    place = np.full(before.communities.n_rows, -1)
    place[which] = np.arange(len(which))
    return _composed(before, Tidied(take(before.communities, which), place))


def _composed(first: Tidied, second: Tidied) -> Tidied:
    """Two steps as one. The second starts from the communities of the first."""
    return Tidied(second.communities, np.append(second.destination, -1)[first.destination])
