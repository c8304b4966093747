"""The readers' front door: check the options, and find the format."""

import errno
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Literal, get_args

import hypernetx as hnx

from ..core._checks import choice, flag, integer
from ..core._edgelist import EdgeList, as_edge_list
from ..core._errors import brief
from ..core._system import SetSystem
from ._files import MAX_BYTES, PathLike, as_path, format_error, read_bytes
from ._hif_reader import read_hif
from ._incidence import Column, assume_header, find_header, read_incidences, require_plain_title
from ._lines import read_lines, read_plain_integers
from ._rows import TextFile, split_rows
from ._scholp import PART_NAME, read_scholp
from ._text import checked_encoding, decode

Format = Literal["lines", "incidence", "hif", "scholp"]

_JSON_START = re.compile(r'\s*(\{\s*["}]|\[\s*[\[{])')


def read_edges(
    path: PathLike,
    *,
    format: Format | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    edge_col: str | int | None = None,
    node_col: str | int | None = None,
    skip_lines: int | None = None,
    comments: bool | None = None,
    max_bytes: int = MAX_BYTES,
) -> EdgeList:
    """Read a hypergraph from a file, gzipped or not.

    Each option is found from the file unless given. Where the file can be read in more than
    one way, a ``FormatError`` names the line and the option that settles it. Labels in text
    files become ints only if every one is a plain integer.

    Parameters
    ----------
    path
        A file, or the folder of an nverts/simplices/node-labels set.
    format
        ``"lines"`` (one hyperedge a line), ``"incidence"`` (a table with one hyperedge and node
        a row), ``"hif"`` or ``"scholp"``.
    delimiter
        One character. A space stands for any run of white space.
    encoding
        Needed for all but UTF-8, UTF-16, UTF-32 and Windows-1252.
    edge_col, node_col
        The columns of an incidence table, by name or by position from 0.
    skip_lines
        How many lines at the top are not data. 0 says that there is no title.
    comments
        Whether ``#`` starts a comment.
    max_bytes
        Refuse a file that is larger, unpacked.

    Examples
    --------
    >>> _ = Path("tags.txt").write_text("# one post a line\\nc#,java,NA\\njava,go\\n")
    >>> hp.read_edges("tags.txt").nodes
    ('NA', 'c#', 'go', 'java')
    """
    path, encoding = as_path(path), checked_encoding(encoding)
    max_bytes = integer("max_bytes", max_bytes, 0)
    format = None if format is None else choice("format", format, get_args(Format))
    edge_col, node_col = (
        _checked_column("edge_col", edge_col),
        _checked_column("node_col", node_col),
    )
    if edge_col is not None and edge_col == node_col:
        raise ValueError(f"edge_col and node_col must differ, got {edge_col!r} for both.")
    if delimiter is not None and not (
        isinstance(delimiter, str) and re.fullmatch(r'[^"\r\n\0]', delimiter)
    ):
        raise ValueError(f"delimiter must be one character such as ',', got {brief(delimiter)}.")
    skip_lines = None if skip_lines is None else integer("skip_lines", skip_lines, 0)
    comments = None if comments is None else flag("comments", comments)
    if not path.exists():
        raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), str(path))

    columns = {"edge_col": edge_col, "node_col": node_col}
    layout = {"delimiter": delimiter, "skip_lines": skip_lines, "comments": comments, **columns}
    if format == "scholp" or (format is None and path.is_dir()):
        _require_unset(path, "scholp", layout)
        folder = path if path.is_dir() else path.parent
        return as_edge_list(read_scholp(folder, encoding, max_bytes))
    if format is None and PART_NAME.fullmatch(path.name) and any(path.parent.glob("*nverts.txt*")):
        message = 'this is one part of a data set. Name its folder, or pass format="lines".'
        raise format_error(path, None, message)

    text = decode(read_bytes(path, max_bytes), path, encoding)
    is_json = path.name.lower().removesuffix(".gz").endswith((".json", ".hif"))
    if format == "hif" or (format is None and (is_json or _JSON_START.match(text))):
        _require_unset(path, "hif", layout)
        return as_edge_list(read_hif(text, path))
    if format == "lines":
        _require_unset(path, "lines", columns)
    elif edge_col is not None or node_col is not None:
        format = "incidence"
    file = TextFile(path, text, delimiter, skip_lines, comments)
    return as_edge_list(_read_delimited(file, format, edge_col, node_col))


def read_hypergraph(
    path: PathLike,
    *,
    format: Format | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    edge_col: str | int | None = None,
    node_col: str | int | None = None,
    skip_lines: int | None = None,
    comments: bool | None = None,
    max_bytes: int = MAX_BYTES,
) -> hnx.Hypergraph:
    """``read_edges`` as a Hypergraph.

    Examples
    --------
    >>> _ = Path("papers.csv").write_text("Edge,Node\\np1,Ada\\np1,Bob\\np2,Bob\\n")
    >>> hp.read_hypergraph("papers.csv").incidence_dict
    {'p1': ['Ada', 'Bob'], 'p2': ['Bob']}
    """
    return read_edges(
        path,
        format=format,
        delimiter=delimiter,
        encoding=encoding,
        edge_col=edge_col,
        node_col=node_col,
        skip_lines=skip_lines,
        comments=comments,
        max_bytes=max_bytes,
    ).to_hypergraph()


def _read_delimited(
    file: TextFile, format: Format | None, edge_col: Column, node_col: Column
) -> SetSystem:
    is_lines = format == "lines"
    if format != "incidence" and (system := read_plain_integers(file, is_lines)):
        return system
    rows, delimiter = split_rows(file)
    header = None if is_lines else find_header(file, rows, edge_col, node_col)
    if header is not None:
        require_plain_title(file, rows, header)
    elif format == "incidence":
        header = assume_header(file, rows, edge_col, node_col)
    else:
        return read_lines(file, rows, is_lines)
    return read_incidences(file, rows, header, delimiter)


def _checked_column(name: str, value: object) -> Column:
    return value if isinstance(value, str | None) else integer(name, value, 0)


def _require_unset(path: Path, format: str, options: Mapping[str, object]) -> None:
    for name, value in options.items():
        if value is not None:
            message = f"the {format} format has no use for {name}={value!r}. Leave it out."
            raise format_error(path, None, message)
