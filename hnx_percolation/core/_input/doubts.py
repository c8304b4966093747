"""The warnings for containers that may hold something other than hyperedges.

Only a few rows are looked at, so that the check costs next to nothing beside the conversion.
"""

from collections.abc import Mapping, Sequence
from itertools import chain, islice
from numbers import Integral, Number
from typing import Any

import numpy as np

from ..._runtime.errors import brief
from .._system import SetSystem
from . import signs

_SAMPLE_ROWS, _SAMPLE_CELLS = 40, 20  # the latter in each row
_MANY_ROWS = 1500  # which it takes to see that a column has few values
_SMALL_WEIGHT = 10
_LEAST_ID = 1000  # whole numbers that are all so large are likelier ids than weights
_COLLECTIONS = (list, tuple, set, frozenset, np.ndarray)


def sample(sets: Sequence[Any], count: int = _SAMPLE_ROWS) -> list[list[Any]]:
    """The first cells of some rows, which the functions below take as ``rows``."""
    return [list(islice(members, _SAMPLE_CELLS)) for members in _spread(sets, count)]


def doubt_of_nesting(sets: Sequence[Any], rows: list[list[Any]]) -> str | None:
    """Collections beside numbers. It needs no labels, so it also serves where those are refused."""
    kinds = set(map(type, chain.from_iterable(rows)))
    if not any(issubclass(kind, _COLLECTIONS) for kind in kinds):
        return None
    if len(sets) == 2 and _all_are(_COLLECTIONS, rows[0]) and _all_are(Number, rows[1]):
        way = _with_weights("H[0]", "H[1]")
        return f"It seems to be hyperedges and then their weights. Pass H[0], or {way}."
    if len(rows) > 1 and all(
        len(row) > 1 and _all_are(_COLLECTIONS, row[:1]) and _all_are((Number, Mapping), row[1:])
        for row in rows
    ):
        way = _with_weights("[row[0] for row in H]", "[row[1] for row in H]")
        return (
            f"Each row, such as {brief(rows[0])}, seems to be a hyperedge and then its number or "
            f"weight. Pass [row[0] for row in H], or for weights {way}."
        )
    if (
        isinstance(sets[0], tuple)
        and all(  # as the items of a dict are
            len(row) == 2 and _all_are(_COLLECTIONS, row[1:]) and _all_are((str, Number), row[:1])
            for row in rows
        )
    ):
        return f"Each row, such as {brief(rows[0])}, seems to be an id and its nodes. Pass dict(H)."
    return None


def doubt_of_cells(
    sets: Sequence[Any], rows: list[list[Any]], system: SetSystem, role: str
) -> str | None:
    """The first sign that the rows are those of a matrix or a table, with the way out."""
    has_floats = any(map(_is_float, set(map(type, chain.from_iterable(rows)))))
    is_even = len(set(map(len, _spread(sets, _SAMPLE_ROWS)))) == 1
    if not (is_even or has_floats) or len(sets) < 2:
        return None
    if is_even and (filler := _padding(sets, system)) is not None:
        return (
            f"Some rows end in {filler!r}, which was read as a node. If it only fills them up, "
            f"pass [[node for node in row if node != {filler!r}] for row in H]."
        )
    if system.n_nodes <= 2:
        is_grid = (
            is_even and len(sets) * len(sets[0]) > 4 and system.rows.sizes.min() < len(sets[0])
        )
        if is_grid and set(system.nodes.tolist()) == {0, 1}:
            return f"It holds only 0 and 1, which were read as two nodes. {_as_matrix(role)}"
        return None

    if is_even and _ends_in_weights(sets, rows, system):
        return (
            f"Each row, such as {brief(rows[0])}, seems to end in a weight, which was read as a "
            "node. Pass "
            f"{_with_weights('[list(row[:-1]) for row in H]', '[row[-1] for row in H]')}."
        )
    if has_floats and signs.mostly_have_fractions([any(map(_is_fraction, row)) for row in rows]):
        label = next(filter(_is_fraction, chain.from_iterable(rows)))
        way = _as_matrix(role) if is_even else "Take them out, or give the nodes other labels."
        return f"Fractional numbers such as {label:g} were read as nodes. {way}"
    if not is_even or len({repr(row) for row in rows}) < 2:
        return None
    lengths = np.fromiter(map(len, sets), np.int64, len(sets))
    if signs.repeat_their_members(lengths, system.rows.sizes):
        what = "Its rows have one length and repeat their values, but were read as sets."
        return f"{what} {_as_columns(system, len(sets)) or _as_matrix(role)}"
    return None


def _padding(sets: Sequence[Any], system: SetSystem) -> Any:
    """Find a lowest label of -1 or "" that stands only at the end of rows."""
    filler = system.nodes[:1].tolist()[0] if system.n_nodes > 2 else None
    if filler not in (-1, "") or not isinstance(sets[0], list | tuple):
        return None
    ends = [row[row.index(filler) :] for row in _spread(sets, _MANY_ROWS) if filler in row]
    return filler if ends and all(set(end) == {filler} for end in ends) else None


def _ends_in_weights(sets: Sequence[Any], rows: list[list[Any]], system: SetSystem) -> bool:
    """Whether the last cells are numbers of another kind than the labels, or take few values."""
    if not (isinstance(sets[0], list | tuple | np.ndarray) and 2 < len(sets[0]) <= _SAMPLE_CELLS):
        return False
    labels = [cell for row in rows for cell in row[:-1]]
    last = [row[-1] for row in rows]
    if not _all_are(Number, last) or any(map(_is_fraction, labels)):
        return False
    if _all_are(Integral, last) and min(last) >= _LEAST_ID:
        return False
    if _all_are(str, labels):
        return True
    has_floats = any(_is_float(type(cell)) for cell in last)
    if has_floats and (any(map(_is_fraction, last)) or not any(_is_float(type(x)) for x in labels)):
        return True
    if len(system.rows.indices) == len(sets) * len(sets[0]):  # no row repeats a value
        is_small = len(sets[0]) == 3 and all(1 <= cell <= _SMALL_WEIGHT for cell in last)
        return is_small and len(rows) > _SMALL_WEIGHT and 4 * len(set(last)) < len(set(labels))
    return signs.columns_of_few_values(sample(sets, _MANY_ROWS)) == [len(sets[0]) - 1]


def _with_weights(nodes: str, weights: str) -> str:
    table = f'pandas.DataFrame({{"nodes": {nodes}, "weight": {weights}}})'
    return f'EdgeList.from_frame({table}, node_col="nodes")'


def _as_columns(system: SetSystem, n_rows: int) -> str | None:
    if system.given_ids is not None:
        return (
            "If it is a dict of columns, pass EdgeList.from_frame(pandas.DataFrame(H), edge_col, "
            "node_col) with their names."
        )
    if n_rows == 2:
        return (
            "If they are the nodes and then their hyperedges, as in a hyperedge_index, pass "
            "EdgeList.from_frame(pandas.DataFrame(numpy.asarray(H).T), edge_col=1, node_col=0)."
        )
    return None


def _as_matrix(role: str) -> str:
    if role == "hyperedge":
        return (
            "If it is a matrix, convert it with EdgeList.from_incidence_matrix(M), which takes a "
            "row for each node."
        )
    return (
        "If it is a matrix with a row for each node, pass Cover.from_labels(numpy.argmax(M, "
        "axis=1)), or for overlap Cover(EdgeList.from_incidence_matrix(numpy.asarray(M) > 0.5))."
    )


def _spread(sets: Sequence[Any], count: int) -> Sequence[Any]:
    return sets[:: 1 + len(sets) // count]


def _all_are(kinds: Any, cells: list[Any]) -> bool:
    return bool(cells) and all(issubclass(kind, kinds) for kind in set(map(type, cells)))


def _is_float(kind: type) -> bool:
    return issubclass(kind, float | np.floating)


def _is_fraction(cell: Any) -> bool:
    return isinstance(cell, float | np.floating) and not float(cell).is_integer()
