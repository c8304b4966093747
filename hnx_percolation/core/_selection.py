"""Reading the caller's choice of communities: a mask, or their indices or ids."""

from collections.abc import Iterable, Mapping, Set
from numbers import Integral
from typing import Any, TypeAlias, Union

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._runtime.checks import describe
from .._runtime.errors import brief
from .._sparse.rows import Ints
from ._ids import COMMUNITY, CommunityIds
from ._input.tables import as_python
from ._labels import label_array

Selection: TypeAlias = Union[
    list[Any], range, Set[Any], NDArray[Any], "pd.Series[Any]", "pd.Index[Any]"
]


def is_selection(key: object) -> bool:
    is_scalar = isinstance(key, str | bytes) or getattr(key, "ndim", 1) == 0
    return isinstance(as_python(key), Iterable) and not is_scalar


def selected_indices(selection: Any, ids: CommunityIds) -> Ints:
    """Read the key of ``cover[…]``. The result is ascending, and has each community once."""
    if isinstance(selection, Mapping) or getattr(selection, "ndim", 1) > 1:
        raise TypeError(
            f"Communities are selected by a mask, or by a list of indices or ids, got "
            f'{describe(selection)}. Of a table, pass one column, as in cover[table["report"]].'
        )
    values = _plain_values(selection)
    is_from_the_end = [isinstance(x, Integral) and -ids.n_communities <= int(x) < 0 for x in values]
    if any(is_from_the_end):
        values[is_from_the_end] += ids.n_communities
        return np.unique(ids.indices_of(values, "the selection"))
    return np.unique(_indices(values, selection, ids, "the selection"))


def checked_only(only: object, ids: CommunityIds) -> Ints:
    if not is_selection(only):
        raise TypeError(f"only must be a list of community indices or ids, got {describe(only)}.")
    return _indices(_plain_values(only), only, ids, "only")


def by_community(values: Any, ids: CommunityIds, argument: str) -> dict[int, Any]:
    """Key a mapping or a Series by the index of each community that it names."""
    keys = values.index if isinstance(values, pd.Series) else list(values)
    indices = ids.indices_of(keys, argument, skips_lost=True).tolist()
    pairs = zip(indices, (value for _, value in values.items()), strict=True)
    return {index: value for index, value in pairs if index >= 0}


def _plain_values(selection: Any) -> "pd.Series[Any]":
    """Read any kind of array or collection, and keep the name of one of our columns."""
    cells = label_array([as_python(cell) for cell in as_python(selection)])
    is_named = isinstance(selection, pd.Index | pd.Series)
    return pd.Series(cells, dtype=object, name=selection.name if is_named else None)


def _is_mask(values: "pd.Series[Any]", selection: Any, ids: CommunityIds) -> bool:
    """A 0 or 1 for each community is a mask too, unless it may list the first two communities."""
    kind = pd.api.types.infer_dtype(values)
    if kind != "integer" or len(values) != ids.n_communities or values.name == COMMUNITY:
        return kind == "boolean"
    is_column = isinstance(selection, pd.Series) and selection.index.name == COMMUNITY
    return bool(values.isin((0, 1)).all()) and (is_column or not values.is_unique)


def _indices(values: "pd.Series[Any]", selection: Any, ids: CommunityIds, argument: str) -> Ints:
    """A missing value in a mask selects nothing."""
    if not _is_mask(values, selection, ids):
        return ids.indices_of(values, argument)
    if len(values) != ids.n_communities:
        raise ValueError(
            f"A mask must have one value for each of the {ids.n_communities:,} communities, got "
            f"{len(values):,}. Make it from this cover, or pass a list of ids."
        )
    is_chosen = values.astype("boolean").to_numpy(bool, na_value=False)
    if not isinstance(selection, pd.Series):
        return np.flatnonzero(is_chosen)
    indices = ids.indices_of(selection.index, argument)
    if len(np.unique(indices)) < len(indices):
        raise ValueError(
            f"The index of a mask must have each community once, got "
            f"{brief(selection.index.tolist())}. If it is in the cover's order, pass its "
            "to_numpy()."
        )
    return np.sort(indices[is_chosen])
