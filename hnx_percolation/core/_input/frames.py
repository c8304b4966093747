"""From a table to a ``SetSystem``. A row is one incidence, or holds several members."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ..._runtime.advice import Quoted, option_text
from ..._runtime.checks import describe
from ..._runtime.errors import FormatError, brief
from ..._runtime.warning import warn_of_input
from ..._sparse.rows import Ints
from .._labels import Label, codes_of, distinct_labels, label_array, plain
from .._properties import Table, column, detached, first_values, take_rows
from .._system import SetSystem, from_incidences, with_node_table
from .cells import LISTS, NULL, advice_for_objects, splitter, typed_labels, warn_if_unsplit
from .edge_ids import is_doi, with_one_spelling_of_dois, with_own_ids
from .tables import as_pandas, is_one_hot, one_hot_advice, plain_values

NamedCells: TypeAlias = tuple[Any, Sequence[Any]]  # a column's name, and its cells


def from_frame(
    frame: Any,
    edge_col: Any,
    node_col: Any,
    split: str | None,
    node_properties: Any,
    origin: str = "",
) -> SetSystem:
    frame = as_pandas(frame)
    split = checked_split(split)
    columns = frame.columns.tolist()
    if len(set(columns)) < len(columns):
        raise ValueError(f"Columns must have distinct names, got {brief(columns)}. Rename them.")
    edge = []
    if edge_col is not None or None in columns:
        edge = _all_known("edge_col", edge_col, columns) or [_known("edge_col", edge_col, columns)]
    nodes = _all_known("node_col", node_col, columns) or [_known("node_col", node_col, columns)]
    about = (
        [] if node_properties is None else _all_known("node_properties", node_properties, columns)
    )
    if len({*edge, *nodes, *about}) < len(named := [*edge, *nodes, *about]):
        raise ValueError(f"edge_col, node_col and node_properties must differ, got {named}.")

    if len(nodes) > 1 and is_one_hot(frame[nodes]):
        raise ValueError(
            f"The columns {brief(nodes)} hold only True and False, or 0 and 1, so those would be "
            f"the nodes. {one_hot_advice('df[columns]')}"
        )

    needed = edge if len(edge) > 1 else []
    if edge and len(nodes) == 1 and not split and not _has_lists(frame[nodes[0]], LISTS):
        needed = edge + nodes
    if (has_gap := (frame[needed].isna() | frame[needed].isin([NULL])).any(axis=1)).any():
        warn_of_gaps(int(has_gap.sum()), origin)
        # A gap turns a column of ints into floats.
        frame = frame[~has_gap].copy()
        frame[needed] = frame[needed].convert_dtypes(convert_string=False, convert_floating=False)
    # The parts of a joint id, such as a date, are properties too.
    others = frame.drop(columns=named if len(edge) < 2 else nodes + about)
    return from_columns(
        [(name, plain_values(frame[name].tolist())) for name in edge],
        [(name, plain_values(frame[name].tolist())) for name in nodes],
        others,
        split,
        origin,
        of_nodes=frame[about],
    )


def from_columns(
    id_columns: Sequence[NamedCells],
    node_columns: Sequence[NamedCells],
    others: pd.DataFrame,
    split: str | None,
    origin: str,
    of_nodes: pd.DataFrame | None = None,
) -> SetSystem:
    """The one reader of tables, whatever their format. ``origin`` names the file in messages."""
    kinds = LISTS if id_columns and split is None else (*LISTS, tuple, frozenset)
    first_name, members = node_columns[0]
    sizes = None
    for name, cells in node_columns:
        if split and (advice := advice_for_objects(name, cells)):
            raise FormatError(f"{origin} Splitting would give wrong nodes. Pass {advice}.".strip())
    if len(node_columns) > 1 or split or _has_lists(members, kinds):
        members, sizes = _members([cells for _, cells in node_columns], split, kinds, origin)
    elif not id_columns and members:
        raise ValueError(
            f"With no edge_col each row is a hyperedge, but the column {first_name!r} has one "
            "node a row. Name edge_col, several columns as node_col, or a separator, as in "
            f"{option_text(split=Quoted(';'))}."
        )
    ids = _joint_ids([cells for _, cells in id_columns])
    if sizes is not None and len(id_columns) == 1:
        name, cells = id_columns[0]
        ids = with_own_ids(list(cells), name, origin)
    properties = _with_weight(detached(others.reset_index(drop=True)))
    system = from_rows(ids, members, sizes, properties if len(properties.columns) else None)
    if of_nodes is None or of_nodes.columns.empty:
        return system
    rows = np.arange(len(of_nodes)).repeat(1 if sizes is None else sizes)
    return _with_node_properties(system, members, take_rows(of_nodes, rows))


def warn_of_gaps(n_rows: int, origin: str) -> None:
    rows = "1 row lacks" if n_rows == 1 else f"{n_rows:,} rows lack"
    warn_of_input(f"{origin} {rows} a hyperedge or a node. Such rows were left out.".strip())


def _has_lists(cells: Iterable[Any], kinds: tuple[type, ...]) -> bool:
    return any(issubclass(kind, kinds) for kind in set(map(type, cells)))


def is_named_as_weight(name: object) -> bool:
    return str(name).lower() in ("weight", "weights")


def _with_weight(properties: pd.DataFrame) -> pd.DataFrame:
    """A column of numbers such as ``Weight`` or ``weights`` is the ``weight`` too."""
    for name in filter(is_named_as_weight, properties.columns):
        holds = pd.api.types.infer_dtype(properties[name])
        if "weight" not in properties and holds in ("integer", "floating", "mixed-integer-float"):
            properties = properties.assign(weight=properties[name])
    return properties


def from_rows(
    ids: Sequence[Label] | None, members: Sequence[Label], sizes: Ints | None, others: Table
) -> SetSystem:
    """Rows with ``sizes`` members each, or with one. Rows that share an id are one hyperedge.

    The other columns describe the hyperedges where those are whole rows, and else the incidences.
    """
    rows = np.arange(len(members)) if sizes is None else np.arange(len(sizes)).repeat(sizes)
    if ids is None:
        system = from_incidences(rows, members, 0 if sizes is None else len(sizes))
        return replace(system, edge_table=others)
    distinct = distinct_labels(ids := with_one_spelling_of_dois(ids), "hyperedge id")
    edge = codes_of(ids, distinct)
    # Rows with one DOI are records of one paper, where rows with another id may be its parts.
    is_whole = sizes is not None and (len(distinct) == len(ids) or any(map(is_doi, distinct)))
    system = from_incidences(
        edge[rows],
        members,
        len(distinct),
        label_array(distinct),
        incidence_table=None if is_whole else take_rows(others, rows),
    )
    return replace(system, edge_table=first_values(others, edge)) if is_whole else system


def _joint_ids(columns: Sequence[Sequence[Label]]) -> Sequence[Label] | None:
    if len(columns) < 2:
        return columns[0] if columns else None
    return list(zip(*columns, strict=True))


def checked_split(split: object) -> str | None:
    if split is None or (isinstance(split, str) and split):
        return split
    raise TypeError(f'split must be the text between names, such as ";", got {describe(split)}.')


def _known(name: str, value: Any, columns: list[Any]) -> Any:
    if not isinstance(value, Hashable) or value not in columns:
        raise ValueError(f"{name} must be one of the columns {columns}, got {brief(value)}.")
    return value


def _all_known(name: str, value: Any, columns: list[Any]) -> list[Any]:
    is_one = isinstance(value, str) or (isinstance(value, tuple) and value in columns)
    values = value if isinstance(value, Iterable) and not is_one else [value]
    return [_known(name, each, columns) for each in values]


def _members(
    cells: list[Sequence[Any]], split: str | None, kinds: tuple[type, ...], origin: str
) -> tuple[list[Label], Ints]:
    """All rows' members end to end, and how many each row has. Empty cells hold none."""
    has_lists = any(isinstance(cell, kinds) for cell in chain(*cells))
    if split:
        written = [cell for cell in chain(*cells) if isinstance(cell, str) and cell.strip()]
        names_in = splitter(written, split)
        warn_if_unsplit([] if has_lists else written, split, origin and f"{origin} ")

    def in_cell(cell: Any) -> list[Any]:
        if isinstance(cell, kinds):
            return list(cell)  # type: ignore[call-overload,no-any-return]
        if isinstance(cell, str):
            if cell == NULL:
                return []
            if split:
                return names_in(cell)
            return [cell] if cell.strip() else []
        if isinstance(cell, float) and cell.is_integer():
            return [int(cell)]  # a gap turns a column of ints into floats
        return [] if pd.isna(cell) is True else [cell]

    rows = [list(chain.from_iterable(map(in_cell, row))) for row in zip(*cells, strict=True)]
    members: Sequence[Label] = list(chain.from_iterable(rows))
    if split and not has_lists:
        texts = [str(member) if type(member) is int else member for member in members]
        members = typed_labels(texts) if set(map(type, texts)) <= {str} else members
    return list(members), np.fromiter(map(len, rows), np.int64, len(rows))


def _with_node_properties(
    system: SetSystem, members: Sequence[Label], table: pd.DataFrame
) -> SetSystem:
    nodes = system.nodes.tolist()
    properties = {}
    for name, values in detached(table).items():
        known: dict[Label, Any] = {}
        present = values.dropna()
        for row, value in zip(present.index, present.tolist(), strict=True):
            first = known.setdefault(members[row], value)
            if first is not value and not np.array_equal(*map(_as_object, (first, value))):
                raise ValueError(
                    f"A node has one value of {name!r}, but {brief(plain(members[row]))} has "
                    f"{brief(first)} and {brief(value)}. Correct that, or leave the column out of "
                    "node_properties to keep a value for each incidence."
                )
        properties[name] = column(list(map(known.get, nodes)))
    return with_node_table(system, pd.DataFrame(properties), nodes)


def _as_object(value: Any) -> Any:
    return np.asarray(value, object)
