"""One value for each hyperedge, and what ``weight=`` means."""

from contextlib import suppress
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from .._runtime.advice import Quoted, spelled
from .._runtime.checks import describe
from .._runtime.errors import brief, warn
from .._sparse.rows import Floats, distinct
from ._edgelist import HypergraphLike, as_system, structure_of
from ._labels import plain
from ._properties import labelled
from ._steps import weight_of
from ._system import SetSystem

COUNTS = ("count", "log-count")


def checked_weight(weight: object) -> str:
    if not isinstance(weight, str):
        raise TypeError(
            f'weight must be None, "count", "log-count" or the name of a property of the '
            f"hyperedges, got {describe(weight)}."
        )
    return weight


def weighted(H: HypergraphLike, weight: str | None) -> tuple[SetSystem, Floats | None]:
    """H less its hyperedges of weight 0, and the weights of the rest. Equal ones add theirs up."""
    if weight is None:
        return structure_of(H), None
    checked_weight(weight)  # before the conversion, which can take long
    return less_weightless(as_system(H), weight)


def less_weightless(system: SetSystem, weight: str | None) -> tuple[SetSystem, Floats | None]:
    """The same for a hypergraph that is already converted."""
    weights = edge_weights(system, weight)
    if weights is None or weights.all():
        return system, weights
    kept = np.flatnonzero(weights)
    return system.select_edges(kept), weights[kept]


def relative(weights: Floats | None, system: SetSystem) -> Floats:
    """The weights as shares of the heaviest, and 1 for each hyperedge if there are none."""
    return np.ones(system.rows.n_rows) if weights is None else weights / weights.max(initial=0)


def edge_weights(system: SetSystem, weight: str | None) -> Floats | None:
    """A weight for each hyperedge, those of weight 0 too."""
    if weight is None:
        return None
    name = "count" if checked_weight(weight) in COUNTS else weight
    if weight in COUNTS and name not in property_names(system):
        values: Floats = np.ones(system.rows.n_rows)
    else:
        values = _checked(system, edge_property(system, name, "weight"), weight)
    if weight != "log-count":
        return values
    _, group = distinct(system.rows)
    totals = np.bincount(group, values).clip(1)[group]
    return np.asarray(values / totals * (1 + np.log(totals)))


def has_weight(system: SetSystem, weight: str | None) -> bool:
    return weight is None or weight in COUNTS or weight in property_names(system)


def weight_of_cover(system: SetSystem, cover: SetSystem) -> str | None:
    """The ``weight`` with which a cover was found, if H has it."""
    weight = weight_of(cover)
    if has_weight(system, weight):
        return weight
    warn(
        f"This cover was found with {spelled(weight=weight)}, which H lacks, so all hyperedges "
        "count equally. Pass the hypergraph that has it."
    )
    return None


def weighted_as(cover: SetSystem, system: SetSystem) -> tuple[SetSystem, Floats | None]:
    """``less_weightless``, with the weight with which the cover was found."""
    return less_weightless(system, weight_of_cover(system, cover))


def warn_if_weight_is_left_out(cover: SetSystem, weight: str | None, verb: str) -> None:
    if weight is None and (used := weight_of(cover)) is not None:
        otherwise = f", or {spelled(weight=Quoted('count'))} to count the hyperedges"
        warn(
            f"This cover was found with {spelled(weight=used)}, and is {verb} without. Pass "
            f"{spelled(weight=used)} to use those weights{'' if used == 'count' else otherwise}."
        )


def has_own_weights(system: SetSystem) -> bool:
    """Whether ``weight="weight"`` would be another thing than no weight."""
    if "weight" not in stored_property_names(system):
        return False
    try:
        values = as_floats(edge_property(system, "weight", "weight"))
    except ValueError:  # it differs within a hyperedge, and so is not that hyperedge's
        return False
    return bool((values[~np.isnan(values)] != 1).any())


def warn_of_unused_weights(system: SetSystem, consequence: str) -> None:
    if has_own_weights(system):
        warn(
            f"H has weights of its own, but {consequence}. Pass "
            f"{spelled(weight=Quoted('weight'))} to use them, or "
            f"{spelled(weight=Quoted('count'))} to count the hyperedges."
        )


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
        raise ValueError(
            f"{argument} needs one {name!r} for each hyperedge, but the rows of "
            f"{edge_name(system, edge)} have {brief(given[edge].drop_duplicates().tolist())}. "
            "Give them one value, or read that column as a part of edge_col."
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


def _checked(system: SetSystem, given: "pd.Series[Any]", weight: str) -> Floats:
    values = as_floats(given)
    values[system.rows.sizes == 0] = 0
    rule = "a number from 0 up"
    is_good = np.isfinite(values) & (values >= 0)
    if weight in COUNTS:
        values[given.isna()] = 1  # it is there, so it occurred
        rule = "a whole number from 0 up"
        is_good = (values >= 0) & (np.floor(values) == values)
        is_good &= np.isfinite(values)
    if (bad := np.flatnonzero(~is_good)).size:
        value = given.iloc[bad[0]]
        advice = "Correct it, or give it 0 to leave that hyperedge out."
        if values[bad[0]] < 0:
            advice = (
                "For correlations or other signed values, keep the positive ones with "
                f"select_edges(H, lambda edges: edges[{given.name!r}] > 0), or use their absolute "
                "values if only the strength matters."
            )
        raise ValueError(
            f"The {given.name!r} of each hyperedge must be {rule}, but {edge_name(system, bad[0])} "
            f"has {'none' if pd.isna(value) is True else brief(plain(value))}. {advice}"
        )
    return values


def as_floats(given: "pd.Series[Any]") -> Floats:
    """Real numbers of any type, and those written as text. Anything else is NaN."""
    cells = given if given.dtype.kind in "biuf" else given.astype(object).map(_as_float_or_text)
    return pd.to_numeric(cells, errors="coerce").to_numpy(float, na_value=np.nan, copy=True)


def _as_float_or_text(cell: Any) -> str | float:
    if isinstance(cell, Real) and not isinstance(cell, bool | np.floating):
        with suppress(OverflowError):
            return float(cell)
    return str(cell)
