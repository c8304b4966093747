"""A table that is a DataFrame already: of JSON records, references or Parquet."""

from pathlib import Path
from typing import Any

import pandas as pd

from .._runtime.errors import LimitError
from ..core._input.frames import from_frame
from ..core._system import SetSystem
from ._files import format_error
from ._layout.advice import for_frame
from ._layout.columns import EDGE_NAME, NODE_NAME, matches
from ._rows import Column, Columns


def read_records(path: Path, frame: pd.DataFrame, given: Columns) -> SetSystem:
    """With the options of a table of text, and so by position or in any case."""
    names = list(map(str, frame.columns))

    def found(wanted: Column | None, usual: Any) -> Any:
        if len(positions := matches(names, wanted, usual)) == 1:
            return frame.columns[positions[0]]
        lacking = "" if wanted is None else f", and {wanted!r} is not one of them"
        what = f"it has records with the keys {names}{lacking}"
        raise format_error(path, None, f"{what}. Pass {for_frame(frame)}.")

    nodes = [found(each, NODE_NAME) for each in given.node_cols or [None]]
    edges = [found(each, EDGE_NAME) for each in given.edge_cols or [None] * (not given.node_cols)]
    if (
        not edges
        and len(usual := matches(names, None, EDGE_NAME)) == 1
        and not given.has_whole_rows
    ):
        edges = [name for name in frame.columns[usual] if name not in nodes]
    try:
        return from_frame(frame, edges or None, nodes, given.split, None, origin=f"{path}:")
    except LimitError:
        raise
    except (TypeError, ValueError) as error:
        raise format_error(path, None, str(error)) from None
