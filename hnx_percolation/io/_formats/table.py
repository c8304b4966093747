"""The columns of a table, from rows of text or from records, for the one reader of tables."""

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from ..._runtime.advice import option_text
from ..._runtime.errors import LimitError, brief
from ..._runtime.warning import warn_of_input
from ...core._community_properties import NAME
from ...core._input.cells import typed_labels
from ...core._input.frames import from_columns, from_frame, is_named_as_weight, warn_of_gaps
from ...core._input.signs import warn_of_spellings
from ...core._properties import column
from ...core._shares import ADDED, SHARE
from ...core._system import SetSystem
from .._files import format_error
from .._text.layout import Table
from .._text.layout.advice import for_frame
from .._text.layout.columns import EDGE_NAME, NODE_NAME, matches
from .._text.rows import Column, Columns, Row, TextFile
from .._text.values import NUMBER, typed_values
from .cover_csv import read_cover_rows

_ALWAYS_FINE = 1_000_000  # cells
_CELLS_PER_VALUE = 30


def read_table(file: TextFile, table: Table, delimiter: str) -> SetSystem:
    """Text has no types, so each column gets its own here."""
    _require_whole(file, table, delimiter)
    needed = [] if file.has_whole_rows else table.nodes[:1]
    if not (table.is_cover or (file.has_whole_rows and len(table.edges) == 1)):
        needed += table.edges
    rows = [row for row in table.rows if all(map(row.cell, needed))]
    if len(rows) < len(table.rows):
        line = next(row.line for row in table.rows if not all(map(row.cell, needed)))
        warn_of_gaps(len(table.rows) - len(rows), f"{file.path}, line {line}:")
        table = table._replace(rows=rows)
    if table.is_cover:
        further = [SHARE, ADDED] if {SHARE, ADDED} <= set(table.names) else []
        further += [NAME] if NAME in table.names else []
        columns = [*table.nodes, *table.edges, *map(table.names.index, further)]
        return read_cover_rows([[row.cell(at) for at in columns] for row in rows], further)
    ids = [(table.names[at], typed_labels([row.cell(at) for row in rows])) for at in table.edges]
    nodes: list[Any] = [(table.names[at], [row.cell(at) for row in rows]) for at in table.nodes]
    if not file.split:  # all columns of nodes have one type
        texts = list({cell for _, cells in nodes for cell in cells} - {""})
        label_of = dict(zip(texts, typed_labels(texts), strict=True))
        nodes = [(name, [label_of.get(cell, "") for cell in cells]) for name, cells in nodes]
    others = _properties(file, table, delimiter)
    system = from_columns(ids, nodes, others, file.split, f"{file.path}:")
    warn_of_spellings(system.nodes.tolist(), file.path)
    return system


def read_records(path: Path, frame: pd.DataFrame, given: Columns) -> SetSystem:
    """Read records as a table of text is read, with columns by position or in any letter case."""
    names = list(map(str, frame.columns))

    def found(wanted: Column | None, usual: Any) -> Any:
        if len(positions := matches(names, wanted, usual)) == 1:
            return frame.columns[positions[0]]
        lacking = "" if wanted is None else f", and {wanted!r} is not one of them"
        what = f"it has records with the keys {names}{lacking}"
        raise format_error(path, None, f"{what}. Pass {for_frame(frame)}.")

    nodes = [found(each, NODE_NAME) for each in given.node_cols or [None]]
    usual_edges = [] if given.node_cols else [None]
    edges = [found(each, EDGE_NAME) for each in given.edge_cols or usual_edges]
    if (
        not edges
        and len(usual := matches(names, None, EDGE_NAME)) == 1
        and not given.has_whole_rows
    ):
        edges = [name for name in frame.columns[usual] if name not in nodes]
    try:
        return from_frame(frame, edges or None, nodes, given.split, None, origin=f"{path}:")
    except LimitError:
        raise
    except (TypeError, ValueError) as error:
        raise format_error(path, None, str(error)) from None


def records_frame(
    path: Path, records: Sequence[Mapping[str, Any]], wanted: Collection[str]
) -> pd.DataFrame:
    """pandas' own reader would turn ids into dates, and ints beside a gap into floats."""
    keys = common_keys(path, records, wanted)
    return pd.DataFrame({key: column([record.get(key) for record in records]) for key in keys})


def common_keys(
    path: Path, records: Sequence[Mapping[str, Any]], wanted: Collection[str]
) -> list[str]:
    """The keys that get a column. With a new key in each record, all would take quadratic room."""
    counts = Counter(key for record in records for key in record)
    room = max(_ALWAYS_FINE, _CELLS_PER_VALUE * counts.total()) // max(len(records), 1)
    kept = {key for key, _ in counts.most_common(room)} | {x for x in counts if x.lower() in wanted}
    if left_out := [key for key in counts if key not in kept]:
        warn_of_input(
            f"{path}: {len(left_out):,} rare fields, such as {brief(left_out[0])}, are left out, "
            f"since a column for each would be nearly empty. The {len(kept):,} commonest are kept."
        )
    return [key for key in counts if key in kept]


def _require_whole(file: TextFile, table: Table, delimiter: str) -> None:
    width = len(table.names)
    for row in table.rows:
        if len(row.cells) > width:
            raise file.error(
                row.line,
                f"this row has {len(row.cells)} fields and the header {width}. Quote labels that "
                f"hold {delimiter!r}, or pass {option_text(format='lines')} if each line is a "
                "hyperedge.",
            )


def _properties(file: TextFile, table: Table, delimiter: str) -> pd.DataFrame:
    properties: dict[str, Any] = {}
    used = table.nodes + table.edges * (len(table.edges) == 1)
    for at, name in enumerate(table.names):
        cells = [row.cell(at) for row in table.rows]
        if at in used or not (any(cells) or (name and table.names.count(name) == 1)):
            continue
        key = name or f"column {at}"
        if key in properties:
            message = f"two columns are named {name!r}. Rename one of them."
            raise file.error(table.rows[0].line - 1, message)
        properties[key] = column(typed_values(cells, allow_decimal_comma=delimiter != ","))
        if is_named_as_weight(name):
            _refuse_broken_numbers(file, table.rows, properties[key].tolist())
    return pd.DataFrame(properties)


def _refuse_broken_numbers(file: TextFile, rows: list[Row], weights: list[Any]) -> None:
    """Weights that are words stay text. Numbers must not turn into text for one bad cell."""
    texts = [(row.line, w) for row, w in zip(rows, weights, strict=True) if isinstance(w, str)]
    if any(re.fullmatch(r"[-+]?[\d.,]*\d", text) for _, text in texts):
        line, text = next((x for x in texts if not NUMBER.fullmatch(x[1])), texts[0])
        raise file.error(
            line,
            f"weights must be numbers, all with one decimal mark and no thousands mark, got "
            f"{brief(text)}. Correct that, or rename the column.",
        )
