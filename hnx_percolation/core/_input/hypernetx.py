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
from hypernetx.classes.property_store import flatten

from ..._runtime.checks import integer
from ..._runtime.errors import LimitError, brief
from ..._runtime.limits import require_memory
from ..._sparse.rows import Ints
from .._labels import Label, LabelArray, distinct_labels, find, label_array
from .._properties import Table, column, detached, from_records, take_rows, to_records
from .._system import SetSystem, from_coded

MAX_HYPERGRAPH_SIZE = 5_000_000  # HyperNetX takes about 1 kB and 15 µs for each incidence

# HyperNetX has no isolated nodes or empty hyperedges, and its stores keep rows for removed
# ones. We name ours in this attribute, which copies and restrictions do not inherit. It also
# keeps the stores as built: removing an item takes it out of those, and ``rename`` replaces them.
_EXTRAS = "_hnx_percolation"
_BYTES_PER_INCIDENCE = 1000
_MISC = "misc_properties"
_RESERVED_COLUMNS = (_MISC, "uid", "edges", "nodes")
_USE_A_COVER = (
    "Use the *_communities or *_edges version of the function, which gives a Cover or EdgeList"
)


def read(H: hnx.Hypergraph, *, is_whole: bool = True) -> SetSystem:
    """A snapshot of a Hypergraph. Unless it is whole, only the nodes keep their properties."""
    extras = getattr(H, _EXTRAS, {})
    own_nodes, own_edges = extras.get("stores", (H.nodes.property_store, H.edges.property_store))
    isolated = _still_in(own_nodes.properties, extras.get("isolated", []))
    empty = _still_in(own_edges.properties, extras.get("empty", []))
    incidence_store = H.incidences.property_store.properties
    # ``add_incidence(inplace=False)`` appends to the store of the original too.
    if len(incidence_store) > len(H.incidences):
        incidence_store = incidence_store.iloc[: len(H.incidences)]
    row_ids, ids = _level(incidence_store.index, 0, "hyperedge id")
    members, nodes = _level(incidence_store.index, 1, "node")
    if empty:
        ids = label_array(dict.fromkeys([*ids.tolist(), *empty]))
    system = from_coded(
        row_ids,
        members,
        nodes.tolist() + isolated,
        len(ids),
        _flat_table(incidence_store) if is_whole else None,
    )
    return replace(
        system,
        given_ids=ids,
        node_table=_properties(H.nodes, system.nodes, own_nodes, isolated),
        edge_table=_properties(H.edges, ids, own_edges, empty) if is_whole else None,
        metadata={**extras.get("metadata", {}), **({} if H.name is None else {"name": H.name})},
        has_implied_weight=is_whole,
        chance=extras.get("chance", "unchecked"),
    )


def build(system: SetSystem, limit: int, limit_name: str) -> hnx.Hypergraph:
    """A new Hypergraph. ``limit_name`` is the argument by which users raise the limit."""
    rows = system.rows
    if len(rows.indices) > integer(limit_name, limit, 0):
        raise LimitError(
            f"This would be a Hypergraph of {len(rows.indices):,} memberships, at about 1 kB "
            f"each, and the limit is {limit:,}. {_USE_A_COVER}; its "
            f"to_hypergraph({limit_name}=...) raises the limit."
        )
    what = f"A Hypergraph of {len(rows.indices):,} memberships"
    require_memory(_BYTES_PER_INCIDENCE * len(rows.indices), what, f"{_USE_A_COVER}.")
    ids = system.ids
    is_used = system.used_nodes()
    is_empty = rows.sizes == 0
    incidences = _frame(
        system.incidence_table, edges=ids[rows.row_of_entry], nodes=system.nodes[rows.indices]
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
            f"{_USE_A_COVER}, or give the labels one type."
        ) from error
    _require_unchanged(system.nodes[is_used], H.nodes.memberships)
    _require_unchanged(ids[~is_empty], H.incidence_dict)
    extras = {
        "isolated": system.nodes[~is_used].tolist(),
        "empty": ids[is_empty].tolist(),
        "stores": (H.nodes.property_store, H.edges.property_store),
        "metadata": deepcopy(system.metadata),
        "chance": system.chance,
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
    store = _with_distinct_columns(store)
    names = [name for name in store.columns if name not in (_MISC, "weight")]
    if "weight" in store and (store["weight"] != 1).any():
        names.insert(0, "weight")
    further = store[_MISC].to_numpy()
    if not names and not any(further):
        return None
    table: Table = store[names].reset_index(drop=True)
    if any(further) or any(
        dict in map(type, store[name]) for name in names if store[name].dtype == object
    ):
        records = to_records(table, len(store))
        for record, more in zip(records, further, strict=True):
            # Looking at ``H.nodes[n]`` leaves a ``_level`` behind.
            given = more.items() if isinstance(more, dict) else ()
            record.update({k: v for k, v in given if k != "_level" and k not in record})
            # HyperNetX's lookup finds what is in nested dicts, but its own weight comes first.
            record.update(
                {k: v for k, v in flatten(record).items() if k not in (*record, "weight")}
            )
        table = from_records(records)
    return None if table is None else detached(table)


def _with_distinct_columns(store: pd.DataFrame) -> pd.DataFrame:
    """Naming a weight column beside one called ``weight`` gives two. A lookup finds the last."""
    if store.columns.is_unique:
        return store
    is_hidden = store.columns.duplicated(keep="last")
    names = [f"{name}.{at}" if is_hidden[at] else name for at, name in enumerate(store.columns)]
    return store.set_axis(names, axis=1)


def _properties(view: Any, labels: LabelArray, as_built: Any, extra: list[Label]) -> Table:
    """An item without a row has the store's defaults. ``extra`` ones have theirs ``as_built``."""
    store, defaults = view.property_store.properties, view.property_store.default_properties
    given = {name: value for name, value in defaults.items() if value is not None}
    table = _flat_table(store)
    known = store.index.tolist()
    more = [(_flat_table(pd.DataFrame([given])), [None])]  # no label is None
    if extra and as_built is not view.property_store:
        more.append((_flat_table(as_built.properties), as_built.properties.index.tolist()))
    if any(each is not None for each, _ in more):
        parts = [*more, (table, known)]  # of equal labels, the last is found
        table = from_records([x for each, keys in parts for x in to_records(each, len(keys))])
        known = [key for _, keys in parts for key in keys]
    if table is None:
        return None
    rows = find(labels, label_array(known))
    return _with_weights(take_rows(table, rows.clip(0) if known[:1] == [None] else rows), 1)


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
                f"{_USE_A_COVER}, or give the labels one type."
            )
