"""Reading the Hypergraph Interchange Format."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from ..._runtime.errors import brief
from ..._runtime.warning import warn_of_input
from ...core._labels import codes_of, label_array
from ...core._properties import from_records
from ...core._steps import CALL_IN_0_6, FORMAT_VERSION, NOTES, PROVENANCE, STEPS, are_valid_notes
from ...core._system import SetSystem, from_incidences, with_node_table
from .._files import format_error

MAX_DEPTH = 100
NETWORK_TYPE = "network-type"
BOTH_DIRECTIONS = "both"
SHADOWED = "attrs."  # the prefix of an attribute that has the name of one of its record's fields

ID_FIELDS = {"nodes": ("node",), "edges": ("edge",), "incidences": ("edge", "node")}
VALUE_FIELDS = {"nodes": ("weight",), "edges": ("weight",), "incidences": ("weight", "direction")}
_NETWORK_TYPES = ("undirected", "directed", "asc")

Records = dict[tuple[Any, ...], dict[str, Any]]


class _NotHif(Exception):
    """The reason, to which the caller adds the path."""


def read_hif(document: Any, path: Path) -> SetSystem:
    try:
        _check_document(document)
        nodes, edges, incidences = (_records(document, part, path) for part in ID_FIELDS)
    except _NotHif as error:
        raise format_error(path, None, f"this is not valid HIF: {error}") from None

    ids = dict.fromkeys(key[0] for key in [*edges, *incidences])
    listed = [node for (node,) in nodes]
    system = from_incidences(
        codes_of([edge for edge, _ in incidences], ids),
        [node for _, node in incidences],
        len(ids),
        label_array(ids),
        listed,
        from_records(list(incidences.values())),
    )
    metadata = document.get("metadata", {})
    if document.get(NETWORK_TYPE, "undirected") != "undirected":
        metadata[NETWORK_TYPE] = document[NETWORK_TYPE]
    return replace(
        with_node_table(system, from_records(list(nodes.values())), listed),
        edge_table=from_records([edges.get((edge,), {}) for edge in ids]),
        metadata=metadata,
    )


def _check_fields(value: Any, where: str, required: tuple[str, ...], *optional: str) -> None:
    if not isinstance(value, dict):
        raise _NotHif(f"{where} must be an object, got {brief(value)}.")
    for name in value:
        if name not in required and name not in optional:
            known = ", ".join([*required, *optional])
            raise _NotHif(f"{where} has the unknown field {brief(name)}; it may have {known}.")
    for name in required:
        if name not in value:
            raise _NotHif(f"{where} lacks the required field {name!r}.")


def _check_document(document: Any) -> None:
    _check_fields(document, "the file", ("incidences",), "nodes", "edges", "metadata", NETWORK_TYPE)
    if (kind := document.get(NETWORK_TYPE, "undirected")) not in _NETWORK_TYPES:
        raise _NotHif(f"{NETWORK_TYPE} must be one of {_NETWORK_TYPES}, got {brief(kind)}.")
    if not isinstance(metadata := document.get("metadata", {}), dict):
        raise _NotHif(f"metadata must be an object, got {brief(metadata)}.")
    if PROVENANCE in metadata:
        ours = metadata[PROVENANCE]
        where = f"metadata.{PROVENANCE}"
        if isinstance(ours, dict) and ours.get("format", FORMAT_VERSION) != FORMAT_VERSION:
            raise _NotHif(
                f"{where} has format {brief(ours['format'])}, and this release reads "
                f"{FORMAT_VERSION}. Upgrade hnx-percolation."
            )
        _check_fields(ours, where, ("format", "method", "parameters"))
        if not (isinstance(ours["method"], str | None) and isinstance(ours["parameters"], dict)):
            raise _NotHif(f"{where} must hold a method's name and an object of parameters.")
    if not are_valid_notes(metadata.get(NOTES, {})):
        raise _NotHif(f"metadata.{NOTES} is damaged. Remove it to read the rest.")
    if CALL_IN_0_6 in metadata:
        _check_step(metadata[CALL_IN_0_6], f"metadata.{CALL_IN_0_6}", "by")
    if not isinstance(steps := metadata.get(STEPS, []), list):
        raise _NotHif(f"metadata.{STEPS} must be an array, got {brief(steps)}.")
    for index, step in enumerate(steps):
        _check_step(step, f"metadata.{STEPS}[{index}]", "name")


def _check_step(step: Any, where: str, name_field: str) -> None:
    _check_fields(step, where, (name_field, "arguments"))
    if not (isinstance(step[name_field], str) and isinstance(step["arguments"], dict)):
        raise _NotHif(f"{where} must hold a name and an object of arguments.")


def _records(document: dict[str, Any], part: str, path: Path) -> Records:
    """The properties of each item, with those of repeated records merged."""
    if not isinstance(listed := document.get(part, []), list):
        raise _NotHif(f"{part} must be an array, got {brief(listed)}.")
    records: Records = {}
    conflicts = []
    for index, record in enumerate(listed):
        where = f"{part}[{index}]"
        _check_fields(record, where, ID_FIELDS[part], *VALUE_FIELDS[part], "attrs")
        key = tuple(_id(record[name], f"{where}.{name}") for name in ID_FIELDS[part])
        properties = _properties(record, part, where)
        kept = records.setdefault(key, properties)
        if kept is properties:
            continue
        for name, value in properties.items():
            if kept.setdefault(name, value) == value:
                continue
            if name == "direction" and name in record:
                kept[name] = BOTH_DIRECTIONS
            else:
                conflicts.append(f"{where}.{name}")
    if conflicts:
        warn_of_input(
            f"{path}: repeated records disagree at {brief(conflicts)}; the first values are kept."
        )
    return records


def _id(value: Any, where: str) -> str | int:
    if isinstance(value, float) and value.is_integer():  # JSON Schema counts 1.0 as an integer
        return int(value)
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise _NotHif(f"{where} must be a string or an integer, got {brief(value)}.")
    return value


def _properties(record: dict[str, Any], part: str, where: str) -> dict[str, Any]:
    if type(weight := record.get("weight", 1)) not in (int, float):
        raise _NotHif(f"{where}.weight must be a number, got {brief(weight)}.")
    if (direction := record.get("direction", "head")) not in ("head", "tail"):
        raise _NotHif(f"{where}.direction must be 'head' or 'tail', got {brief(direction)}.")
    if not isinstance(attrs := record.get("attrs", {}), dict):
        raise _NotHif(f"{where}.attrs must be an object, got {brief(attrs)}.")
    properties = {name: record[name] for name in VALUE_FIELDS[part] if name in record}
    for name, value in attrs.items():
        properties[name if properties.get(name, value) == value else SHADOWED + name] = value
    return properties
