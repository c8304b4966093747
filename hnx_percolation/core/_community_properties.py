"""The properties of communities: those that steps give, and those that the user assigns."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .._runtime.checks import describe
from .._runtime.errors import brief
from .._sparse.rows import Ints
from ._ids import CommunityIds, community_ids
from ._labels import label_array
from ._properties import Table, column, detached, take_rows, with_column
from ._steps import ASSIGNED, INFINITE, PARENT, SPLIT, notes_of, setting_of, steps_of, with_notes
from ._system import SetSystem

NAME = "name"  # the property by which a community is called
MIN_COHESION = "min_cohesion"  # the property in which adaptive percolation gives its threshold
_SIZE = "size"
_INFINITIES = {"Infinity": np.inf, "-Infinity": -np.inf}


def step_properties(cover: SetSystem) -> list[str]:
    """List the properties that the cover's own steps gave, and that no assignment replaces."""
    setting = setting_of(cover)
    is_split = any(step.name == SPLIT for step in steps_of(cover))
    is_adaptive = setting is not None and setting.name == "adaptive"
    is_given = {MIN_COHESION: is_adaptive or is_split, PARENT: is_split}
    table = cover.edge_table
    return [name for name in is_given if is_given[name] and table is not None and name in table]


def community_names(cover: SetSystem) -> dict[int, Any]:
    """Give the name of each community that has one, by index."""
    if cover.edge_table is None or NAME not in cover.edge_table:
        return {}
    names = cover.edge_table[NAME].dropna()
    return dict(zip(names.index.tolist(), names.tolist(), strict=True))


def with_assigned_names(
    table: pd.DataFrame, cover: SetSystem, indices: Ints, heading: str = NAME
) -> pd.DataFrame:
    """Add a last column with the name of each row's community, if the user has assigned names."""
    if NAME not in notes_of(cover).get(ASSIGNED, ()):
        return table
    names = community_names(cover)
    return table.assign(**{heading: label_array([names.get(index) for index in indices.tolist()])})


def assigned(cover: SetSystem, table: Any, columns: Mapping[str, Any]) -> SetSystem:
    """Set the properties of ``Cover.assign``."""
    ids = community_ids(cover)
    new = {} if table is None else dict(aligned_table(table, ids, "table").items())
    for name, values in columns.items():
        new[name] = _aligned_column(values, ids, name)
    if odd := [name for name in new if not isinstance(name, str)]:
        raise TypeError(f"A property's name must be text, got {describe(odd[0])}. Rename it.")
    names = [str(name) for name in new if name not in step_properties(cover)]
    properties = cover.edge_table
    for name in names:
        properties = with_column(properties, name, new[name])
    earlier = notes_of(cover).get(ASSIGNED, [])
    cover = with_notes(cover, {ASSIGNED: list(dict.fromkeys([*earlier, *names]))})
    return replace(cover, edge_table=with_usual_types(properties))


def aligned_table(table: Any, ids: CommunityIds, argument: str) -> pd.DataFrame:
    """Copy the caller's table, with a row for each community in the cover's order."""
    if isinstance(table, pd.Series) and table.name is not None:
        table = table.to_frame()
    if not isinstance(table, pd.DataFrame):
        raise TypeError(
            f"{argument} must be a DataFrame or a named Series with a row for each community, "
            f"such as community_table gives, got {describe(table)}."
        )
    if not table.columns.is_unique:
        raise ValueError(f"{argument} must have each column once, but some repeat. Rename those.")
    rows = _rows_of_communities(table.index, ids, f"the index of {argument}")
    return take_rows(detached(table).reset_index(drop=True), rows)


def _aligned_column(values: Any, ids: CommunityIds, name: str) -> "pd.Series[Any]":
    if not isinstance(values, Mapping | pd.Series):
        raise TypeError(
            f'{name} must be a mapping or a Series by community, such as {{"c0": ...}}, got '
            f"{describe(values)}. For values in the cover's order, pass dict(zip(cover.ids, "
            "values))."
        )
    is_series = isinstance(values, pd.Series)
    cells = values if isinstance(values, pd.Series) else column(list(values.values()))
    rows = _rows_of_communities(cells.index if is_series else list(values), ids, name)
    return take_rows(detached(cells.to_frame(name)).reset_index(drop=True), rows)[name]


def _rows_of_communities(keys: Iterable[Any], ids: CommunityIds, argument: str) -> Ints:
    """Find each community's place among the keys, or -1."""
    indices = ids.indices_of(keys, argument, skips_lost=True)
    places = np.flatnonzero(indices >= 0)
    if len(np.unique(indices[places])) < len(places):
        raise ValueError(
            "A table or mapping must have each community only once, but some repeat in "
            f"{argument}. Drop those."
        )
    rows = np.full(ids.n_communities, -1)
    rows[indices[places]] = places
    return rows


def hypergraph_properties(cover: SetSystem, more: Any) -> pd.DataFrame:
    """Join the sizes, the cover's own properties and the caller's table, for an export."""
    sizes = cover.rows.sizes
    table = pd.DataFrame({_SIZE: sizes})
    given = table if more is None else aligned_table(more, community_ids(cover), "properties")
    if _SIZE in given and (given[_SIZE].notna() & (given[_SIZE] != sizes)).any():
        raise ValueError(
            f"The column size of properties has {brief(given[_SIZE].dropna().tolist())}, but these "
            f"communities have {brief(sizes[given[_SIZE].notna()].tolist())} nodes. Drop or rename "
            "that column."
        )
    own = {} if cover.edge_table is None else dict(cover.edge_table.items())
    of_steps = {name: own[name] for name in step_properties(cover)}
    size = {_SIZE: table[_SIZE]}
    return pd.DataFrame(size | own | dict(given.items()) | of_steps | size)


def as_stored(cover: SetSystem) -> SetSystem:
    """Make the properties of a Hypergraph's or a file's hyperedges those of communities again."""
    notes = notes_of(cover)
    own = {} if cover.edge_table is None else dict(cover.edge_table.items())
    for name in own.keys() & notes.get(INFINITE, ()):
        own[name] = column([_INFINITIES.get(x, x) if isinstance(x, str) else x for x in own[name]])
    # Neither keeps the order of the columns, or one without any value.
    names = [*step_properties(cover), *notes.get(ASSIGNED, ())]
    names += [name for name in own if name != _SIZE]
    if any(step.name == SPLIT for step in steps_of(cover)):
        names.insert(int(MIN_COHESION in names), PARENT)
    missing = column([None] * cover.rows.n_rows)
    table = pd.DataFrame({name: own.get(name, missing) for name in names}) if names else None
    return with_notes(replace(cover, edge_table=table), {INFINITE: None})


def with_infinity_as_text(cover: SetSystem) -> SetSystem:
    """JSON has no infinity, which a table of ours can hold. ``as_stored`` reads it back."""
    if cover.edge_table is None:
        return cover
    texts = {value: text for text, value in _INFINITIES.items()}
    table = cover.edge_table.copy()
    names = []
    for name, cells in cover.edge_table.items():
        values = [texts.get(x, x) if isinstance(x, float) else x for x in cells.tolist()]
        if any(isinstance(x, float) and np.isinf(x) for x in cells.tolist()):
            table[name] = column(values)
            names.append(str(name))
    return with_notes(replace(cover, edge_table=table), {INFINITE: names}) if names else cover


def with_usual_types(table: Table) -> Table:
    """Give each column the type of its values, so that no step or file changes it."""
    if table is None or all(isinstance(x, np.dtype) and x.kind != "O" for x in table.dtypes):
        return table
    return pd.DataFrame({name: _with_usual_type(cells) for name, cells in table.items()})


def _with_usual_type(cells: "pd.Series[Any]") -> "pd.Series[Any]":
    if cells.dtype.kind in "fMm" or isinstance(cells.dtype, pd.CategoricalDtype):
        return cells
    is_missing = cells.isna().to_numpy()
    values = column(np.where(is_missing, None, cells.to_numpy(object)).tolist())  # type: ignore[call-overload]
    with_gaps = {"floating": "float64", "integer": "Int64", "boolean": "boolean"}
    if is_missing.any() and (kind := with_gaps.get(pd.api.types.infer_dtype(values))):
        with suppress(OverflowError, TypeError):  # an int may have over 64 bits
            return values.astype(pd.api.types.pandas_dtype(kind))
    return values
