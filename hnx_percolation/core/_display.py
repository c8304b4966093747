"""Short descriptions of a cover, as text and for notebooks."""

from collections.abc import Mapping
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from .._sparse.rows import column_counts
from ._edgelist import summarise
from ._ids import CommunityIds
from ._labels import Label
from ._steps import OTHER_STEPS, setting_of, steps_of
from ._system import SetSystem

MAX_ROWS = 10
_MAX_MEMBERS = 8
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
    shown = [system.nodes[system.rows.row(i)] for i in range(min(system.rows.n_rows, MAX_ROWS))]
    table = pd.DataFrame({"size": list(map(len, shown)), "members": list(map(short_list, shown))})
    caption = f"Cover: {cover_text(system)}"
    hint = "<p>For hyperedges and top members, see <code>community_table(H, cover)</code>.</p>"
    return (
        table_html(caption, table.set_axis(ids.table_index()[: len(table)]), system.rows.n_rows)
        + hint
    )


def table_html(caption: str, first_rows: pd.DataFrame, n_rows: int) -> str:
    """A table in which every cell stays text, for the browser and for MathJax."""

    def row(tag: str, cells: Any) -> str:
        style = 'style="text-align: left"'
        return "<tr>" + "".join(f"<{tag} {style}>{_text(c)}</{tag}>" for c in cells) + "</tr>"

    lines = [row("th", [first_rows.index.name, *first_rows.columns])]
    lines += [row("td", cells) for cells in first_rows.itertuples()]
    n_more = n_rows - len(first_rows)
    more = f"<p>… and {n_more:,} more</p>" if n_more > 0 else ""
    return (
        '<div class="tex2jax_ignore mathjax_ignore">'
        f"<p>{_text(caption)}</p><table>{''.join(lines)}</table>{more}</div>"
    )


def _text(value: object) -> str:
    # MathJax pairs dollar signs only within one element.
    return escape(str(value)).replace("$", "<span>$</span>")
