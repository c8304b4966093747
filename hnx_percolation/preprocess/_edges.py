"""Filtering, selecting and cutting hyperedges."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .._runtime.checks import integer, number
from .._runtime.errors import brief
from .._sparse.rows import Floats, distinct
from ..core._edge_properties import as_floats
from ..core._edgelist import HypergraphLike, as_system, same_kind_as
from ..core._input.collections import node_collection
from ..core._masks import edge_mask
from ..core._properties import with_column
from ..core._system import SetSystem
from ._nodes import node_codes, without_newly_isolated


def filter_edges(
    H: HypergraphLike,
    *,
    min_size: int = 1,
    max_size: int | None = None,
    min_count: int = 1,
    min_weight: float | None = None,
) -> Any:
    """Merge repeated hyperedges, and keep those that are large, frequent or heavy enough.

    A merged hyperedge has the id and properties of the first, the sum of the weights, and a
    ``count`` of how many it stands for. Nodes that lose all their hyperedges go too.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    min_size : int, default 1
        The least size to keep.
    max_size : int, optional
        The greatest size to keep.
    min_count : int, default 1
        The least ``count`` after merging.
    min_weight : float, optional
        The least weight after merging. A hyperedge without a weight of its own has that of its
        incidences, which must then agree, and otherwise weighs 1.

    Returns
    -------
    EdgeList or hypernetx.Hypergraph
        An ``EdgeList`` if H is one, and otherwise a Hypergraph.

    Raises
    ------
    ValueError
        If the counts or weights cannot be summed.

    See Also
    --------
    select_edges : Keeps hyperedges by any property, and keeps repeats.

    Examples
    --------
    >>> edges = hp.EdgeList([[1, 2, 3], [3, 2, 1], [3, 4, 5], [1, 2], [1, 2]])
    >>> hp.filter_edges(edges, min_size=3, min_count=2).edge_properties["count"].to_dict()
    {'e0': 2}
    """
    min_size, min_count = integer("min_size", min_size, 0), integer("min_count", min_count, 1)
    if max_size is not None and integer("max_size", max_size) < min_size:
        raise ValueError(f"max_size must be at least min_size = {min_size}, got {max_size}.")
    if min_weight is not None:
        min_weight = number("min_weight", min_weight)
    system = as_system(H)
    merged = _merged(system, min_size, max_size, min_count, min_weight)
    return same_kind_as(H, without_newly_isolated(merged, system))


def select_edges(H: HypergraphLike, where: Any) -> Any:
    """Keep the hyperedges that have some property, with their ids, properties and repeats.

    Nodes that lose all their hyperedges go too.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    where : callable or array of bool
        True or False for each hyperedge, in order or as a Series by id. Or a function that makes
        such a mask from the table of the hyperedges' properties. A missing value means False.

    Returns
    -------
    EdgeList or hypernetx.Hypergraph
        An ``EdgeList`` if H is one, and otherwise a Hypergraph.

    Raises
    ------
    TypeError, ValueError
        If the mask is not of booleans, or does not have one for each hyperedge.

    Warns
    -----
    UserWarning
        If the index of a Series may be either the ids or row numbers, and that makes a difference.

    See Also
    --------
    filter_edges : Keeps hyperedges by their size or frequency, and merges repeats.

    Examples
    --------
    >>> films = pd.DataFrame({"cast": [[1, 2], [2, 3]], "year": [1935, 1950]})
    >>> H = hp.EdgeList.from_frame(films, node_col="cast")
    >>> list(hp.select_edges(H, lambda films: films["year"] < 1940))
    [frozenset({1, 2})]
    """
    system = as_system(H)
    kept = system.select_edges(np.flatnonzero(edge_mask(where, system)))
    return same_kind_as(H, without_newly_isolated(kept, system))


def truncate_edges(H: HypergraphLike, nodes: Iterable[Hashable], *, min_size: int = 1) -> Any:
    """Cut every hyperedge down to ``nodes``, and keep those that still have ``min_size``.

    Hyperedges that become equal are merged as in ``filter_edges``. Nodes that lose all their
    hyperedges go too.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    nodes : iterable
        The nodes to keep.
    min_size : int, default 1
        The least size after cutting.

    Returns
    -------
    EdgeList or hypernetx.Hypergraph
        An ``EdgeList`` if H is one, and otherwise a Hypergraph.

    Raises
    ------
    ValueError
        If H has none of the nodes.

    Warns
    -----
    UserWarning
        If H lacks some of them.

    See Also
    --------
    neighborhood : Gives the nodes round one node.

    Examples
    --------
    >>> list(hp.truncate_edges(hp.EdgeList([[1, 2, 3], [1, 2, 4], [2, 5]]), {1, 2}, min_size=2))
    [frozenset({1, 2})]
    """
    min_size = integer("min_size", min_size, 0)
    system = as_system(H)
    keep = np.zeros(system.n_nodes, bool)
    keep[node_codes(system, node_collection(nodes, "nodes"))] = True
    cut = system.select_nodes(keep)
    merged = _merged(cut, min_size)
    return same_kind_as(H, without_newly_isolated(merged, cut))


def _merged(
    system: SetSystem,
    min_size: int,
    max_size: int | None = None,
    min_count: int = 1,
    min_weight: float | None = None,
) -> SetSystem:
    first, group = distinct(system.rows)
    sizes = system.rows.sizes[first]
    counts = np.bincount(group, _numbers(system, "count"))
    if (counts % 1).any():
        raise ValueError("The hyperedges' count property must hold whole numbers. Rename it.")
    weights = np.bincount(group, _weights(system, is_needed=min_weight is not None))
    keep = (sizes >= min_size) & (counts >= min_count)
    if max_size is not None:
        keep &= sizes <= max_size
    if min_weight is not None:
        keep &= weights >= min_weight
    merged = system.select_edges(first[keep])
    table = with_column(merged.edge_table, "count", counts[keep].astype(np.int64))
    return replace(merged, edge_table=table.assign(weight=weights[keep]))


def _weights(system: SetSystem, is_needed: bool) -> Floats:
    """A table with a row for each incidence can give a hyperedge's weight only on those rows."""
    own, counts = _numbers(system, "weight"), _numbers(system, "count")
    table = system.incidence_table
    if table is None or "weight" not in table or ((own != 1) & (own != counts)).any():
        return own
    given = pd.Series(as_floats(table["weight"]))
    by_edge = given.groupby(system.rows.row_of_entry).agg(["min", "max"]).dropna()
    uneven = by_edge.index[by_edge["min"] < by_edge["max"]].to_numpy()
    if not len(uneven):
        weights = own.copy()
        weights[by_edge.index] *= by_edge["min"].to_numpy()
        return weights
    if is_needed:
        raise ValueError(
            f"min_weight needs one weight for each hyperedge, but the incidences of "
            f"{brief(system.ids_of(uneven).tolist())} differ. Aggregate them first, as in "
            'EdgeList.from_frame(EdgeList(H).incidence_properties.groupby("edge")[["weight"]]'
            '.transform("mean").reset_index(), "edge", "node").'
        )
    return own


def _numbers(system: SetSystem, name: str) -> Floats:
    """A property of the hyperedges, which is 1 where it is not given."""
    table = system.edge_table
    if table is None or name not in table:
        return np.ones(system.rows.n_rows)
    values = as_floats(table[name])
    if (bad := table[name][np.isnan(values) & table[name].notna()]).size:
        raise ValueError(
            f"To be summed, the hyperedges' {name} property must hold numbers, got "
            f"{brief(bad.iloc[0])}. Rename it."
        )
    return np.where(np.isnan(values), 1, values)
