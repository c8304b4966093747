"""The readers' front door: check the options, and find the format."""

import errno
import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, get_args

import hypernetx as hnx

from ..core._checks import choice, flag, integer
from ..core._cover import Cover
from ..core._edgelist import EdgeList, as_edge_list
from ..core._errors import FormatError, LimitError, brief
from ..core._frames import checked_split
from ..core._system import SetSystem
from ._cover_csv import as_written, read_cover_rows
from ._delimited import read_delimited
from ._files import MAX_BYTES, STDIN, PathLike, as_path, format_error, kind_of, read_bytes
from ._folder import PART_NAME, read_folder
from ._gmt import read_gmt
from ._hmetis import read_hmetis
from ._json import JSON_START, read_json
from ._matrix import MATRIX_MARKET, read_matrix_market
from ._rows import Column, TextFile
from ._text import checked_encoding, decode

Format = Literal[
    "lines", "incidence", "matrix", "one-hot", "hif", "json", "hgr", "gmt", "mtx", "scholp"
]

# The formats that say everything themselves.
_READERS: dict[str, Callable[[Path, str], SetSystem]] = {
    "hif": lambda path, text: read_json(path, text, must_be_hif=True),
    "json": lambda path, text: read_json(path, text, must_be_hif=False),
    "hgr": read_hmetis,
    "gmt": read_gmt,
    "mtx": read_matrix_market,
}


def read_edges(
    path: PathLike,
    *,
    format: Format | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    edge_col: str | int | None = None,
    node_col: str | int | Sequence[str | int] | None = None,
    split: str | None = None,
    skip_lines: int | None = None,
    comments: bool | None = None,
    max_bytes: int = MAX_BYTES,
) -> EdgeList:
    """Read a hypergraph from a file, which may be packed with gzip, bzip2 or xz.

    Each option is found from the file unless given. Where the file can be read in more than
    one way, a ``FormatError`` or a warning names the line and the options that settle it. Labels
    in text files become ints only if every one is a plain integer.

    Parameters
    ----------
    path
        A file, or the folder of a data set.
    format
        ``"lines"`` (one hyperedge a line), ``"incidence"`` (a table), ``"matrix"`` (a row for each
        node), ``"one-hot"`` (a row for each hyperedge), ``"hif"``, ``"json"``, ``"hgr"``,
        ``"gmt"``, ``"mtx"``, or ``"scholp"`` (a folder).
    delimiter
        One character. A space stands for any run of white space.
    encoding
        Needed for all but UTF-8, UTF-16, UTF-32 and Windows-1252.
    edge_col, node_col
        The columns of a table, by name or by position from 0. ``node_col`` may be a list.
    split
        What separates the names in a cell of ``node_col``. A printed list is split too. With this
        or with several ``node_col``, and no ``edge_col``, each row is a hyperedge.
    skip_lines
        How many lines at the top are not data. 0 says that there is no title.
    comments
        Whether ``#`` or ``%`` starts a comment.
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
    edge_col = None if edge_col is None else _checked_column("edge_col", edge_col)
    node_cols, split = _checked_columns(node_col, edge_col), checked_split(split)
    if delimiter is not None and not (
        isinstance(delimiter, str) and re.fullmatch(r'[^"\r\n\0]', delimiter)
    ):
        raise ValueError(f"delimiter must be one character such as ',', got {brief(delimiter)}.")
    skip_lines = None if skip_lines is None else integer("skip_lines", skip_lines, 0)
    comments = None if comments is None else flag("comments", comments)
    if path != STDIN and not path.exists():
        raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), str(path))

    columns = {"edge_col": edge_col, "node_col": node_col, "split": split}
    layout = {"delimiter": delimiter, "skip_lines": skip_lines, "comments": comments, **columns}
    if format == "scholp" or (format is None and path.is_dir()):
        _require_unset(path, "scholp", layout)
        folder = path if path.is_dir() else path.parent
        return as_edge_list(read_folder(folder, encoding, max_bytes))
    if format is None and PART_NAME.fullmatch(path.name) and any(path.parent.glob("*nverts.txt*")):
        message = 'this is one part of a data set. Name its folder, or pass format="lines".'
        raise format_error(path, None, message)

    data, is_open = read_bytes(path, max_bytes), set(map(type, layout.values())) == {type(None)}
    if format is None and is_open and (rows := as_written(data)) is not None:
        return as_edge_list(read_cover_rows(path, rows))
    text = decode(data, path, encoding)
    if (kind := format or _evident_format(path, text, layout)) in _READERS:
        _require_unset(path, kind, layout)
        return as_edge_list(_READERS[kind](path, text))
    if format not in (None, "incidence"):
        _require_unset(path, format, columns)
    elif edge_col is not None or node_cols or split:
        format = "incidence"
    if split and not node_cols:
        raise ValueError(f"split={split!r} needs node_col, the column whose cells to split.")
    file = TextFile(path, text, delimiter, skip_lines, comments, edge_col, node_cols, split)
    return as_edge_list(read_delimited(file, format))


def read_hypergraph(
    path: PathLike,
    *,
    format: Format | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    edge_col: str | int | None = None,
    node_col: str | int | Sequence[str | int] | None = None,
    split: str | None = None,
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
        split=split,
        skip_lines=skip_lines,
        comments=comments,
        max_bytes=max_bytes,
    ).to_hypergraph()


def read_cover(path: PathLike) -> Cover:
    """Read what ``write_hif`` or ``write_csv`` wrote, unassigned nodes included.

    HIF gives back the method and the properties too. From CSV, labels are ints if every one is a
    plain integer, and otherwise text. Any other file is read as ``read_edges`` reads it, with a
    community for each hyperedge.

    Examples
    --------
    >>> cover = hp.Cover([{"007", "=x"}], nodes=["007", "=x", "Ada"])
    >>> hp.write_csv(cover, "cover.csv")
    >>> hp.read_cover("cover.csv") == cover
    True
    """
    try:
        return Cover(read_edges(path))
    except LimitError:
        raise
    except FormatError as error:
        raise FormatError(f"{error} Options go in Cover(read_edges(path, ...)).") from None


def _evident_format(path: Path, text: str, options: Mapping[str, object]) -> str:
    """By the name or the first characters. Options for rows of fields say to read it as those."""
    suffix = kind_of(path)[1:]
    if suffix == "hif":
        return suffix
    if suffix == "json" or JSON_START.match(text):
        return "json"
    given = {name for name, value in options.items() if value is not None}
    if suffix == "gmt" and "node_col" not in given:  # no other option keeps its descriptions out
        return suffix
    if not given and (suffix in _READERS or MATRIX_MARKET.match(text)):
        return suffix if suffix in _READERS else "mtx"
    return "delimited"


def _checked_column(name: str, value: object) -> Column:
    return value if isinstance(value, str) else integer(name, value, 0)


def _checked_columns(node_col: Any, edge_col: Column | None) -> tuple[Column, ...]:
    if node_col is None:
        return ()
    is_several = isinstance(node_col, Iterable) and not isinstance(node_col, str)
    nodes = tuple(_checked_column("node_col", x) for x in (node_col if is_several else [node_col]))
    if not nodes:
        raise ValueError(f"node_col must name at least one column, got {brief(node_col)}.")
    if edge_col in nodes or len(set(nodes)) < len(nodes):
        raise ValueError(f"edge_col and each node_col must differ, got {edge_col!r} and {nodes}.")
    return nodes


def _require_unset(path: Path, format: str, options: Mapping[str, object]) -> None:
    for name, value in options.items():
        if value is not None:
            message = f"the {format} format has no use for {name}={value!r}. Leave it out."
            raise format_error(path, None, message)
