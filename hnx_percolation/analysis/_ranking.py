"""The members by which tables and pictures name a community."""

from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from .._sparse.rows import Floats, Ints, Rows, column_counts, from_sizes, take, transpose
from ..core._cover import Cover
from ..core._cover_system import rows_within
from ..core._edge_communities import edge_communities
from ..core._edgelist import as_system
from ..core._labels import Label
from ..core._shares import is_added
from ..core._steps import GROW, SELECT, is_detectors_own, with_steps
from ..core._system import SetSystem, container_of
from ..core._weights import relative


def top_members(
    system: SetSystem,
    weights: Floats | None,
    cover: Cover,
    which: Ints,
    count: int,
    made: Rows | None = None,
) -> list[list[Label]]:
    return member_labels(system, ranked_cores(system, weights, cover, which, count, made))


def ranked_cores(
    system: SetSystem,
    weights: Floats | None,
    cover: Cover,
    which: Ints,
    count: int | None = None,
    made: Rows | None = None,
) -> Rows:
    """Of some communities, the members that were not added, those in most hyperedges first.

    ``made`` may give the cover's ``edge_communities``, if the caller has them.
    """
    core = cores_of(cover)
    communities = rows_within(core, system)
    if made is None or core is not cover:
        made = edge_communities(system, as_system(core), communities, which)
    activity = member_activity(system, communities, made, which, relative(weights, system))
    if is_detectors_own(as_system(core)):
        return ranked_members(activity, count)
    # Many members of a later step's community are in no hyperedge that lies wholly inside it.
    return ranked_members(activity, count, column_counts(system.rows, system.n_nodes))


def cores_of(cover: Cover) -> Cover:
    """The communities in the same order, less the added members. Without any other, all stay."""
    system = as_system(cover)
    if system.incidence_table is None:
        return cover
    is_given = ~is_added(system)
    has_core = np.bincount(system.rows.row_of_entry, is_given, len(cover)) > 0
    cores = system.select_incidences(is_given | ~has_core[system.rows.row_of_entry])
    steps = [step for step in cover.steps if step.name != SELECT]
    if steps and steps[-1].name == GROW and not steps[-1].arguments.get("move"):
        steps.pop()  # the cores are then just what the steps before it gave
    return container_of(Cover, with_steps(replace(cores, incidence_table=None), steps))


def member_labels(system: SetSystem, members: Rows) -> list[list[Label]]:
    return [system.nodes[members.row(at)].tolist() for at in range(members.n_rows)]


def ranked_members(activity: Any, count: int | None = None, degrees: Ints | None = None) -> Rows:
    """The most active members first. Ties go by the ``degrees``, if given, and then by label."""
    scores = (activity.data + 1).round(11)
    tie_breaks = np.zeros(len(scores)) if degrees is None else degrees[activity.indices]
    ranked = [
        activity.indices[a:b][np.lexsort((-tie_breaks[a:b], -scores[a:b]))[:count]]
        for a, b in pairwise(activity.indptr.tolist())
    ]
    return from_sizes(
        np.array(list(map(len, ranked)), int), np.concatenate([*ranked, np.arange(0)])
    )


def member_activity(
    system: SetSystem, communities: Rows, made: Rows, which: Ints, weights: Floats | None = None
) -> Any:
    """A CSR matrix of the weight of each community's hyperedges that each member is in."""
    edges = take(transpose(made, communities.n_rows), which).matrix(made.n_rows)
    if weights is not None:
        edges.data = weights[edges.indices]
    members = take(communities, which).matrix(system.n_nodes)
    activity = members + members.multiply(edges @ system.rows.matrix(system.n_nodes))
    activity.sort_indices()
    activity.data -= 1  # added only so that a member in none keeps its entry
    return activity
