"""The parts of communities: finding them inside each one, and putting them in its place."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from itertools import islice
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ..._runtime.limits import require_memory
from ..._sparse.rows import Rows, row_sums, stack, take, transpose
from ...core._community_properties import as_stored
from ...core._cover import Cover
from ...core._cover_system import after_step, rows_within, with_community_ids
from ...core._edgelist import as_system
from ...core._ids import colour_places
from ...core._labels import Label, label_array
from ...core._properties import Table, column, from_records, to_records, with_column
from ...core._shares import membership_table
from ...core._steps import COLOURS, PARENT, Step, notes_of, with_notes, with_steps
from ...core._system import SetSystem, container_of
from ...core._weights import edge_weights
from ...metrics._modularity import Modularity
from .._detectors.chance import MAX_SHUFFLES, check_chance
from .growing import GROWING_DEFAULTS, grown

# From the hyperedges inside a community to the cores of its parts.
Find: TypeAlias = Callable[[SetSystem], Cover]
_BYTES_PER_INCIDENCE = 16


def insides(system: SetSystem, communities: Rows) -> list[SetSystem]:
    """For each community, cut down to it the hyperedges that hold two of its members or more."""
    edges_of_node = transpose(system.rows, system.n_nodes)
    n_incidences = row_sums(communities, edges_of_node.sizes.astype(float)).sum()
    advice = "Pass only=[...] to look inside some of them."
    require_memory(_BYTES_PER_INCIDENCE * n_incidences, "Splitting these communities", advice)
    found = []
    for index in range(communities.n_rows):
        members = communities.row(index)
        edges, n_inside = np.unique(take(edges_of_node, members).indices, return_counts=True)
        found.append(system.cut_to(members, edges[n_inside > 1]))
    return found


def parts_of(find: Find, weight: str | None, inside: SetSystem) -> Cover | None:
    """Find and grow the parts of one community. None says that it is to stay whole."""
    if not inside.rows.n_rows:
        return None
    cores = find(inside)
    if len(cores) < 2:
        return None

    def modularity(system: SetSystem, cover: Cover) -> float:
        return Modularity(system, edge_weights(system, weight)).of(rows_within(cover, system))

    verdict = as_system(cores).chance
    if verdict == "unchecked":
        verdict = check_chance(
            inside, modularity(inside, cores), lambda x: modularity(x, find(x)), MAX_SHUFFLES
        ).verdict
    return (
        None if verdict == "failed" else grown(inside, cores, GROWING_DEFAULTS | {"weight": weight})
    )


def with_parts(cover: Cover, parts: Mapping[int, Cover], step: Step) -> Cover:
    """Put these parts in place of their communities."""
    old = with_community_ids(cover)
    staying = np.array([x for x in range(len(cover)) if x not in parts], int)
    pieces = [old.select_edges(staying)]
    taken = set(old.ids.tolist())
    code_of = {label: code for code, label in enumerate(old.nodes.tolist())}
    for index, found in parts.items():
        pieces.append(_as_parts_of(old.ids[index], as_system(found), code_of, taken))

    communities = _joined_records((x.edge_table, x.rows.n_rows) for x in pieces)
    parents = [record.pop(PARENT, None) for record in communities]
    properties = from_records(communities)
    memberships = None
    if any(piece.incidence_table is not None for piece in pieces):
        memberships = _membership_properties(pieces)
    result = replace(
        old,
        rows=stack(*(piece.rows for piece in pieces)),
        given_ids=np.concatenate([piece.ids for piece in pieces]),
        edge_table=with_column(properties, PARENT, column(parents)),
        incidence_table=memberships,
    )
    # A part gets a new colour, and so not that of a community that was split.
    newest = int(colour_places(old).max(initial=-1))
    colours = {text: newest + 1 + at for at, text in enumerate(result.ids[len(staying) :].tolist())}
    result = with_notes(result, {COLOURS: notes_of(old).get(COLOURS, {}) | colours or None})
    return container_of(
        Cover, after_step(old, as_stored(with_steps(result, [*cover.steps, step])), step)
    )


def _as_parts_of(
    parent: str, parts: SetSystem, code_of: Mapping[Label, int], taken: set[str]
) -> SetSystem:
    """Give the parts the cover's node codes, and ids that are not taken yet."""
    numbered = (f"{parent}.{number}" for number in range(parts.rows.n_rows + len(taken)))
    ids = list(islice((text for text in numbered if text not in taken), parts.rows.n_rows))
    table = with_column(parts.edge_table, PARENT, [parent] * len(ids))
    codes = np.array([code_of.get(label, -1) for label in parts.nodes.tolist()])
    return replace(parts.with_codes(codes), given_ids=label_array(ids), edge_table=table)


def _joined_records(tables: Iterable[tuple[Table, int]]) -> list[dict[Any, Any]]:
    return [record for table, n_rows in tables for record in to_records(table, n_rows)]


def _membership_properties(pieces: list[SetSystem]) -> pd.DataFrame:
    """The members of a community that was never grown have no share, and were not added."""
    tables = []
    for piece in pieces:
        count = len(piece.rows.indices)
        table = membership_table(np.full(count, np.nan), np.zeros(count, bool))
        if piece.incidence_table is not None:
            table = table.assign(**{str(x): cells for x, cells in piece.incidence_table.items()})
        tables.append(table)
    return pd.concat([table for table in tables if len(table)] or tables, ignore_index=True)
