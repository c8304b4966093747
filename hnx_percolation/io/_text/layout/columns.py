"""Finding the header of a table, and the columns that the caller or the header names."""

import re

from ...._runtime.advice import option_text
from ...._runtime.errors import brief
from ....core._display import short_label
from ..rows import MAX_TITLE_ROWS, Column, Row, TextFile
from ..values import NUMBER
from . import signs
from .kinds import Table

EDGE_NAME = re.compile(r"(hyper)?edges?([ _-]?ids?)?", re.IGNORECASE)
NODE_NAME = re.compile(r"(nodes?|vertex|vertices)([ _-]?ids?)?", re.IGNORECASE)


def under_known_header(file: TextFile, rows: list[Row]) -> Table | None:
    """The table below the first row that names all the columns wanted."""
    for index in range(min(len(rows), MAX_TITLE_ROWS if file.skip_lines is None else 1)):
        is_table = bool(_roles(file, rows[index], rows[index].cells))
        is_cover = not (is_table or file.node_cols or file.edge_cols) and _is_of_a_cover(
            rows[index]
        )
        if is_table or is_cover:
            _require_plain_title(file, rows, index)
            names = _names(rows[index:])
            # Tables that were joined repeat their header.
            body = [row for row in rows[index + 1 :] if row.cells != rows[index].cells]
            if is_cover:
                at = [name.lower() for name in names].index
                return Table(body, names, [at("community")], [at("node")], is_cover=True)
            return Table(body, names, *(_roles(file, rows[index], names) or ([], [])))
    return None


def as_given(file: TextFile, rows: list[Row]) -> Table:
    """The table with the columns that the caller gave, by name or by position."""
    edges, nodes = file.edge_cols, file.node_cols
    is_by_position = bool(nodes) and all(isinstance(each, int) for each in (*edges, *nodes))
    is_by_position &= bool(edges) or file.has_whole_rows
    if not is_by_position and (table := under_known_header(file, rows)):
        return table
    if not edges and not nodes and (not rows or len(rows[0].cells) == 2):
        return _by_position(file, rows, [0], [1])
    if is_by_position:
        return _by_position(file, rows, list(map(int, edges)), list(map(int, nodes)))
    usual_edges = [] if file.has_whole_rows else ["edge"]
    wanted = [*(edges or usual_edges), *(nodes or ["node"])]
    top = max(rows[:2], key=lambda row: len(row.filled), default=Row(1, [], 0))  # past a title
    raise file.error(
        top.line,
        f"no header names the columns {' and '.join(map(repr, wanted))}; the row here is "
        f"{[short_label(cell) for cell in top.cells[:80]]}. Pass {option_text(edge_col=...)} and "
        f"{option_text(node_col=...)}, by name or by position. If a row is a whole hyperedge, pass "
        f"several node_col, or {option_text(split=...)}.",
    )


def _is_of_a_cover(row: Row) -> bool:
    """Whether this is the header that ``write_csv`` writes, perhaps with more columns."""
    names = [name.lower() for name in row.cells]
    return names.count("node") == names.count("community") == 1


def _names(rows: list[Row]) -> list[str]:
    """The first row as a header. R leaves out the corner above its row names."""
    is_shifted = len(rows) > 1 and rows[0].cells[0] and signs.has_index(rows)
    is_shifted = is_shifted and all(row.cells[0].isdecimal() for row in rows[1:])
    return ["", *rows[0].cells] if is_shifted and any(map(_is_full, rows[1:])) else rows[0].cells


def _is_full(row: Row) -> bool:
    """Whether the row does not end in blank cells."""
    return len(row.cells) == row.width


def _roles(file: TextFile, row: Row, names: list[str]) -> tuple[list[int], list[int]] | None:
    """The columns of the ids and of the nodes, if these names have them all."""
    edges = file.edge_cols or ([] if file.has_whole_rows else [None])
    found = [matches(names, wanted, EDGE_NAME) for wanted in edges]
    found += [matches(names, wanted, NODE_NAME) for wanted in file.node_cols or [None]]
    if not all(found) or len(set(map(tuple, found))) < len(found):
        return None
    if max(map(len, found)) > 1:
        raise file.error(
            row.line,
            f"several columns of {brief(row.cells)} may hold the hyperedges or the nodes. Pass "
            f"{option_text(edge_col=...)} and {option_text(node_col=...)}, by name or by position.",
        )
    positions = [at for (at,) in found]
    return positions[: len(edges)], positions[len(edges) :]


def matches(cells: list[str], wanted: Column | None, usual: re.Pattern[str]) -> list[int]:
    """The columns that the caller means. With no ``wanted``, those with a ``usual`` name."""
    if isinstance(wanted, int):
        return [wanted] if wanted < len(cells) else []
    if wanted is None:
        return [at for at, cell in enumerate(cells) if usual.fullmatch(cell)]
    exact = [at for at, cell in enumerate(cells) if cell == wanted]
    return exact or [at for at, cell in enumerate(cells) if cell.casefold() == wanted.casefold()]


def _require_plain_title(file: TextFile, rows: list[Row], index: int) -> None:
    """The words "edge" and "node" may also be labels, further down a file of lines."""
    labels = {cell for row in rows[index + 1 :] for cell in row.cells} if index else set()
    if any(len(row.cells) > 1 and not labels.isdisjoint(row.cells[:2]) for row in rows[:index]):
        raise file.error(
            rows[index].line,
            "this may be the header of an incidence table, or a hyperedge like those above it. "
            f"Pass {option_text(skip_lines=rows[index].line - 1)} or "
            f"{option_text(format='lines')}.",
        )


def _by_position(file: TextFile, rows: list[Row], edges: list[int], nodes: list[int]) -> Table:
    """Choose the columns of a table whose header is unknown or absent."""
    wanted = edges + nodes
    width = max((row.width for row in rows), default=max(wanted) + 1)
    if max(wanted) >= width:
        message = f"there is no column {max(wanted)}: the rows have {width}, counted from 0."
        raise file.error(rows[0].line, message)
    if file.skip_lines is None and (n_titles := signs.count_titles(rows)):
        rows = rows[n_titles:]
    if not rows or not _begins_with_header(file, rows, wanted):
        return Table(rows, [""] * width, edges, nodes)
    body = [row for row in rows[1:] if row.cells != rows[0].cells]
    return Table(body, _names(rows), edges, nodes)


def _begins_with_header(file: TextFile, rows: list[Row], wanted: list[int]) -> bool:
    """Whether the first row names the wanted columns. A doubtful yes gets a warning."""
    first = [rows[0].cell(at) for at in wanted]
    below = {c for row in rows[1:] for c in row.cells}
    if any(not cell or NUMBER.fullmatch(cell) or cell in below for cell in first):
        return False
    if EDGE_NAME.fullmatch(first[0]) or NODE_NAME.fullmatch(first[-1]):
        return True
    if file.skip_lines is not None or any(map(NUMBER.fullmatch, rows[0].cells)):
        return False
    if file.has_whole_rows and not signs.is_header(rows[0], rows[1:]):
        return False
    file.warn(
        rows[0].line,
        f"{brief(rows[0].cells)} was taken as the header. Name "
        f"{option_text(edge_col=...)} and {option_text(node_col=...)} to confirm, or pass "
        f"{option_text(skip_lines=0)} to read it as data.",
    )
    return True
