"""The wait for a first result."""

import os
import subprocess
import sys
import tempfile

from .harness import HEADER, Table, at_most

_SCRIPT = """
import time, hypernetx
start = time.perf_counter()
import hnx_percolation as hp
hp.{}
print(time.perf_counter() - start)
"""
_CALLS = {
    "large-edge": ("large_edge_percolation(hypernetx.Hypergraph([[1, 2, 3], [2, 3, 4]]), 3)", 15),
    "small-edge": ("small_edge_percolation(hypernetx.Hypergraph([[1, 2, 3], [2, 3, 4]]), 3)", 15),
    "k-clique": ("clique_communities(hp.modular_edges(40, 4, seed=1), 4)", 30),
    "the mixture": ("mixture_clustering(hp.modular_edges(40, 4, seed=1))", 30),
}


def first_calls() -> Table:
    """First calls, with our import, after importing HyperNetX"""
    yield HEADER
    for method, (call, most) in _CALLS.items():
        with tempfile.TemporaryDirectory() as cache:
            first, *later = (_time(call, cache) for _ in range(4))
        yield (f"{method}, compiling", "", *at_most(first, most, " s"))
        yield (f"{method}, in a later process", "", *at_most(min(later), 1, " s"))


def _time(call: str, cache: str) -> float:
    command = [sys.executable, "-c", _SCRIPT.format(call)]
    return float(subprocess.check_output(command, env={**os.environ, "NUMBA_CACHE_DIR": cache}))
