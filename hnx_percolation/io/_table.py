"""A table whose rows are incidences, or hold several members."""

from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from ..core._cells import split_cell, typed_labels
from ..core._errors import brief
from ..core._frames import from_rows
from ..core._properties import column
from ..core._system import SetSystem
from ._layout import Table
from ._rows import Row, TextFile
from ._values import NUMBER, node_labels, typed_values


def read_table(file: TextFile, table: Table, delimiter: str) -> SetSystem:
    rows = table.rows
    _require_whole(file, table, delimiter)
    ids = None if table.edge is None else typed_labels([row.cells[table.edge] for row in rows])
    if file.has_whole_rows:
        members = [_members(row, table.nodes, file.split) for row in rows]
        cells, sizes = list(chain.from_iterable(members)), np.array(list(map(len, members)), int)
    else:
        cells, sizes = [row.cells[table.nodes[0]] for row in rows], None
    return from_rows(ids, node_labels(cells, file.path), sizes, _properties(file, table, delimiter))


def _members(row: Row, nodes: list[int], split: str | None) -> list[str]:
    cells = filter(None, map(row.cell, nodes))
    return [name for cell in cells for name in (split_cell(cell, split) if split else [cell])]


def _require_whole(file: TextFile, table: Table, delimiter: str) -> None:
    width = len(table.names)
    for row in table.rows:
        if len(row.cells) > width:
            raise file.error(
                row.line,
                f"this row has {len(row.cells)} fields and the header {width}. Quote labels that "
                f'hold {delimiter!r}, or pass format="lines" if each line is a hyperedge.',
            )
        lacks_id = table.edge is not None and not row.cell(table.edge)
        if lacks_id or not (file.has_whole_rows or row.cell(table.nodes[0])):
            role = "hyperedge" if lacks_id else "node"
            raise file.error(row.line, f"this row has no {role}. Fill it in, or remove the row.")


def _properties(file: TextFile, table: Table, delimiter: str) -> pd.DataFrame | None:
    properties = {}
    for at, name in enumerate(table.names):
        if at in (table.edge, *table.nodes) or not any(cells := [x.cell(at) for x in table.rows]):
            continue
        key = "weight" if name.lower() in ("weight", "weights") else name or f"column {at}"
        if key in properties:
            message = f"two columns are named {name!r}. Rename one of them."
            raise file.error(table.rows[0].line - 1, message)
        properties[key] = column(typed_values(cells, allow_decimal_comma=delimiter != ","))
    if "weight" in properties:
        _require_numbers(file, table.rows, properties["weight"].tolist())
    return pd.DataFrame(properties) if properties else None


def _require_numbers(file: TextFile, rows: list[Row], weights: list[Any]) -> None:
    texts = [(row.line, w) for row, w in zip(rows, weights, strict=True) if isinstance(w, str)]
    if texts:
        line, text = next((x for x in texts if not NUMBER.fullmatch(x[1])), texts[0])
        raise file.error(
            line,
            f"weights must be numbers, all with one decimal mark and no thousands mark, got "
            f"{brief(text)}. Correct that, or rename the column.",
        )
