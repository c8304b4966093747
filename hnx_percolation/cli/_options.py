"""The command's options: parsing them, and spelling the library's advice in them."""

import argparse
import io
import os
import re
import shlex
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NoReturn, get_args

from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure

from .._version import __version__
from ..drawing._export import GRAPH_SUFFIXES
from ..drawing._page.document import PAGE_SUFFIXES
from ..io._files import STDIN, kind_to_write
from ..io._reading import Format
from ..io._text.values import NUMBER
from ._methods import TRACKED, add_method_flags, flag, settle_method

PROGRAM = "hnx-percolation"
_OUT_SUFFIXES = (".csv", ".json", ".hif", *GRAPH_SUFFIXES, *PAGE_SUFFIXES)
READER_OPTIONS = (
    "format", "delimiter", "encoding", "edge_col", "node_col", "split", "skip_lines", "comments",
    "max_bytes",
)  # fmt: skip
TIME_OPTIONS = ("width", "step", "smoothing", "breaks")


def as_flags(options: Mapping[str, Any], _call: str | None) -> str:
    """The command's spelling of the options that a message advises."""
    return " ".join(word for name, value in options.items() for word in _words(name, value))


def _words(name: str, value: Any) -> list[str]:
    if value is ... or value is True:
        return [flag(name)]
    if value is False:
        return [flag(f"no_{name}")]
    if isinstance(value, range):
        return [flag(name), f"{value[0]}-{value[-1]}"]
    if isinstance(value, list):
        return [word for each in value for word in _words(name, each)]
    # A shell would expand some characters in double quotes, and keep a backslash in single ones.
    is_plain = not isinstance(value, str) or re.fullmatch(r"[^'\"$`!\\]*", value)
    return [flag(name), repr(value) if is_plain else shlex.quote(value)]


def given(args: argparse.Namespace, names: Sequence[str]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(args, name)) is not None}


def _first_given(args: argparse.Namespace, names: Sequence[str]) -> str | None:
    """The flag of the first of these options that was given."""
    return next(map(flag, given(args, names)), None)


WHICH_METHOD = (
    "That suits chains of groups. Take --mixture for a map of everything, or --adaptive for tight "
    "groups in dense data."
)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message}. See {PROGRAM} --help.")


def parse(argv: Sequence[str] | None) -> argparse.Namespace:
    """Parse, and refuse now what would otherwise fail after a long run."""
    parser = _parser()
    args = parser.parse_intermixed_args(argv)
    args.file = [path for each in args.file for path in _expanded(each)] or None
    settle_method(parser, args)
    if args.time is not None:
        _check_time(parser, args)
    if args.file is None and (option := _first_given(args, READER_OPTIONS)):
        parser.error(f"{option} needs a FILE")
    if args.time is None and (option := _first_given(args, TIME_OPTIONS)):
        parser.error(f"{option} needs --time")
    option = _first_given(args, ("describe", "significance"))
    if option and (args.nodes or args.time is not None):
        parser.error(
            f"{option} is for the communities of one cover, so leave --nodes and --time out"
        )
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
    if option := _first_given(args, ("min_count", "min_size", "around")):
        parser.error(f"{option} merges equal hyperedges and their times, so --time excludes it")
    if args.smoothing and args.method != TRACKED:
        parser.error("--smoothing needs --mixture, since other methods see one period at a time")
    if args.grow and args.method == TRACKED:
        parser.error("beside --time, the mixture assigns the nodes itself, so leave --grow out")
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
        description="Find overlapping communities in a hypergraph, and print one a line. With no "
        "FILE, take Les Misérables. With no method, choose a large-edge or small-edge percolation "
        f"by modularity. {WHICH_METHOD}",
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

    add_method_flags(parser)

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
    add("--max-degree", type=int, metavar="N", help="keep nodes that are in N hyperedges or fewer")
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
