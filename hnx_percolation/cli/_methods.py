"""The command's flags for the detectors, and the arguments that they give."""

import argparse
from typing import Any, get_args

from .._algorithms.percolation.tidying import DEFAULTS as TIDYING
from ..community._detectors.clique import Engine, Limits
from ..core._detectors import DETECTORS, Detector
from ..drawing._export import GRAPH_SUFFIXES
from ..io._files import kind_of

AUTO = "auto"
# The arguments whose flags have other names.
_RENAMED = {"overlap": "--disjoint", "n_communities": "--communities"}
# ``track_communities`` runs this detector unless it is given another, and it alone takes a number.
TRACKED = "mixture"
_TAKES_AUTO = "clique"  # the other percolations are chosen among when no method is given


def flag(name: str) -> str:
    return _RENAMED.get(name, "--" + name.replace("_", "-"))


def add_method_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("method")
    add = group.add_mutually_exclusive_group().add_argument
    for detector in _flagged():
        takes: dict[str, Any] = {"action": "store_const", "const": True}
        if detector.needs_size:
            takes = {"type": _k if detector.name == _TAKES_AUTO else int, "metavar": "K"}
        add(f"--{detector.flag}", dest=_destination(detector), help=detector.flag_help, **takes)
    add = group.add_argument
    add(
        "--min-overlap",
        type=int,
        metavar="I",
        help="nodes to share, with --large (K - 1) or --adaptive (chosen)",
    )
    add("--min-fraction", type=float, metavar="F", help="with --small: share that is in (0.75)")
    add("--min-edge-size", type=int, metavar="N", help="with --small: 3 leaves pairs out (2)")
    add("--min-weight", type=float, metavar="W", help="with --cliques: drop the lighter links")
    add("--engine", choices=get_args(Engine), help="with --cliques (fast)")
    for limit in Limits._fields:
        add(flag(limit), type=int, metavar="N", help="with --cliques: set this limit")
    add(
        "--disjoint",
        dest="overlap",
        action="store_const",
        const=False,
        help="with --mixture: no overlap",
    )
    add("--resolution", type=float, metavar="R", help="with --mixture: higher is finer (chosen)")
    add(
        "--communities",
        dest="n_communities",
        type=int,
        metavar="N",
        help="find exactly N; implies --mixture",
    )
    add("--weight", metavar="NAME", help="count, log-count or a column")
    add("--seed", type=int, metavar="N", help="with --mixture or --significance (0)")

    add(
        "--grow",
        action="store_true",
        help="then add the nodes that are left out to the communities that they are most linked to",
    )

    group = parser.add_argument_group("tidying --large or --small", "These apply in this order.")
    add = group.add_argument
    add(
        "--min-edges",
        type=int,
        metavar="N",
        help="drop communities made of fewer hyperedges (1; 2 with --adaptive)",
    )
    add("--merge", type=float, metavar="J", help="merge those with this Jaccard similarity, as 0.5")
    add(
        "--min-nodes",
        type=int,
        metavar="N",
        help="drop those of fewer nodes, with --mixture too (1)",
    )


def _k(text: str) -> int | str:
    if text == AUTO:
        return text
    try:
        return int(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"K must be an int or auto, got {text!r}") from None


def settle_method(parser: argparse.ArgumentParser, args: argparse.Namespace) -> None:
    """Set ``args.method``, which is None for the automatic choice, and refuse others' flags."""
    named = [each.name for each in _flagged() if getattr(args, _destination(each)) is not None]
    args.method = named[0] if named else None
    if args.n_communities is not None and args.method not in (None, TRACKED):
        parser.error(f"--communities implies {_flag_of(TRACKED)}, so leave the other method out")
    if args.method is None and (args.n_communities is not None or args.time is not None):
        args.method = TRACKED
    args.is_automatic = args.method is None or _value(args) == AUTO

    allowed = set(detector_options(args))
    if args.significance:
        allowed.add("seed")
    is_graph = args.out is not None and kind_of(args.out) in GRAPH_SUFFIXES
    if args.grow or (args.time is None and (args.table or args.nodes or is_graph)):
        allowed.add("weight")
    for name in dict.fromkeys(name for each in _flagged() for name in each.options):
        if getattr(args, name) is not None and name not in allowed:
            parser.error(_needs(name, args))


def detector_options(args: argparse.Namespace) -> dict[str, Any]:
    """The keyword arguments that the flags give to the chosen detector, or to the choice."""
    known = DETECTORS[AUTO if args.is_automatic else args.method].options
    if args.is_automatic and args.method is not None and not DETECTORS[args.method].can_be_tidied:
        known = tuple(name for name in known if name not in TIDYING)
    return {name: value for name in known if (value := getattr(args, name)) is not None}


def first_arguments(args: argparse.Namespace) -> list[Any]:
    """What the flag of the chosen detector itself gives it."""
    return [_value(args)] if DETECTORS[args.method].needs_size else []


def _flagged() -> list[Detector]:
    return [each for each in DETECTORS.values() if each.flag is not None]


def _destination(detector: Detector) -> str:
    """Where argparse keeps the flag's value, apart from all others."""
    return f"method {detector.name}"


def _value(args: argparse.Namespace) -> Any:
    return getattr(args, _destination(DETECTORS[args.method]))


def _flag_of(method: str) -> str:
    return f"--{DETECTORS[method].flag}"


def _needs(name: str, args: argparse.Namespace) -> str:
    """Why a flag is refused."""
    owners = [each.name for each in _flagged() if name in each.options]
    if args.method in owners:
        return f"{_flag_of(args.method)} auto makes its own choice, so give a K beside {flag(name)}"
    flags = [_flag_of(method) for method in owners]
    if name == "seed":
        flags.append("--significance")
    if name == "weight":
        flags.append("an output that uses it: --table, --nodes or a graph file")
    return f"{flag(name)} needs {' or '.join(flags)}"
