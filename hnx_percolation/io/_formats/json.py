"""JSON: HIF, lists of members, a dict of them, or XGI's older layout."""

import ast
import json
import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

from ..._runtime.advice import option_text
from ..._runtime.errors import brief
from ..._runtime.warning import warn_of_input
from ...core._labels import label_array
from ...core._properties import from_records
from ...core._system import SetSystem, from_sets, with_node_table
from .._files import FileLimitError, format_error, require_room
from .._references.record import References
from .._references.works import works_in
from .hif_reader import MAX_DEPTH, NETWORK_TYPE, read_hif

Records: TypeAlias = list[dict[str, Any]]

# A printed set of strings has no colon, and is no JSON.
JSON_START = re.compile(r'\s*(\{\s*("(?:[^"\\]|\\.)*"\s*:|\}\s*$)|\[\s*[\[{(])')
_PARTS = re.compile(r"(nodes?|vertices|(hyper)?edges?|links|source|target)(_?ids?)?", re.IGNORECASE)
_MAX_PRINTED = 10_000_000  # characters; Python's parser takes a hundred bytes for each


def has_json_lines(text: str) -> bool:
    """Whether one whole object stands on the first line, and another begins below it."""
    return bool(re.match(r"\s*\{.*\}[ \t]*\n\s*\{", text))


def read_json_lines(path: Path, text: str) -> Records | References:
    require_room(path, text, ",")
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    records = [_parsed(path, line, number) for number, line in lines]
    for (number, line), record in zip(lines, records, strict=True):
        if not isinstance(record, dict):
            raise format_error(path, number, f"each line must be an object, got {brief(line)}.")
    return works_in(path, records) or records


def read_json(path: Path, text: str, must_be_hif: bool) -> SetSystem | Records | References:
    document = _parsed(path, text)
    if not must_be_hif and (works := works_in(path, document)):
        return works
    is_list = isinstance(document, list) and bool(document) and not must_be_hif
    if is_list and all(isinstance(record, dict) for record in document):
        return _of_hyperedges(path, document)
    is_dict = isinstance(document, dict)
    if must_be_hif or document == {} or (is_dict and {"incidences", NETWORK_TYPE} & set(document)):
        return read_hif(document, path)
    if is_dict and isinstance(document.get("edge-dict"), dict):
        return _from_xgi(path, document)
    if isinstance(document, list) and all(map(_is_members, document)):
        return from_sets(document)
    # Lists under such names are the parts or the columns of a hypergraph, and not its hyperedges.
    has_parts = is_dict and any(_PARTS.fullmatch(str(key)) for key in document)
    if is_dict and not has_parts and all(map(_is_members, document.values())):
        return from_sets(list(document.values()), label_array(document))
    may_be_hif = is_dict and set(document) <= {"nodes", "edges", "metadata"}
    as_hif = "valid HIF: it lacks the required field 'incidences'. Nor is it " * may_be_hif
    raise format_error(
        path,
        None,
        f"this is not {as_hif}a list or a dict of lists of strings or integers: it has "
        f"{_outline(document)}. Load it with json, and pass its hyperedges to EdgeList, or its "
        "table to EdgeList.from_frame.",
    )


def _of_hyperedges(path: Path, records: Records) -> Records:
    """Keep the records of hyperedges, where a ``type`` tells them from those of nodes."""
    edges = [record for record in records if record.get("type") in ("edge", "hyperedge")]
    nodes = [record for record in records if record.get("type") == "node"]
    if not edges or sum("type" in record for record in records) > len(edges) + len(nodes):
        return records
    members = {
        str(x) for edge in edges for cell in edge.values() if _is_members(cell) for x in cell
    }
    if not members:  # a table with a column of that name
        return records
    # A node's record says nothing more if it holds only the id of a member.
    values = (
        [x for key, x in node.items() if key != "type" and x not in ({}, None)] for node in nodes
    )
    if n_richer := sum(len(own) > 1 or not members.issuperset(map(str, own)) for own in values):
        warn_of_input(
            f"{path}: {n_richer:,} records of nodes hold properties or isolated nodes, which are "
            "left out. Export the hypergraph as HIF to keep them."
        )
    return edges


def _parsed(path: Path, text: str, first_line: int = 1) -> Any:
    try:
        document = json.loads(text, object_pairs_hook=_object)
        if _is_deeper(document, MAX_DEPTH):
            raise RecursionError
    except RecursionError:
        message = f"{path}: its JSON is nested over {MAX_DEPTH} deep. Flatten it."
        raise FileLimitError(message) from None
    except json.JSONDecodeError as error:
        if (printed := _as_printed(text)) is not None:
            return printed
        message = (
            f"this is not valid JSON ({error.msg}). If it is not meant to be, pass "
            f"{option_text(format='lines')}."
        )
        raise format_error(path, first_line - 1 + error.lineno, message) from None
    except ValueError as error:  # also an integer with too many digits for Python
        raise format_error(path, None, f"this JSON cannot be read: {error}") from None
    return document


def _as_printed(text: str) -> list[Any] | None:
    """A list of lists, tuples or sets, as Python prints it."""
    if len(text) <= _MAX_PRINTED and "\\" not in text:
        with suppress(ValueError, TypeError, SyntaxError, RecursionError, MemoryError):
            value = ast.literal_eval(text.strip())
            return value if isinstance(value, list) else None
    return None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    if len(result) < len(pairs):
        raise ValueError(f"an object has a key twice, among {brief([key for key, _ in pairs])}.")
    return result


def _is_deeper(document: Any, limit: int) -> bool:
    level = [document]
    for _ in range(limit):
        level = [
            child
            for value in level
            if isinstance(value, dict | list)
            for child in (value.values() if isinstance(value, dict) else value)
            if isinstance(child, dict | list)
        ]
    return bool(level)


def _is_members(value: Any) -> bool:
    return isinstance(value, list | tuple | set) and set(map(type, value)) <= {str, int}


def _outline(document: Any) -> str:
    if isinstance(document, dict):
        return f"the keys {list(document)[:20]}"
    items = document if isinstance(document, list) else [document]
    odd = next(item for item in items if not _is_members(item))
    return f"records with {_outline(odd)}" if isinstance(odd, dict) else brief(odd)


def _from_xgi(path: Path, document: dict[str, Any]) -> SetSystem:
    edges = document["edge-dict"]
    nodes, about, metadata = (document.get(f"{x}-data", {}) for x in ("node", "edge", "hypergraph"))
    is_whole = all(isinstance(part, dict) for part in (nodes, about, metadata))
    is_whole = is_whole and all(isinstance(x, dict) for x in [*nodes.values(), *about.values()])
    if not (is_whole and all(map(_is_members, edges.values()))):
        raise format_error(
            path,
            None,
            "in XGI's older layout, edge-dict gives lists of nodes, and node-data and edge-data "
            "give objects. Read it with XGI, and write it with xgi.write_hif.",
        )
    # JSON's keys are text, even where the members are integers.
    used = {str(node): node for members in edges.values() for node in members}
    are_ints = set(map(type, used.values())) == {int}
    listed = [used.get(x, int(x) if are_ints and x.isdecimal() else x) for x in nodes]
    ids = list(dict.fromkeys([*edges, *about]))
    system = from_sets([edges.get(each, []) for each in ids], label_array(ids), listed)
    return replace(
        with_node_table(system, from_records(list(nodes.values())), listed),
        edge_table=from_records([about.get(each, {}) for each in ids]),
        metadata=metadata,
    )
