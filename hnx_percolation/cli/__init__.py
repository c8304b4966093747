"""The ``hnx-percolation`` command."""

import argparse
import io
import os
import re
import sys
import warnings
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from .. import community, datasets
from .._kernels.jit import on_compiling
from ..analysis._export import GRAPH_SUFFIXES, write_graph
from ..analysis._table import community_table
from ..core._cover import Cover
from ..core._display import cover_text, setting_text
from ..core._edgelist import EdgeList, as_system
from ..core._errors import LimitError
from ..core._labels import label_array
from ..drawing._communities import draw_communities
from ..drawing._community_graph import draw_community_graph
from ..io._cover_csv import as_cell, write_csv
from ..io._files import kind_of, write_atomically
from ..io._hif_writer import write_hif
from ..io._read import read_edges
from ..preprocess import filter_edges, filter_nodes, merge_nodes, neighborhood, truncate_edges
from ._options import METHOD_OPTIONS, PROGRAM, READER_OPTIONS, as_flags, given, parse

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status.

    Examples
    --------
    >>> from hnx_percolation.cli import main
    >>> _ = Path("edges.txt").write_text("1 2 3\\n2 3 4\\n")
    >>> status = main(["edges.txt", "--large", "3"])  # doctest: +NORMALIZE_WHITESPACE
    1 2 3 4
    """
    notice = "compiling for the first time, which takes some seconds"
    with warnings.catch_warnings(), on_compiling(lambda: _say(notice)):
        warnings.simplefilter("default", UserWarning)
        warnings.showwarning = lambda message, *_, **__: _say(f"warning: {as_flags(message)}")
        try:
            _run(parse(argv))
        except BrokenPipeError:  # as under `| head`; Python would complain again at exit
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 141
        except (ValueError, OSError, MemoryError, ImportError) as error:
            _say(f"error: {as_flags(error) or 'out of memory'}")
            return 2
        except KeyboardInterrupt:
            return 130
    return 0


def _run(args: argparse.Namespace) -> None:
    edges = _prepared(_load(args), args)
    cover = _detect(edges, args)
    _say(cover_text(as_system(cover), None, {}))
    if args.out and kind_of(args.out) in GRAPH_SUFFIXES:
        write_graph(edges, cover, args.out)
    elif args.out:
        (write_csv if kind_of(args.out) == ".csv" else write_hif)(cover, args.out)
    if args.table:
        _print(_table_rows(community_table(edges, cover)))
    elif not args.out:
        system = as_system(cover)
        labels = label_array([_printable(str(label)) for label in system.nodes.tolist()])
        _print(labels[system.rows.row(index)] for index in range(len(cover)))
    if args.plot:
        _plot(edges, cover, args.plot)


def _load(args: argparse.Namespace) -> EdgeList:
    if args.file is None:
        _say("no FILE given, so these are the scenes of Les Misérables")
        return datasets.load_edges("lesmis")
    options = given(args, READER_OPTIONS)
    if (
        len(args.file) == 1
        and (name := str(*args.file)) in datasets._names()
        and not Path(name).exists()
    ):
        if options:
            raise ValueError(f"{name} is a data set, so leave out {next(iter(options))}=.")
        return datasets.load_edges(name)
    if args.fold_case:
        warnings.filterwarnings("ignore", ".* labels also occur in another case")
    return read_edges(args.file, **options)


def _prepared(edges: EdgeList, args: argparse.Namespace) -> EdgeList:
    if args.fold_case:
        edges = merge_nodes(edges, lambda node: node.casefold() if isinstance(node, str) else node)
    if options := given(args, ("min_size", "min_count")):
        edges = filter_edges(edges, **options)
    if args.around is not None:
        name = args.around.casefold() if args.fold_case else args.around
        node = next((node for node in edges.nodes if str(node) == name), name)
        edges = truncate_edges(edges, neighborhood(edges, node), **given(args, ["min_size"]))
    if (options := given(args, ["min_degree"])) or args.largest_component:
        edges = filter_nodes(edges, largest_component=args.largest_component, **options)
    return edges


def _detect(edges: EdgeList, args: argparse.Namespace) -> Cover:
    detectors: dict[str, Callable[..., Cover]] = {
        "large": community.large_edge_communities,
        "small": community.small_edge_communities,
        "cliques": community.clique_communities,
    }
    for method, detector in detectors.items():
        if (size := getattr(args, method)) is not None:
            return detector(edges, size, **given(args, METHOD_OPTIONS[method]))
    if args.mixture:
        options = given(args, ("resolution", "seed", "weight"))
        return community.mixture_communities(edges, overlap=not args.disjoint, **options)
    cover = community.auto_communities(edges)
    choice = setting_text(str(cover.method), cover.parameters)
    _say(f"chose {choice}, by modularity; on dense or noisy data, try --mixture")
    return cover


def _table_rows(table: pd.DataFrame) -> Iterable[Sequence[str]]:
    """For a terminal or a spreadsheet. Names are joined by a mark that none of them holds."""
    table = table.reset_index() if table.index.name else table
    rows = table.astype(object).to_numpy().tolist()
    names = "".join(str(x) for row in rows for cell in row if isinstance(cell, list) for x in cell)
    mark = next((mark for mark in (", ", "; ", " | ") if mark.strip() not in names), " ¦ ")

    def shown(cell: object) -> str:
        if isinstance(cell, list):
            return mark.join(map(_as_name, cell))
        return "" if cell is pd.NA else f"{cell:.3f}" if isinstance(cell, float) else _as_name(cell)

    yield list(table.columns)
    yield from (list(map(shown, row)) for row in rows)


def _as_name(label: object) -> str:
    text = as_cell(label)
    return _printable(f"'{text}" if text.startswith('"') else text)  # quotes could hide a formula


def _print(rows: Iterable[Iterable[str]]) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    for cells in rows:
        print("\t".join(cells))
    sys.stdout.flush()


def _plot(edges: EdgeList, cover: Cover, path: Path) -> None:
    figure = Figure(figsize=(12, 10), layout="compressed")  # not pyplot's, so no display
    try:
        draw_communities(edges, cover, ax=figure.add_subplot())
    except LimitError:
        _say("too large to draw node by node, so the picture has a disc for each community")
        figure.clear()
        draw_community_graph(edges, cover, ax=figure.add_subplot())
    picture = io.BytesIO()
    figure.savefig(picture, format=path.suffix[1:].lower(), dpi=120)
    write_atomically(path, picture.getvalue())


def _printable(text: str) -> str:
    """Tabs and line ends would break the layout, and escape codes would reach the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", lambda match: repr(match[0])[1:-1], text)


def _say(message: str) -> None:
    print(f"{PROGRAM}: {_printable(message)}", file=sys.stderr)
