"""The one module that knows HyperNetX's insides.

It reads the live stores, never writes to them, and builds a Hypergraph in one call with
every property given. ``docs/architecture.md`` lists the traps that this avoids.
"""

import math
import warnings
from copy import deepcopy
from dataclasses import replace
from typing import Any

import hypernetx as hnx
import numpy as np
import pandas as pd

from .._kernels.rows import Ints
from ._checks import integer
from ._errors import LimitError, brief
from ._labels import Label, LabelArray, distinct_labels, find, label_array
from ._properties import Table, column, detached, from_records, take_rows, to_records, with_column
from ._system import SetSystem, from_coded

MAX_HYPERGRAPH_SIZE = 5_000_000  # HyperNetX takes about 1 kB and 15 µs for each incidence

# HyperNetX has no isolated nodes or empty hyperedges, and its stores keep rows for removed
# ones. We name ours in this attribute, which copies and restrictions do not inherit.
_EXTRAS = "_hnx_percolation"
_MISC = "misc_properties"
_RESERVED_COLUMNS = (_MISC, "uid", "edges", "nodes")
_TWINS = "Use the *_communities or *_edges twin of the function, which gives a Cover or EdgeList"


def read(H: hnx.Hypergraph, *, is_whole: bool = True) -> SetSystem:
    """A snapshot of a Hypergraph. Unless it is whole, only the nodes keep their properties."""
    extras = getattr(H, _EXTRAS, {})
    node_store, edge_store, incidence_store = (
        view.property_store.properties for view in (H.nodes, H.edges, H.incidences)
    )
    # ``add_incidence(inplace=False)`` appends to the store of the original too.
    if len(incidence_store) > len(H.incidences):
        incidence_store = incidence_store.iloc[: len(H.incidences)]
    owners, ids = _level(incidence_store.index, 0, "hyperedge id")
    members, nodes = _level(incidence_store.index, 1, "node")
    if empty := _still_in(edge_store, extras.get("empty", [])):
        ids = label_array(dict.fromkeys([*ids.tolist(), *empty]))
    system = from_coded(
        owners,
        members,
        nodes.tolist() + _still_in(node_store, extras.get("isolated", [])),
        len(ids),
        _flat_table(incidence_store) if is_whole else None,
    )
    return replace(
        system,
        given_ids=ids,
        node_table=_properties(H.nodes, system.nodes),
        edge_table=_properties(H.edges, ids) if is_whole else None,
        metadata={**extras.get("metadata", {}), **({} if H.name is None else {"name": H.name})},
    )


def build(system: SetSystem, limit: int, limit_name: str) -> hnx.Hypergraph:
    """A new Hypergraph. ``limit_name`` is the argument by which users raise the limit."""
    rows = system.rows
    if len(rows.indices) > integer(limit_name, limit, 0):
        raise LimitError(
            f"This would be a Hypergraph of {len(rows.indices):,} memberships, at about 1 kB "
            f"each, and the limit is {limit:,}. {_TWINS}; its to_hypergraph({limit_name}=...) "
            "raises the limit."
        )
    ids, is_used, is_empty = system.ids, system.used_nodes(), rows.sizes == 0
    incidences = _frame(
        system.incidence_table, edges=ids[rows.owners], nodes=system.nodes[rows.indices]
    )
    try:
        H = hnx.Hypergraph(
            incidences,
            misc_cell_properties_col=_MISC,
            node_properties=_store_frame(system.node_table, system.nodes, ~is_used),
            edge_properties=_store_frame(system.edge_table, ids, is_empty),
            misc_properties_col=_MISC,
            name=system.metadata.get("name"),
        )
    except (TypeError, ValueError) as error:
        kinds = sorted({type(label).__name__ for label in [*system.nodes.tolist(), *ids]})
        raise ValueError(
            f"HyperNetX cannot hold this mix of labels ({', '.join(kinds)}): {error}. "
            f"{_TWINS}, or give the labels one type."
        ) from error
    _require_unchanged(system.nodes[is_used], H.nodes.memberships)
    _require_unchanged(ids[~is_empty], H.incidence_dict)
    extras = {
        "isolated": system.nodes[~is_used].tolist(),
        "empty": ids[is_empty].tolist(),
        "metadata": deepcopy(system.metadata),
    }
    setattr(H, _EXTRAS, extras)
    return H


def les_miserables_tables() -> tuple[pd.DataFrame, pd.DataFrame]:
    """HyperNetX's tables of characters and of their scenes."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # its constructor uses a deprecated form of groupby
        novel = hnx.LesMis()
    return novel.df_names, novel.df_scenes


def _level(index: Any, level: int, role: str) -> tuple[Ints, LabelArray]:
    """A level of the incidences' index as codes and labels, by first appearance.

    Its codes spare us hashing every label, which would take longer than most detections.
    """
    if not len(index):
        return np.arange(0), np.arange(0)
    codes, used = pd.factorize(index.codes[level])
    values = index.levels[level]
    if used.min() >= 0 and (values.dtype == np.int64 or values.inferred_type == "string"):
        return codes, values.to_numpy()[used]
    labels = [*values.tolist(), math.nan]  # the code -1 is a missing value
    return codes, label_array(distinct_labels([labels[code] for code in used], role))


def _still_in(store: pd.DataFrame, labels: list[Label]) -> list[Label]:
    present = set(store.index) if labels else set()
    return [label for label in labels if label in present]


def _flat_table(store: pd.DataFrame) -> Table:
    """A store's columns and its dicts of further properties, less weights that are all 1."""
    names = [name for name in store.columns if name not in (_MISC, "weight")]
    if "weight" in store and (store["weight"] != 1).any():
        names.insert(0, "weight")
    further = store[_MISC].to_numpy()
    if not names and not any(further):
        return None
    table: Table = store[names].reset_index(drop=True)
    if any(further):
        records = to_records(table, len(store))
        for record, more in zip(records, further, strict=True):
            # Looking at ``H.nodes[n]`` leaves a ``_level`` behind.
            given = more.items() if isinstance(more, dict) else ()
            record.update({k: v for k, v in given if k != "_level" and k not in record})
        table = from_records(records)
    return None if table is None else detached(table)


def _properties(view: Any, labels: LabelArray) -> Table:
    store = view.property_store.properties
    table = _flat_table(store)
    if view.default_weight != 1:  # it holds for the items that the store lacks
        table = with_column(table, "weight", store["weight"].to_numpy())
    if table is None:
        return None
    rows = find(labels, label_array(store.index.tolist()))
    return _with_weights(take_rows(table, rows), view.default_weight)


def _with_weights(table: pd.DataFrame, default: float) -> pd.DataFrame:
    if "weight" not in table:
        return table
    weights = table["weight"].astype(object)
    filled = column(weights.where(weights.notna(), default).tolist())
    return table.assign(weight=filled.infer_objects())  # HyperNetX warns of ints beside floats


def _store_frame(table: Table, labels: LabelArray, store_anyway: Any) -> Table:
    if table is not None:
        return _frame(table, uid=labels)
    return _frame(None, uid=labels[store_anyway]) if store_anyway.any() else None


def _frame(table: Table, **id_columns: LabelArray) -> pd.DataFrame:
    """Ids first, since HyperNetX takes them by position."""
    frame = pd.DataFrame({k: pd.Series(v, dtype=v.dtype) for k, v in id_columns.items()})
    if table is None:
        return frame
    table = _with_weights(detached(table), 1)  # HyperNetX would fill gaps with a pandas warning
    if reserved := [name for name in _RESERVED_COLUMNS if name in table]:
        further = to_records(table[reserved], len(table))
        table = table.drop(columns=reserved).assign(**{_MISC: label_array(further)})
    return pd.concat([frame, table], axis=1)


def _require_unchanged(labels: LabelArray, held: dict[Label, Any]) -> None:
    """pandas may turn the int 1 into 1.0, or merge strings, on the way in."""
    if labels.dtype != object:
        return
    as_held = {label: label for label in held}
    for label in labels:
        if not isinstance(as_held.get(label), type(label)):
            raise ValueError(
                f"HyperNetX cannot hold the label {brief(label)} unchanged beside the others. "
                f"{_TWINS}, or give the labels one type."
            )
