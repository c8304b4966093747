"""The hMETIS format: a line of counts, the hyperedges, and perhaps the nodes' weights."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from ..._runtime.advice import option_text
from ..._runtime.errors import brief
from ..._runtime.limits import require_memory
from ..._sparse.rows import from_pairs
from ...core._system import SetSystem
from .._files import format_error, require_room
from .._text.values import NUMBER

_HEADER = re.compile(r"(\d{1,10})\s+(\d{1,10})(?:\s+0*(0|1|10|11))?", re.ASCII)
_NODES = re.compile(r"[0-9]{1,10}(\s+[0-9]{1,10})*|")


def read_hmetis(path: Path, text: str) -> SetSystem:
    require_room(path, text, " \t")
    stripped = (line.partition("%")[0].partition("#")[0].strip() for line in text.split("\n"))
    lines = [(number, line) for number, line in enumerate(stripped, 1) if line] or [(1, "")]
    if not (header := _HEADER.fullmatch(lines[0][1])):
        rule = "hMETIS begins with the numbers of hyperedges and of nodes, and perhaps 1, 10 or 11"
        raise format_error(path, lines[0][0], f"{rule}; got {brief(lines[0][1])}. {_otherwise()}")
    n_edges, n_nodes, mode = (int(part or 0) for part in header.groups())
    if len(lines) - 1 != (n_lines := n_edges + n_nodes * (mode >= 10)):
        message = f"these counts call for {n_lines:,} more lines, and {len(lines) - 1:,} follow."
        raise format_error(path, lines[0][0], f"{message} {_otherwise()}")
    require_memory(16 * n_nodes, f"The {n_nodes:,} nodes of {path}", "Check its first line.")

    edges = lines[1 : 1 + n_edges]
    edge_table = None
    node_table = None
    if mode % 10:
        edge_table = _weights(path, [(number, line.split()[0]) for number, line in edges])
        edges = [(number, " ".join(line.split()[1:])) for number, line in edges]
    if mode >= 10:
        node_table = _weights(path, lines[1 + n_edges :])
    members = [_nodes(path, number, line, n_nodes) for number, line in edges]
    row_ids = np.arange(n_edges).repeat(np.array(list(map(len, members)), int))
    codes = np.array([node for nodes in members for node in nodes], np.int64) - 1
    system = SetSystem(from_pairs(row_ids, codes, n_edges), np.arange(1, n_nodes + 1))
    return replace(system, node_table=node_table, edge_table=edge_table)


def _nodes(path: Path, number: int, line: str, n_nodes: int) -> list[int]:
    nodes = list(map(int, line.split())) if _NODES.fullmatch(line) else [0]
    if nodes and not 1 <= min(nodes) <= max(nodes) <= n_nodes:
        message = f"nodes must be whole numbers from 1 to {n_nodes:,}, got {brief(line)}."
        raise format_error(path, number, f"{message} Correct that, or the counts at the top.")
    return nodes


def _weights(path: Path, cells: list[tuple[int, str]]) -> pd.DataFrame:
    for number, cell in cells:
        if not NUMBER.fullmatch(cell):
            raise format_error(path, number, f"a weight must be one number, got {brief(cell)}.")
    return pd.DataFrame({"weight": pd.to_numeric([cell for _, cell in cells])})


def _otherwise() -> str:
    return f"If each line is just a hyperedge, pass {option_text(format='lines')}."
