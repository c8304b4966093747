"""One hyperedge a line."""

from itertools import chain
from pathlib import Path

import numpy as np

from ..core._input.cells import typed_labels
from ..core._input.frames import from_rows
from ..core._system import SetSystem
from ._layout import Lines
from ._values import warn_of_spellings


def read_lines(path: Path, lines: Lines) -> SetSystem:
    sizes = np.fromiter(map(len, lines.members), np.int64, len(lines.members))
    texts = list(chain.from_iterable(lines.members))
    warn_of_spellings(list(dict.fromkeys(texts)), path)
    ids = None if lines.ids is None else typed_labels(lines.ids)
    return from_rows(ids, typed_labels(texts), sizes, None)
