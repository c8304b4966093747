"""Covers given the other way round: for each node, its classes."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..._runtime.checks import describe
from ..._runtime.errors import brief
from ..._sparse.rows import Rows, from_pairs
from .._labels import Label, LabelArray, codes_of, distinct_labels, label_array
from .._system import SetSystem
from .collections import node_collection
from .tables import as_python, plain_values

NOISE = -1  # the label that many clustering methods give to a node in no community
_TO_LABELS = "If it gives the communities of each node, pass Cover.from_labels(it) instead."


def class_rows(codes: Any, values: "pd.Series[Any]") -> tuple[Rows, list[Label]]:
    """Give a row of node codes for each class, and the classes. A value may be several, or none."""
    classes = values.set_axis(codes).map(_as_list, na_action="ignore").explode().dropna()
    distinct = distinct_labels(classes.tolist(), "class")
    row_ids = codes_of(classes.tolist(), distinct)
    return from_pairs(row_ids, classes.index.to_numpy(np.int64), len(distinct)), distinct


def nodes_and_classes(labels: Any, nodes: Any) -> tuple[list[Label], "pd.Series[Any]"]:
    """The node of each value of a mapping, a Series or an array."""
    if isinstance(labels, Mapping):
        classes = label_array(plain_values(labels.values()))
        return plain_values(labels), pd.Series(classes, dtype=object)
    labels = as_python(labels)
    is_flat = getattr(labels, "ndim", 1) == 1 and not isinstance(
        labels, str | bytes | set | frozenset
    )
    if not (is_flat and isinstance(labels, Iterable)):
        raise TypeError(
            f"labels must be a dict, a Series or a flat array with a class for each node, got "
            f"{describe(labels)}. For a matrix, use Cover(EdgeList.from_incidence_matrix(M))."
        )
    values = label_array(
        [None if np.isscalar(x) and x == NOISE else x for x in plain_values(labels)]
    )
    if isinstance(labels, pd.Series):
        keys = labels.index.tolist()
    elif isinstance(nodes, set | frozenset):
        raise TypeError("nodes must be in the order of labels, got a set. Pass a list.")
    else:
        keys = list(range(len(values)) if nodes is None else node_collection(nodes, "nodes"))
    if len(keys) != len(values):
        raise ValueError(f"nodes must name each of the {len(values):,} labels, got {len(keys):,}.")
    return keys, pd.Series(values, dtype=object)


def without_noise(cover: SetSystem) -> SetSystem:
    return cover.select_edges(np.flatnonzero([name != NOISE for name in cover.ids.tolist()]))


def refuse_classes(cover: Any, nodes: LabelArray | None) -> None:
    """Refuse what would be read backwards. ``nodes`` are those that the cover should be of."""
    is_keyed = isinstance(cover, Mapping | pd.Series)
    if not (is_keyed or isinstance(cover, list | tuple | np.ndarray | pd.Categorical)):
        return
    values = list(cover.values() if isinstance(cover, Mapping) else cover)
    if values and not all(map(_is_collection, values)):
        one = next(value for value in values if not _is_collection(value))
        raise TypeError(
            f"A community must be a collection of nodes, got {describe(one)} in a "
            f"{type(cover).__name__}. {_TO_LABELS}"
        )
    if is_keyed and _are_nodes(set(cover.keys()), values, nodes):
        raise ValueError(
            f"The keys of a cover name its communities, but {brief(list(cover.keys()))} seem to be "
            f"nodes. {_TO_LABELS} Otherwise, pass a list of its values."
        )


def _is_collection(value: Any) -> bool:
    value = as_python(value)
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def _as_list(value: Any) -> Any:
    return list(value) if isinstance(value, set | frozenset) else value


def _are_nodes(keys: set[Label], values: list[Any], nodes: LabelArray | None) -> bool:
    if not all(isinstance(value, Collection) for value in values):
        return False  # looking would use up an iterator
    sets = {frozenset(distinct_labels(value)) for value in values}
    members = frozenset().union(*sets)
    known = set() if nodes is None else set(nodes.tolist())
    if members and keys <= known and members.isdisjoint(known):
        return True
    is_repetitive = len(keys) >= max(4, 2 * len(sets))
    return 0 < len(members) < len(keys) and (is_repetitive or (keys >= known and bool(known)))
