"""Small work runs uncompiled, with the same results."""

import doctest
import os
import pickle
import shutil
import subprocess
import sys
import warnings
from collections import Counter
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from numba.core.dispatcher import Dispatcher

import hnx_percolation as hp
from hnx_percolation._runtime import interpreter, jit
from hnx_percolation._sparse import rows

from . import strategies

ROOT = Path(__file__).parent.parent
PAGES = [
    page
    for page in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))
    if ">>>" in page.read_text("utf-8")
]
NO_CACHES = shutil.ignore_patterns("*.nbi", "*.nbc")


def hypergraph(seed):
    """With over 64 nodes, so that the bit sets use their highest bit."""
    makers = strategies.with_hubs, strategies.huge, strategies.giants_with_many_seeds
    blocks = hp.modular_edges(90, 3, sizes=(3, 4), edges_per_size=25, noise=0.3, seed=seed)
    edges = [*makers[seed % 3](seed)[:60], *map(list, blocks)]
    weights = np.random.default_rng(seed).lognormal(0, 1, len(edges))
    return hp.EdgeList.from_frame(pd.DataFrame({"who": edges, "w": weights}), node_col="who")


def scores(H, _):
    a, b = hp.large_edge_communities(H, 3, 2), hp.clique_communities(H, 4)
    return [
        hp.overlapping_modularity(H, a, weight="w"),
        hp.overlapping_nmi(a, b),
        hp.element_centric_scores(a, b),
        hp.description_gain(H, a),
    ]


def tables(H, _):
    cover = hp.small_edge_communities(H, 4, min_edge_size=3, merge=0.5)
    tree = hp.community_tree(H, cover)
    return [hp.community_table(H, cover), hp.node_table(H, cover), tree.linkage.tolist()]


def adaptive(H, seed):
    cover = hp.adaptive_communities(H, min_overlap=1 + seed % 3, weight="w")
    return [cover, hp.community_table(H, cover), hp.filter_members(H, min_cohesion=0.5)]


def growing(H, seed):
    pairs = [[node, node + 1] for node in range(0, 160, 2)]
    wide = hp.EdgeList([*pairs, *H, range(200)])
    grown = hp.grow_communities(H, hp.large_edge_communities(H, 4, 3), weight="w", move=seed == 1)
    return [grown.to_frame(), hp.grow_communities(wide, pairs, move=seed == 2).to_frame()]


def chance(H, seed):
    cover = hp.large_edge_communities(H, 3, 2)
    measures = hp.community_significance, hp.community_stability
    return [measure(H, cover, repeats=2, seed=seed, n_jobs=2) for measure in measures]


WORK = {
    "large-edge": lambda H, seed: hp.large_edge_communities(H, 3 + seed, 2, min_edges=2, merge=0.5),
    "small-edge": lambda H, seed: hp.small_edge_communities(H, 4 + 5 * seed, 0.6),
    "adaptive": adaptive,
    "growing": growing,
    "k-clique": lambda H, seed: hp.clique_communities(H, 3 + seed, min_weight=0.1, weight="w"),
    "dense cliques": lambda _, seed: hp.clique_communities(
        nx.gnp_random_graph(70 + 2 * seed, 0.99, seed), 3
    ),
    "comparison": lambda H, _: hp.compare_with_projection(H, 3).table,
    "automatic choice": lambda H, seed: hp.auto_communities(H, ("large", "small")[seed % 2]),
    "mixture": lambda H, seed: hp.mixture_communities(H, resolution=1, seed=seed),
    "modular": lambda _, seed: hp.modular_edges(60, 3, edges_per_size=9, noise=1, seed=seed),
    "hyperbolic": lambda _, seed: hp.hyperbolic_edges(
        80, hp.uniform_sizes(2, 6), mean_hyperdegree=3, temperature=seed % 2 / 2, seed=seed
    ),
    "shuffle": lambda H, seed: hp.shuffle_edges(hp.EdgeList([*H, range(40)]), seed=seed),
    "scores": scores,
    "tables": tables,
    "chance": chance,
}


def exactly(result):
    """Equal only if every bit is."""
    if isinstance(result, list):
        return list(map(exactly, result))
    if isinstance(result, pd.DataFrame | pd.Series):
        return repr(result.to_dict())
    return list(result) if isinstance(result, hp.Cover | hp.EdgeList) else result


def kernels():
    """The module, name and dispatcher of each kernel that may run uncompiled."""
    modules = [x for name, x in sys.modules.items() if name.startswith("hnx_percolation.")]
    for module in modules:
        for name, value in vars(module).items():
            hook = vars(value).get("_compile_for_args") if isinstance(value, Dispatcher) else None
            if hook is not None and hook.args[-1]:
                yield module, name, value


@pytest.fixture
def uncompiled(monkeypatch):
    """Call it to run the kernels' Python from then on. It gives a count of the runs."""
    n_runs = Counter()

    def as_python(dispatcher, falls_back):
        def run(*arguments):
            result = interpreter.interpreted(dispatcher.py_func, arguments)
            if falls_back and result is interpreter.NOT_RUN:
                return dispatcher(*arguments)
            assert result is not interpreter.NOT_RUN, dispatcher
            n_runs[dispatcher.__name__] += 1
            return result

        return run

    def start(falls_back=False):
        """With ``falls_back``, work past the allowance goes to compiled code, as for a user."""
        monkeypatch.setattr(interpreter, "allowance", interpreter._Allowance())
        if not falls_back:
            monkeypatch.setattr(interpreter, "SECONDS", np.inf)
        found = list(kernels())
        for module, _, _ in found:
            interpreter._plain_globals(module.__name__)  # before the kernels are replaced
        for module, name, dispatcher in found:
            monkeypatch.setattr(module, name, as_python(dispatcher, falls_back))
        return n_runs

    return start


@pytest.mark.parametrize("work", WORK.values(), ids=WORK)
def test_both_ways_give_the_same_result(work, uncompiled):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        inputs = [(hypergraph(seed), seed) for seed in range(3)]
        compiled = [exactly(work(*each)) for each in inputs]
        n_runs = uncompiled()
        assert [exactly(work(*each)) for each in inputs] == compiled
    assert n_runs


def test_a_run_that_is_given_up_leaves_its_arrays_as_they_were(monkeypatch):
    monkeypatch.setattr(interpreter, "allowance", interpreter._Allowance())
    counts = np.zeros(3, np.int32)
    members = np.array([0, 1, 7], np.int32)  # the last is out of range
    assert interpreter.interpreted(rows._count.py_func, (members, counts)) is interpreter.NOT_RUN
    assert counts.tolist() == [0, 0, 0]
    assert interpreter.interpreted(rows._count.py_func, (members[:2], counts)) is None
    assert counts.tolist() == [1, 1, 0]


def test_the_tests_run_compiled_code():
    assert jit.is_always_compiled()


def compiled_by(code, prelude=""):
    """The kernels that a new process with an empty cache compiles, and what it prints as errors."""
    script = f"""
import sys, warnings, networkx as nx, hnx_percolation as hp
from numba.core import event
from hnx_percolation._runtime import interpreter
warnings.simplefilter("ignore")
H = hp.datasets.load_edges("lesmis")
{prelude}
with event.install_recorder("numba:compile") as recorder:
    {code}
print(*{{each.data["dispatcher"].__name__ for _, each in recorder.buffer}})
"""
    environment = os.environ | {"NUMBA_CACHE_DIR": "cache", "HNX_PERCOLATION_COMPILE": "0"}
    done = subprocess.run(
        [sys.executable, "-c", script], env=environment, capture_output=True, text=True, check=True
    )
    return set(done.stdout.split()), done.stderr


@pytest.mark.slow
def test_a_first_tour_compiles_nothing():
    tour = (
        "C = hp.adaptive_communities(H); hp.community_table(H, C); hp.auto_communities(H); "
        "hp.compare_with_projection(H, 4).similarity; hp.node_table(H, C); "
        "hp.grow_communities(H, C); hp.matching_scores(C, C); "
        "list(nx.community.k_clique_communities(nx.path_graph(9), 2, backend='hnx_percolation'))"
    )
    assert compiled_by(tour, "interpreter.SECONDS = 1000") == (set(), "")


@pytest.mark.slow
def test_a_loop_of_small_calls_goes_to_compiled_code_and_says_so_once():
    loop = "while not hp._sparse.rows._count.signatures: hp.Cover([[1, 2], [2, 3]]).overlapping"
    watched = "sys.stderr.isatty = lambda: True; interpreter.SECONDS = 0.05"
    compiled, said = compiled_by(loop, watched)
    assert "_count" in compiled
    assert said.count("compiling for the first time") == 1


@pytest.mark.slow
def test_code_on_disk_is_used_until_a_callee_in_another_file_changes():
    package = Path(shutil.copytree(Path(hp.__file__).parent, "hnx_percolation", ignore=NO_CACHES))
    script = """
import numpy as np
from hnx_percolation._sparse import rows, traversal
count = traversal.components(rows.from_matrix(np.array([[0, 1]])), 2).max() + 1
stats = traversal._join_components.stats
print(count, len(stats.cache_misses), len(stats.cache_hits))
"""

    def components_compiled_and_loaded(always):
        environment = os.environ | {"NUMBA_CACHE_DIR": "cache", "HNX_PERCOLATION_COMPILE": always}
        printed = subprocess.check_output([sys.executable, "-c", script], env=environment)
        return list(map(int, printed.split()))

    def edit(name, old, new):
        (package / name).write_text((package / name).read_text("utf-8").replace(old, new), "utf-8")

    assert components_compiled_and_loaded("1") == [1, 1, 0]
    edit("datasets.py", "import", "import ")
    assert components_compiled_and_loaded("0") == [1, 0, 1]
    edit("_sparse/union_find.py", "parents[max(a, b)] = root", "pass")
    assert components_compiled_and_loaded("1") == [2, 1, 0]


@pytest.mark.slow
def test_all_work_runs_with_numba_switched_off():
    script = """
import pickle, sys, warnings
from tests.test_interpreter import WORK, exactly, hypergraph
warnings.simplefilter("ignore")
found = {name: exactly(work(hypergraph(0), 0)) for name, work in WORK.items()}
sys.stdout.buffer.write(pickle.dumps(found))
"""
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    printed = subprocess.check_output([sys.executable, "-c", script], env=environment, cwd=ROOT)
    found = pickle.loads(printed)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        for name in ("large-edge", "small-edge", "k-clique", "dense cliques", "shuffle"):
            assert found[name] == exactly(WORK[name](hypergraph(0), 0)), name


def test_the_allowance_is_renewed_after_a_pause():
    allowance = interpreter._Allowance()
    allowance.spend(interpreter.SECONDS)
    assert allowance.left() == 0
    allowance.last_active -= 2 * interpreter._PAUSE
    assert allowance.left() == interpreter.SECONDS


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_manuals_examples_run_uncompiled(page, uncompiled):
    n_runs = uncompiled(falls_back=True)
    failed, tried = doctest.testfile(str(page), module_relative=False, optionflags=doctest.ELLIPSIS)
    assert (failed, tried > 0, n_runs.total() > 0) == (0, True, True)


def test_long_work_on_a_small_input_is_given_up(monkeypatch):
    monkeypatch.setattr(interpreter, "allowance", interpreter._Allowance())
    monkeypatch.setattr(interpreter, "SECONDS", 0.01)
    outcomes = []

    def first_as_python(*arguments):
        outcomes.append(interpreter.interpreted(search.py_func, arguments))
        return search(*arguments) if outcomes[-1] is interpreter.NOT_RUN else outcomes[-1]

    G = nx.gnp_random_graph(70, 0.75, seed=1)
    right = hp.clique_communities(G, 12)
    search = hp._algorithms.cliques.percolation.search
    monkeypatch.setattr(hp._algorithms.cliques.percolation, "search", first_as_python)
    assert hp.clique_communities(G, 12) == right
    assert outcomes[0] is interpreter.NOT_RUN
