"""The ``hnx-percolation`` command."""

import argparse
import io
import os
import re
import sys
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NoReturn, get_args

from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure

from . import __version__, community, datasets
from .community._maximal_cliques import Engine
from .core._cover import Cover
from .core._display import cover_text, setting_text
from .core._edgelist import EdgeList, as_system
from .core._labels import label_array
from .drawing._communities import draw_communities
from .io._cover_csv import write_csv
from .io._files import STDIN, write_atomically
from .io._hif_writer import write_hif
from .io._read import Format, read_edges

__all__ = ["main"]

_PROGRAM = "hnx-percolation"
_WRITERS: dict[str, Callable[[Cover, Path], None]] = {
    ".csv": write_csv,
    ".json": write_hif,
    ".hif": write_hif,
}
_READER_OPTIONS = (
    "format", "delimiter", "encoding", "edge_col", "node_col", "split", "skip_lines", "comments",
    "max_bytes",
)  # fmt: skip
_METHOD_OPTIONS = {
    "large": ("min_overlap",),
    "small": ("min_fraction", "min_edge_size"),
    "cliques": ("engine", "max_cliques", "max_pairs", "max_comparisons"),
    "mixture": ("disjoint", "resolution", "seed"),
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status.

    Examples
    --------
    >>> from hnx_percolation.cli import main
    >>> _ = Path("edges.txt").write_text("1 2 3\\n2 3 4\\n")
    >>> status = main(["edges.txt", "--large", "3"])  # doctest: +NORMALIZE_WHITESPACE
    1 2 3 4
    """
    with warnings.catch_warnings():
        warnings.simplefilter("default", UserWarning)
        warnings.showwarning = lambda message, *_, **__: _say(f"warning: {_as_flags(message)}")
        try:
            _run(_parse(argv))
        except BrokenPipeError:  # as under `| head`; Python would complain again at exit
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 141
        except (ValueError, OSError, MemoryError) as error:
            _say(f"error: {_as_flags(error) or 'out of memory'}")
            return 2
        except KeyboardInterrupt:
            return 130
    return 0


def _run(args: argparse.Namespace) -> None:
    if args.file is None:
        _say("no FILE given, so these are the scenes of Les Misérables")
        edges = datasets.load_edges("lesmis")
    else:
        edges = read_edges(args.file, **_given(args, _READER_OPTIONS))
    cover = _detect(edges, args)
    _say(cover_text(as_system(cover), None, {}))
    if args.out:
        _WRITERS[_suffix(args.out)](cover, args.out)
    else:
        _print(cover)
    if args.plot:
        figure = Figure(figsize=(12, 10), layout="compressed")  # not pyplot's, so no display
        draw_communities(edges, cover, ax=figure.add_subplot())
        picture = io.BytesIO()
        figure.savefig(picture, format=args.plot.suffix[1:].lower(), dpi=120)
        write_atomically(args.plot, picture.getvalue())


def _detect(edges: EdgeList, args: argparse.Namespace) -> Cover:
    detectors: dict[str, Callable[..., Cover]] = {
        "large": community.large_edge_communities,
        "small": community.small_edge_communities,
        "cliques": community.clique_communities,
    }
    for method, detector in detectors.items():
        if (size := getattr(args, method)) is not None:
            return detector(edges, size, **_given(args, _METHOD_OPTIONS[method]))
    if args.mixture:
        options = _given(args, ("resolution", "seed"))
        return community.mixture_communities(edges, overlap=not args.disjoint, **options)
    cover = community.auto_communities(edges)
    choice = setting_text(str(cover.method), cover.parameters)
    _say(f"chose {choice}, by modularity; on dense or noisy data, try --mixture")
    return cover


def _print(cover: Cover) -> None:
    """One community a line, with tabs between its nodes."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    system = as_system(cover)
    labels = label_array([_printable(str(label)) for label in system.nodes.tolist()])
    for index in range(len(cover)):
        print("\t".join(labels[system.rows.row(index)]))
    sys.stdout.flush()


def _printable(text: str) -> str:
    """Tabs and line ends would break the layout, and escape codes would reach the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", lambda match: repr(match[0])[1:-1], text)


def _say(message: str) -> None:
    print(f"{_PROGRAM}: {_printable(message)}", file=sys.stderr)


def _as_flags(message: object) -> str:
    """The library's message, with its ``option=value`` advice spelled for the command."""
    text = str(message).replace("comments=True", "--comments")
    text = text.replace("comments=False", "--no-comments")
    text = text.replace("mixture_communities", "--mixture")
    names = "|".join([*_READER_OPTIONS, *(name for o in _METHOD_OPTIONS.values() for name in o)])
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
    return " ".join([f"{_flag(name)} {each}" for each in values] or [_flag(name)]) + " " * bool(
        comma
    )


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _given(args: argparse.Namespace, names: Sequence[str]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(args, name)) is not None}


def _suffix(path: Path) -> str:
    return Path(path.name.lower().removesuffix(".gz")).suffix


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message}. See {_PROGRAM} --help.")


def _parse(argv: Sequence[str] | None) -> argparse.Namespace:
    """Parse, and refuse now what would otherwise fail after a long run."""
    parser = _parser()
    args = parser.parse_args(argv)
    for owner, names in {**_METHOD_OPTIONS, "file": _READER_OPTIONS}.items():
        for name in _given(args, names) if getattr(args, owner) is None else ():
            parser.error(f"{_flag(name)} needs {'a FILE' if owner == 'file' else _flag(owner)}")
    if args.out and _suffix(args.out) not in _WRITERS:
        parser.error(f"--out must end in {', '.join(_WRITERS)}, got {args.out}")
    if args.plot and args.plot.suffix[1:].lower() not in FigureCanvasBase.get_supported_filetypes():
        parser.error(f"--plot must end in a picture format such as .png or .pdf, got {args.plot}")
    for target in filter(None, (args.out, args.plot)):
        if not target.parent.is_dir():
            parser.error(f"there is no folder {target.parent} to write to")
        if args.file and target.resolve() == args.file.resolve():
            parser.error(f"writing to {target} would replace the input")
    return args


def _column(text: str) -> str | int:
    return int(text) if text.isdecimal() else text


def _columns(text: str) -> list[str | int]:
    if span := re.fullmatch(r"([0-9]{1,6})-([0-9]{1,6})", text):
        return list(range(int(span[1]), int(span[2]) + 1))
    return [_column(text)]


def _source(text: str) -> Path:
    return STDIN if text == "-" else Path(text)


def _delimiter(text: str) -> str:
    return {"tab": "\t", "\\t": "\t", "space": " "}.get(text, text)


def _parser() -> _Parser:
    parser = _Parser(
        prog=_PROGRAM,
        allow_abbrev=False,
        description="Find overlapping communities in a hypergraph, and print one a line. "
        "With no method, choose a percolation by modularity.",
    )
    add = parser.add_argument
    add("file", nargs="?", type=_source, metavar="FILE", help="- is standard input")
    add("--out", type=Path, metavar="FILE", help="write .csv, or HIF as .json, instead of printing")
    add("--plot", type=Path, metavar="FILE", help="draw the communities, as .png, .svg or .pdf")
    add("--version", action="version", version=f"{_PROGRAM} {__version__}")

    group = parser.add_argument_group("method")
    add = group.add_mutually_exclusive_group().add_argument
    add("--large", type=int, metavar="K", help="percolate hyperedges of at least K nodes")
    add("--small", type=int, metavar="K", help="percolate hyperedges of at most K nodes")
    add("--cliques", type=int, metavar="K", help="percolate K-cliques of the projection")
    add("--mixture", action="store_const", const=True, help="weigh the evidence; for noisy data")
    add = group.add_argument
    add("--min-overlap", type=int, metavar="I", help="with --large: nodes to share (K - 1)")
    add("--min-fraction", type=float, metavar="F", help="with --small: share that is in (0.75)")
    add("--min-edge-size", type=int, metavar="N", help="with --small: 3 leaves pairs out (2)")
    add("--engine", choices=get_args(Engine), help="with --cliques (networkx)")
    for limit in _METHOD_OPTIONS["cliques"][1:]:
        add(_flag(limit), type=int, metavar="N", help="with --cliques: raise this limit")
    add("--disjoint", action="store_const", const=True, help="with --mixture: no overlap")
    add("--resolution", type=float, metavar="R", help="with --mixture: higher is finer (by gain)")
    add("--seed", type=int, metavar="N", help="with --mixture (0)")

    add = parser.add_argument_group(
        "reading", "Each is found from the file unless given."
    ).add_argument
    add("--format", choices=get_args(Format))
    add("--delimiter", type=_delimiter, help="one character, or tab or space")
    add("--encoding")
    add("--edge-col", type=_column, metavar="COLUMN", help="a name, or a position from 0")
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
