"""Preparing real data: merge and filter nodes, filter hyperedges, take a neighbourhood."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ._runtime.checks import describe, flag, integer, number
from ._runtime.errors import brief, warn
from ._sparse.rows import Floats, Ints, column_counts, distinct, take
from ._sparse.traversal import components
from .core._edgelist import HypergraphLike, as_system, same_kind_as, structure_of
from .core._input.collections import node_collection
from .core._labels import Label, distinct_labels, find, label_array, plain
from .core._masks import edge_mask
from .core._properties import from_records, to_records, with_column
from .core._system import SetSystem, with_labels

__all__ = [
    "filter_edges",
    "filter_nodes",
    "merge_nodes",
    "neighborhood",
    "select_edges",
    "truncate_edges",
]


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
    return same_kind_as(H, _without_newly_isolated(merged, system))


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
    return same_kind_as(H, _without_newly_isolated(kept, system))


def _without_newly_isolated(after: SetSystem, before: SetSystem) -> SetSystem:
    """Less the nodes that lost all their hyperedges. Those that never had any stay."""
    return after.select_nodes(after.used_nodes() | ~before.used_nodes())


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
    keep[_codes(system, node_collection(nodes, "nodes"))] = True
    cut = system.select_nodes(keep)
    merged = _merged(cut, min_size)
    return same_kind_as(H, _without_newly_isolated(merged, cut))


def filter_nodes(H: HypergraphLike, *, min_degree: int = 1, largest_component: bool = False) -> Any:
    """Leave out rare nodes, and small connected components.

    Hyperedges are cut down to the nodes that stay, with their ids and properties. They go if they
    lose all.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    min_degree : int, default 1
        The fewest hyperedges of H that a node must be in.
    largest_component : bool, default False
        Whether then to keep only the connected component that has most nodes.

    Returns
    -------
    EdgeList or hypernetx.Hypergraph
        An ``EdgeList`` if H is one, and otherwise a Hypergraph.

    Raises
    ------
    ValueError
        If ``min_degree`` is negative.

    See Also
    --------
    truncate_edges : Keeps the nodes that you list.

    Examples
    --------
    >>> list(hp.filter_nodes(hp.EdgeList([[1, 2, 3], [1, 2], [4, 5]]), min_degree=2))
    [frozenset({1, 2}), frozenset({1, 2})]
    """
    min_degree = integer("min_degree", min_degree, 0)
    system = as_system(H)
    cut = system.select_nodes(column_counts(system.rows, system.n_nodes) >= min_degree)
    if flag("largest_component", largest_component) and cut.n_nodes:
        part = components(cut.rows, cut.n_nodes)
        cut = cut.select_nodes(part == np.bincount(part).argmax())
    was_empty = (system.rows.sizes == 0) & (not largest_component)
    return same_kind_as(H, cut.select_edges(np.flatnonzero((cut.rows.sizes > 0) | was_empty)))


def merge_nodes(
    H: HypergraphLike, names: Mapping[Any, Hashable] | Callable[[Any], Hashable]
) -> Any:
    """Rename nodes, so that those with one name become one node.

    Hyperedges keep their ids and properties. A merged node has the properties of all its parts.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    names : callable or mapping
        A function such as ``str.casefold``, or a dict such as a thesaurus. A node that the dict
        lacks keeps its name. Each node is renamed once.

    Returns
    -------
    EdgeList or hypernetx.Hypergraph
        An ``EdgeList`` if H is one, and otherwise a Hypergraph.

    Warns
    -----
    UserWarning
        If merged nodes disagree on a property, or no key of ``names`` is a node.

    See Also
    --------
    filter_nodes : Drops rare nodes.

    Examples
    --------
    >>> hp.merge_nodes(hp.EdgeList([["Silt", "reed"], ["silt", "REED"]]), str.casefold).nodes
    ('reed', 'silt')
    """
    system = as_system(H)
    old = system.nodes.tolist()
    new = _renamed(old, names)
    merged = with_labels(system, new)
    records: dict[Label, dict[Any, Any]] = {node: {} for node in merged.nodes.tolist()}
    given = to_records(system.node_table, len(old))
    clashes = []
    # The node that had the name already comes first.
    for code in sorted(range(len(old)), key=lambda code: old[code] != new[code]):
        for key, value in given[code].items():
            if repr(records[new[code]].setdefault(key, value)) != repr(value):
                clashes.append((key, new[code]))
    if clashes:
        warn(
            f"Merged nodes disagree on {len(clashes):,} values, such as {clashes[0][0]!r} of "
            f"{brief(clashes[0][1])}. The first is kept, or that of the node that had the name."
        )
    return same_kind_as(H, replace(merged, node_table=from_records(list(records.values()))))


def _renamed(labels: list[Label], names: Any) -> list[Label]:
    if isinstance(names, Mapping | pd.Series):
        table = dict(names.items())
        if table and table.keys().isdisjoint(labels):
            warn(f"No key of names is a node: it has {brief(list(table))}, and H {brief(labels)}.")
        new = [table.get(label, label) for label in labels]
    elif callable(names):
        new = []
        for label in labels:
            try:
                new.append(names(label))
            except (TypeError, AttributeError) as error:
                message = f"names must take every node, but fails on {describe(label)}: {error}"
                raise TypeError(f"{message}. Pass a function that leaves it as it is.") from error
    else:
        raise TypeError(
            f"names must be a dict or a function like str.casefold, got {describe(names)}."
        )
    distinct_labels(new)
    return list(map(plain, new))


def neighborhood(H: HypergraphLike, node: Hashable) -> frozenset[Label]:
    """Find the nodes that share a hyperedge with one node.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    node : hashable
        The node in the middle.

    Returns
    -------
    frozenset
        Those nodes, and the node itself.

    Raises
    ------
    ValueError
        If H lacks the node.

    See Also
    --------
    truncate_edges : Cuts H down to them.

    Examples
    --------
    >>> hp.neighborhood([[1, 2], [2, 3], [3, 4]], 2)
    frozenset({1, 2, 3})
    """
    system = structure_of(H)
    code = _codes(system, [node])
    rows = system.rows
    around = take(rows, rows.row_of_entry[rows.indices == code])
    return frozenset(system.nodes[np.union1d(around.indices, code)].tolist())


def _codes(system: SetSystem, nodes: Iterable[Hashable]) -> Ints:
    """The codes of the nodes that H has. It is an error if it has none of them."""
    labels = label_array(distinct_labels(nodes))
    codes = find(labels, system.nodes)
    if strangers := labels[codes < 0].tolist():
        message = (
            f"These nodes are not in H: {brief(strangers)}. "
            f"It has nodes such as {brief(system.nodes[:3].tolist())}."
        )
        if len(strangers) == len(labels):
            raise ValueError(message)
        warn(message)
    return codes[codes >= 0]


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
    given = pd.to_numeric(table["weight"], errors="coerce")
    by_edge = given.astype(float).groupby(system.rows.row_of_entry).agg(["min", "max"]).dropna()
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
    values = pd.to_numeric(table[name], errors="coerce").to_numpy(float, na_value=np.nan)
    if (bad := table[name][np.isnan(values) & table[name].notna()]).size:
        raise ValueError(
            f"To be summed, the hyperedges' {name} property must hold numbers, got "
            f"{brief(bad.iloc[0])}. Rename it."
        )
    return np.where(np.isnan(values), 1, values)
