"""The one module that knows HyperNetX's insides.

It reads the live stores, never writes to them, and builds a Hypergraph in one call with
every property given. ``docs/architecture.md`` lists the traps that this avoids.
"""

import warnings
from copy import deepcopy
from dataclasses import replace
from typing import Any

import hypernetx as hnx
import pandas as pd

from .._kernels.rows import Ints
from ._checks import integer
from ._errors import LimitError, brief
from ._labels import Label, LabelArray, distinct_labels, find, label_array
from ._properties import Table, column, detached, from_records, take_rows, to_records
from ._system import SetSystem, from_sets, with_node_table

MAX_HYPERGRAPH_SIZE = 5_000_000  # HyperNetX takes about 1 kB and 15 µs for each incidence

# HyperNetX has no isolated nodes or empty hyperedges, and its stores keep rows for removed
# ones. We name ours in this attribute, which copies and restrictions do not inherit.
_EXTRAS = "_hnx_percolation"
_MISC = "misc_properties"
_RESERVED_COLUMNS = (_MISC, "uid", "edges", "nodes")
_TWINS = "Use the *_communities or *_edges twin of the function, which gives a Cover or EdgeList"


def read(H: hnx.Hypergraph) -> SetSystem:
    """A snapshot of a Hypergraph."""
    extras = getattr(H, _EXTRAS, {})
    node_store, edge_store, incidence_store = (
        view.property_store.properties for view in (H.nodes, H.edges, H.incidences)
    )
    members = H.incidence_dict
    empty = _still_in(edge_store, extras.get("empty", []))
    ids = distinct_labels([*H.edges, *empty], "hyperedge id")
    sets = [members.get(edge, ()) for edge in ids]

    incidence_table = _flat_table(incidence_store)
    if incidence_table is not None:
        pairs = [(edge, node) for edge, nodes in zip(ids, sets, strict=True) for node in nodes]
        incidence_table = _aligned(incidence_table, incidence_store, pairs)
    isolated = _still_in(node_store, extras.get("isolated", []))
    system = from_sets(sets, label_array(ids), isolated, incidence_table)
    system = with_node_table(system, _flat_table(node_store), node_store.index.tolist())
    return replace(
        system,
        node_table=_with_default_weight(system.node_table, H.nodes, system.n_nodes),
        edge_table=_with_default_weight(
            _aligned(_flat_table(edge_store), edge_store, ids), H.edges, len(ids)
        ),
        metadata=extras.get("metadata", {}),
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


def _still_in(store: pd.DataFrame, labels: list[Label]) -> list[Label]:
    present = set(store.index) if labels else set()
    return [label for label in labels if label in present]


def _flat_table(store: pd.DataFrame) -> Table:
    """A store's columns and its dicts of further properties, less weights that are all 1."""
    names = [name for name in store.columns if name not in (_MISC, "weight")]
    if "weight" in store and (store["weight"] != 1).any():
        names.insert(0, "weight")
    further = store[_MISC].tolist()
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


def _aligned(table: Table, store: pd.DataFrame, labels: list[Label]) -> Table:
    if table is None:
        return None
    positions: Ints = find(label_array(labels), label_array(store.index.tolist()))
    return take_rows(table, positions)


def _with_default_weight(table: Table, view: Any, n_rows: int) -> Table:
    """Items that the store lacks weigh what the view's default says."""
    if view.default_weight == 1:
        return table
    return from_records([{"weight": view.default_weight, **r} for r in to_records(table, n_rows)])


def _store_frame(table: Table, labels: LabelArray, store_anyway: Any) -> Table:
    if table is not None:
        return _frame(table, uid=labels)
    return _frame(None, uid=labels[store_anyway]) if store_anyway.any() else None


def _frame(table: Table, **id_columns: LabelArray) -> pd.DataFrame:
    """Ids first, since HyperNetX takes them by position."""
    frame = pd.DataFrame({k: pd.Series(v, dtype=v.dtype) for k, v in id_columns.items()})
    if table is None:
        return frame
    table = detached(table)
    if "weight" in table:  # HyperNetX would fill the gaps with a pandas warning
        weights = table["weight"]
        table["weight"] = column(weights.astype(object).where(weights.notna(), 1).tolist())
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
