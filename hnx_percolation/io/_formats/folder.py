"""The two layouts in which Benson and others publish a data set as a folder of files."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..._runtime.errors import brief
from ..._runtime.warning import warn_of_input
from ..._sparse.rows import Ints
from ...core._input.cells import typed_labels
from ...core._properties import column
from ...core._system import SetSystem, from_coded, from_integers, with_node_table
from .._files import format_error, read_bytes
from .._text.decoding import decode
from .._text.integers import integer_lines

_END = r"\.txt(\.gz|\.bz2|\.xz)?"
PART_NAME = re.compile(rf"(.*[-_]|)(?P<part>nverts|simplices|node-labels|times){_END}")
_LISTED_PART_NAME = re.compile(
    rf"(?P<part>hyperedges|node-names|node-labels|label-names)(-.*)?{_END}"
)


def read_folder(folder: Path, encoding: str | None, max_bytes: int) -> SetSystem:
    paths = _find_parts(folder, PART_NAME)
    if "nverts" not in paths and "hyperedges" in (listed := _find_parts(folder, _LISTED_PART_NAME)):
        paths = listed
    elif lacking := [part for part in ("nverts", "simplices") if part not in paths]:
        message = f"a folder must hold a *-{lacking[0]}.txt file, or else hyperedges-*.txt."
        raise format_error(folder, None, f"{message} For another format, name the file.")
    return read_parts(paths, encoding, max_bytes)


def read_parts(paths: dict[str, Path], encoding: str | None, max_bytes: int) -> SetSystem:
    texts = {part: decode(read_bytes(p, max_bytes), p, encoding) for part, p in paths.items()}
    return (_from_hyperedges if "hyperedges" in paths else _from_simplices)(paths, texts)


def _from_simplices(paths: dict[str, Path], texts: dict[str, str]) -> SetSystem:
    sizes, members = (_numbers(paths[part], texts[part]) for part in ("nverts", "simplices"))
    if (total := sum(sizes.tolist())) != len(members):
        raise format_error(
            paths["simplices"],
            None,
            f"it lists {len(members):,} nodes, but the sizes in {paths['nverts'].name} add up to "
            f"{total:,}. One of the two is cut short; get them again.",
        )
    system = from_integers(sizes, members)
    if "node-labels" in paths:
        system = _named(
            system, paths["node-labels"], _numbered(paths["node-labels"], texts["node-labels"])
        )
    if "times" in paths:
        times = _numbers(paths["times"], texts["times"])
        if len(times) != len(sizes):
            message = f"it has {len(times):,} times for {len(sizes):,} hyperedges. Get it again."
            raise format_error(paths["times"], None, message)
        system = replace(system, edge_table=pd.DataFrame({"time": times}))
    return system


def _from_hyperedges(paths: dict[str, Path], texts: dict[str, str]) -> SetSystem:
    """Line i of each other file describes node i or label i, counted from 1."""
    if (parsed := integer_lines(texts["hyperedges"], None)) is None:
        message = "each line must hold node numbers, with commas between. Or name this file itself."
        raise format_error(paths["hyperedges"], None, message)
    system = from_integers(*parsed)
    lines = {
        part: dict(enumerate(map(str.strip, texts[part].rstrip().split("\n")), 1))
        for part in paths.keys() - {"hyperedges"}
    }
    classes = lines.get("node-labels", {})
    names: dict[int, Any] = lines.get("node-names") or {node: str(node) for node in classes}
    if not names:
        return system
    path = paths.get("node-names") or paths["node-labels"]
    if classes and len(classes) != len(names):
        message = f"it has {len(names):,} names for {len(classes):,} labelled nodes. Get it again."
        raise format_error(path, None, message)
    found = [
        _classes(paths, line, text, lines.get("label-names")) for line, text in classes.items()
    ]
    return _named(system, path, names, **({"community": column(found)} if found else {}))


def _classes(paths: dict[str, Path], line: int, text: str, names: dict[int, str] | None) -> Any:
    labels: Any = typed_labels([label.strip() for label in text.split(",") if label.strip()])
    if names is not None:
        if not set(labels) <= set(names):
            message = f"labels must be line numbers of {paths['label-names'].name}, got {text!r}."
            raise format_error(paths["node-labels"], line, f"{message} Get both again.")
        labels = [names[label] for label in labels]
    return tuple(labels) if len(labels) > 1 else next(iter(labels), None)


def _find_parts(folder: Path, name: re.Pattern[str]) -> dict[str, Path]:
    paths: dict[str, Path] = {}
    for path in sorted(folder.iterdir()):
        if not path.name.startswith(".") and (match := name.fullmatch(path.name)):
            other = paths.setdefault(match["part"], path)
            if other.name != path.stem and other != path:  # a packed copy may lie beside a file
                message = f"it has both {other.name} and {path.name}. Keep one data set a folder."
                raise format_error(folder, None, message)
    return paths


def _data_lines(text: str) -> list[tuple[int, str]]:
    lines = enumerate(map(str.strip, text.split("\n")), 1)
    return [(number, line) for number, line in lines if line and not line.startswith("#")]


def _numbers(path: Path, text: str) -> Ints:
    parsed = integer_lines(text, None)
    if parsed is not None and (parsed[0] == 1).all():
        return parsed[1]
    lines = _data_lines(text)
    for number, line in lines:
        if not re.fullmatch(r"[0-9]{1,18}", line):
            message = f"each line must hold one whole number, got {brief(line)}."
            raise format_error(path, number, message)
    return np.array([int(line) for _, line in lines], np.int64)


def _numbered(path: Path, text: str) -> dict[int, str]:
    names: dict[int, str] = {}
    for number, line in _data_lines(text):
        match = re.fullmatch(r"([0-9]{1,18})\s+(.+)", line)
        if match is None or int(match[1]) in names:
            message = f"each line must hold a new node's number and its label, got {brief(line)}."
            raise format_error(path, number, message)
        names[int(match[1])] = match[2]
    return names


def _named(system: SetSystem, path: Path, names: dict[int, str], **properties: Any) -> SetSystem:
    """Replace the nodes' numbers by names. Properties are in the order of those."""
    if unnamed := sorted(set(system.nodes.tolist()) - set(names)):
        message = f"it has no label for the nodes {brief(unnamed)}. Get it again, or remove it."
        raise format_error(path, None, message)

    # Nodes that share a label are still different nodes, so then the numbers must serve.
    is_unique = len(set(names.values())) == len(names)
    labels = list(typed_labels(list(names.values()))) if is_unique else list(names)
    label_of = dict(zip(names, labels, strict=True))
    used = [label_of[node] for node in system.nodes.tolist()]
    rows = system.rows
    system = from_coded(rows.row_of_entry, rows.indices, used + labels, rows.n_rows)
    if not is_unique:
        warn_of_input(
            f"{path}: some nodes share a label, so all keep their numbers, with a label property."
        )
        properties["label"] = list(names.values())
    return with_node_table(system, pd.DataFrame(properties) if properties else None, labels)
