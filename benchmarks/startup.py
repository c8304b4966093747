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
hp.{}_edge_percolation(hypernetx.Hypergraph([[1, 2, 3], [2, 3, 4]]), 3)
print(time.perf_counter() - start)
"""


def first_calls() -> Table:
    """First calls, with our import, after importing HyperNetX"""
    yield HEADER
    for method in ("large", "small"):
        with tempfile.TemporaryDirectory() as cache:
            first, *later = (_time(method, cache) for _ in range(4))
        yield (f"{method}-edge, compiling", "", *at_most(first, 15, " s"))
        yield (f"{method}-edge, in a later process", "", *at_most(min(later), 1, " s"))


def _time(method: str, cache: str) -> float:
    command = [sys.executable, "-c", _SCRIPT.format(method)]
    return float(subprocess.check_output(command, env={**os.environ, "NUMBA_CACHE_DIR": cache}))
