"""Two-mode networks in Pajek's format. The second mode is the hyperedges.

We parse it ourselves. igraph stops at a blank line or an odd row, and NetworkX takes one mode only.
"""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ..._runtime.errors import FormatError, brief
from ..._runtime.limits import require_memory
from ...core._input.cells import typed_labels, unescaped
from ...core._labels import label_array
from ...core._system import SetSystem, from_incidences
from .._files import format_error
from .._text.values import NUMBER

TWO_MODES = re.compile(r"(?i)(?:%.*\n|\*network.*\n|\s)*\*vertices[ \t]+(\d{1,18})[ \t]+(\d{1,18})")
_BYTES_PER_VERTEX = 500
# A label ends at the first quote after which all further quotes are in pairs.
_VERTEX = re.compile(
    r'([0-9]{1,18})(?:\s+(?:"(?P<quoted>.*?)"|(?P<bare>[^"\s]\S*))(\s[^"]*("[^"]*"[^"]*)*)?)?'
)
_RELATION = re.compile(r"^[0-9]+:\s*")  # a link may say to which relation it belongs
_VERTEX_NUMBER = re.compile(r"-?[0-9]{1,18}")
_ABOUT_VERTICES = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")

_Lines: TypeAlias = list[tuple[int, str]]  # each with its number
_Link: TypeAlias = tuple[int, int, int, float]  # its line, its two ends and its value


def read_pajek(path: Path, text: str) -> SetSystem:
    """A vertex without a label has its number. A link's value is the weight of its incidence."""
    if not (start := TWO_MODES.match(text)):
        raise format_error(
            path,
            None,
            "a two-mode Pajek file begins with *Vertices and two numbers. For a one-mode file, "
            "leave format out to see the way.",
        )
    n_vertices, n_nodes = map(int, start.groups())
    require_memory(_BYTES_PER_VERTEX * n_vertices, f"{path}", "Check the line *Vertices.")
    if n_nodes > n_vertices:
        raise _invalid(path, None, "the first mode has more vertices than the whole network")

    (_, vertices), *sections = _sections(path, text)
    names = [""] * n_vertices
    seen = set()
    for number, line in vertices:
        if not (match := _VERTEX.fullmatch(line)) or not 1 <= int(match[1]) <= n_vertices:
            raise _invalid(path, number, f"{brief(line)} is no vertex from 1 to {n_vertices}")
        if int(match[1]) in seen or not (sections or match["quoted"]):
            raise _invalid(path, number, f"{brief(line)} may be a link, but no *Edges is above it")
        seen.add(int(match[1]))
        label = (match["quoted"] or match["bare"] or "").replace('\\"', '"')
        names[int(match[1]) - 1] = unescaped(label.replace("\\n", "\n"))
    nodes, ids = _labels(names[:n_nodes], 1), _labels(names[n_nodes:], n_nodes + 1)

    members, edges, weights = [], [], []
    for kind, lines in sections:
        links = (
            _in_matrix(path, lines, n_nodes, n_vertices)
            if kind == "*matrix"
            else _in_rows(path, lines, kind)
        )
        for number, *ends, weight in links:
            node, edge = sorted(map(int, ends))
            if node < 1 or edge > n_vertices:
                raise _invalid(path, number, f"the vertices are numbered from 1 to {n_vertices}")
            if not node <= n_nodes < edge:
                rule = "each link of a two-mode network joins the two modes"
                raise format_error(path, number, f"{rule}, but {[node, edge]} does not. Remove it.")
            members.append(nodes[node - 1])
            edges.append(edge - n_nodes - 1)
            weights.append(weight)
    table = pd.DataFrame({"weight": weights}) if set(weights) - {1} else None
    return from_incidences(np.array(edges, int), members, len(ids), label_array(ids), nodes, table)


def _sections(path: Path, text: str) -> list[tuple[str, _Lines]]:
    """The network's vertices and then its links. Partitions between them are passed over."""
    sections: list[tuple[str, _Lines]] = []
    is_in_network = True
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        kind = re.split(r"[\s:]", line.lower(), maxsplit=1)[0] if line.startswith("*") else ""
        if sections and (kind == "*network" or (kind == "*vertices" and is_in_network)):
            raise format_error(path, number, "a second network begins here. Give each a file.")
        if kind not in ("", "*vertices"):  # a partition has a line *Vertices of its own
            is_in_network = kind not in _ABOUT_VERTICES
        if not is_in_network or kind == "*network" or line[:1] in "%":
            continue
        if not kind:
            sections[-1][1].append((number, line))
        elif re.fullmatch(r"\*(vertices|matrix|(edges|arcs)(list)?)", kind):
            sections.append((kind, []))
        else:
            raise _invalid(path, number, f"{brief(line)} begins no section of a network")
    return sections


def _in_rows(path: Path, lines: _Lines, kind: str) -> Iterator[_Link]:
    """A row is a link, with its value and its style; or in a list, a vertex and its neighbours."""
    for number, line in lines:
        cells = _RELATION.sub("", line).split()
        ends = cells if kind.endswith("list") else [*cells, "", ""][:2]
        if not ends or not all(map(_VERTEX_NUMBER.fullmatch, ends)):
            raise _invalid(path, number, f"{brief(line)} is no link between numbered vertices")
        value = cells[len(ends)] if len(cells) > len(ends) else "one"
        if not (NUMBER.fullmatch(value) or value[0].isalpha()):
            raise _invalid(path, number, f"the value {brief(value)} is no number")
        weight = float(value) if NUMBER.fullmatch(value) else 1.0
        yield from ((number, abs(int(ends[0])), abs(int(end)), weight) for end in ends[1:])


def _in_matrix(path: Path, lines: _Lines, n_nodes: int, n_vertices: int) -> Iterator[_Link]:
    cells = [(number, cell) for number, line in lines for cell in line.split()]
    n_edges = n_vertices - n_nodes
    if len(cells) != n_nodes * n_edges or not all(NUMBER.fullmatch(cell) for _, cell in cells):
        raise _invalid(path, None, f"the matrix must have {n_nodes} rows of {n_edges} numbers")
    places = product(range(1, n_nodes + 1), range(n_nodes + 1, n_vertices + 1))
    for (number, cell), (node, edge) in zip(cells, places, strict=True):
        if float(cell):
            yield number, node, edge, float(cell)


def _invalid(path: Path, line: int | None, reason: str) -> FormatError:
    return format_error(path, line, f"this is no valid Pajek file: {reason}. Correct that.")


def _labels(names: list[str], first_number: int) -> list[Any]:
    """Pajek tells vertices apart by their numbers, so equal labels get those in brackets."""
    numbered = [(name or str(number), number) for number, name in enumerate(names, first_number)]
    counts = Counter(name for name, _ in numbered)
    texts = [name if counts[name] == 1 else f"{name} ({number})" for name, number in numbered]
    if len(set(texts)) < len(texts):  # a label looked like that already, so all get their numbers
        texts = [f"{name} ({number})" for name, number in numbered]
    return list(typed_labels(texts))
