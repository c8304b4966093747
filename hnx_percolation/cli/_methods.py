"""The command's flags for the detectors, and the arguments that they give."""

import argparse
import inspect
from typing import Any, get_args

from .._percolation.tidying import DEFAULTS as TIDYING
from ..analysis._export import GRAPH_SUFFIXES
from ..community import auto_communities
from ..community._clique import Engine, Limits
from ..core._detectors import DETECTORS, Detector
from ..io._files import kind_of

AUTO = "auto"
# The flag that chooses each detector. One that takes a value gives the detector's first argument.
METHOD_FLAGS = {
    "large": "large",
    "small": "small",
    "adaptive": "adaptive",
    "clique": "cliques",
    "mixture": "mixture",
}
# The arguments whose flags have other names.
_RENAMED = {"overlap": "--disjoint", "n_communities": "--communities"}
# ``track_communities`` runs this detector unless it is given another, and it alone takes a number.
TRACKED = "mixture"


def flag(name: str) -> str:
    return _RENAMED.get(name, "--" + name.replace("_", "-"))


def add_method_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("method")
    add = group.add_mutually_exclusive_group().add_argument
    add("--large", type=int, metavar="K", help="percolate hyperedges of at least K nodes")
    add("--small", type=int, metavar="K", help="percolate hyperedges of at most K nodes")
    add(
        "--adaptive",
        action="store_const",
        const=True,
        help="percolate without stray members; for dense or noisy data",
    )
    add("--cliques", type=_k, metavar="K", help="percolate K-cliques of the projection, or auto")
    add(
        "--mixture",
        action="store_const",
        const=True,
        help="fit a model; gives nearly every node a community",
    )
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
    add("--min-edges", type=int, metavar="N", help="drop communities made of fewer hyperedges (1)")
    add("--merge", type=float, metavar="J", help="merge those with this Jaccard similarity, as 0.5")
    add("--min-nodes", type=int, metavar="N", help="drop communities of fewer nodes (1)")


def _k(text: str) -> int | str:
    if text == AUTO:
        return text
    try:
        return int(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"K must be an int or auto, got {text!r}") from None


def settle_method(parser: argparse.ArgumentParser, args: argparse.Namespace) -> None:
    """Set ``args.method``, which is None for the automatic choice, and refuse others' flags."""
    named = [name for name, own in METHOD_FLAGS.items() if getattr(args, own) is not None]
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
    for name in _flagged_arguments(args):
        if getattr(args, name) is not None and name not in allowed:
            parser.error(_needs(name, args))


def detector_options(args: argparse.Namespace) -> dict[str, Any]:
    """The keyword arguments that the flags give to the chosen detector, or to the choice."""
    if not args.is_automatic:
        known = _optional_arguments(DETECTORS[args.method])
    else:
        known = list(inspect.signature(auto_communities).parameters)[2:]
        if args.method is not None and not DETECTORS[args.method].can_be_tidied:
            known = [name for name in known if name not in TIDYING]
    return {name: value for name in known if (value := getattr(args, name, None)) is not None}


def first_arguments(args: argparse.Namespace) -> list[Any]:
    """What the flag of the chosen detector itself gives it."""
    return [_value(args)] if _takes_value(DETECTORS[args.method]) else []


def _value(args: argparse.Namespace) -> Any:
    return getattr(args, METHOD_FLAGS[args.method])


def _flag_of(method: str) -> str:
    return flag(METHOD_FLAGS[method])


def _takes_value(detector: Detector) -> bool:
    first = inspect.signature(detector.find).parameters[detector.arguments[0]]
    return first.default is first.empty


def _optional_arguments(detector: Detector) -> list[str]:
    return detector.arguments[1:] if _takes_value(detector) else detector.arguments


def _flagged_arguments(args: argparse.Namespace) -> list[str]:
    names = (name for each in METHOD_FLAGS for name in _optional_arguments(DETECTORS[each]))
    return [name for name in dict.fromkeys(names) if hasattr(args, name)]


def _needs(name: str, args: argparse.Namespace) -> str:
    """Why a flag is refused."""
    owners = [method for method in METHOD_FLAGS if name in _optional_arguments(DETECTORS[method])]
    if args.method in owners:
        return f"{_flag_of(args.method)} auto makes its own choice, so give a K beside {flag(name)}"
    flags = [_flag_of(method) for method in owners]
    if name == "seed":
        flags.append("--significance")
    if name == "weight":
        flags.append("an output that uses it: --table, --nodes or a graph file")
    return f"{flag(name)} needs {' or '.join(flags)}"
