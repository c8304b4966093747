"""A table with one row for each hyperedge and node in it."""

import re
from typing import Any, NamedTuple, TypeAlias

import pandas as pd

from ..core._errors import brief, warn
from ..core._labels import codes_of, label_array
from ..core._properties import column
from ..core._system import SetSystem, from_incidences
from ._rows import Row, TextFile
from ._values import NUMBER, node_labels, typed_labels, typed_values

Column: TypeAlias = str | int | None

EDGE_NAME = re.compile(r"(hyper)?edges?([ _-]?ids?)?", re.IGNORECASE)
NODE_NAME = re.compile(r"(nodes?|vertex|vertices)([ _-]?ids?)?", re.IGNORECASE)
_MAX_TITLE_ROWS = 20


class Header(NamedTuple):
    n_rows: int  # the rows down to and including the header
    names: list[str]
    edge: int
    node: int


def find_header(
    file: TextFile, rows: list[Row], edge_col: Column, node_col: Column
) -> Header | None:
    """The first row that names both columns, unless both are given by position."""
    if isinstance(edge_col, int) and isinstance(node_col, int):
        return None
    for index, row in enumerate(rows[: _MAX_TITLE_ROWS if file.skip_lines is None else 1]):
        edges = _matches(row.cells, edge_col, EDGE_NAME)
        nodes = _matches(row.cells, node_col, NODE_NAME)
        if edges and nodes and edges != nodes:
            if len(edges) > 1 or len(nodes) > 1:
                raise file.error(
                    row.line,
                    f"several columns of {brief(row.cells)} may hold the hyperedges or the "
                    "nodes. Pass edge_col= and node_col=, by name or by position.",
                )
            return Header(index + 1, row.cells, edges[0], nodes[0])
    return None


def require_plain_title(file: TextFile, rows: list[Row], header: Header) -> None:
    """The words "edge" and "node" may also be labels, further down a file of lines."""
    above, below = rows[: header.n_rows - 1], rows[header.n_rows :]
    labels = {cell for row in below for cell in row.cells} if above else set()
    if any(len(row.cells) > 1 and not labels.isdisjoint(row.cells[:2]) for row in above):
        line = rows[header.n_rows - 1].line
        raise file.error(
            line,
            "this may be the header of an incidence table, or a hyperedge like those above it. "
            f'Pass skip_lines={line - 1} or format="lines".',
        )


def assume_header(file: TextFile, rows: list[Row], edge_col: Column, node_col: Column) -> Header:
    """Columns by position, for a table whose header is unknown or absent."""
    names = rows[0].cells if rows else []
    if edge_col is None and node_col is None and len(names) in (0, 2):
        edge_col, node_col = 0, 1
    if not (isinstance(edge_col, int) and isinstance(node_col, int)):
        raise file.error(
            rows[0].line if rows else None,
            f"no header names the columns {edge_col or 'edge'!r} and {node_col or 'node'!r}; the "
            f"first row is {brief(names)}. Pass edge_col= and node_col=, by name or by position.",
        )
    width = max((len(row.cells) for row in rows), default=0)
    first = [names[at] for at in (edge_col, node_col) if at < len(names)]
    below = {cell for row in rows[1:] for cell in row.cells}
    if len(first) < 2 or any(NUMBER.fullmatch(cell) or cell in below for cell in first):
        return Header(0, [""] * max(width, edge_col + 1, node_col + 1), edge_col, node_col)
    if not (EDGE_NAME.fullmatch(first[0]) or NODE_NAME.fullmatch(first[1])):
        if file.skip_lines is not None:
            return Header(0, [""] * width, edge_col, node_col)
        warn(
            f"{file.path}, line {rows[0].line}: {brief(names)} was taken as the header. Name "
            "edge_col= and node_col= to confirm, or pass skip_lines=0 to read it as data."
        )
    return Header(1, names, edge_col, node_col)


def read_incidences(file: TextFile, rows: list[Row], header: Header, delimiter: str) -> SetSystem:
    width = len(header.names)
    # Tables that were joined repeat their header.
    rows = [row for row in rows[header.n_rows :] if row.cells != header.names]
    for line, cells in rows:
        if len(cells) > width:
            raise file.error(
                line,
                f"this row has {len(cells)} fields and the header {width}. Quote labels that hold "
                f'{delimiter!r}, or pass format="lines" if each line is a hyperedge.',
            )
        cells += [""] * (width - len(cells))
        if not (cells[header.edge] and cells[header.node]):
            role = "node" if cells[header.edge] else "hyperedge"
            raise file.error(line, f"this row has no {role}. Fill it in, or remove the row.")

    columns = [[row.cells[at] for row in rows] for at in range(width)]
    properties = {}
    for at, (name, cells) in enumerate(zip(header.names, columns, strict=True)):
        if at not in (header.edge, header.node) and any(cells):
            key = "weight" if name.lower() in ("weight", "weights") else name or f"column {at}"
            if key in properties:
                message = f"two columns are named {name!r}. Rename one of them."
                raise file.error(rows[0].line - 1, message)
            properties[key] = column(typed_values(cells, allow_decimal_comma=delimiter != ","))
    if "weight" in properties:
        _require_numbers(file, rows, properties["weight"].tolist())
    edges = typed_labels(columns[header.edge])
    ids = dict.fromkeys(edges)
    return from_incidences(
        codes_of(edges, ids),
        node_labels(columns[header.node], file.path),
        len(ids),
        label_array(ids),
        incidence_table=pd.DataFrame(properties) if properties else None,
    )


def _matches(cells: list[str], wanted: Column, usual: re.Pattern[str]) -> list[int]:
    if isinstance(wanted, int):
        return [wanted] if wanted < len(cells) else []
    if wanted is None:
        return [at for at, cell in enumerate(cells) if usual.fullmatch(cell)]
    exact = [at for at, cell in enumerate(cells) if cell == wanted]
    return exact or [at for at, cell in enumerate(cells) if cell.casefold() == wanted.casefold()]


def _require_numbers(file: TextFile, rows: list[Row], weights: list[Any]) -> None:
    texts = [(row.line, w) for row, w in zip(rows, weights, strict=True) if isinstance(w, str)]
    if texts:
        line, text = next((x for x in texts if not NUMBER.fullmatch(x[1])), texts[0])
        raise file.error(
            line,
            f"weights must be numbers, all with one decimal mark and no thousands mark, got "
            f"{brief(text)}. Correct that, or rename the column.",
        )
