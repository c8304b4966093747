"""One hyperedge a line."""

from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from ...core._input.cells import typed_labels
from ...core._input.frames import from_rows
from ...core._input.signs import warn_of_spellings
from ...core._labels import codes_of, label_array
from ...core._system import SetSystem, from_incidences
from .._text.layout import Lines


def read_lines(path: Path, lines: Lines) -> SetSystem:
    sizes = np.fromiter(map(len, lines.members), np.int64, len(lines.members))
    texts = list(chain.from_iterable(lines.members))
    warn_of_spellings(list(dict.fromkeys(texts)), path)
    ids = None if lines.ids is None else typed_labels(lines.ids)
    members = typed_labels(texts)
    if not lines.is_by_node:
        return from_rows(ids, members, sizes, None)
    assert ids is not None
    edges: list[Any] = sorted(set(members))
    nodes = label_array(ids).repeat(sizes).tolist()
    return from_incidences(codes_of(members, edges), nodes, len(edges), label_array(edges), ids)
