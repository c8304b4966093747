"""The NetworkX backend. The tests that are imported here are NetworkX's own, run against it."""

import random
import subprocess
import sys
from functools import partial

import networkx as nx
import pytest
from networkx.algorithms.community.tests.test_kclique import *  # noqa: F403

from hnx_percolation import _backend

plain = nx.community.k_clique_communities
ours = partial(plain, backend="hnx_percolation")


@pytest.fixture(autouse=True)
def calls(monkeypatch):
    """Send NetworkX's own tests to the backend, and list the calls that arrive there."""
    arrived, function = [], _backend.k_clique_communities

    def noting(*args, **kwargs):
        arrived.append(args)
        return function(*args, **kwargs)

    monkeypatch.setattr(nx.community, "k_clique_communities", ours)
    monkeypatch.setattr(_backend, "k_clique_communities", noting)
    return arrived


def test_networkxs_own_tests_are_here_and_reach_the_backend(calls):
    globals()["test_overlapping_K5"]()
    assert len(calls) == 2


@pytest.mark.kernels
@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
def test_it_equals_networkx_for_any_nodes(kind):
    labels = [*range(8), *"abcdefgh", (1, 2), frozenset({3}), 2.5, object(), b"x"]
    for seed in range(40):
        rng = random.Random(seed)
        G = kind((rng.choice(labels), rng.choice(labels)) for _ in range(rng.randint(0, 120)))
        cliques = [rng.sample(labels, rng.randint(1, 7)) for _ in range(12)]
        for k in (2, 3, 3.5, 5):
            found = ours(G, k)
            assert iter(found) is found
            assert sorted(map(hash, found)) == sorted(map(hash, plain(G, k)))
            given = ours(G, k, cliques=iter(cliques))
            assert sorted(map(hash, given)) == sorted(map(hash, plain(G, k, cliques=cliques)))


def test_networkxs_errors():
    with pytest.raises(nx.NetworkXError, match="k=1, k must be greater than 1"):
        list(ours(nx.path_graph(3), 1))
    with pytest.raises(nx.NetworkXNotImplemented, match="directed"):
        list(ours(nx.DiGraph([(1, 2)]), 2))
    assert list(ours(nx.DiGraph(), 2, cliques=[[1, 2]])) == [{1, 2}]


def test_a_graph_that_changed_is_read_again_with_no_warning():
    G = nx.path_graph(3)
    assert list(ours(G, 3)) == []
    G._adj[0][2] = G._adj[2][0] = {}  # NetworkX does not see this, and would keep its cache
    assert list(ours(G, 3)) == [{0, 1, 2}]


def test_by_priority_only_large_graphs_come_to_us(calls, monkeypatch):
    priority = nx.config.backend_priority
    if hasattr(priority, "algos"):
        monkeypatch.setattr(priority, "algos", ["hnx_percolation"])
    else:  # before NetworkX 3.4
        monkeypatch.setattr(nx.config, "backend_priority", ["hnx_percolation"])
    assert len(list(plain(nx.karate_club_graph(), 4))) == 3
    assert not calls
    assert len(list(plain(nx.ring_of_cliques(200, 5), k=4))) == 200
    assert len(calls) == 1
    assert nx.number_connected_components(nx.ring_of_cliques(200, 5)) == 1


def test_a_user_who_does_not_ask_loads_nothing_of_ours():
    script = (
        "import sys, networkx as nx\n"
        "list(nx.community.k_clique_communities(nx.ring_of_cliques(200, 5), 4))\n"
        "print({'hnx_percolation', 'hypernetx', 'numba', 'pandas'} & set(sys.modules))"
    )
    assert (
        subprocess.check_output([sys.executable, "-W", "error", "-c", script]).strip() == b"set()"
    )
