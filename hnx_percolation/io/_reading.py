"""From a path and options to a hypergraph: check the options, find the format, call its reader."""

import errno
import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Literal, get_args

from .._runtime.advice import option_text
from .._runtime.checks import choice, flag, integer
from .._runtime.errors import brief
from ..core._edgelist import EdgeList, as_edge_list
from ..core._input.classes import without_noise
from ..core._input.frames import checked_split
from ..core._input.signs import warn_about_case, warn_of_odd_labels
from ..core._reading import Reading
from ..core._system import SetSystem, from_sets
from ._files import MAX_BYTES, STDIN, PathLike, as_path, format_error, kind_of, read_bytes
from ._formats.cover_csv import as_written
from ._formats.delimited import read_delimited
from ._formats.folder import PART_NAME, read_folder
from ._formats.gmt import read_gmt
from ._formats.hmetis import read_hmetis
from ._formats.json import JSON_START, Records, has_json_lines, read_json, read_json_lines
from ._formats.matrix import MATRIX_MARKET, read_matrix_market
from ._formats.other_tools import refuse_other_tools_file
from ._formats.pajek import TWO_MODES, read_pajek
from ._formats.parquet import is_parquet, parquet_frame
from ._formats.table import read_records, records_frame
from ._formats.workbook import WORKBOOK_STARTS, sheet_as_text
from ._joining import joined
from ._references import as_one_library, format_of
from ._references.bibtex import BibtexFile
from ._references.people import warn_of_shared_short_names, with_one_spelling
from ._references.record import References
from ._references.tagged import TAGGED, read_tagged
from ._text.decoding import checked_encoding, decode
from ._text.rows import Column, TextFile

Format = Literal[
    "lines", "named", "memberships", "blocks", "incidence", "matrix", "one-hot", "hif", "json",
    "jsonl", "hgr", "gmt", "mtx", "pajek", "scholp", "wos", "ris", "medline", "bibtex", "enw",
]  # fmt: skip
ColumnChoice = str | int | Sequence[str | int] | None

# The formats that are not rows of fields. One that gives a table takes the options of tables.
_READERS: dict[str, Callable[[Path, str], SetSystem | Records | References | BibtexFile]] = {
    "hif": partial(read_json, must_be_hif=True),
    "json": partial(read_json, must_be_hif=False),
    "jsonl": read_json_lines,
    "hgr": read_hmetis,
    "gmt": read_gmt,
    "mtx": read_matrix_market,
    "pajek": read_pajek,
    "bibtex": BibtexFile,
    **{name: partial(read_tagged, name=name) for name in TAGGED},
}


def read_files(
    path: PathLike | Iterable[PathLike],
    *,
    is_cover: bool,
    format: Format | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    edge_col: ColumnChoice = None,
    node_col: ColumnChoice = None,
    split: str | None = None,
    skip_lines: int | None = None,
    comments: bool | None = None,
    max_bytes: int = MAX_BYTES,
) -> EdgeList:
    paths = _checked_paths(path)
    encoding = checked_encoding(encoding)
    max_bytes = integer("max_bytes", max_bytes, 0)
    format = None if format is None else choice("format", format, get_args(Format))
    edge_cols = _checked_columns("edge_col", edge_col)
    node_cols = _checked_columns("node_col", node_col)
    if len({*edge_cols, *node_cols}) < len(edge_cols + node_cols):
        raise ValueError(
            f"Each edge_col and node_col must differ, got {edge_cols} and {node_cols}."
        )
    if checked_split(split) and not node_cols:
        raise ValueError(
            f"{option_text(split=split)} needs node_col, the column whose cells to split."
        )
    if delimiter is not None and not (
        isinstance(delimiter, str) and re.fullmatch(r'[^"\r\n\0]', delimiter)
    ):
        raise ValueError(f"delimiter must be one character such as ',', got {brief(delimiter)}.")
    skip_lines = None if skip_lines is None else integer("skip_lines", skip_lines, 0)
    comments = None if comments is None else flag("comments", comments)
    columns: Any = {"edge_cols": edge_cols, "node_cols": node_cols, "split": split}
    files = [
        TextFile(each, "", delimiter, skip_lines, comments, is_cover, Reading(each.name), **columns)
        for each in paths
    ]
    contents = as_one_library([_content(file, format, encoding, max_bytes) for file in files])
    system = _as_one_hypergraph(files, contents)
    if node_cols:
        warn_about_case(system)
        if system.rows.n_rows and not system.n_nodes:
            files[0].warn(None, f"every cell of {brief(node_col)} is empty. Export that field too.")
    warn_of_odd_labels(system)
    if is_cover and (edge_cols or format in ("memberships", "incidence")):
        system = without_noise(system)
    return as_edge_list(system, (file.reading for file in files))


def _content(
    file: TextFile, format: str | None, encoding: str | None, max_bytes: int
) -> SetSystem | References | BibtexFile:
    """What one file holds. Its text is not yet known."""
    path = file.path
    columns = {"edge_col": file.edge_cols, "node_col": file.node_cols, "split": file.split}
    columns = {name: value for name, value in columns.items() if value}
    rows = {name: getattr(file, name) for name in ("delimiter", "skip_lines", "comments")}
    rows = {name: value for name, value in rows.items() if value is not None}
    if format == "scholp" or (format is None and path.is_dir()):
        _require_unset(path, "scholp", rows | columns)
        file.reading.format = "scholp"
        return read_folder(path if path.is_dir() else path.parent, encoding, max_bytes)
    if format is None and PART_NAME.fullmatch(path.name) and any(path.parent.glob("*nverts.txt*")):
        lines = option_text(format="lines")
        message = f"this is one part of a data set. Name its folder, or pass {lines}."
        raise format_error(path, None, message)

    data = read_bytes(path, max_bytes)
    if not (format or rows or columns) and (written := as_written(data)) is not None:
        file.reading.format = "the CSV of a cover"
        return written
    if is_parquet(data):
        _require_unset(path, "Parquet", rows)
        file.reading.format = "Parquet"
        return read_records(path, parquet_frame(path, data, max_bytes), file)
    if data.startswith(WORKBOOK_STARTS):
        file = replace(
            file, text=sheet_as_text(path, data, max_bytes), delimiter="\t", comments=False
        )
    else:
        file = replace(file, text=decode(data, path, encoding))
        if (kind := format or _evident_format(file, set(rows | columns))) in _READERS:
            _require_unset(path, kind, rows)
            file.reading.format = kind
            found = _READERS[kind](path, file.text)
            if isinstance(found, list):
                return read_records(path, records_frame(path, found, file.lower_names), file)
            if isinstance(found, SetSystem) and found.rows.n_rows:
                _require_unset(path, kind, columns)
            return found
        if kind == "named":
            format = kind
    if format not in (None, "incidence"):
        _require_unset(path, format, columns)
    return read_delimited(file, "incidence" if columns else format)


def _as_one_hypergraph(files: list[TextFile], contents: list[SetSystem | References]) -> SetSystem:
    parts = []
    paths = []
    reads_people = False
    for file, content in zip(files, contents, strict=True):
        if isinstance(content, References):
            if not content.records:  # an empty page, or only macros
                continue
            if reads_authors := file.has_node_column("authors", 0):
                warn_of_shared_short_names(content)
            reads_people |= reads_authors or file.has_node_column(content.fields.full_names)
            content = read_records(file.path, content.frame(file), file)
        parts.append(content)
        paths.append(file.path)
    if not parts:
        return from_sets([])
    system = parts[0] if len(parts) == 1 else joined(paths, parts, bool(files[0].edge_cols))
    return with_one_spelling(system) if reads_people else system


def _evident_format(file: TextFile, given: set[str]) -> str:
    """By the name or the first characters. Options for rows of fields say to read it as those."""
    suffix = kind_of(file.path)[1:]
    text = file.text
    if suffix == "hif":
        return suffix
    if suffix == "circles" and not given:  # SNAP's, in which each row begins with a name or number
        return "named"
    if not given and TWO_MODES.match(text[:5000]):
        return "pajek"
    if not given:
        refuse_other_tools_file(file)
    is_object = JSON_START.match(text) and text[:1000].lstrip().startswith("{")
    if is_object and (suffix in ("jsonl", "ndjson") or has_json_lines(text)):
        return "jsonl"
    if suffix == "json" or JSON_START.match(text):
        return "json"
    if suffix == "gmt" and "node_col" not in given:  # no other option keeps its descriptions out
        return suffix
    if not given and (suffix in ("hgr", "mtx") or MATRIX_MARKET.match(text)):
        return "hgr" if suffix == "hgr" else "mtx"
    if "delimiter" in given:
        return "delimited"
    return format_of(text) or ("bibtex" if suffix == "bib" and "@" in text else "delimited")


def _checked_paths(path: Any) -> list[Path]:
    is_several = isinstance(path, Iterable) and not isinstance(path, str | bytes | os.PathLike)
    is_ordered = isinstance(path, Sequence) or not is_several  # a glob comes in any order
    paths = list(map(as_path, path if is_several else [path]))
    if not paths:
        raise ValueError("path must name at least one file, got none. Check the pattern or folder.")
    for each in paths:
        if each != STDIN and not each.exists():
            raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), str(each))
    return paths if is_ordered else sorted(paths)


def _checked_columns(name: str, value: Any) -> tuple[Column, ...]:
    if value is None:
        return ()
    is_several = isinstance(value, Iterable) and not isinstance(value, str)
    given = list(value) if is_several else [value]
    if not given:
        raise ValueError(f"{name} must name at least one column, got {brief(value)}.")
    return tuple(each if isinstance(each, str) else integer(name, each, 0) for each in given)


def _require_unset(path: Path, format: str, given: Mapping[str, object]) -> None:
    if given:
        option = option_text(**{next(iter(given)): ...})
        raise format_error(
            path, None, f"the {format} format has no use for {option}. Leave it out."
        )
