"""From the rows and the caller's options to one layout, an error that names others, or a warning.

It is an error where reading each row as a hyperedge is all but surely wrong, and a warning where
that may well be meant.
"""

import re
from itertools import groupby

from ...._runtime.advice import option_text
from ...._runtime.errors import FormatError, brief
from ....core._input.cells import separator_in, without_point
from ..rows import Grid, Row, TextFile
from ..values import NUMBER
from . import columns, matrix, signs
from .advice import as_lines, as_matrix, as_numbered, as_table
from .fields import (
    are_numbered,
    begin_with_names,
    have_fractions,
    may_begin_with_nodes,
    refuse_ragged_table,
    warn_of_marks,
    warn_of_named_rows,
    warn_of_other_fields,
    with_numbers_apart,
)
from .heading import count_heading_rows, is_column_names, is_series
from .kinds import Lines, Matrix, Table

_MAX_TITLE_ROWS = 5


def decide(file: TextFile, grid: Grid, format: str | None) -> Lines | Table | Matrix:
    """The caller's ``format`` if there is one, or else the first layout that the rows show."""
    rows = [row for row in grid.rows if row.cells]
    if format in ("matrix", "one-hot"):
        return _as_matrix(file, grid.rows)
    if format == "incidence":
        return columns.as_given(file, rows)
    if format == "blocks":
        return Lines([[row.cells[0] for row in block] for block in _blocks(rows)])
    if grid.is_named or format in ("named", "memberships"):
        return _as_keyed(file, rows, format)
    if grid.is_printed:
        return Lines([row.filled for row in grid.rows])
    if format is None:
        if table := columns.under_known_header(file, rows):
            return table
        _refuse_matrix(file, rows)
    if file.skip_lines != 0 and (lines := _from_a_data_frame(file, rows)):
        return lines
    if format is None and file.is_cover and (lines := _as_named_communities(file, rows)):
        return lines
    if format is None and file.skip_lines is None:
        _refuse_odd_header(file, rows)
        refuse_titled_table(file, rows, at_least=1)
    if format is None and grid.delimiter == " ":
        _refuse_blocks(file, rows)
    return _as_lines(file, rows, is_declared=format is not None)


def _refuse_odd_header(file: TextFile, rows: list[Row]) -> None:
    """Raise if made-up names share one cell, or if a blank corner is above numbered rows."""
    if len(rows) < 2:
        return
    header, *body = rows
    skip = {"skip_lines": header.line}
    if len(header.cells) == 1 < max(row.width for row in body) == len(header.cells[0].split()):
        if _is_made_up(header.cells[0].split()):
            raise file.error(header.line, f"this seems to be a header. Pass {option_text(**skip)}.")
    elif not header.cells[0] and not signs.fits_above(header, body) and are_numbered(file, body):
        way = option_text(format="named", **skip)
        raise file.error(header.line, f"this seems to be a header over numbered rows. Pass {way}.")


def _as_named_communities(file: TextFile, rows: list[Row]) -> Lines | None:
    """Rows that begin with names, as SNAP's circles do. Raise if those may be the nodes' names."""
    apart = with_numbers_apart(rows)
    if not begin_with_names(apart) or have_fractions(apart):
        return None
    if may_begin_with_nodes(file, apart):
        raise file.error(rows[0].line, f"each row begins with a name. Pass {as_numbered({})}.")
    return _as_keyed(file, rows, None)


def _as_keyed(file: TextFile, rows: list[Row], format: str | None) -> Lines:
    """The first field names a hyperedge, or for ``"memberships"`` a node."""
    if row := next((row for row in rows if not row.cells[0]), None):
        way = (
            f"If it is a header, pass {option_text(skip_lines=row.line)}. "
            if row is rows[0]
            else ""
        )
        raise file.error(row.line, f"this row has no first field. {way}Fill it in, or remove it.")
    if file.delimiter is None:
        rows = with_numbers_apart(rows)
    if format is None:
        warn_of_named_rows(file, rows)
    keys = [row.cells[0] for row in rows]
    return Lines([row.filled[1:] for row in rows], keys, is_by_node=format == "memberships")


def _as_matrix(file: TextFile, rows: list[Row]) -> Matrix:
    """The rows as a matrix, less its labels and totals."""
    found, totals = matrix.without_totals(matrix.find_labels(rows))
    if totals:
        file.warn(
            None,
            f"the sums named {brief(totals[0])} were passed over as totals. If they "
            "are data, read the file with pandas and use EdgeList.from_incidence_matrix.",
        )
    return found


def _refuse_matrix(file: TextFile, rows: list[Row], is_titled: bool = False) -> None:
    """Raise if the rows are a matrix, since only the caller knows whether a row is a node."""
    if rows and matrix.is_matrix(rows):
        skip = {"skip_lines": rows[0].line - 1}
        raise file.error(
            rows[0].line,
            "this seems to be a matrix of memberships. Pass "
            f"{as_matrix(skip if is_titled else {})}; or {as_lines(**skip)}. For a graph's "
            "adjacency matrix or for correlations, load it with networkx.from_pandas_adjacency, "
            "and pass the graph.",
        )


def refuse_titled_table(file: TextFile, rows: list[Row], at_least: int = 0) -> None:
    """Raise if there is a header, below at least so many rows of a title."""
    if rows and (n_titles := signs.count_titles(rows)) >= at_least:
        _refuse_matrix(file, rows[n_titles:], is_titled=n_titles > 0)
        header, *body = rows[n_titles:]
        if signs.is_header(header, body) and not is_column_names(header):
            raise _table_error(file, header, body)


def _table_error(file: TextFile, header: Row, rows: list[Row]) -> FormatError:
    """The error for a header, with the options that would read its table."""
    what = f"{brief(header.filled)} seems to head a table of ids, properties or joined names"
    way = as_table(header, rows, signs.columns_of_their_own(rows))
    return file.error(header.line, f"{what}. Pass {way}; or {as_lines(skip_lines=header.line)}.")


def _blocks(rows: list[Row]) -> list[list[Row]]:
    """The runs of rows with no line between them."""
    runs = groupby(enumerate(rows), lambda pair: pair[1].line - pair[0])
    return [[row for _, row in run] for _, run in runs]


def _refuse_blocks(file: TextFile, rows: list[Row]) -> None:
    """Raise if most lines have one field, and blank lines set runs of them apart."""
    is_single = 4 * sum(len(row.cells) == 1 for row in rows) >= 3 * len(rows)
    if is_single and sum(len(block) > 1 for block in _blocks(rows)) > 1:
        raise file.error(
            rows[0].line,
            f"blank lines seem to part the hyperedges. Pass {option_text(format='blocks')} if each "
            f"line is a node, or {as_lines()}.",
        )


def _from_a_data_frame(file: TextFile, rows: list[Row]) -> Lines | None:
    """Recognise the made-up header and the index that pandas and R write for unnamed columns."""
    if file.skip_lines is None:
        for row in rows[1:_MAX_TITLE_ROWS]:
            is_titled = all(len(above.filled) == 1 for above in rows[: rows.index(row)])
            if is_titled and not row.cells[0] and _is_made_up(row.filled):
                message = "this seems to be a data frame's header, below a title."
                raise file.error(
                    row.line, f"{message} Pass {option_text(skip_lines=row.line - 1)}."
                )
    if len(rows) < 2 or not _is_made_up(header := rows[0].filled):
        return None
    body = rows[1:]
    index = [row.cells[0] for row in rows[1:]]
    is_counted = all(cell.isdecimal() for cell in index if cell)
    if rows[0].cells[0]:  # R's write.table leaves out the corner above the index
        has_index = header[0] in ("V1", "X1") and signs.has_index(rows)
    else:
        has_index = is_counted or signs.has_index(rows)
    if not (has_index or (header[0] == "0" and signs.are_no_labels(header, body))):
        return None
    missing = {"", "NA"} if header[0] == "V1" and '"' not in file.text else {""}
    members = [[cell for cell in row.cells[has_index:] if cell not in missing] for row in body]
    if all(NUMBER.fullmatch(cell) for cells in members for cell in cells):
        members = [list(map(without_point, cells)) for cells in members]  # gaps make ints floats
    return Lines(members, index if has_index and not is_counted else None)


def _is_made_up(names: list[str]) -> bool:
    """Whether these are numbered names, such as 0, 1, 2 or V1, V2, V3."""
    stem = names[0][:-1]
    is_numbered = is_series(names, stem, first=0) or (stem != "" and is_series(names, stem))
    return len(names) > 1 and is_numbered and not columns.EDGE_NAME.fullmatch(stem)


def _as_lines(file: TextFile, rows: list[Row], is_declared: bool) -> Lines:
    """Take each row below any title as a hyperedge.

    Unless that was declared, doubts are raised first.
    """
    dense = [row._replace(cells=row.filled) for row in rows]
    n_heading = count_heading_rows(file, dense) if file.skip_lines is None else 0
    heading, body = dense[:n_heading], dense[n_heading:]
    if file.delimiter is None:
        _require_one_delimiter(file, body)
    if body and not is_declared:
        for n_titles in range(1, n_heading + 1):
            _refuse_matrix(file, rows[n_titles:], is_titled=True)
        _doubt_table(file, rows[:n_heading], rows[n_heading:])
        _doubt_splitting(file, body)
    if titles := [" ".join(row.cells) for row in heading if not is_column_names(row)]:
        file.warn(
            heading[0].line,
            f"{brief(titles)} was passed over as a title or "
            f"header. Pass {option_text(skip_lines=heading[-1].line)} to confirm, or "
            f"{option_text(skip_lines=0)} to read it.",
        )
    return Lines([row.cells for row in body])


def _require_one_delimiter(file: TextFile, rows: list[Row]) -> None:
    """Among numbers, a label such as "3 4" is two nodes that were separated in another way."""
    labels = {cell for row in rows for cell in row.cells}
    several = re.compile(r"-?\d+([\s,;]+-?\d+)+")
    odd = set(filter(several.fullmatch, labels)) - set(file.text.split('"')[1::2])
    if odd and all(NUMBER.fullmatch(x) or several.fullmatch(x) for x in labels):
        skip = {"skip_lines": rows[0].line - 1} if rows[0].line > 1 else {}
        if are_numbered(file, rows):
            raise file.error(rows[0].line, f"the rows are numbered. Pass {as_numbered(skip)}.")
        if file.is_cover and may_begin_with_nodes(file, with_numbers_apart(rows)):
            what = "each row begins with a label of its own"
            raise file.error(rows[0].line, f"{what}. Pass {as_numbered(skip)}.")
        row = next(row for row in rows if not odd.isdisjoint(row.cells))
        raise file.error(
            row.line,
            f"{min(odd.intersection(row.cells))!r} may be one label or several, since the file "
            f"mixes separators. Use only one, or pass {option_text(delimiter=...)} to keep such "
            "labels whole.",
        )


def _doubt_table(file: TextFile, heading: list[Row], rows: list[Row]) -> None:
    """Refuse, or point out, what may be a table whose columns are not all nodes."""
    header = heading[-1] if heading and _heads_a_table(heading[-1], rows) else None
    if header is None:
        if heading and is_column_names(heading[-1]._replace(cells=heading[-1].filled)):
            says_nothing = heading[-1].filled[0].lower().startswith("col")
            if says_nothing and (own := signs.columns_of_their_own(rows)):
                _warn_of_table(file, heading[-1], rows, own)
            return
        if file.skip_lines != 0 and signs.is_header(rows[0], rows[1:]):
            header, rows = rows[0], rows[1:]
        elif file.skip_lines != 0:
            refuse_ragged_table(file, rows)

    if header is None and file.skip_lines != 0 and signs.heads_joined_names(rows):
        header, rows = rows[0], rows[1:]
    if header:
        raise _table_error(file, header, rows)
    skip = {"skip_lines": rows[0].line - 1} if heading else {}
    own = signs.columns_of_their_own(rows)
    is_surely_a_table = signs.has_fractions(rows, own)
    if not is_surely_a_table and warn_of_marks(file, rows, {"format": "lines", **skip}):
        return
    is_pairs = {len(row.filled) for row in rows} == {2}
    is_ragged = not signs.is_even(rows)
    if (is_ragged or not own) and not is_pairs:
        # In rows of different lengths, only the first column can have values of its own.
        if not warn_of_other_fields(file, rows, skip, bool(own)) and own:
            _warn_of_table(file, None, rows, own)
        return
    if is_pairs:
        raise _pairs_error(file, rows, skip)
    _warn_of_table(file, None, rows, own)


def _pairs_error(file: TextFile, rows: list[Row], skip: dict[str, int]) -> FormatError:
    ways = [as_lines()]
    if all(len(row.cells) == 2 for row in rows):
        ways += [
            f"{option_text(format='incidence', **skip)} if a row is a hyperedge and then a node "
            "in it",
            f"{option_text(edge_col=1, node_col=0, **skip)} if the node comes first",
        ]
    what = "two columns throughout may be pairs or an incidence table"
    if file.is_cover:
        what += ", in which the communities are the hyperedges"
    return file.error(rows[0].line, f"{what}. Pass {'; or '.join(ways)}.")


def _warn_of_table(file: TextFile, header: Row | None, rows: list[Row], own: list[int]) -> None:
    """Point out columns with values of their own. Fractions with no header are an error."""
    what = f"this looks like a table, since column {own[0]} (from 0) has values of its own"
    line = rows[0].line
    way = as_table(header, rows, own)
    if header is None and signs.has_fractions(rows, own):
        raise file.error(line, f"{what}. Pass {way}; or {as_lines()}.")
    file.warn(
        line,
        f"{what}. Each row was read as a hyperedge of all its fields. "
        f"Pass {option_text(format='lines')} to confirm, or {way}.",
    )


def _heads_a_table(row: Row, body: list[Row]) -> bool:
    """Whether a row that is no data names more than columns of nodes."""
    names = row.filled
    if not signs.fits_above(row, body):
        return False
    if len(names) == 1:
        return bool(separator_in([below.cells[0] for below in signs.sample(body)], True))
    if columns.EDGE_NAME.fullmatch(names[0]):
        return True
    if is_column_names(row._replace(cells=names)):
        return 0 < sum(name.lower().startswith(("label", "edge")) for name in names) < len(names)
    has_roles = any(map(signs.is_usual_name, names)) and not is_series(names, names[0][:-1])
    is_set_off = body[0].line > row.line + 1
    return (has_roles and not is_set_off) or {len(below.filled) for below in body} == {len(names)}


def _doubt_splitting(file: TextFile, rows: list[Row]) -> None:
    """Hyperedges of one node, and labels that hold separators or stray brackets."""
    is_single = len(rows) > 1 and all(len(row.cells) == 1 for row in rows)
    confirm = f"Pass {option_text(format='lines')} to keep the labels as they are"
    if mark := signs.mark_inside(rows, "|;,/&:\t" if is_single else "|"):
        is_quoted = is_single and '"' in file.text
        way = option_text(node_col=0, split=mark) if is_quoted else option_text(delimiter=mark)
        if not is_quoted and all("".join(row.cells).count(mark) == 1 for row in rows):
            way = option_text(
                delimiter=mark, format="lines"
            )  # or pairs would raise the next question
        message = f"the nodes seem to be separated by {mark!r}. {confirm}, or {way} to split them."
        if is_single:
            raise file.error(rows[0].line, message)
        file.warn(rows[0].line, message)
    elif found := signs.stray_bracket(rows):
        file.warn(
            found.line,
            f"the labels {brief(found.cells)} have stray brackets, so the line may be split "
            f"wrongly. {confirm}; or give each line one list, with nothing beside it.",
        )
    elif is_single:
        file.warn(
            rows[0].line,
            f"every hyperedge has one node. {confirm}, or name "
            f"what separates them with {option_text(delimiter=...)}.",
        )
