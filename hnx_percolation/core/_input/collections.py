"""From the plain containers that users pass to a ``SetSystem``."""

import os
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
import scipy.sparse as sp

from ..._runtime.checks import describe
from ..._runtime.errors import brief
from ..._runtime.warning import warn_of_input
from ..._sparse.rows import from_pairs
from .._labels import Label, LabelArray, distinct_labels, label_array, stable_key
from .._properties import detached, from_records
from .._system import SetSystem, from_sets, with_labels
from . import tables
from .doubts import doubt_of_cells, doubt_of_nesting, sample
from .graphs import LINK_VIEWS, from_graph, from_links
from .signs import warn_of_printed_nan
from .tables import as_python, plain_values

_PLAIN_COLLECTIONS = {list, tuple, set, frozenset}
_FIRST_ROWS = 1000  # of a table, which show whether it is a matrix
_FOR_HYPERGRAPHX = {
    "TemporalHypergraph": "Pass [nodes for time, nodes in H.get_edges()].",
    "MultiplexHypergraph": "Pass [x for pair in H.get_edges() for x in pair if type(x) is tuple].",
    "DirectedHypergraph": "Pass [(*source, *target) for source, target in H.get_edges()].",
}
_TEXT = (str, bytes, bytearray)


def from_collections(H: Any, name: str, role: str) -> SetSystem:
    """Read a mapping from ids to members, or an iterable of iterables."""
    if isinstance(H, nx.Graph) and role == "hyperedge":
        return from_graph(H)
    if (clustering := from_clustering(H)) is not None:
        return clustering
    if advice := _conversion_advice(H, role):
        raise TypeError(
            f"{name} must be a Hypergraph or an iterable of node collections, got "
            f"{type(H).__module__.partition('.')[0]}.{type(H).__name__}. {advice}"
        )
    if isinstance(H, LINK_VIEWS):
        return from_links(H)
    sets, ids = _sets_and_ids(as_python(H), role)
    table = None
    if not set(map(type, sets)) <= _PLAIN_COLLECTIONS:
        sets = [node_collection(members, f"A {role}") for members in sets]
        table = _nested_properties(sets)
    rows = sample(sets)
    doubt = doubt_of_nesting(sets, rows)
    try:
        system = _with_plain_labels(from_sets(sets, ids, incidence_table=table))
    except TypeError as error:
        if doubt is None:
            raise
        raise TypeError(f"{error} {doubt}") from None
    if doubt := doubt or doubt_of_cells(sets, rows, system, role):
        warn_of_input(f"{name} may have been misread. {doubt}")
    warn_of_printed_nan(system)
    return system


def from_clustering(found: Any) -> SetSystem | None:
    """Read a clustering of igraph or cdlib, over all nodes of its graph. None for anything else."""
    kinds = {(kind.__module__.partition(".")[0], kind.__name__) for kind in type(found).__mro__}
    if ("cdlib", "NodeClustering") in kinds:
        nodes = list(found.graph) if isinstance(found.graph, nx.Graph) else []
        return from_sets(found.communities, more_nodes=nodes)
    if kinds.isdisjoint({("igraph", "VertexClustering"), ("igraph", "VertexCover")}):
        return None
    vertices = found.graph.vs
    name = next((x for x in ("_nx_name", "name") if x in vertices.attributes()), None)
    nodes = vertices.indices if name is None else vertices[name]
    if len(set(nodes)) < len(nodes):
        raise ValueError(
            "Each vertex needs a name of its own. To go by index, pass list(clustering)."
        )
    return from_sets([[nodes[at] for at in members] for members in found], more_nodes=nodes)


def _sets_and_ids(H: Any, role: str) -> tuple[list[Any], LabelArray | None]:
    """A Series has ids as a mapping does, unless its index only counts the rows or repeats."""
    if isinstance(H, Mapping):
        return list(H.values()), label_array(distinct_labels(plain_values(H), f"{role} id"))
    if isinstance(H, pd.Series):
        is_count = isinstance(H.index, pd.RangeIndex) and H.index.equals(pd.RangeIndex(len(H)))
        if H.index.is_unique and not (is_count or pd.isna(H.index.to_numpy()).any()):
            return H.tolist(), label_array(distinct_labels(H.index, f"{role} id"))
    return sorted(H, key=stable_key) if isinstance(H, set | frozenset) else list(H), None


def _with_plain_labels(system: SetSystem) -> SetSystem:
    """The scalars of Arrow and of tensors are not equal to the values that they hold."""
    ends = system.nodes[[0, -1]].tolist() if system.n_nodes else []
    if system.is_sorted and all(as_python(label) is label for label in ends):
        return system
    labels = system.nodes.tolist()
    if all(as_python(label) is label for label in labels):
        return system
    labels = list(map(as_python, labels))
    distinct_labels(labels)  # which refuses a null
    return with_labels(system, labels)


def node_collection(members: Any, name: str) -> Collection[Label]:
    members = as_python(members)
    if isinstance(members, _TEXT) or not isinstance(members, Iterable):
        raise TypeError(
            f"{name} must be a collection of nodes, got {describe(members)}. "
            f"For that one node, write [{brief(members)}]."
        )
    # A copy, since the length of a view can differ from what it yields.
    return dict(members.items()) if isinstance(members, Mapping) else plain_values(members)


def from_incidence_matrix(M: Any) -> SetSystem:
    M = tables.with_row_labels(M) if tables.is_table(M) else M
    values = M if sp.issparse(M) else np.asarray(M)
    if isinstance(M, pd.DataFrame) and values.dtype == object and tables.holds_numbers(M):
        values = M.to_numpy(float, na_value=np.nan)  # nullable or mixed columns
    if values.ndim != 2 or values.dtype.kind not in "biuf":
        raise TypeError(
            f"M must be a matrix of numbers with a row for each node, got {describe(M)}."
        )
    if sp.issparse(values):
        values = _checked_copy(values)
    matrix = sp.csc_array(values)
    matrix.sum_duplicates()  # also sorts each column, as the rows below are
    matrix.eliminate_zeros()
    if not np.isfinite(matrix.data).all():
        raise ValueError("M must hold finite numbers, got NaN or infinity. Use 0 for absence.")
    n_nodes, n_edges = matrix.shape
    row_ids = np.repeat(np.arange(n_edges), np.diff(matrix.indptr))
    system = SetSystem(
        from_pairs(row_ids, matrix.indices, n_edges),
        np.arange(n_nodes),
        incidence_table=pd.DataFrame({"weight": matrix.data}) if (matrix.data != 1).any() else None,
    )
    if isinstance(M, pd.DataFrame):
        return _with_frame_labels(system, M)
    return system


def _checked_copy(M: Any) -> Any:
    """SciPy does not check the indices that a matrix is built from, and nor does a kernel."""
    try:
        matrix = M.copy()
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)
    except ValueError as error:
        raise ValueError(f"M must be a valid sparse matrix, but {error}. Build it again.") from None
    return matrix


def _with_frame_labels(system: SetSystem, frame: pd.DataFrame) -> SetSystem:
    nodes, ids = distinct_labels(frame.index), distinct_labels(frame.columns, "hyperedge id")
    if (len(nodes), len(ids)) != frame.shape:
        raise ValueError("The rows and the columns of M must have distinct labels. Rename them.")
    return replace(with_labels(system, nodes), given_ids=label_array(ids))


def _nested_properties(sets: list[Collection[Label]]) -> pd.DataFrame | None:
    """The properties in HyperNetX's form ``{edge: {node: {name: value}}}``."""
    records: list[Any] = [
        members[node] if isinstance(members, Mapping) else {}
        for members in sets
        for node in members
    ]
    for record in records:
        if not isinstance(record, Mapping):
            raise TypeError(
                f"A hyperedge that is a mapping must give a dict of properties for each node, got "
                f"{describe(record)}. Pass a list of the nodes, or {{node: {{'weight': 2}}}}."
            )
    table = from_records(records)
    return None if table is None else detached(table)


def _conversion_advice(H: Any, role: str) -> str | None:
    """What to do with an object that iterates, or would, over something other than hyperedges."""
    libraries = {kind.__module__.partition(".")[0] for kind in type(H).__mro__}
    if isinstance(H, pd.DataFrame) and not H.empty and H.index.equals(H.columns):
        return "If it is an adjacency matrix, convert it with networkx.from_pandas_adjacency(df)."
    if tables.is_table(H):
        return _table_advice(H)
    if "hypergraphx" in libraries:
        return _FOR_HYPERGRAPHX.get(type(H).__name__, "Pass H.get_edges().")
    if "networkx" in libraries and not isinstance(H, LINK_VIEWS):
        return "As a hypergraph, pass the graph G itself, or G.edges() for its links alone."
    if "xgi" in libraries:
        return "Pass H.edges.members(dtype=dict)."
    if "hypernetx" in libraries:
        return "Pass the Hypergraph itself."
    if "igraph" in libraries and hasattr(H, "to_networkx"):
        return (
            'Convert it with .to_networkx(). With .to_networkx(vertex_attr_hashable="name"), the '
            "names of its vertices are the nodes."
        )
    if sp.issparse(H) or _is_zero_one_matrix(H) or _is_adjacency_matrix(H):
        return _matrix_advice(H, role)
    if isinstance(H, (*_TEXT, os.PathLike)):
        return "To read a file, use read_edges(path)."
    return None if isinstance(H, Iterable) else "Pass, for example, [[1, 2, 3], [2, 3, 4]]."


def _table_advice(table: Any) -> str:
    if hasattr(type(table), "collect"):
        return "Convert it with EdgeList.from_frame(df.collect(), edge_col, node_col)."
    with suppress(TypeError, KeyError, NotImplementedError):  # it is no table that we can convert
        if tables.is_one_hot(tables.as_pandas(table[:_FIRST_ROWS])):
            return tables.one_hot_advice("df")
    return "Convert it with EdgeList.from_frame(df, edge_col, node_col)."


def _matrix_advice(M: Any, role: str) -> str:
    advice = "Convert it with EdgeList.from_incidence_matrix(M)."
    if role != "hyperedge" or M.shape != (M.shape[0],) * 2:
        return advice
    function = "from_scipy_sparse_array" if sp.issparse(M) else "from_numpy_array"
    return (
        f"If it is an adjacency matrix, pass networkx.{function}(M), and use its weights with "
        f'weight="weight". Or is it an incidence matrix? {advice}'
    )


def _is_wide_matrix(H: Any) -> bool:
    is_matrix = isinstance(H, np.ndarray) and H.ndim == 2 and H.dtype.kind in "biuf"
    return is_matrix and H.size > 0 and H.shape[1] > 2


def _is_zero_one_matrix(H: Any) -> bool:
    return _is_wide_matrix(H) and bool(np.isin(H, (0, 1)).all())


def _is_adjacency_matrix(H: Any) -> bool:
    """A square of weights. Rows of nodes can show one of the weaker signs by chance."""
    if not _is_wide_matrix(H) or H.shape[0] != H.shape[1]:
        return False
    M = np.asarray(H)
    has_even_diagonal = len(np.unique(M.diagonal())) == 1
    is_symmetric = np.allclose(M, M.T, rtol=1e-12, atol=0, equal_nan=True)
    has_repeats = (np.diff(np.sort(M), axis=1) == 0).any()
    has_fractions = (np.floor(M) != M).any()
    return has_even_diagonal or sum(map(bool, (is_symmetric, has_repeats, has_fractions))) > 1
