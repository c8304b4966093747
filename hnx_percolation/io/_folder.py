"""The nverts, simplices and node-labels files of Benson and others' data sets."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from .._kernels.rows import Ints
from ..core._errors import brief, warn
from ..core._system import SetSystem, from_coded, from_integers, with_node_table
from ._files import format_error, read_bytes
from ._integers import integer_lines
from ._text import decode
from ._values import typed_labels

PART_NAME = re.compile(r"(.*[-_]|)(nverts|simplices|node-labels|times)\.txt(\.gz)?")


def read_scholp(folder: Path, encoding: str | None, max_bytes: int) -> SetSystem:
    paths = _find_parts(folder)
    texts = {part: decode(read_bytes(p, max_bytes), p, encoding) for part, p in paths.items()}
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
        system = _labelled(system, paths["node-labels"], texts["node-labels"])
    if "times" in paths:
        times = _numbers(paths["times"], texts["times"])
        if len(times) != len(sizes):
            message = f"it has {len(times):,} times for {len(sizes):,} hyperedges. Get it again."
            raise format_error(paths["times"], None, message)
        system = replace(system, edge_table=pd.DataFrame({"time": times}))
    return system


def _find_parts(folder: Path) -> dict[str, Path]:
    paths: dict[str, Path] = {}
    for path in sorted(folder.iterdir()):
        if not path.name.startswith(".") and (match := PART_NAME.fullmatch(path.name)):
            other = paths.setdefault(match[2], path)
            if other.name != path.name.removesuffix(".gz") and other != path:
                message = f"it has both {other.name} and {path.name}. Keep one data set a folder."
                raise format_error(folder, None, message)
    for part in ("nverts", "simplices"):
        if part not in paths:
            message = f"a folder must hold a *-{part}.txt file. For another format, name the file."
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


def _labelled(system: SetSystem, path: Path, text: str) -> SetSystem:
    names: dict[int, str] = {}
    for number, line in _data_lines(text):
        match = re.fullmatch(r"([0-9]{1,18})\s+(.+)", line)
        if match is None or int(match[1]) in names:
            message = f"each line must hold a new node's number and its label, got {brief(line)}."
            raise format_error(path, number, message)
        names[int(match[1])] = match[2]
    if unnamed := sorted(set(system.nodes.tolist()) - set(names)):
        message = f"it has no label for the nodes {brief(unnamed)}. Get it again, or remove it."
        raise format_error(path, None, message)

    # Nodes that share a label are still different nodes, so then the numbers must serve.
    is_unique = len(set(names.values())) == len(names)
    labels = list(typed_labels(list(names.values()))) if is_unique else list(names)
    label_of = dict(zip(names, labels, strict=True))
    used, rows = [label_of[node] for node in system.nodes.tolist()], system.rows
    system = from_coded(rows.owners, rows.indices, used + labels, rows.n_rows)
    if is_unique:
        return system
    warn(f"{path}: some nodes share a label, so all keep their numbers, with a label property.")
    return with_node_table(system, pd.DataFrame({"label": list(names.values())}), labels)
