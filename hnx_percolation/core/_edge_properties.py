"""The properties of hyperedges, also those that a table repeats on each row of a hyperedge."""

from contextlib import suppress
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from .._runtime.errors import brief
from .._sparse.rows import Floats
from ._properties import labelled
from ._system import SetSystem


def stored_property_names(system: SetSystem) -> list[Any]:
    tables = (table for table in (system.edge_table, system.incidence_table) if table is not None)
    return list(dict.fromkeys(name for table in tables for name in table.columns))


def property_names(system: SetSystem) -> list[Any]:
    """Those that are stored, and the implied weight."""
    implied = ["weight"] if system.has_implied_weight else []
    return list(dict.fromkeys(stored_property_names(system) + implied))


def edge_property(system: SetSystem, name: Any, argument: str) -> "pd.Series[Any]":
    """A property of the hyperedges, or one that a table repeats on each row of a hyperedge."""
    if name not in property_names(system):
        known = stored_property_names(system)
        raise ValueError(
            f"{argument} must name a property of the hyperedges, got {brief(name)}. H has "
            f"{known or 'none'}. The other columns of a table become properties when it is read."
        )
    if system.edge_table is not None and name in system.edge_table:
        return pd.Series(system.edge_table[name])
    if system.incidence_table is None or name not in system.incidence_table:  # it is implied
        return pd.Series(np.ones(system.rows.n_rows, int), name=name)
    given = system.incidence_table[name].set_axis(system.rows.row_of_entry).dropna()
    first = given[~given.index.duplicated()]
    differs = given.to_numpy() != first.reindex(given.index).to_numpy()
    if differs.any():
        edge = given.index[differs][0]
        way = "Give them one value, or read that column as a part of edge_col."
        if argument == "weight":
            way = (
                "These weigh single members. Leave weight out, or replace that column of your "
                f"table by df.groupby(ids)[{name!r}].transform('mean'), where ids is the column "
                "of the hyperedges."
            )
        raise ValueError(
            f"{argument} needs one {name!r} for each hyperedge, but the rows of "
            f"{edge_name(system, edge)} have {brief(given[edge].drop_duplicates().tolist())}. {way}"
        )
    if len(first) < system.rows.n_rows and first.dtype.kind in "iu":
        first = first.astype(object)  # ints stay ints beside a gap
    return pd.Series(first.reindex(range(system.rows.n_rows)))


def all_edge_properties(system: SetSystem) -> pd.DataFrame:
    """By id. It includes what a table repeats on each row of a hyperedge."""
    table = labelled(system.edge_table, system.ids, "edge")
    for name in property_names(system):
        if name not in table:
            with suppress(ValueError):  # it differs within a hyperedge
                table[name] = edge_property(system, name, "").infer_objects().set_axis(table.index)
    for name, cells in table.items():
        # As objects, True and False beside a gap could not be negated.
        if cells.dtype == object and pd.api.types.infer_dtype(cells) == "boolean":
            table[name] = cells.astype("boolean")
    return table


def edge_name(system: SetSystem, edge: int) -> str:
    """The id and, since an id may be of our own making, some members."""
    (name,) = system.ids_of(np.array([edge])).tolist()
    return f"hyperedge {brief(name)} of {brief(system.nodes[system.rows.row(edge)].tolist())}"


def as_floats(given: "pd.Series[Any]") -> Floats:
    """Real numbers of any type, and those written as text. Anything else is NaN."""
    cells = given if given.dtype.kind in "biuf" else given.astype(object).map(_as_float_or_text)
    return pd.to_numeric(cells, errors="coerce").to_numpy(float, na_value=np.nan, copy=True)


def _as_float_or_text(cell: Any) -> str | float:
    if isinstance(cell, Real) and not isinstance(cell, bool | np.floating):
        with suppress(OverflowError):
            return float(cell)
    return str(cell)
