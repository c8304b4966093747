"""Reading the caller's choice of communities: a mask, or their indices or ids."""

from collections.abc import Iterable, Mapping, Sequence, Set
from numbers import Integral
from typing import Any, TypeAlias, Union

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._runtime.checks import describe
from .._runtime.errors import brief
from .._sparse.rows import Ints
from ._ids import CommunityIds
from ._labels import label_array

Selection: TypeAlias = Union[
    list[Any], range, Set[Any], NDArray[Any], "pd.Series[Any]", "pd.Index[Any]"
]


def is_selection(key: object) -> bool:
    is_scalar = isinstance(key, str | bytes) or getattr(key, "ndim", 1) == 0
    return isinstance(key, Iterable) and not is_scalar


def selected_indices(selection: Any, ids: CommunityIds) -> Ints:
    """Ascending, and each once. A missing value in a mask selects nothing."""
    if isinstance(selection, Mapping) or getattr(selection, "ndim", 1) > 1:
        raise TypeError(
            f"Communities are selected by a mask, or by a list of indices or ids, got "
            f'{describe(selection)}. Of a table, pass one column, as in cover[table["report"]].'
        )
    values = pd.Series(label_array(list(selection)))
    if pd.api.types.infer_dtype(values) != "boolean":
        keys = [_from_the_front(key, ids.n_communities) for key in values]
        is_of_table = isinstance(selection, pd.Index) and selection.name == "community"
        return np.unique(_indices(keys, ids, is_of_table))

    if len(values) != ids.n_communities:
        raise ValueError(
            f"A mask must have one value for each of the {ids.n_communities:,} communities, got "
            f"{len(values):,}. Make it from this cover, or pass a list of ids."
        )
    is_chosen = values.astype("boolean").to_numpy(bool, na_value=False)
    if not isinstance(selection, pd.Series):
        return np.flatnonzero(is_chosen)
    indices = _indices(selection.index.tolist(), ids, selection.index.name == "community")
    if len(np.unique(indices)) < len(indices):
        raise ValueError(
            f"The index of a mask must have each community once, got "
            f"{brief(selection.index.tolist())}. If it is in the cover's order, pass its "
            "to_numpy()."
        )
    return np.sort(indices[is_chosen])


def checked_only(only: object, ids: CommunityIds) -> Ints:
    if isinstance(only, str) or not isinstance(only, Iterable):
        raise TypeError(f"only must be a list of community indices or ids, got {describe(only)}.")
    return np.array([ids.index_of(key, "only") for key in only], int)


def _from_the_front(key: Any, count: int) -> Any:
    return int(key) + count if isinstance(key, Integral) and -count <= int(key) < 0 else key


def _indices(keys: Sequence[Any], ids: CommunityIds, is_of_table: bool) -> Ints:
    """Our tables show a cover's own ids. So one with ints is of an earlier cover.

    There the index 3 was the id ``"c3"``, which is what this cover still knows it by.
    """
    if is_of_table and ids.own:
        keys = [key if isinstance(key, str) else f"c{key}" for key in keys]
    return np.array([ids.index_of(key, "the selection") for key in keys], int)
