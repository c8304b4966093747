"""The command's options: parsing them, and spelling the library's advice in them."""

import argparse
import io
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn, get_args

from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure

from .. import __version__
from .._percolation import tidying
from ..analysis._export import GRAPH_SUFFIXES
from ..community._clique import Engine, Limits
from ..drawing._page.document import PAGE_SUFFIXES
from ..io._files import STDIN, kind_to_write
from ..io._read import Format
from ..io._values import NUMBER

PROGRAM = "hnx-percolation"
_OUT_SUFFIXES = (".csv", ".json", ".hif", *GRAPH_SUFFIXES, *PAGE_SUFFIXES)
READER_OPTIONS = (
    "format", "delimiter", "encoding", "edge_col", "node_col", "split", "skip_lines", "comments",
    "max_bytes",
)  # fmt: skip
TIME_OPTIONS = ("width", "step", "smoothing", "breaks")
TIDY_OPTIONS = tuple(tidying.DEFAULTS)
METHOD_OPTIONS = {
    "large": ("min_overlap",),
    "small": ("min_fraction", "min_edge_size"),
    "cliques": ("min_weight", "engine", *Limits._fields),
    "mixture": ("disjoint", "resolution"),
}


def as_flags(message: object) -> str:
    """The library's message, with its ``option=value`` advice spelled for the command."""
    text = str(message).replace("comments=True", "--comments")
    text = text.replace("comments=False", "--no-comments")
    text = text.replace("mixture_communities", "--mixture")
    text = text.replace("use clique_communities", "use --cliques")
    text = text.replace("community_significance", "--significance")
    text = text.replace("pass filter_edges(H).", "pass --min-count 1.")
    text = re.sub("n_communities[= ]", "--communities ", text)
    text = text.replace("filter_nodes(H, largest_component=True)", "--largest-component")
    text = text.replace("merge_nodes(H, str.casefold)", "--fold-case")
    names = "|".join(
        [
            *READER_OPTIONS,
            *TIME_OPTIONS,
            *TIDY_OPTIONS,
            "seed",
            "weight",
            *(name for o in METHOD_OPTIONS.values() for name in o),
        ]
    )
    value = r"""'(?:[^'\\]|\\.)*'|"[^"]*"|\[.*?\](?=,? )|range\(\d+, \d+\)|\d+(?:\.\d+)?"""
    # Calls, such as large(min_edge_size=3, min_overlap=2), stay as they are.
    option = rf"\w\(\w+[^()]*\)|\b({names})=({value})?(, (?=(?:{names})=))?"
    return re.sub(option, lambda match: _spelled(*match.groups()) if match[1] else match[0], text)


def _spelled(name: str, value: str | None, comma: str | None) -> str:
    values = [] if value is None else [value]
    if value and value.startswith("range"):
        start, stop = re.findall(r"\d+", value)
        values = [f"{start}-{int(stop) - 1}"]
    elif value and value.startswith("["):
        values = re.findall(r"""'(?:[^'\\]|\\.)*'|"[^"]*"|\d+""", value)
    flags = " ".join(f"{_flag(name)} {each}" for each in values) or _flag(name)
    return f"{flags} " if comma else flags


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def given(args: argparse.Namespace, names: Sequence[str]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(args, name)) is not None}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message}. See {PROGRAM} --help.")


def parse(argv: Sequence[str] | None) -> argparse.Namespace:
    """Parse, and refuse now what would otherwise fail after a long run."""
    parser = _parser()
    args = parser.parse_intermixed_args(argv)
    args.file = [path for each in args.file for path in _expanded(each)] or None
    if any(getattr(args, method) is not None for method in ("large", "small", "cliques")):
        if args.communities is not None:
            parser.error("--communities implies --mixture, so leave the other method out")
    elif args.communities is not None or args.time is not None:
        args.mixture = True
    if args.time is not None:
        _check_time(parser, args)
    for owner, names in {**METHOD_OPTIONS, "file": READER_OPTIONS, "time": TIME_OPTIONS}.items():
        for name in given(args, names) if getattr(args, owner) is None else ():
            parser.error(f"{_flag(name)} needs {'a FILE' if owner == 'file' else _flag(owner)}")
    if args.weight is not None and not args.mixture and args.cliques is None:
        parser.error("--weight needs --mixture or --cliques")
    if args.seed is not None and not args.mixture and not args.significance:
        parser.error("--seed needs --mixture or --significance")
    if args.cliques == "auto":
        for name in given(args, [*METHOD_OPTIONS["cliques"], "weight"]):
            parser.error(f"--cliques auto makes its own choice, so give a K beside {_flag(name)}")
    if args.nodes or args.time is not None:
        for name in given(args, ("describe", "significance")):
            parser.error(
                f"{_flag(name)} is for the communities of one cover, so leave --nodes and "
                "--time out"
            )
    if args.mixture or args.cliques is not None:
        for name in given(args, TIDY_OPTIONS):
            parser.error(f"{_flag(name)} tidies a percolation, so use it with --large or --small")
    if args.out and kind_to_write(args.out) not in _OUT_SUFFIXES:
        parser.error(f"--out must end in {', '.join(_OUT_SUFFIXES)}, got {args.out}")
    if args.plot and args.plot.suffix[1:].lower() not in FigureCanvasBase.get_supported_filetypes():
        parser.error(f"--plot must end in a picture format such as .png or .pdf, got {args.plot}")
    for target in filter(None, (args.out, args.plot)):
        if not target.parent.is_dir():
            parser.error(f"there is no folder {target.parent} to write to")
        if target.is_dir():
            parser.error(f"{target} is a folder, so add a file name")
        if any(target.resolve() == file.resolve() for file in args.file or ()):
            parser.error(f"writing to {target} would replace the input")
    if args.plot:
        _require_writable(args.plot.suffix[1:].lower())
    return args


def _check_time(parser: argparse.ArgumentParser, args: argparse.Namespace) -> None:
    for name in given(args, ("min_count", "min_size", "around")):
        parser.error(
            f"{_flag(name)} merges equal hyperedges and their times, so --time excludes it"
        )
    if args.smoothing and not args.mixture:
        parser.error("--smoothing needs --mixture, since other methods see one period at a time")
    if args.nodes:
        parser.error("--nodes describes one cover, so use --table or --out beside --time")
    if args.out and kind_to_write(args.out) != ".csv":
        parser.error(f"beside --time, --out must end in .csv, got {args.out}")


def _require_writable(picture_format: str) -> None:
    """Some formats need programs of their own, as .pgf needs TeX."""
    figure = Figure(figsize=(1, 1))
    figure.text(0, 0, "a")
    try:
        figure.savefig(io.BytesIO(), format=picture_format)
    except Exception as error:  # each backend has errors of its own
        reason = str(error).partition("\n")[0]
        message = f"--plot cannot write .{picture_format} here ({reason}). Use .png, .svg or .pdf."
        raise ValueError(message) from error


def _k(text: str) -> int | str:
    if text != "auto" and not re.fullmatch(r"\s*[-+]?[0-9]+\s*", text):
        raise argparse.ArgumentTypeError(f"K must be an int or auto, got {text!r}")
    return text if text == "auto" else int(text)


def _column(text: str) -> str | int:
    return int(text) if text.isdecimal() else text


def _columns(text: str) -> list[str | int]:
    if span := re.fullmatch(r"([0-9]{1,6})-([0-9]{1,6})", text):
        return list(range(int(span[1]), int(span[2]) + 1))
    return [_column(text)]


def _span(text: str) -> float | str:
    return float(text) if NUMBER.fullmatch(text) else text


def _expanded(path: Path) -> list[Path]:
    """The shells of Windows leave wildcards to the program."""
    is_pattern = re.search(r"[*?]", path.name) and not os.path.exists(path)
    return (sorted(path.parent.glob(path.name)) if is_pattern else []) or [path]


def _source(text: str) -> Path:
    return STDIN if text == "-" else Path(text)


def _delimiter(text: str) -> str:
    return {"tab": "\t", "\\t": "\t", "space": " "}.get(text, text)


def _parser() -> _Parser:
    parser = _Parser(
        prog=PROGRAM,
        allow_abbrev=False,
        description="Find overlapping communities in a hypergraph, and print one a line. "
        "With no FILE, take Les Misérables. With no method, "
        "choose a percolation by modularity.",
    )
    add = parser.add_argument
    add(
        "file",
        nargs="*",
        type=_source,
        metavar="FILE",
        help="one or several, or a data set's name; - is standard input",
    )
    add(
        "--out", type=Path, metavar="FILE", help="write .csv, .json (HIF), .gexf, .graphml or .html"
    )
    add_table = parser.add_mutually_exclusive_group().add_argument
    add_table("--table", action="store_true", help="print a row about each community")
    add_table("--nodes", action="store_true", help="print a row about each node")
    add(
        "--describe",
        action="extend",
        nargs="+",
        metavar="COLUMN",
        help="describe each community by these, as in year,genres; implies --table",
    )
    add(
        "--significance",
        action="store_const",
        const=True,
        help="add each community's q-value against 20 shuffles; implies --table",
    )
    add("--plot", type=Path, metavar="FILE", help="draw the communities, as .png, .svg or .pdf")
    add("--version", action="version", version=f"{PROGRAM} {__version__}")

    group = parser.add_argument_group("method")
    add = group.add_mutually_exclusive_group().add_argument
    add("--large", type=int, metavar="K", help="percolate hyperedges of at least K nodes")
    add("--small", type=int, metavar="K", help="percolate hyperedges of at most K nodes")
    add("--cliques", type=_k, metavar="K", help="percolate K-cliques of the projection, or auto")
    add("--mixture", action="store_const", const=True, help="weigh the evidence; for noisy data")
    add = group.add_argument
    add("--min-overlap", type=int, metavar="I", help="with --large: nodes to share (K - 1)")
    add("--min-fraction", type=float, metavar="F", help="with --small: share that is in (0.75)")
    add("--min-edge-size", type=int, metavar="N", help="with --small: 3 leaves pairs out (2)")
    add("--min-weight", type=float, metavar="W", help="with --cliques: drop the lighter links")
    add("--engine", choices=get_args(Engine), help="with --cliques (fast)")
    for limit in Limits._fields:
        add(_flag(limit), type=int, metavar="N", help="with --cliques: set this limit")
    add("--disjoint", action="store_const", const=True, help="with --mixture: no overlap")
    add("--resolution", type=float, metavar="R", help="with --mixture: higher is finer (chosen)")
    add("--communities", type=int, metavar="N", help="find exactly N; implies --mixture")
    add(
        "--weight", metavar="NAME", help="with --mixture or --cliques: count, log-count or a column"
    )
    add("--seed", type=int, metavar="N", help="with --mixture or --significance (0)")

    add = parser.add_argument_group(
        "tidying a percolation", "These apply in this order."
    ).add_argument
    add("--min-edges", type=int, metavar="N", help="drop communities made of fewer hyperedges (1)")
    add("--merge", type=float, metavar="J", help="merge those with this Jaccard similarity, as 0.5")
    add("--min-nodes", type=int, metavar="N", help="drop communities of fewer nodes (1)")

    add = parser.add_argument_group(
        "time", "The method is then --mixture unless given."
    ).add_argument
    add(
        "--time", metavar="COLUMN", help="follow the communities through the periods of this column"
    )
    add("--width", type=_span, help="of a period: a number, or such as 1D, 3M or 5Y (each value)")
    add("--step", type=_span, help="from one period's start to the next (the width)")
    add(
        "--breaks",
        action="extend",
        nargs="+",
        metavar="TIME",
        help="your own cut points, as 1990,2002,2009",
    )
    add(
        "--smoothing",
        type=float,
        metavar="S",
        help="with --mixture: how much near periods count (0.45)",
    )

    add = parser.add_argument_group("preparing", "These apply in this order.").add_argument
    add("--fold-case", action="store_true", help="merge nodes that differ only by case")
    add("--min-count", type=int, metavar="N", help="keep hyperedges that occur N times or more")
    add("--min-size", type=int, metavar="N", help="keep hyperedges of N nodes or more")
    add("--around", metavar="NODE", help="cut the hyperedges down to this node's neighbourhood")
    add("--min-degree", type=int, metavar="N", help="keep nodes that are in N hyperedges or more")
    add("--largest-component", action="store_true", help="keep only the largest connected part")

    add = parser.add_argument_group(
        "reading", "Each is found from the file unless given."
    ).add_argument
    add("--format", choices=get_args(Format))
    add("--delimiter", type=_delimiter, help="one character, or tab or space")
    add("--encoding")
    add(
        "--edge-col",
        type=_column,
        action="append",
        metavar="COLUMN",
        help="a name, or a position from 0; give it again for a joint id",
    )
    add(
        "--node-col",
        type=_columns,
        action="extend",
        metavar="COLUMN",
        help="the same, or a range such as 1-4; give it again for more columns",
    )
    add("--split", metavar="TEXT", help="what separates the names in a cell of --node-col")
    add("--skip-lines", type=int, metavar="N", help="lines at the top that are not data")
    add(
        "--comments", action=argparse.BooleanOptionalAction, help="whether # or %% starts a comment"
    )
    add("--max-bytes", type=int, metavar="N", help="the largest file to read, unpacked")
    return parser
