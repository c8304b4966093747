from itertools import combinations

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hnx_percolation as hp

from .. import oracles, strategies

ENGINES = ["networkx", "fast"]
# Every pair but those within a group of three: 3⁸ maximal cliques.
MANY_CLIQUES = [(a, b) for a, b in combinations(range(24), 2) if a // 3 != b // 3]


def projection(edges):
    return nx.Graph(pair for edge in edges for pair in combinations(set(edge), 2))


@given(strategies.sparse_hypergraphs)
def test_projection(edges):
    graph = hp.clique_projection(edges, weighted=True)
    assert set(graph) == {node for edge in edges for node in edge}
    assert nx.utils.edges_equal(hp.clique_projection(edges).edges, projection(edges).edges)
    for a, b, weight in graph.edges(data="weight"):
        sizes = [len(set(edge)) for edge in edges if a in edge and b in edge]
        assert weight == pytest.approx(sum(1 / (size - 1) for size in sizes))


def test_projection_in_slices_keeps_isolated_nodes_and_properties(monkeypatch):
    monkeypatch.setattr("hnx_percolation.core._projection._STEPS_AT_ONCE", 20)
    edges = hp.modular_edges(60, 2, edges_per_size=1, seed=1)
    graph = hp.clique_projection(edges.to_hypergraph())
    assert nx.utils.edges_equal(graph.edges, projection(edges).edges)
    assert dict(graph.nodes(data="community")) == {node: node // 30 for node in range(60)}
    assert nx.number_of_isolates(graph) > 0


@pytest.mark.kernels
@pytest.mark.parametrize("engine", ENGINES)
@given(edges=strategies.sparse_hypergraphs, k=st.integers(2, 6))
def test_it_equals_networkx(engine, edges, k):
    expected = oracles.in_order(nx.community.k_clique_communities(projection(edges), k))
    assert list(hp.clique_communities(edges, k, engine=engine)) == expected


@given(strategies.sparse_hypergraphs, st.integers(2, 6))
def test_every_large_edge_community_lies_inside_a_clique_community(edges, k):
    cliques = list(hp.clique_communities(edges, k, engine="fast"))
    for community in hp.large_edge_communities(edges, k):
        assert any(community <= clique for clique in cliques)


@pytest.mark.parametrize("engine", ENGINES)
def test_the_papers_fifteen_communities(data, engine):
    folder = data / "paper" / "hyperbolic"
    lines = (folder / "communityDict_originalMethodOnProjection.txt").read_text().splitlines()
    published = [{n for n, line in enumerate(lines) if str(c) in line.split()} for c in range(15)]
    pairs = hp.read_edges(folder / "edgelist.txt", format="lines")
    assert list(hp.clique_communities(pairs, 5, engine=engine)) == oracles.in_order(published)


@pytest.mark.parametrize("engine", ENGINES)
def test_limits_are_exact_and_adjustable(engine):
    edges = [[1, 2, 3], [3, 4, 5]]
    assert len(hp.clique_communities(edges, 3, engine=engine, max_pairs=6, max_cliques=2)) == 2
    with pytest.raises(hp.LimitError, match="over 5 pairs.*large_edge_communities.*max_pairs"):
        hp.clique_communities(edges, 3, engine=engine, max_pairs=5)
    with pytest.raises(hp.LimitError, match="over 1 maximal cliques.*max_cliques"):
        hp.clique_communities(edges, 3, engine=engine, max_cliques=1)
    with pytest.raises(hp.LimitError, match="nodes in them"):
        hp.clique_communities([range(50)], 3, engine=engine, max_cliques=2)
    assert hp.clique_communities(edges, 3, max_pairs=10**9).parameters["max_pairs"] == 10**9


def test_only_networkx_is_bound_by_comparisons():
    with pytest.raises(hp.LimitError, match='engine="fast"'):
        hp.clique_communities(MANY_CLIQUES, 8)
    assert list(hp.clique_communities(MANY_CLIQUES, 8, engine="fast")) == [set(range(24))]


def test_the_fast_engine_asks_again_until_it_has_every_clique():
    edges = [[3 * i, 3 * i + 1, 3 * i + 2] for i in range(25_000)]
    assert len(hp.clique_communities(edges, 3, engine="fast")) == 25_000


@pytest.mark.parametrize("engine", ENGINES)
def test_huge_hyperedges(engine):
    edges = [range(1500), range(1497, 2500), [2500, 2501]]
    assert hp.clique_communities(edges, 5, engine=engine).sizes.tolist() == [1500, 1003]


def test_bad_arguments():
    with pytest.raises(ValueError, match="k must be at least 2, got 1"):
        hp.clique_communities([[1, 2]], 1)
    with pytest.raises(ValueError, match="'networkx', 'fast', got 'igraph'"):
        hp.clique_communities([[1, 2]], 2, engine="igraph")
    with pytest.raises(TypeError, match="weighted must be True or False"):
        hp.clique_projection([[1, 2]], weighted="weight")
