"""Writing the Hypergraph Interchange Format."""

import datetime
import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from ..._runtime.checks import describe
from ..._runtime.errors import brief
from ..._runtime.limits import require_memory
from ...core._community_properties import with_infinity_as_text
from ...core._cover import Cover, Memberships
from ...core._edgelist import HypergraphLike, as_system
from ...core._ids import ids_in_hypergraph
from ...core._labels import LabelArray, plain, stable_key
from ...core._properties import to_records
from ...core._steps import PROVENANCE
from ...core._system import SetSystem
from .._files import PathLike, write_atomically
from .hif_reader import BOTH_DIRECTIONS, MAX_DEPTH, NETWORK_TYPE, SHADOWED

_BYTES_PER_RECORD = 600


def write_hif(H_or_cover: HypergraphLike | Cover, path: PathLike) -> None:
    """Write a hypergraph or a cover in the Hypergraph Interchange Format.

    Properties, isolated nodes and a cover's order, method and parameters are all kept. HIF
    takes only strings and ints as labels. A failure leaves an earlier file whole.

    Parameters
    ----------
    H_or_cover : Hypergraph, EdgeList, Cover, mapping or iterable of iterables
        What to write.
    path : str or Path
        The file. It is gzipped if its name ends in ``.gz``.

    Raises
    ------
    TypeError
        If a label is neither a string nor an int, or a property does not fit in JSON.

    See Also
    --------
    read_cover : Reads a cover back.
    read_edges : Reads a hypergraph back.

    Examples
    --------
    >>> cover = hp.large_edge_communities([[1, 2, 3], [3, 4]], 3)
    >>> hp.write_hif(cover, "cover.json")
    >>> hp.Cover(hp.read_edges("cover.json")) == cover
    True
    """
    if isinstance(H_or_cover, Cover | Memberships):
        system = as_system(Cover(H_or_cover))
        system = replace(system, given_ids=ids_in_hypergraph(system))
    else:
        system = as_system(H_or_cover)
    if PROVENANCE in system.metadata:  # it is a cover, perhaps as a Hypergraph
        system = with_infinity_as_text(system)
    count = len(system.rows.indices)
    require_memory(count * _BYTES_PER_RECORD, f"HIF for {count:,} incidences", "Write CSV instead.")
    write_atomically(path, (json.dumps(_document(system)) + "\n").encode())


def _document(system: SetSystem) -> dict[str, Any]:
    rows = system.rows
    nodes = _checked(system.nodes)
    ids = _checked(system.ids)
    pairs = zip(rows.row_of_entry.tolist(), rows.indices.tolist(), strict=True)
    keys = ({"edge": ids[edge], "node": nodes[node]} for edge, node in pairs)
    properties = to_records(system.incidence_table, len(rows.indices))
    incidences = [
        record
        for key, given in zip(keys, properties, strict=True)
        for record in _incidences(key, given)
    ]
    metadata = dict(system.metadata)
    kind = metadata.pop(NETWORK_TYPE, "undirected")
    # Other tools expect a direction on every incidence of a directed hypergraph.
    if all("direction" in record for record in incidences) and incidences:
        kind = "directed"
    elif kind != "asc":
        kind = "undirected"
    node_records = zip(nodes, to_records(system.node_table, len(nodes)), strict=True)
    edge_records = zip(ids, to_records(system.edge_table, len(ids)), strict=True)
    parts = {
        "nodes": [_record({"node": node}, given) for node, given in node_records],
        "edges": [_record({"edge": edge}, given) for edge, given in edge_records],
        "incidences": incidences,
    }
    if "default_attrs" in metadata:  # HyperNetX's from_hif then looks into every record's attrs
        for record in chain.from_iterable(parts.values()):
            record.setdefault("attrs", {})
    return {NETWORK_TYPE: kind, "metadata": _as_json(metadata, "metadata", 2), **parts}


def _checked(labels: LabelArray) -> list[Any]:
    values: list[Any] = labels.tolist()
    for label in values:
        if isinstance(label, bool) or not isinstance(label, str | int):
            raise TypeError(
                f"HIF takes only strings and ints as labels, got {describe(label)}. "
                "Relabel first, for example with str."
            )
    return values


def _incidences(key: dict[str, Any], properties: dict[Any, Any]) -> Iterator[dict[str, Any]]:
    direction = properties.get("direction")
    if isinstance(direction, str) and direction in ("head", "tail", BOTH_DIRECTIONS):
        del properties["direction"]
        for each in ("tail", "head") if direction == BOTH_DIRECTIONS else (direction,):
            yield _record({**key, "direction": each}, properties)
    else:
        yield _record(key, properties)


def _record(record: dict[str, Any], properties: dict[Any, Any]) -> dict[str, Any]:
    if not properties:
        return record
    attrs = _as_json(properties, f"The properties of {brief(record)}", 4)
    if type(attrs.get("weight")) in (int, float):
        record["weight"] = attrs["weight"]  # in both, since XGI reads only attrs
    for name in ("weight", "direction"):
        if name in record and SHADOWED + name in attrs:
            attrs[name] = attrs.pop(SHADOWED + name)
    return {**record, "attrs": attrs} if attrs else record


def _as_json(value: Any, where: str, depth: int) -> Any:
    value = plain(value)
    if isinstance(value, float) and math.isinf(value):
        raise ValueError(f"{where} must fit in JSON, which has no {value}. Replace that value.")
    if value is pd.NA or value is pd.NaT or (isinstance(value, float) and math.isnan(value)):
        return None
    if isinstance(value, str | int | float | None):
        return value
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if depth > MAX_DEPTH:
        raise ValueError(f"{where} must be nested at most {MAX_DEPTH} deep. Flatten them.")
    if isinstance(value, Mapping):
        result = {str(key): _as_json(item, where, depth + 1) for key, item in value.items()}
        if len(result) < len(value):
            raise ValueError(f"{where} must have keys that differ as text, got {brief(value)}.")
        return result
    if isinstance(value, set | frozenset):
        value = sorted(value, key=stable_key)
    if isinstance(value, list | tuple | np.ndarray):
        return [_as_json(item, where, depth + 1) for item in value]
    raise TypeError(f"{where} must fit in JSON, got {describe(value)}. Convert it, say with str.")
