"""A matrix of memberships: as rows of fields, or in the Matrix Market format."""

import io
import math
import re
from collections import Counter
from dataclasses import replace
from inspect import signature
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io
import scipy.sparse

from ..._runtime.advice import option_text
from ..._runtime.errors import brief
from ..._runtime.limits import require_memory
from ..._runtime.warning import warn_of_input
from ...core._input.cells import typed_labels
from ...core._input.collections import from_incidence_matrix
from ...core._labels import invent_ids, label_array
from ...core._system import SetSystem, with_labels
from .._files import format_error
from .._text.layout import Matrix
from .._text.rows import TextFile
from .._text.values import matrix_value

MATRIX_MARKET = re.compile(r"\s*%%?MatrixMarket\s", re.IGNORECASE)
_BYTES_PER_ITEM = 100
# Old SciPy lacks this argument, and new SciPy warns without it.
_AS_ARRAY = {"spmatrix": False} if "spmatrix" in signature(scipy.io.mmread).parameters else {}


def read_matrix(file: TextFile, matrix: Matrix, is_one_hot: bool) -> SetSystem:
    known = {cell: matrix_value(cell) for row in matrix.rows for cell in set(row.cells)}
    for row in matrix.rows:
        if len(row.cells) > matrix.width or (row.width < matrix.width and "0" in known):
            message = f"this row has {row.width} values, and the matrix {matrix.width} columns."
            raise file.error(
                row.line,
                f"{message} Correct it, or pass {option_text(skip_lines=...)} for a title.",
            )
        for cell in row.cells:
            if (value := known[cell]) is None or not math.isfinite(value):
                rule = "a matrix holds numbers, true and false, or x and blanks"
                is_words = all(known[x] is None for x in row.filled) and row.line > 1
                title = (
                    f", or pass {option_text(skip_lines=row.line - 1)} if this is the header"
                    if is_words
                    else ""
                )
                raise file.error(row.line, f"{rule}, got {brief(cell)}. Use 0 for absence{title}.")

    rows, columns = (_labels(file, x) for x in (matrix.row_labels, matrix.column_labels))
    # Sparse, since rows may end long before the last column.
    values = np.array([known[cell] for row in matrix.rows for cell in row.cells], float)
    places = np.array([at for row in matrix.rows for at in range(len(row.cells))], int)
    starts = np.cumsum([0, *(len(row.cells) for row in matrix.rows)])
    cells = scipy.sparse.csr_array((values, places, starts), (len(matrix.rows), matrix.width))
    nodes, ids = (columns, rows) if is_one_hot else (rows, columns)
    if rows is None or columns is None or rows == columns:
        _warn_of_adjacency(file.path, cells, "networkx.from_pandas_adjacency")
    system = from_incidence_matrix(cells.T if is_one_hot else cells)
    system = with_labels(system, nodes or system.nodes.tolist())
    return replace(system, given_ids=label_array(ids) if ids else None)


def read_matrix_market(path: Path, text: str) -> SetSystem:
    """Rows are nodes, numbered from 1 as in the file, and so are the hyperedges e1, e2, …"""
    data = (text.strip() + "\n").encode()
    try:
        n_nodes, n_edges, n_entries, _, _, symmetry = scipy.io.mminfo(io.BytesIO(data))
    except (ValueError, OverflowError) as error:
        raise _not_matrix_market(path, error) from None
    n_bytes = _BYTES_PER_ITEM * (n_nodes + n_edges + n_entries)
    require_memory(n_bytes, f"The {n_nodes:,} by {n_edges:,} matrix of {path}", "Check its sizes.")
    try:
        # SciPy's compiled reader trusts these sizes, and would take Python down with it.
        if symmetry != "general" and n_nodes != n_edges:
            raise ValueError(f"a {symmetry} matrix must be square.")
        if 0 in (n_nodes, n_edges):
            if len(re.findall(r"(?m)^[ \t]*[^%\s]", text)) > 1:
                raise ValueError("an empty matrix has no entries.")
            cells = scipy.sparse.coo_array((n_nodes, n_edges))
        else:
            cells = scipy.sparse.coo_array(scipy.io.mmread(io.BytesIO(data), **_AS_ARRAY))
        system = from_incidence_matrix(cells)
    except (ValueError, TypeError, OverflowError) as error:
        raise _not_matrix_market(path, error) from None
    _warn_of_adjacency(path, cells, "networkx.from_scipy_sparse_array(scipy.io.mmread(path))")
    nodes = system.nodes + 1
    return replace(system, nodes=nodes, given_ids=invent_ids("e", range(1, n_edges + 1), nodes))


def _warn_of_adjacency(path: Path, cells: Any, way: str) -> None:
    """Memberships are seldom square. If so, they are seldom symmetric or without a diagonal."""
    if not cells.shape[0] == cells.shape[1] > 3:
        return
    n_on_diagonal = np.count_nonzero(cells.diagonal())
    if n_on_diagonal < cells.count_nonzero() and not (n_on_diagonal and (cells != cells.T).nnz):
        warn_of_input(
            f"{path}: this seems to be a graph's adjacency matrix, and it was read as memberships, "
            f"so each node's neighbours became a hyperedge. For the links, load it with {way}, and "
            "pass the graph. EdgeList.from_incidence_matrix reads memberships with no warning."
        )


def _not_matrix_market(path: Path, error: Exception) -> Exception:
    return format_error(path, None, f"this is no Matrix Market file of real numbers: {error}")


def _labels(file: TextFile, cells: list[str] | None) -> list[int] | list[str] | None:
    if cells is None:
        return None
    if bad := [cell for cell, count in Counter(cells).items() if count > 1 or not cell]:
        rule = "each row and each column of a matrix needs a label of its own"
        raise file.error(None, f"{rule}, got {brief(bad[0])}. Rename or remove it.")
    return list(typed_labels(cells))  # type: ignore[return-value]
