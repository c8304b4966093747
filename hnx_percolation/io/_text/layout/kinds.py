"""The layouts that rows of fields can have."""

from typing import NamedTuple

from ..rows import Row


class Lines(NamedTuple):
    """Each row is a hyperedge, and each of its cells a node."""

    members: list[list[str]]
    ids: list[str] | None = None
    is_by_node: bool = False  # the other way round: each row is a node, and each cell a hyperedge


class Table(NamedTuple):
    """Columns have roles. Those that hold neither ids nor nodes are properties."""

    rows: list[Row]  # below the header
    names: list[str]  # blank where there is no header
    edges: list[int]  # together, the id
    nodes: list[int]
    is_cover: bool = False  # as ``write_csv`` writes it


class Matrix(NamedTuple):
    """Each cell says whether its row and its column meet."""

    rows: list[Row]  # without their labels
    width: int
    row_labels: list[str] | None
    column_labels: list[str] | None
