"""Two-mode networks in Pajek's format, which igraph parses. The second mode is the hyperedges."""

import re
import tempfile
import warnings
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .._runtime.memory import require_memory
from ..core._input.cells import typed_labels
from ..core._labels import label_array
from ..core._system import SetSystem, from_incidences
from ._files import format_error

TWO_MODES = re.compile(r"(?i)(?:%.*\n|\*network.*\n|\s)*\*vertices[ \t]+(\d{1,18})[ \t]+(\d{1,18})")
_BYTES_PER_VERTEX = 500


def read_pajek(path: Path, text: str) -> SetSystem:
    """A vertex without a label has its number. A link's value is the weight of its incidence."""
    if not (start := TWO_MODES.match(text)):
        raise format_error(
            path,
            None,
            "a two-mode Pajek file begins with *Vertices and two numbers. Load a one-mode file "
            "with networkx.read_pajek, and pass the graph.",
        )
    n_vertices, n_nodes = map(int, start.groups())
    require_memory(_BYTES_PER_VERTEX * n_vertices, f"{path}", "Check the line *Vertices.")
    graph = _parsed(path, text)
    ends = np.sort(np.array(graph.get_edgelist(), np.int64).reshape(-1, 2))
    if (within := ends[(ends[:, 0] >= n_nodes) | (ends[:, 1] < n_nodes)] + 1).size:
        rule = "each link of a two-mode network joins the two modes"
        raise format_error(path, None, f"{rule}, but {within[0].tolist()} does not. Remove it.")

    names = graph.vs["name"] if "name" in graph.vs.attributes() else [""] * n_vertices
    nodes, ids = _labels(names[:n_nodes], 1), _labels(names[n_nodes:], n_nodes + 1)
    table = None
    if "weight" in graph.es.attributes():
        weights = pd.Series(graph.es["weight"], dtype=float).fillna(1)
        table = weights.to_frame("weight") if (weights != 1).any() else None
    members = [nodes[code] for code in ends[:, 0].tolist()]
    return from_incidences(ends[:, 1] - n_nodes, members, len(ids), label_array(ids), nodes, table)


def _parsed(path: Path, text: str) -> Any:
    """igraph reads only real files, and the user's may be packed or in another encoding."""
    import igraph  # slow to load, so not at start-up

    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # of what we check ourselves or need not
        copy = Path(folder) / "network.net"
        copy.write_text(f"{text.strip()}\n", "utf-8")
        try:
            return igraph.Graph.Read_Pajek(str(copy))
        except igraph.InternalError as error:
            reason = re.sub(r"^Error at \S+ ", "", str(error))
            raise format_error(path, None, f"this is no valid Pajek file: {reason}") from None


def _labels(names: list[str | None], first_number: int) -> list[Any]:
    """Pajek tells vertices apart by their numbers, so equal labels get those in brackets."""
    numbered = [(name or str(number), number) for number, name in enumerate(names, first_number)]
    counts = Counter(name for name, _ in numbered)
    texts = [name if counts[name] == 1 else f"{name} ({number})" for name, number in numbered]
    return list(typed_labels(texts))
