"""The options that would read a suspected table."""

import re
from collections import Counter

from .._rows import Row
from . import signs

_MAX_LISTED = 6


def as_table(header: Row | None, rows: list[Row], own: list[int]) -> str:
    """Options, and what they assume. ``own`` are the columns that have values of their own."""
    width = max(len(row.cells) for row in ([header] if header else []) + rows)
    names = [""] * (width - len(header.cells)) + header.cells if header else [""] * width
    columns = [[row.cell(at) for row in rows] for at in range(width)]
    named = [at for at in range(width) if names[at] or not header]  # an index has no name
    filled = [at for at in named if all(columns[at])]

    def options(edge: int | None, nodes: list[int], split: str | None = None) -> str:
        keys = [
            names[at] if names.count(names[at]) == 1 and names[at] else at for at in range(width)
        ]
        listed = repr([keys[at] for at in nodes] if len(nodes) > 1 else keys[nodes[0]])
        if len(nodes) > _MAX_LISTED and nodes == list(range(nodes[0], nodes[-1] + 1)):
            listed = f"range({nodes[0]}, {nodes[-1] + 1})"
        said = [f"edge_col={keys[edge]!r}"] if edge is not None else []
        said += [f"node_col={listed}", *([f"split={split!r}"] if split else [])]
        if not header and (rows[0].line > 1 or not rows[0].cells[0].isdecimal()):
            said.append(f"skip_lines={rows[0].line - 1}")  # which also says that it is no header
        return ", ".join(said)

    def ids_before(at: int) -> int | None:
        is_unique = at > 0 and 0 in filled and len(set(columns[0])) == len(rows)
        return 0 if is_unique else None

    people = [at for at in named if signs.has_word(names[at], signs.NODE_WORD)]
    for at in dict.fromkeys(people + named):
        split = signs.separator_in([cell for cell in signs.sample(columns[at]) if cell])
        if split and (at in people or not people):
            return f"{options(ids_before(at), [at], split)} if that column holds the joined names"
    members = _member_columns(names, columns, [at for at in named if at not in own])
    if len(members) > 1:
        return f"{options(ids_before(members[0]), members)} if those columns hold the nodes"
    if len(named) < 2:
        return f"{options(None, named, ';')} if that column holds the nodes"
    node = people[0] if people else named[1]
    edge = next(at for at in named if at != node)
    gaps = [row.line for row in rows if not (row.cell(edge) and row.cell(node))]
    once = f", once the blanks in line {gaps[0]} and any like it are filled in" if gaps else ""
    return f"{options(edge, [node])} if a row is a hyperedge and one node in it{once}"


def _member_columns(names: list[str], columns: list[list[str]], others: list[int]) -> list[int]:
    """Those of the ``others`` that are named alike, or as nodes, or that share their labels."""
    if not any(names):
        return others
    stems = [re.sub(r"\d+|[ _-][A-Za-z]$", "", name) for name in names]
    alike = [at for at, stem in enumerate(stems) if stem and stems.count(stem) > 1]
    ends = [at for at, name in enumerate(names) if re.fullmatch("(?i)source|target|from|to", name)]
    n_columns = Counter(cell for at in others for cell in set(columns[at]) if cell)
    sharing = [
        at for at in others if any(n_columns[x] > 1 and not x[0].isdigit() for x in columns[at])
    ]
    return alike or ends or sharing
