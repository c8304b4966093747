"""``EdgeList``, and the conversion of every kind of hypergraph to arrays."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from copy import deepcopy
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeAlias, Union

import hypernetx as hnx
import networkx as nx
import pandas as pd

from .._sparse.rows import Ints
from ._display import edges_html, edges_text, summarise
from ._input import frames, hypernetx, signs
from ._input.collections import from_collections, from_incidence_matrix
from ._labels import Label
from ._properties import column, labelled
from ._reading import Reading
from ._steps import without_steps
from ._system import (
    HoldsSystem,
    SetSystem,
    container_of,
    from_coded,
    with_node_table,
)

HypergraphLike: TypeAlias = Union[
    hnx.Hypergraph,
    "EdgeList",
    "nx.Graph[Any]",
    Mapping[Any, Iterable[Hashable]],
    Iterable[Iterable[Hashable]],
]


class EdgeList(HoldsSystem):
    """An immutable hypergraph in arrays: light enough for loops and for big data.

    It has a length, and iterates over its hyperedges as frozensets. Repeated hyperedges,
    empty ones and isolated nodes are all kept. In a notebook it shows its first hyperedges, its
    busiest nodes, and how its file was read.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of a
        NetworkX graph is a hyperedge of two. Later changes to H do not reach the ``EdgeList``.

    Raises
    ------
    TypeError, ValueError
        If a hyperedge is no collection, or a node is unhashable, None or NaN.

    Warns
    -----
    InputWarning
        If H seems to be a matrix, the columns of a table, or hyperedges with their weights.

    See Also
    --------
    read_edges : Reads one from a file.
    EdgeList.from_frame : Makes one from a table.

    Examples
    --------
    >>> edges = hp.EdgeList([[1, 2, 3], [3, 4]])
    >>> edges
    <EdgeList: 2 hyperedges of 2 to 3 nodes, 4 nodes in all>
    >>> list(edges)
    [frozenset({1, 2, 3}), frozenset({3, 4})]
    """

    _readings: tuple[Reading, ...] = ()  # how its files were read; a pickle does not keep that

    def __init__(self, H: HypergraphLike) -> None:
        self._system = as_system(H)

    @classmethod
    def from_frame(
        cls,
        df: Any,
        edge_col: Hashable | Sequence[Hashable] = None,
        node_col: Hashable | Sequence[Hashable] = None,
        *,
        split: str | None = None,
        node_properties: Sequence[Hashable] | None = None,
    ) -> "EdgeList":
        """Read a table whose rows are incidences, or whole hyperedges.

        Other columns become properties: of the hyperedges where a row is one, and otherwise of
        the incidences. A column of numbers such as ``Weight`` is the ``weight`` too.

        Parameters
        ----------
        df : DataFrame or Table
            A table of pandas, polars or Arrow.
        edge_col : label or list of labels, optional
            The column of hyperedge ids, or a list of columns that are the id together. Without it,
            each row is a hyperedge.
        node_col : label or list of labels, optional
            The column of nodes, or a list of such columns. A cell may hold a list of nodes.
        split : str, optional
            What separates the names in a cell, such as ``";"``. A printed list is split too. The
            names become ints if every one is a plain integer.
        node_properties : list of labels, optional
            Columns that describe the nodes. Each node must have one value in them.

        Returns
        -------
        EdgeList
            The hypergraph.

        Raises
        ------
        ValueError
            If a column is unknown, or a node has two values of a node property.

        Warns
        -----
        InputWarning
            If ``split`` splits nothing, or labels differ only in their case.

        See Also
        --------
        read_edges : Reads a table from a file.

        Examples
        --------
        >>> df = pd.DataFrame({"paper": ["a", "a", "b"], "author": [1, 2, 2]})
        >>> list(hp.EdgeList.from_frame(df, "paper", "author"))
        [frozenset({1, 2}), frozenset({2})]
        >>> df = pd.DataFrame({"authors": ["Ada; Bo", "Bo; Cy"], "year": [2020, 2021]})
        >>> hp.EdgeList.from_frame(df, node_col="authors", split=";").nodes
        ('Ada', 'Bo', 'Cy')
        """
        system = frames.from_frame(df, edge_col, node_col, split, node_properties)
        signs.warn_about_case(system)
        signs.warn_of_spaces(system)
        signs.warn_of_odd_labels(system)
        return container_of(cls, system)

    @classmethod
    def from_incidence_matrix(cls, M: Any) -> "EdgeList":
        """Read a dense or sparse matrix with a row for each node, as HyperNetX has it.

        Parameters
        ----------
        M : array, sparse matrix or DataFrame
            The matrix. Nodes are row numbers, or a DataFrame's labels. Entries other than 0 and 1
            become weights.

        Returns
        -------
        EdgeList
            The hypergraph, with one hyperedge for each column.

        Raises
        ------
        ValueError
            If an entry is NaN or infinite.

        See Also
        --------
        EdgeList.from_frame : Reads a table of names.

        Examples
        --------
        >>> list(hp.EdgeList.from_incidence_matrix([[1, 0], [1, 1], [0, 1]]))
        [frozenset({0, 1}), frozenset({1, 2})]
        """
        return container_of(cls, from_incidence_matrix(M))

    @cached_property
    def _nodes(self) -> tuple[Label, ...]:
        return tuple(self._system.nodes.tolist())

    @property
    def nodes(self) -> tuple[Label, ...]:
        """All nodes, isolated ones too: sorted, or by first appearance if they can't be.

        >>> hp.EdgeList([["c", "a"], ["b"]]).nodes
        ('a', 'b', 'c')
        """
        return self._nodes

    @property
    def sizes(self) -> Ints:
        """The number of nodes in each hyperedge.

        >>> hp.EdgeList([[1, 2], [2, 3, 4]]).sizes
        array([2, 3])
        """
        return self._system.rows.sizes

    @property
    def node_properties(self) -> pd.DataFrame:
        """A new table with a row for each node.

        >>> hp.hyperbolic_edges(50, 3, mean_hyperdegree=1, seed=1).node_properties.columns.tolist()
        ['r', 'theta']
        """
        return labelled(self._system.node_table, self._system.nodes, "node")

    @property
    def edge_properties(self) -> pd.DataFrame:
        """A new table with a row for each hyperedge, in order, indexed by id.

        >>> hp.EdgeList([[1, 2], [2, 3]]).edge_properties.index.tolist()
        ['e0', 'e1']
        """
        return labelled(self._system.edge_table, self._system.ids, "edge")

    @property
    def incidence_properties(self) -> pd.DataFrame:
        """A new table with a row for each hyperedge and node in it.

        >>> edges = hp.EdgeList({"talk": {"Ada": {"role": "host"}}})
        >>> edges.incidence_properties.loc[("talk", "Ada"), "role"]
        'host'
        """
        system = self._system
        rows = self._system.rows
        index = pd.MultiIndex(
            levels=[pd.Index(column(x.tolist())) for x in (system.ids, system.nodes)],
            codes=[rows.row_of_entry.tolist(), rows.indices.tolist()],
            names=["edge", "node"],
        )
        return labelled(system.incidence_table, rows.indices, "").set_axis(index)

    @property
    def metadata(self) -> dict[str, Any]:
        """A copy of what is known about the whole, such as an HIF file's metadata.

        >>> hp.EdgeList(hp.datasets.load("lesmis")).metadata["name"]
        'lesmis'
        """
        return deepcopy(dict(self._system.metadata))

    def dual(self) -> "EdgeList":
        """Exchange nodes and hyperedges, with their properties.

        Communities of the dual group the hyperedges: pathways, say, and not their genes.

        Returns
        -------
        EdgeList
            Its nodes are the ids of these hyperedges.

        See Also
        --------
        mixture_communities : Finds its communities.

        Examples
        --------
        >>> list(hp.EdgeList({1: ["a", "b"], 2: ["b"]}).dual())
        [frozenset({1}), frozenset({1, 2})]
        """
        system = self._system
        rows = self._system.rows
        ids = self._system.ids.tolist()
        dual = from_coded(
            rows.indices, rows.row_of_entry, ids, system.n_nodes, system.incidence_table
        )
        dual = with_node_table(dual, system.edge_table, ids)
        kept = without_steps(system.metadata)
        dual = replace(dual, given_ids=system.nodes, edge_table=system.node_table, metadata=kept)
        return container_of(EdgeList, dual)

    def to_hypergraph(
        self, *, max_incidences: int = hypernetx.MAX_HYPERGRAPH_SIZE
    ) -> hnx.Hypergraph:
        """Make an ``hnx.Hypergraph`` with the same ids and properties.

        Parameters
        ----------
        max_incidences : int, default 5000000
            The most incidences to convert. Each takes about 1 kB in a Hypergraph.

        Returns
        -------
        hypernetx.Hypergraph
            A new Hypergraph.

        Raises
        ------
        LimitError
            Past ``max_incidences``, or if it would not fit in memory.

        See Also
        --------
        Cover.to_hypergraph : The same for communities.

        Examples
        --------
        >>> hp.EdgeList([[1, 2], [2, 3]]).to_hypergraph().incidence_dict
        {'e0': [1, 2], 'e1': [2, 3]}
        """
        return hypernetx.build(self._system, max_incidences, "max_incidences")

    def __len__(self) -> int:
        return self._system.rows.n_rows

    def __iter__(self) -> Iterator[frozenset[Label]]:
        return map(self._system.members, range(len(self)))

    def __repr__(self) -> str:
        return f"<EdgeList: {summarise(self._system, 'hyperedge', 'hyperedges')}>"

    def _repr_html_(self) -> str:
        return edges_html(self._system, self._readings)


def as_system(H: HypergraphLike, name: str = "H", role: str = "hyperedge") -> SetSystem:
    if isinstance(H, HoldsSystem):
        return H._system
    if isinstance(H, hnx.Hypergraph):
        return hypernetx.read(H)
    return from_collections(H, name, role)


def structure_of(H: HypergraphLike) -> SetSystem:
    """``as_system`` for callers that need no properties of hyperedges or incidences."""
    return hypernetx.read(H, is_whole=False) if isinstance(H, hnx.Hypergraph) else as_system(H)


def as_edge_list(system: SetSystem, readings: Iterable[Reading] = ()) -> EdgeList:
    edges = container_of(EdgeList, system)
    edges._readings = tuple(readings)
    return edges


def reading_text(edges: EdgeList) -> list[str]:
    return edges_text(edges._system, edges._readings)


def same_kind_as(H: HypergraphLike, system: SetSystem) -> EdgeList | hnx.Hypergraph:
    """An EdgeList gives an EdgeList, and anything else a Hypergraph."""
    edges = as_edge_list(system)
    return edges if isinstance(H, EdgeList) else edges.to_hypergraph()
