"""Short descriptions of a cover or a hypergraph, as text and for notebooks."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from .._sparse.rows import column_counts
from ._community_properties import NAME, community_names
from ._ids import CommunityIds
from ._labels import Label
from ._reading import Reading
from ._steps import OTHER_STEPS, setting_of, steps_of
from ._system import SetSystem

MAX_ROWS = 10
_MAX_MEMBERS = 8
_FEW = 3  # hyperedges, nodes or files in a line of text
_MAX_LABEL_LENGTH = 60


def short_label(label: Label, length: int = _MAX_LABEL_LENGTH) -> str:
    text = str(label)
    return text if len(text) <= length else text[: length - 1] + "…"


def short_list(items: Any) -> str:
    shown = ", ".join(map(short_label, items[:_MAX_MEMBERS]))
    n_more = len(items) - _MAX_MEMBERS
    return f"{shown}, … ({n_more:,} more)" if n_more > 0 else shown


def setting_text(method: str, parameters: Mapping[str, Any]) -> str:
    return f"{method}({', '.join(f'{name}={value!r}' for name, value in parameters.items())})"


def summarise(system: SetSystem, singular: str, plural: str) -> str:
    sizes = system.rows.sizes
    text = _counted(len(sizes), singular, plural)
    if len(sizes):
        least = f"{sizes.min():,} to " if sizes.min() < sizes.max() else ""
        text += f" of {least}{_counted(sizes.max(), 'node', 'nodes')}"
    return f"{text}, {_counted(system.n_nodes, 'node', 'nodes')} in all"


def _counted(count: int, singular: str, plural: str) -> str:
    return f"{count:,} {singular if count == 1 else plural}"


def edges_text(system: SetSystem, readings: Sequence[Reading]) -> list[str]:
    """Two lines: how its files were read, if it has any, and what came of that."""
    if not readings:
        return []
    first = "; ".join(map(short_list, _first_rows(system, _FEW)))
    size = summarise(system, "hyperedge", "hyperedges")
    about = f"{size}; first: {first}; busiest: {_busiest(system, _FEW)}" if system.n_nodes else size
    return [_readings_text(readings), about]


def edges_html(system: SetSystem, readings: Sequence[Reading]) -> str:
    shown = _first_rows(system, MAX_ROWS)
    table = pd.DataFrame({"size": list(map(len, shown)), "members": list(map(short_list, shown))})
    ids = pd.Index(map(short_label, system.ids_of(np.arange(len(shown))).tolist()), name="edge")
    notes = [f"Busiest nodes, with their hyperedges: {_busiest(system, _MAX_MEMBERS)}."]
    if readings:
        notes.append(f"{_readings_text(readings)}.")
    caption = f"EdgeList: {summarise(system, 'hyperedge', 'hyperedges')}"
    return table_html(caption, table.set_axis(ids), system.rows.n_rows, notes)


def _first_rows(system: SetSystem, count: int) -> list[Any]:
    return [system.nodes[system.rows.row(at)] for at in range(min(system.rows.n_rows, count))]


def _busiest(system: SetSystem, count: int) -> str:
    degrees = np.bincount(system.rows.indices, minlength=system.n_nodes)
    busiest = np.argsort(-degrees, kind="stable")[:count]
    return ", ".join(f"{short_label(system.nodes[x])} ({degrees[x]:,})" for x in busiest) or "none"


def _readings_text(readings: Sequence[Reading]) -> str:
    shown = ". ".join(map(str, readings[:_FEW]))
    return f"{shown}, and {len(readings) - _FEW:,} more files" if len(readings) > _FEW else shown


def cover_text(system: SetSystem, has_steps: bool = True) -> str:
    counts = column_counts(system.rows, system.n_nodes)
    text = (
        f"{summarise(system, 'community', 'communities')}, {np.sum(counts > 1):,} overlapping, "
        f"{np.sum(counts == 0):,} unassigned"
    )
    steps = _steps_text(system) if has_steps else ""
    return f"{text}; {steps}" if steps else text


def _steps_text(cover: SetSystem) -> str:
    """The detector with its setting, and the other steps by name."""
    setting = setting_of(cover)
    return ", then ".join(
        setting_text(*setting) if setting and step.name not in OTHER_STEPS else step.name
        for step in steps_of(cover)
    )


def cover_html(system: SetSystem, ids: CommunityIds) -> str:
    shown = _first_rows(system, MAX_ROWS)
    table = pd.DataFrame({"size": list(map(len, shown)), "members": list(map(short_list, shown))})
    if names := community_names(system):
        table.insert(0, NAME, [short_label(names.get(at, "")) for at in range(len(table))])
    table = table.set_axis(ids.table_index()[: len(table)])
    hint = "<p>For hyperedges and top members, see <code>community_table(H, cover)</code>.</p>"
    return table_html(f"Cover: {cover_text(system)}", table, system.rows.n_rows) + hint


def table_html(
    caption: str, first_rows: pd.DataFrame, n_rows: int, notes: Sequence[str] = ()
) -> str:
    """A table in which every cell stays text, for the browser and for MathJax."""

    def row(tag: str, cells: Any) -> str:
        style = 'style="text-align: left"'
        return "<tr>" + "".join(f"<{tag} {style}>{_text(c)}</{tag}>" for c in cells) + "</tr>"

    lines = [row("th", [first_rows.index.name, *first_rows.columns])]
    lines += [row("td", cells) for cells in first_rows.itertuples()]
    n_more = n_rows - len(first_rows)
    more = f"<p>… and {n_more:,} more</p>" if n_more > 0 else ""
    more += "".join(f"<p>{_text(note)}</p>" for note in notes)
    return (
        '<div class="tex2jax_ignore mathjax_ignore">'
        f"<p>{_text(caption)}</p><table>{''.join(lines)}</table>{more}</div>"
    )


def _text(value: object) -> str:
    # MathJax pairs dollar signs only within one element.
    return escape(str(value)).replace("$", "<span>$</span>")
