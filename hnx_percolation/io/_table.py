"""A table whose rows are incidences, or hold several members."""

from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from .._runtime.errors import brief
from ..core._input.cells import splitter, typed_labels, warn_if_unsplit
from ..core._input.edge_ids import with_own_ids
from ..core._input.frames import from_rows, joint_ids
from ..core._properties import column
from ..core._system import SetSystem
from ._cover_csv import read_cover_rows
from ._layout import Table
from ._rows import Row, TextFile
from ._values import NUMBER, node_labels, typed_values


def read_table(file: TextFile, table: Table, delimiter: str) -> SetSystem:
    rows = table.rows
    _require_whole(file, table, delimiter)
    if table.is_cover:
        return read_cover_rows([[row.cell(*table.nodes), row.cell(*table.edges)] for row in rows])
    ids = joint_ids([typed_labels([row.cell(at) for row in rows]) for at in table.edges])
    if _may_lack_ids(file, table) and not all(cells := [row.cell(*table.edges) for row in rows]):
        ids = with_own_ids(cells, table.names[table.edges[0]], f"{file.path}:")
    members = [list(filter(None, map(row.cell, table.nodes))) for row in rows]
    if file.split:
        cells = list(chain.from_iterable(members))
        warn_if_unsplit(cells, file.split, f"{file.path}: ")
        names_in = splitter(cells, file.split)
        members = [[name for cell in each for name in names_in(cell)] for each in members]
    sizes = np.array(list(map(len, members)), int) if file.has_whole_rows else None
    labels = node_labels(list(chain.from_iterable(members)), file.path)
    return from_rows(ids, labels, sizes, _properties(file, table, delimiter))


def _may_lack_ids(file: TextFile, table: Table) -> bool:
    return file.has_whole_rows and len(table.edges) == 1


def _require_whole(file: TextFile, table: Table, delimiter: str) -> None:
    width = len(table.names)
    for row in table.rows:
        if len(row.cells) > width:
            raise file.error(
                row.line,
                f"this row has {len(row.cells)} fields and the header {width}. Quote labels that "
                f'hold {delimiter!r}, or pass format="lines" if each line is a hyperedge.',
            )
        lacks_id = not (
            table.is_cover or _may_lack_ids(file, table) or all(map(row.cell, table.edges))
        )
        if lacks_id or not (file.has_whole_rows or row.cell(table.nodes[0])):
            role = "hyperedge" if lacks_id else "node"
            raise file.error(row.line, f"this row has no {role}. Fill it in, or remove the row.")


def _properties(file: TextFile, table: Table, delimiter: str) -> pd.DataFrame | None:
    properties, used = {}, table.nodes + table.edges * (len(table.edges) == 1)
    for at, name in enumerate(table.names):
        if at in used or not any(cells := [x.cell(at) for x in table.rows]):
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
