"""Timing, memory and the wording of a result."""

import gc
import math
import multiprocessing
import re
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

import hnx_percolation as hp
from tests.oracles import maximal

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
Table = Iterator[Sequence[str]]  # the header, then the rows
HEADER = ("work", "measured", "ratio or value", "target")


def real_names() -> list[str]:
    return sorted(path.name.removesuffix(".txt.gz") for path in (DATA / "real").iterdir())


@cache
def real(name: str) -> hp.EdgeList:
    return hp.read_edges(DATA / "real" / f"{name}.txt.gz")


def blocks(n: int) -> hp.EdgeList:
    return hp.modular_edges(n, n // 50, noise=0.1, seed=1)


def race(*contenders: Callable[[], Any], rounds: int = 5) -> tuple[list[float], list[Any]]:
    """Each one's best time, and its result. They take turns, and a slow one sits out."""
    times, results = [math.inf] * len(contenders), [None] * len(contenders)
    for round_number in range(rounds):
        for index, contender in enumerate(contenders):
            if round_number < 2 or times[index] < 3:
                results[index] = None
                gc.collect()
                start = time.perf_counter()
                results[index] = contender()
                times[index] = min(times[index], time.perf_counter() - start)
    return times, results


def in_new_process(function: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    """The result, and the peak resident memory of the whole process in GB."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_peak, function, arguments).result()


def _with_peak(function: Callable[..., Any], arguments: Sequence[Any]) -> tuple[Any, float]:
    result = function(*arguments)
    # getrusage would report the parent's peak, which a child inherits.
    peak = re.findall(r"VmHWM:\s*(\d+) kB", Path("/proc/self/status").read_text())[0]
    return result, int(peak) * 1024 / 1e9


def agree(ours: Any, theirs: Any, what: str) -> None:
    if ours != theirs:
        raise SystemExit(f"The contenders disagree on {what}.")


def incidence_matrix(edges: Sequence[frozenset[int]]) -> Any:
    """A row for each hyperedge, in the types with which SciPy is quickest."""
    _, indices = np.unique([node for edge in edges for node in edge], return_inverse=True)
    indptr = np.cumsum([0, *map(len, edges)], dtype=np.int32)
    ones = np.ones(len(indices), np.int32)
    return sp.csr_array((ones, indices.astype(np.int32), indptr)).sorted_indices()


def scipy_groups(B: Any, min_overlap: int) -> Any:
    return connected_components(min_overlap <= B @ B.T, directed=False)[1]


def groups_as_communities(edges: Sequence[frozenset[int]], group: Any) -> set[frozenset[int]]:
    unions: dict[int, set[int]] = {}
    for edge, index in zip(edges, group, strict=True):
        unions.setdefault(index, set()).update(edge)
    return maximal(unions.values())


def seconds(*times: float) -> str:
    return " / ".join(f"{t * 1000:.3g} ms" if t < 0.9995 else f"{t:.3g} s" for t in times)


def at_most(value: float, target: float, unit: str = "×") -> tuple[str, str]:
    return _shown(value, unit), f"≤ {target:g}{unit}" + ", **missed**" * bool(value > target)


def at_least(value: float, target: float, unit: str = "×") -> tuple[str, str]:
    return _shown(value, unit), f"≥ {target:g}{unit}" + ", **missed**" * bool(value < target)


def growth(work: str, times: list[float], most: float = 20) -> tuple[str, ...]:
    """A row for the times at full size and at a tenth of it."""
    return (work, seconds(*times), *at_most(times[0] / times[1], most))


def _shown(value: float, unit: str) -> str:
    return f"{value:,.{0 if value >= 100 else 1 if value >= 10 else 2}f}{unit}"
