"""The wait for a first result."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from .harness import HEADER, Table, at_most, seconds
from .release import unpacked_release

_SCRIPT = """
import time, warnings
start = time.process_time()
import hypernetx
importing = time.process_time() - start
import networkx as nx, hnx_percolation as hp
from hnx_percolation.cli import main
warnings.simplefilter("ignore")
H = hp.datasets.load("lesmis")
start = time.process_time()
{}
print(time.process_time() - start, importing)
"""
_LARGE = "hp.large_edge_percolation(H, 4)"
_SMALL_WORK = {
    "large-edge percolation": (_LARGE, 0.25),
    "small-edge percolation": ("hp.small_edge_percolation(H, 5)", 0.25),
    "`auto_communities`": ("hp.auto_communities(H)", 1),
    "`compare_with_projection`": ("repr(hp.compare_with_projection(H, 4))", 1),
    "the backend on the karate club": (
        "list(nx.community.k_clique_communities("
        "nx.karate_club_graph(), 4, backend='hnx_percolation'))",
        1,
    ),
    "adaptive percolation": ("hp.adaptive_percolation(H)", 1),
    "`community_table`": (f"hp.community_table(H, {_LARGE})", 1),
    "`draw_hyperedges`": (f"hp.draw_hyperedges(H, {_LARGE})", 1),
    "the command, as in `make demo`": ("main([])", 1),
}
_LARGE_WORK = {
    "2,000 calls": "H = hp.EdgeList(H)\nfor _ in range(2000): hp.large_edge_communities(H, 4)",
    "k-cliques of a small dense graph": "hp.clique_communities(nx.gnp_random_graph(90, 0.8, 1), 9)",
    "the mixture": "hp.mixture_communities(H)",
}


def first_calls() -> Table:
    """Processor time with an empty cache, on Les Misérables, over that of importing HyperNetX"""
    yield HEADER
    for work, (call, most) in _SMALL_WORK.items():
        with tempfile.TemporaryDirectory() as cache:
            times = _times(call, cache, always_compiled=False)
        yield (work, seconds(*times), *at_most(times[0] / times[1], most))


def lost_time() -> Table:
    """Work that must compile, with an empty cache: as it is / compiled from the start"""
    yield HEADER
    for work, call in _LARGE_WORK.items():
        times = []
        for always_compiled in (False, True):
            with tempfile.TemporaryDirectory() as cache:
                times.append(_times(call, cache, always_compiled)[0])
                later = _times(call, cache, always_compiled=False)[0]
        yield (f"{work}, time lost", seconds(*times), *at_most(times[0] - times[1], 2, " s"))
        yield (f"{work}, in a later process", seconds(later), "", "")


def compiling() -> Table:
    """A first call that compiles, with an empty cache, over that of the last release"""
    yield HEADER
    calls = {
        "hp.mixture_communities(H)": 0.7,
        "hp.large_edge_communities(H, 4)": 1.1,
        "hp.small_edge_communities(H, 5)": 1.1,
        "hp.adaptive_communities(H)": 1.1,
        "hp.clique_communities(H, 4)": 1.1,
    }
    with unpacked_release() as release:
        for call, most in calls.items():
            times = []
            for folder in (None, release):
                with tempfile.TemporaryDirectory() as cache:
                    times.append(_times(call, cache, always_compiled=True, folder=folder)[0])
            yield (f"`{call}`", seconds(*times), *at_most(times[0] / times[1], most))


def _times(call: str, cache: str, always_compiled: bool, folder: Path | None = None) -> list[float]:
    """Those of the call, and of importing HyperNetX."""
    own = {"NUMBA_CACHE_DIR": cache, "HNX_PERCOLATION_COMPILE": str(int(always_compiled))}
    command = [sys.executable, "-c", _SCRIPT.format(call)]
    output = subprocess.check_output(
        command, env=os.environ | own, cwd=folder, stderr=subprocess.DEVNULL
    )
    return list(map(float, output.splitlines()[-1].split()))
