"""Registration, and what only a new process can show."""

import importlib
import os
import subprocess
import sys
import types

import hypernetx as hnx
import pytest

import hnx_percolation as hp
from hnx_percolation import _plugin


def output(script, **environment):
    command = [sys.executable, "-c", script]
    return subprocess.check_output(command, text=True, env={**os.environ, **environment})


def test_the_names_are_registered_also_after_a_second_import():
    importlib.reload(hp)
    from hypernetx.algorithms.community import small_edge_percolation
    from hypernetx.community import large_edge_percolation

    assert large_edge_percolation is hnx.community.large_edge_percolation
    assert large_edge_percolation is hp.large_edge_percolation
    assert small_edge_percolation is hp.small_edge_percolation
    assert hnx.community.clique_projection is hp.clique_projection
    assert hnx.modular_hypergraph is hp.modular_hypergraph
    assert hnx.algorithms.hyperbolic_hypergraph is hp.hyperbolic_hypergraph


def test_hypernetxs_own_names_win(monkeypatch):
    theirs = types.ModuleType("hypernetx.community")
    theirs.sweep = "theirs"
    monkeypatch.setattr(hnx, "community", theirs)
    monkeypatch.setattr(hnx, "modular_hypergraph", "theirs")
    _plugin.register()
    assert (hnx.community, theirs.sweep, hnx.modular_hypergraph) == (theirs, "theirs", "theirs")
    assert theirs.large_edge_percolation is hp.large_edge_percolation


def test_a_community_module_that_hypernetx_has_not_imported_yet_wins(monkeypatch, tmp_path):
    (tmp_path / "community.py").write_text("louvain = 'theirs'")
    monkeypatch.setattr(hnx, "__path__", [*hnx.__path__, str(tmp_path)])
    monkeypatch.delattr(hnx, "community")
    monkeypatch.delitem(sys.modules, "hypernetx.community")
    _plugin.register()
    assert hnx.community.louvain == "theirs"


@pytest.mark.slow
def test_the_order_is_the_same_under_any_hash_seed():
    script = """
import hypernetx as hnx, hnx_percolation as hp
edges = [{"hub", i, f"a{i}", f"b{i}"} for i in range(6)] + [{"p", "q", "r", "s", 0, 1, 2}]
edges += [{x, f"{x}1", f"{x}2", f"{x}3"} for x in "pqrs"]
nested = [{frozenset({a, "x"}), frozenset({a, "y"}), frozenset("xy")} for a in "abcdef"]
for H in (edges, set(map(frozenset, edges)), hnx.Hypergraph(dict(enumerate(edges)))):
    for cover in (hp.large_edge_communities(H, 4), hp.small_edge_communities(H, 4), hp.Cover(H)):
        print(cover.to_frame().to_csv())
cover = hp.large_edge_communities(set(map(frozenset, nested)), 3)
print([sorted(map(sorted, one)) for one in cover])
blocks = hp.modular_edges(200, 8, sizes=(3,), noise=0.2, overlap=0.3, seed=1)
for name in (str, lambda node: node if node % 2 else str(node)):
    print(hp.mixture_communities({frozenset(map(name, e)) for e in blocks}).to_frame().to_csv())
"""
    assert len({output(script, PYTHONHASHSEED=seed) for seed in "123"}) == 1


@pytest.mark.slow
def test_it_runs_where_no_cache_folder_is_writable():
    # Permissions would not stop root, so fail the very probe by which Numba tries a folder.
    script = """
import tempfile, hypernetx
def refuse(*args, **kwargs):
    raise PermissionError("read-only")
tempfile.TemporaryFile = refuse
import hnx_percolation as hp
from hnx_percolation._algorithms.percolation.overlaps import _join_all
print(hp.large_edge_communities([[1, 2, 3], [2, 3, 4]], 3).sizes, _join_all.stats.cache_path)
"""
    assert output(script) == "[4] None\n"


@pytest.mark.slow
def test_it_runs_on_a_full_disk():
    script = """
import errno, numba.core.caching as caching
def refuse(*args):
    raise OSError(errno.ENOSPC, "No space left on device")
caching.IndexDataCacheFile._open_for_write = refuse
import hnx_percolation as hp
print(hp.Cover([[1, 2]]).overlapping)
"""
    assert output(script, NUMBA_CACHE_DIR="cache") == "frozenset()\n"


@pytest.mark.slow
@pytest.mark.parametrize(
    "removal",
    [
        "del numba.core.caching.FunctionCache",
        "del numba.core.cpu.CPUTargetOptions.__mro__[1]._nrt",
    ],
)
def test_it_runs_without_numbas_private_names(removal):
    script = f"""
import numba.core.caching, numba.core.cpu
numba.njit(lambda: 0)()  # Numba's own imports are done by now
{removal}
import hnx_percolation as hp
print(hp.large_edge_communities([[1, 2, 3], [2, 3, 4]], 3).sizes)
"""
    assert output(script, NUMBA_CACHE_DIR="cache") == "[4]\n"


@pytest.mark.slow
def test_importing_does_not_load_igraph():
    assert output("import sys, hnx_percolation; print('igraph' in sys.modules)") == "False\n"
