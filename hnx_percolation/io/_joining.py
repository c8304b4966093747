"""Several files as one hypergraph."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from .._runtime.advice import option_text
from .._runtime.errors import brief
from .._runtime.warning import warn_of_input
from ..core._input.edge_ids import with_one_spelling_of_dois
from ..core._labels import Label, codes_of, label_array
from ..core._properties import Table, first_values, from_records, to_records
from ..core._system import SetSystem, from_coded, with_node_table


def joined(paths: list[Path], parts: list[SetSystem], share_ids: bool) -> SetSystem:
    """With ``share_ids``, one id is one hyperedge in all files, as in one table."""
    labels = _alike([part.nodes.tolist() for part in parts])
    ids = None
    if any(part.given_ids is not None for part in parts):
        ids = _alike([part.ids.tolist() for part in parts])
        ids = list(with_one_spelling_of_dois(ids)) if share_ids else ids
        if not share_ids and len(set(ids)) < len(ids):
            ids = [
                f"{p}:{x}" for p, part in zip(paths, parts, strict=True) for x in part.ids.tolist()
            ]
            warn_of_input(
                "Some hyperedge ids occur in several files. They are kept apart, as in "
                f"{brief(ids[0])}. If they are rows of one table, name its "
                f"{option_text(edge_col=...)} to join them."
            )
    n_edges = [x.rows.n_rows for x in parts]
    n_nodes = [x.n_nodes for x in parts]
    edge = np.arange(sum(n_edges)) if ids is None else codes_of(ids, dict.fromkeys(ids))
    firsts = np.unique(edge, return_index=True)[1]
    row_ids = np.repeat(edge, np.concatenate([part.rows.sizes for part in parts]))
    starts = np.cumsum([0, *n_nodes[:-1]])
    members = np.concatenate([x.rows.indices + at for x, at in zip(parts, starts, strict=True)])
    incidences = _stacked([x.incidence_table for x in parts], [len(x.rows.indices) for x in parts])
    system = from_coded(row_ids, members, labels, len(firsts), incidences)
    if (nodes := _stacked([part.node_table for part in parts], n_nodes)) is not None:
        known = nodes.groupby(codes_of(labels, dict.fromkeys(labels))).first()
        system = with_node_table(system, known, dict.fromkeys(labels))
    return replace(
        system,
        given_ids=None if ids is None else label_array(ids)[firsts],
        edge_table=first_values(_stacked([part.edge_table for part in parts], n_edges), edge),
    )


def _alike(by_file: list[list[Label]]) -> list[Label]:
    """Labels are ints only if all are, so a file that happens to have only numbers gets text.

    The same holds for each part of a joint id.
    """
    widths = {len(x) if isinstance(x, tuple) else 0 for labels in by_file for x in labels}
    if len(widths) == 1 and (width := widths.pop()):
        return list(
            zip(
                *(_alike([[x[at] for x in labels] for labels in by_file]) for at in range(width)),
                strict=True,
            )
        )
    kinds = [set(map(type, labels)) for labels in by_file]
    as_text = [kind == {int} and {str} in kinds for kind in kinds]
    return [str(x) if text else x for xs, text in zip(by_file, as_text, strict=True) for x in xs]


def _stacked(tables: list[Table], counts: list[int]) -> Table:
    if all(table is None for table in tables):
        return None
    if len({None if x is None else tuple(x.dtypes.items()) for x in tables}) == 1:
        return pd.concat(tables, ignore_index=True)
    return from_records([x for pair in zip(tables, counts, strict=True) for x in to_records(*pair)])
