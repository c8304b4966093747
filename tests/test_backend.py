"""The NetworkX backend. The tests that are imported here are NetworkX's own, run against it."""

import math
import random
import subprocess
import sys
from functools import partial

import networkx as nx
import pytest
from networkx.algorithms.community.tests.test_kclique import *  # noqa: F403

import hnx_percolation as hp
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


@pytest.mark.slow
def test_a_user_who_does_not_ask_loads_nothing_of_ours():
    script = (
        "import sys, networkx as nx\n"
        "list(nx.community.k_clique_communities(nx.ring_of_cliques(200, 5), 4))\n"
        "print({'hnx_percolation', 'hypernetx', 'numba', 'pandas'} & set(sys.modules))"
    )
    assert (
        subprocess.check_output([sys.executable, "-W", "error", "-c", script]).strip() == b"set()"
    )


def views(G, rng):
    """The graph, and views whose lengths are wrong or whose links are at one end only."""
    links = list(G.edges)
    some_links = rng.sample(links, len(links) * 2 // 3)
    some_nodes = rng.sample(list(G), len(G) * 3 // 4)
    one_sided = {link[:2] for link in some_links}
    yield G
    yield G.subgraph(some_nodes)
    yield G.edge_subgraph(some_links)
    yield G.subgraph(some_nodes).edge_subgraph(some_links)
    yield nx.restricted_view(G, some_nodes[:2], some_links[:5])
    yield nx.subgraph_view(G, filter_edge=lambda a, b, *_: (a, b) in one_sided)
    yield nx.subgraph_view(G, filter_edge=lambda a, b, *_: a > b)
    if G.is_directed():
        yield G.reverse(copy=False)
        yield G.to_undirected(as_view=True)


@pytest.mark.slow
@pytest.mark.kernels
@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph, nx.DiGraph, nx.MultiDiGraph])
def test_every_class_and_view_gives_the_communities_of_its_links(kind):
    for seed in range(12):
        rng = random.Random(seed)
        n_nodes = rng.choice([8, 20, 90])
        G = kind((rng.randrange(n_nodes), rng.randrange(n_nodes)) for _ in range(7 * n_nodes))
        for view in views(G, rng):
            simple = nx.Graph((a, b) for a, others in view.adjacency() for b in others)
            for k in (2, 3, 4):
                right = set(plain(simple, k))
                assert set(hp.clique_communities(view, k)) == right
                if not view.is_directed():
                    assert set(ours(view, k)) == right


@pytest.mark.parametrize("k", [math.inf, math.nan, 10**30])
def test_a_k_past_every_clique_gives_nothing(k):
    G = nx.complete_graph(4)
    assert list(ours(G, k)) == list(ours(G, k, cliques=[range(4)])) == list(plain(G, k)) == []


def test_given_cliques_decide_whether_we_run():
    small, large = nx.path_graph(3), nx.ring_of_cliques(200, 5)
    many = [[x, x + 1] for x in range(1000)]
    assert _backend.should_run("", (small, 2, many), {}) is True
    assert _backend.should_run("", (), {"G": small, "k": 2, "cliques": many}) is True
    assert "few cliques" in _backend.should_run("", (large, 2), {"cliques": many[:5]})
    assert _backend.should_run("", (large, 2, iter(many)), {}) is True
