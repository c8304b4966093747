"""From the caller's labels to integer codes, in an order that never depends on hashing."""

import operator
from collections.abc import Collection, Hashable, Iterable
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._runtime.errors import brief
from .._sparse.rows import Ints

Label: TypeAlias = Any
LabelArray: TypeAlias = NDArray[Any]  # int64 or object; ``tolist`` gives the labels back

_NUMPY_SCALARS = (np.number, np.bool_, np.character)


def label_array(labels: Collection[Label]) -> LabelArray:
    """One cell for each label, tuples too."""
    return np.fromiter(labels, object, len(labels))


def plain(label: Label) -> Label:
    return label.item() if isinstance(label, _NUMPY_SCALARS) else label


def stable_key(label: Label) -> tuple[str, Any]:
    """A sort key for labels of any mix of types."""
    label = plain(label)
    if isinstance(label, int | float | str):
        return ("text" if isinstance(label, str) else "number", label)
    if isinstance(label, set | frozenset):
        return ("set", sorted(map(stable_key, label)))
    if isinstance(label, tuple):
        return ("tuple", [stable_key(part) for part in label])
    return (f"other {type(label).__qualname__}", repr(label))


def distinct_labels(values: Iterable[Label], role: str = "node") -> list[Label]:
    """Checked, plain labels in order of first appearance."""
    seen: dict[Label, None] = {}
    try:
        seen = dict.fromkeys(values)
    except TypeError as error:
        culprit = next((value for value in values if not isinstance(value, Hashable)), error)
        raise TypeError(
            f"A {role} must be hashable, got {brief(culprit)}. Use a str, an int or a tuple."
        ) from None
    if set(map(type, seen)) <= {int, str}:
        return list(seen)
    labels = label_array(seen)
    if (missing := pd.isna(labels)).any():
        raise ValueError(
            f"A {role} cannot be None or NaN, got {labels[missing][0]!r}. Drop the missing "
            "values first. (hnx.Hypergraph makes a NaN node out of an empty list.)"
        )
    return [plain(label) for label in seen]


def sorted_or_none(labels: Iterable[Label]) -> list[Label] | None:
    try:
        ordered = sorted(labels)
        # Frozensets sort without an error, and without being in order.
        return ordered if all(map(operator.lt, ordered, ordered[1:])) else None
    except TypeError:
        return None


def codes_of(values: Collection[Label], labels: Iterable[Label]) -> Ints:
    """The position of each value among ``labels``. Raises KeyError for a stranger."""
    position = {label: code for code, label in enumerate(labels)}
    return np.fromiter(map(position.__getitem__, values), np.int32, len(values))


def find(values: LabelArray, labels: LabelArray) -> Ints:
    """The position of each value among ``labels``, or -1."""
    if values is labels:
        return np.arange(len(labels))
    position = {label: code for code, label in enumerate(labels.tolist())}
    return np.array([position.get(value, -1) for value in values.tolist()], np.int64)


def invent_ids(prefix: str, numbers: Iterable[int], nodes: LabelArray) -> LabelArray:
    """Ids such as ``"e0"`` that no node has, since HyperNetX's layout merges equal ones."""
    taken = {node for node in nodes if isinstance(node, str)} if nodes.dtype == object else set()
    ids = [f"{prefix}{number}" for number in numbers]
    while not taken.isdisjoint(ids):
        ids = [f"_{name}" for name in ids]
    return label_array(ids)
