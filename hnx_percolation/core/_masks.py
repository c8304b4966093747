"""Reading the caller's choice of hyperedges: a mask, or a function that gives one."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from .._runtime.checks import describe
from .._runtime.errors import brief
from .._runtime.warning import warn_of_input
from .._sparse.rows import Mask
from ._edge_properties import all_edge_properties, edge_property, property_names
from ._labels import find, label_array
from ._system import SetSystem


def edge_mask(where: Any, system: SetSystem) -> Mask:
    """Whether each hyperedge is chosen, in the order of ``system``."""
    return _checked_mask(_mask_of(where, system) if callable(where) else where, system)


def _mask_of(where: Callable[[pd.DataFrame], Any], system: SetSystem) -> Any:
    table = all_edge_properties(system)
    try:
        return where(table)
    except (KeyError, AttributeError) as error:
        name = error.name if isinstance(error, AttributeError) else next(iter(error.args), None)
        if name in property_names(system) and name not in table:
            try:
                edge_property(system, name, "where")
            except ValueError as cause:  # it differs within a hyperedge
                raise type(error)(str(cause)) from None
        raise


def _checked_mask(mask: Any, system: SetSystem) -> Mask:
    if isinstance(mask, str | bytes | Mapping | pd.DataFrame) or not isinstance(mask, Iterable):
        raise TypeError(
            f"where must be a mask, or a function that gives one, got {describe(mask)}. Pass, for "
            'example, lambda edges: edges["year"] < 1940.'
        )
    values = mask if isinstance(mask, pd.Series) else pd.Series(label_array(list(mask)))
    if values.notna().any() and pd.api.types.infer_dtype(values.dropna()) != "boolean":
        raise TypeError(
            f"where must hold True or False for each hyperedge, got {brief(values.tolist())}. For "
            "a list of ids, pass lambda edges: edges.index.isin(ids)."
        )
    if len(values) != system.rows.n_rows:
        raise ValueError(
            f"where must have one value for each of the {system.rows.n_rows:,} hyperedges, got "
            f"{len(values):,}."
        )
    in_order = np.asarray(values.astype("boolean").to_numpy(bool, na_value=False))
    if not isinstance(mask, pd.Series):
        return in_order

    places = find(system.ids, label_array(mask.index.tolist()))
    if (places < 0).any():
        if mask.index.tolist() != list(range(len(mask))):
            raise ValueError(
                "The index of where must be the ids of the hyperedges, such as "
                f"{brief(system.ids[:3].tolist())}, got {brief(mask.index.tolist())}. If it is in "
                "their order, pass its to_numpy()."
            )
        return in_order
    # A DataFrame numbers its rows from 0, and ids can be those same numbers in another order.
    may_be_row_numbers = mask.index.name is None and set(mask.index) == set(range(len(mask)))
    by_id: Mask = in_order[places]
    if may_be_row_numbers and (by_id != in_order).any():
        warn_of_input(
            "The index of where may be the ids of the hyperedges or the row numbers of a table, "
            "and the two keep different hyperedges. It was matched by id. To match by position, "
            'pass where.to_numpy(). To match by id with no warning, pass where.rename_axis("edge").'
        )
    return by_id
