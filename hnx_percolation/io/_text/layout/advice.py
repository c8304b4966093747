"""The options that would read a suspected table. Wrong advice is worse than a list of columns."""

import re
from collections import Counter
from typing import Any

import pandas as pd

from ...._runtime.advice import Quoted, option_text
from ....core._display import short_label
from ....core._input.cells import LISTS, advice_for_objects, separator_in
from ..rows import Row
from . import signs

_MAX_LISTED, _MAX_COLUMNS = 6, 80
_OF_NODES = re.compile(rf"{signs.NODE_WORD.pattern}|full|s|AU|AF|DE", re.IGNORECASE)
_AUTHOR_NAMES = re.compile(r"authorships\.(author\.display|raw_author)_name")  # OpenAlex's
_OF_EDGES = re.compile(rf"{signs.GROUP_WORD.pattern}|id|no|number", re.IGNORECASE)
_MADE_UP = re.compile(r"col|column|field|var|v|x|c|", re.IGNORECASE)


def as_table(header: Row | None, rows: list[Row], own: list[int]) -> str:
    """Options, and what they assume. ``own`` are the columns that have values of their own."""
    width = max(len(row.cells) for row in ([header] if header else []) + rows)
    names = [""] * (width - len(header.cells)) + header.cells if header else [""] * width
    some = signs.sample(rows, width)
    columns = [[row.cell(at) for row in some] for at in range(width)]
    named = [at for at in range(width) if names[at] or not header]  # an index has no name
    counts = Counter(names)
    keys = [name if name and counts[name] == 1 else at for at, name in enumerate(names)]

    def options(edge: int | None, nodes: list[int], split: str | None = None) -> str:
        """The text of the options for these columns."""
        said: dict[str, Any] = {} if edge is None else {"edge_col": keys[edge]}
        said["node_col"] = [keys[at] for at in nodes] if len(nodes) > 1 else keys[nodes[0]]
        if len(nodes) > _MAX_LISTED and nodes == list(range(nodes[0], nodes[-1] + 1)):
            said["node_col"] = range(nodes[0], nodes[-1] + 1)
        if split:
            said["split"] = split
        if not header and (rows[0].line > 1 or not rows[0].cells[0].isdecimal()):
            said["skip_lines"] = rows[0].line - 1  # which also says that it is no header
        return option_text(**said)

    def ids_before(at: int) -> int | None:
        """The first column, if it comes before this one and can be the hyperedges' ids."""
        may_be = at > 0 and (not header or signs.is_made_of(names[0], _OF_EDGES))
        return 0 if may_be and len({row.cells[0] for row in rows} - {""}) == len(rows) else None

    # Try the layouts in turn: names joined in one cell, a column for each member, and a row for
    # each incidence.
    for at in sorted(named, key=lambda at: not signs.is_made_of(names[at], _OF_NODES)):
        if advice := advice_for_objects(keys[at], columns[at]):
            return advice
    people = [at for at in named if _AUTHOR_NAMES.fullmatch(names[at])]
    people = people or [at for at in named if signs.is_made_of(names[at], _OF_NODES)]
    joined = {at: mark for at in people if (mark := separator_in(columns[at], is_sure=True))}
    joined = joined or {at: mark for at in named if (mark := _joins_recurring(columns[at]))}
    if joined:
        ways = [options(ids_before(at), [at], mark) for at, mark in list(joined.items())[:3]]
        advice = f"{' or '.join(ways)} if that column holds the joined names"
        at, mark = next(iter(joined.items()))
        parts = {x: set(mark.join(columns[x]).split(mark)) - {""} for x in named}
        if len(alike := [x for x in named if parts[x] & parts[at]]) > 1:
            advice += f"; or {options(ids_before(alike[0]), alike, mark)} if those all do"
        return advice
    members = _member_columns(names, columns, named, own)
    if len(members) > 1:
        return f"{options(ids_before(members[0]), members)} if those columns hold the nodes"
    groups = [at for at in named if signs.is_made_of(names[at], _OF_EDGES) and at not in people]
    groups = [at for at in groups if len({row.cell(at) for row in rows}) < len(rows)]
    if len(named) == 2:
        people = people[-1:] or [at for at in named if at not in groups][-1:]
        groups = [at for at in named if at not in people]
    if len(people) == len(groups) == 1 and all(x.cell(*people) and x.cell(*groups) for x in rows):
        return f"{options(groups[0], people)} if a row is a hyperedge and one node in it"
    return _listed({keys[at]: next(filter(None, columns[at]), "") for at in named})


def as_lines(**more: int) -> str:
    return f"{option_text(**more, format='lines')} if every field is a node"


def as_numbered(more: dict[str, int]) -> str:
    return (
        f"{option_text(format='named', **more)} if a row is a hyperedge or community and then its "
        f"nodes; or {option_text(format='memberships', **more)} if it is a node and then its "
        "hyperedges or communities"
    )


def as_matrix(more: dict[str, int]) -> str:
    return (
        f"{option_text(**more, format='matrix')} if a row is a node; "
        f"{option_text(**more, format='one-hot')} if a row is a hyperedge"
    )


def for_frame(frame: pd.DataFrame) -> str:
    """Advise how to read a table whose cells may be real lists."""
    lists = [x for x, cells in frame.items() if any(isinstance(cell, LISTS) for cell in cells)]
    if best := [x for x in lists if signs.is_made_of(str(x), _OF_NODES)][:2] or lists[:3]:
        ways = (option_text(node_col=Quoted(name)) for name in best)
        return f"{' or '.join(ways)}, for a hyperedge in each row"
    if frame.empty:
        return _listed({})
    some = frame.head(1000).astype(object)
    cells = [
        list(map(str, frame.columns)),
        *some.where(some.notna(), "").map(str).to_numpy().tolist(),
    ]
    header, *rows = (Row(line, each, len(each)) for line, each in enumerate(cells, 1))
    return as_table(header, rows, [])


def _listed(examples: dict[str | int, str]) -> str:
    """The advice of last resort: which options there are, and the columns to choose from."""
    shown = [f"{key!r} ({short_label(cell, 24)})" for key, cell in examples.items()]
    if len(shown) > _MAX_COLUMNS:
        shown[_MAX_COLUMNS:] = ["…"]
    return (
        f"{option_text(node_col=...)} for the nodes, with {option_text(split=...)} if a cell joins "
        f"several, or with {option_text(edge_col=...)} for the hyperedges if a row has one node. "
        "The "
        "columns, each with a sample, are " + ", ".join(shown)
    )


def _joins_recurring(cells: list[str]) -> str | None:
    """Say whether the parts that a mark joins also occur beside other parts."""
    if (mark := separator_in(cells, are_names=" " not in "".join(cells))) is None:
        return None
    parts = Counter(x.strip(" [](){}'\"") for cell in set(cells) for x in set(cell.split(mark)))
    return mark if any(count > 1 for part, count in parts.items() if part) else None


def _member_columns(
    names: list[str], columns: list[list[str]], others: list[int], own: list[int]
) -> list[int]:
    """Find the ``others`` that are named alike, or as two ends, or that share their labels."""
    stems = [re.sub(r"\d+|[ _-][A-Za-z]$", "", name) for name in names]
    counts = Counter(stem for stem in stems if not _MADE_UP.fullmatch(stem))
    alike = [at for at, stem in enumerate(stems) if counts[stem] > 1]
    ends = [at for at, name in enumerate(names) if re.fullmatch("(?i)source|target|from|to", name)]
    if len(set(map(stems.__getitem__, alike))) == 1 or len(ends) == 2:
        return ends if len(ends) == 2 else alike
    # Under a header, numbers are more likely counts than labels.
    labels = {
        at: {x for x in columns[at] if x and not (names[at] and x[0].isdigit())} for at in others
    }
    n_columns = Counter(cell for cells in labels.values() for cell in cells)
    shared = {at: {x for x in cells if n_columns[x] > 1} for at, cells in labels.items()}
    most = max(shared.values(), key=len, default=set())
    sharing = [at for at in others if shared[at] & most]
    if any(names):
        return [at for at in sharing if 2 * len(shared[at]) >= len(labels[at]) > 2]
    kinds = {signs.kind(list(labels[at])) for at in sharing}
    is_apart = {at: bool(shared[at]) or at in own for at in others}
    rest = [
        at
        for at in others
        if not is_apart[at] and (not kinds or signs.kind(list(labels[at])) in kinds)
    ]
    # Small weights are labels elsewhere too, so they seem to share those.
    found = {*sharing, *rest}
    return sorted(found.difference(own) if len(found.difference(own)) > 1 else found)
