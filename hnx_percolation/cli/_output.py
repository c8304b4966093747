"""What the command prints, writes and draws."""

import io
import re
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from .._runtime.errors import LimitError
from ..community._time.timeline import Timeline
from ..core._cover import Cover
from ..core._edgelist import EdgeList, as_system
from ..core._labels import label_array
from ..drawing._communities import draw_communities
from ..drawing._community_graph import draw_community_graph
from ..drawing._timeline import draw_timeline
from ..io._files import write_atomically
from ..io._formats.cover_csv import as_cell
from ._options import PROGRAM

_FORMATS = {"conductance": ".3f", "share": ".3f", "bridging": ".3f", "q_value": ".3g"}


def member_rows(cover: Cover) -> Iterable[Iterable[str]]:
    system = as_system(cover)
    labels = label_array([printable(str(label)) for label in system.nodes.tolist()])
    return (labels[system.rows.row(index)] for index in range(len(cover)))


def table_rows(table: pd.DataFrame) -> Iterable[Sequence[str]]:
    """For a terminal or a spreadsheet. Names are joined by a mark that none of them holds."""
    table = table.reset_index() if table.index.name else table
    table = table.astype({name: str for name in ["period"] if name in table})
    rows = table.astype(object).to_numpy().tolist()
    names = "".join(str(x) for row in rows for cell in row if isinstance(cell, list) for x in cell)
    mark = next((mark for mark in (", ", "; ", " | ") if mark.strip() not in names), " ¦ ")

    def shown(cell: Any, column: str) -> str:
        if isinstance(cell, list | tuple):
            return mark.join(map(_as_name, cell))
        if column == "period" or pd.isna(cell):
            return "" if pd.isna(cell) else str(cell)
        if isinstance(cell, float) and column != "node":  # a label is never rounded
            return format(cell, _FORMATS.get(column, ".12g"))
        return _as_name(cell)

    yield [printable(as_cell(name)) for name in table.columns]
    for row in rows:
        yield list(map(shown, row, table.columns))


def _as_name(label: object) -> str:
    text = as_cell(label)
    return printable(f"'{text}" if text.startswith('"') else text)  # quotes could hide a formula


def print_rows(rows: Iterable[Iterable[str]]) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    for cells in rows:
        print("\t".join(cells))
    sys.stdout.flush()


def plot_cover(edges: EdgeList, cover: Cover, path: Path) -> None:
    figure = _figure()
    try:
        draw_communities(edges, cover, ax=figure.add_subplot())
    except LimitError:
        say("too large to draw node by node, so the picture has a disc for each community")
        figure.clear()
        draw_community_graph(edges, cover, ax=figure.add_subplot())
    _save(figure, path)


def plot_timeline(timeline: Timeline, path: Path) -> None:
    draw_timeline(timeline, ax=(figure := _figure()).add_subplot())
    _save(figure, path)


def write_timeline(timeline: Timeline, path: Path) -> None:
    frame = timeline.to_frame()
    text = io.StringIO()
    frame.assign(node=frame["node"].map(as_cell)).to_csv(text, index=False, lineterminator="\r\n")
    write_atomically(path, text.getvalue().encode("utf-8-sig"))


def _figure() -> Figure:
    return Figure(figsize=(13, 10), layout="compressed")  # not pyplot's, so no display


def _save(figure: Figure, path: Path) -> None:
    picture = io.BytesIO()
    figure.savefig(picture, format=path.suffix[1:].lower(), dpi=120)
    write_atomically(path, picture.getvalue())


def printable(text: str) -> str:
    """Tabs and line ends would break the layout, and escape codes would reach the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", lambda match: repr(match[0])[1:-1], text)


def say(message: str) -> None:
    print(f"{PROGRAM}: {printable(message)}", file=sys.stderr)
