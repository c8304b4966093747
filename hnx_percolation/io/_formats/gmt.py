"""Gene sets in the GMT format: a name, a description and the genes, with tabs between."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from ..._runtime.advice import option_text
from ..._runtime.errors import brief
from ...core._system import SetSystem
from .._files import format_error
from .._text.layout import Lines
from .lines import read_lines


def read_gmt(path: Path, text: str) -> SetSystem:
    descriptions: dict[str, str] = {}
    members = []
    for number, line in enumerate(text.split("\n"), 1):
        name, *rest = map(_unquoted, line.split("\t"))
        if not (name or any(rest)) or (name.startswith("#") and not any(rest)):
            continue
        if not (name and rest):
            rule = "a gene set is a name, a description and the genes, with tabs between"
            message = (
                f"{rule}; got {brief(line)}. If each line is just a hyperedge, pass "
                f"{option_text(format='lines')}."
            )
            raise format_error(path, number, message)
        if name in descriptions:
            raise format_error(path, number, f"a second set is named {name!r}. Rename one.")
        descriptions[name] = rest[0]
        members.append([gene for gene in rest[1:] if gene])
    table = pd.DataFrame({"description": [each or None for each in descriptions.values()]})
    return replace(read_lines(path, Lines(members, list(descriptions))), edge_table=table)


def _unquoted(cell: str) -> str:
    """Spreadsheets quote some cells, where the format itself has no quoting."""
    cell = cell.strip()
    return cell[1:-1].replace('""', '"') if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell
