"""The ``hnx-percolation`` command."""

import argparse
import os
import sys
import warnings
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from .. import community, datasets
from .._runtime.advice import spelling_with
from .._runtime.progress import is_watched, on_compiling, say_compiling
from .._trust.significance import community_significance
from ..analysis._nodes import node_table
from ..analysis._properties import named_properties
from ..analysis._table import community_table
from ..core._columns import typed_column
from ..core._cover import Cover
from ..core._detectors import DETECTORS
from ..core._display import cover_text, setting_text
from ..core._edge_properties import edge_property, property_names
from ..core._edgelist import EdgeList, as_system, reading_text
from ..core._weights import COUNTS
from ..drawing._export import GRAPH_SUFFIXES, write_graph
from ..drawing._page.document import PAGE_SUFFIXES, write_html
from ..io._files import kind_of
from ..io._formats.cover_csv import write_csv
from ..io._formats.hif_writer import write_hif
from ..io._read import read_edges
from ..io._text.values import typed_values
from ..preprocess import filter_edges, filter_nodes, merge_nodes, neighborhood, truncate_edges
from ._methods import TRACKED, detector_options, first_arguments, flag
from ._options import (
    READER_OPTIONS,
    TIME_OPTIONS,
    WHICH_METHOD,
    as_flags,
    given,
    parse,
)
from ._output import (
    member_rows,
    plot_cover,
    plot_timeline,
    print_rows,
    say,
    table_rows,
    write_timeline,
)

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the ``hnx-percolation`` command.

    Results go to standard output, and messages to standard error.

    Parameters
    ----------
    argv : sequence of str, optional
        The arguments. By default, those of the process.

    Returns
    -------
    int
        The exit status: 0 for success, 2 for a mistake, and 130 after Ctrl-C.

    See Also
    --------
    hnx_percolation.read_edges : How the command reads its files.

    Examples
    --------
    >>> from hnx_percolation.cli import main
    >>> _ = Path("edges.txt").write_text("1 2 3\\n2 3 4\\n")
    >>> status = main(["edges.txt", "--large", "3"])  # doctest: +NORMALIZE_WHITESPACE
    1 2 3 4
    """
    with warnings.catch_warnings(), on_compiling(say_compiling), spelling_with(as_flags):
        warnings.simplefilter("default", UserWarning)
        warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
        try:
            _run(parse(argv))
        except BrokenPipeError:  # as under `| head`; Python would complain again at exit
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 141
        except (ValueError, TypeError, OSError, MemoryError, ImportError) as error:
            say(f"error: {str(error) or 'out of memory'}")
            return 2
        except KeyboardInterrupt:
            return 130
    return 0


def _run(args: argparse.Namespace) -> None:
    edges = _load(args)
    # A watcher can stop a misread file at once. In a log, a mistake stays a line by itself.
    args.reading = reading_text(edges)
    if is_watched():
        _say_reading(args)
    edges = _prepared(edges, args)
    args.time, args.weight = (_as_written(name, edges) for name in (args.time, args.weight))
    (_find if args.time is None else _follow)(edges, args)


def _say_reading(args: argparse.Namespace) -> None:
    """Only the first time."""
    while args.reading:
        say(args.reading.pop(0))


def _find(edges: EdgeList, args: argparse.Namespace) -> None:
    properties = _properties(args.describe, edges)
    cover = _detect(edges, args)
    # Without a size on the command line, the detector has settled something itself.
    is_settled = not args.is_automatic and not first_arguments(args)
    _say_reading(args)
    say(cover_text(as_system(cover), has_steps=is_settled))
    is_page = args.out and kind_of(args.out) in PAGE_SUFFIXES
    if is_page:
        write_html(edges, cover, args.out, properties=properties)
    elif args.out and kind_of(args.out) in GRAPH_SUFFIXES:
        write_graph(edges, cover, args.out, weight=args.weight)
    elif args.out:
        (write_csv if kind_of(args.out) == ".csv" else write_hif)(cover, args.out)
    if args.nodes:
        print_rows(table_rows(node_table(edges, cover, weight=args.weight)))
    elif args.table or args.significance or (properties and not is_page):
        table = community_table(edges, cover, weight=args.weight, properties=properties)
        if args.significance:
            q_values = community_significance(edges, cover, **given(args, ["seed"]))
            table.insert(
                table.columns.tolist().index("top"), "q_value", q_values, allow_duplicates=True
            )
        print_rows(table_rows(table))
    elif not args.out:
        print_rows(member_rows(cover))
    if args.plot:
        plot_cover(edges, cover, args.plot)


def _follow(edges: EdgeList, args: argparse.Namespace) -> None:
    tracking = given(args, TIME_OPTIONS)
    if args.breaks is not None:
        tracking["breaks"] = _typed_breaks(args.breaks, edges, args.time)
    if args.method == TRACKED:
        tracking |= detector_options(args)
    else:
        tracking["detector"] = partial(_detect, args=args)
    timeline = community.track_communities(edges, args.time, **tracking)
    _say_reading(args)
    say(repr(timeline).removeprefix("<Timeline: ").removesuffix(">"))
    if args.out:
        write_timeline(timeline, args.out)
    if args.table:
        print_rows(table_rows(timeline.table))
    elif not args.out:
        members = (row for cover in timeline.covers.values() for row in member_rows(cover))
        starts = timeline.table[["period", "track"]].astype(str).to_numpy().tolist()
        print_rows([*start, *row] for start, row in zip(starts, members, strict=True))
    if args.plot:
        plot_timeline(timeline, args.plot)


def _load(args: argparse.Namespace) -> EdgeList:
    if args.file is None:
        say("no FILE given, so these are the scenes of Les Misérables")
        return datasets.load_edges("lesmis")
    options = given(args, READER_OPTIONS)
    if (
        len(args.file) == 1
        and (name := str(*args.file)) in datasets._names()
        and not Path(name).exists()
    ):
        if options:
            raise ValueError(f"{name} is a data set, so leave out {flag(next(iter(options)))}.")
        return datasets.load_edges(name, times=args.time is not None)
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
    if (options := given(args, ["min_degree", "max_degree"])) or args.largest_component:
        edges = filter_nodes(edges, largest_component=args.largest_component, **options)
    return edges


def _detect(edges: EdgeList, args: argparse.Namespace) -> Cover:
    cover = _by_method(edges, args)
    return community.grow_communities(edges, cover, weight=args.weight) if args.grow else cover


def _by_method(edges: EdgeList, args: argparse.Namespace) -> Cover:
    if not args.is_automatic:
        cover: Cover = DETECTORS[args.method].find(
            edges, *first_arguments(args), **detector_options(args)
        )
        return cover
    cover = community.auto_communities(edges, args.method, **detector_options(args))
    choice = setting_text(str(cover.method), cover.parameters)
    say(f"chose {choice}, by modularity. {WHICH_METHOD}")
    return cover


def _as_written(name: str | None, edges: EdgeList) -> str | None:
    """The property that has this name in any letter case, if there is just one."""
    known = _known_properties(edges)
    alike = {each for each in known if str(each).casefold() == str(name).casefold()}
    return alike.pop() if name not in (None, *known, *COUNTS) and len(alike) == 1 else name


def _typed_breaks(texts: list[str], edges: EdgeList, time: str) -> list[Any]:
    """2020 is a number or a date, whichever the times are."""
    texts = [part.strip() for text in texts for part in text.split(",") if part.strip()]
    times = typed_column(edge_property(as_system(edges), time, "time"))
    return texts if times.kind == "dates" else typed_values(texts, allow_decimal_comma=False)


def _properties(texts: list[str] | None, edges: EdgeList) -> list[Any]:
    """Checked before the search. A name may hold a comma."""
    known = _known_properties(edges)
    parts = (x for text in texts or () for x in ([text] if text in known else text.split(",")))
    names = [_as_written(part.strip(), edges) for part in parts]
    named_properties(as_system(edges), names)
    return names


def _known_properties(edges: EdgeList) -> list[Any]:
    system = as_system(edges)
    return [*property_names(system), *(() if system.node_table is None else system.node_table)]
