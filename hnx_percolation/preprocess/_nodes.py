"""Filtering and merging nodes, and the neighbourhood of one."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .._runtime.checks import describe, flag, integer
from .._runtime.errors import brief
from .._runtime.warning import warn
from .._sparse.rows import Ints, column_counts, take
from .._sparse.traversal import components
from ..core._edgelist import HypergraphLike, as_system, same_kind_as, structure_of
from ..core._labels import Label, distinct_labels, find, label_array, plain
from ..core._properties import from_records, to_records
from ..core._system import SetSystem, with_labels


def filter_nodes(
    H: HypergraphLike,
    *,
    min_degree: int = 1,
    largest_component: bool = False,
    max_degree: int | None = None,
) -> Any:
    """Leave out rare nodes, hubs, and small connected components.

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
    max_degree : int, optional
        The most hyperedges of H that a node may be in. Each repeat counts, as for ``min_degree``.

    Returns
    -------
    EdgeList or hypernetx.Hypergraph
        An ``EdgeList`` if H is one, and otherwise a Hypergraph.

    Raises
    ------
    ValueError
        If ``min_degree`` is negative, or above ``max_degree``.

    See Also
    --------
    truncate_edges : Keeps the nodes that you list.

    Examples
    --------
    >>> list(hp.filter_nodes(hp.EdgeList([[1, 2, 3], [1, 2], [4, 5]]), min_degree=2))
    [frozenset({1, 2}), frozenset({1, 2})]
    """
    min_degree = integer("min_degree", min_degree, 0)
    if max_degree is not None and integer("max_degree", max_degree) < min_degree:
        raise ValueError(
            f"max_degree must be at least min_degree = {min_degree}, got {max_degree}."
        )
    system = as_system(H)
    degrees = column_counts(system.rows, system.n_nodes)
    keep = degrees >= min_degree
    if max_degree is not None:
        keep &= degrees <= max_degree
    cut = system.select_nodes(keep)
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
    code = node_codes(system, [node])
    rows = system.rows
    around = take(rows, rows.row_of_entry[rows.indices == code])
    return frozenset(system.nodes[np.union1d(around.indices, code)].tolist())


def node_codes(system: SetSystem, nodes: Iterable[Hashable]) -> Ints:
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


def without_newly_isolated(after: SetSystem, before: SetSystem) -> SetSystem:
    """Less the nodes that lost all their hyperedges. Those that never had any stay."""
    return after.select_nodes(after.used_nodes() | ~before.used_nodes())
