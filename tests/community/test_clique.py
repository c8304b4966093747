import json
import random
from fractions import Fraction
from functools import cache
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hnx_percolation as hp
from hnx_percolation._algorithms.cliques.adjacency import ordered_graph
from hnx_percolation._algorithms.cliques.pivot_tree import _make_row
from hnx_percolation._sparse.rows import from_sizes

from .. import oracles, strategies
from ..conftest import DATA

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


def random_graph(rng):
    graph = nx.gnp_random_graph(rng.randint(8, 30), rng.uniform(0.15, 0.7), rng.randrange(10**6))
    return list(graph.edges), rng.randint(2, 7)


def with_equivalent_nodes(rng):
    copies = [[(node, copy) for copy in range(rng.choice([1, 1, 2, 7]))] for node in range(14)]
    edges = [rng.sample(copies, rng.randint(2, 4)) for _ in range(rng.randint(3, 14))]
    return [[node for nodes in edge for node in nodes] for edge in edges], rng.randint(2, 9)


def with_many_candidates(rng):
    """Hyperedges of up to three words that overlap by about k. Pairs make their nodes differ."""
    k, edges = rng.choice([2, 3, 5, 12, 66]), [rng.sample(range(900), 130)]
    for _ in range(4):
        shared = rng.sample(rng.choice(edges), k + rng.randint(-2, 0))
        edges.append(sorted({*shared, *rng.sample(range(900), rng.choice([6, 70, 100]))}))
    nodes = sorted({node for edge in edges for node in edge})
    pairs = [[node, -1 - node] for node in nodes] + [rng.sample(nodes, 2) for _ in range(60)]
    return edges + pairs, k


def with_few_links_among_many_candidates(rng):
    """Two sides that are nearly all linked to each other. Each link within a side matters."""
    sides = range(80), range(80, 160)
    between = [(a, b) for a in sides[0] for b in sides[1] if rng.random() < 0.95]
    within = [rng.sample(sides[0], 2) for _ in range(45)] + [(80, 81)]
    return between + within, rng.randint(3, 4)


def large_and_sparse(rng):
    """Many blocks of 64 nodes, so that words are found by bisection."""
    graph = nx.powerlaw_cluster_graph(700, rng.randint(3, 6), 0.7, rng.randrange(10**6))
    return list(graph.edges), rng.randint(2, 5)


@pytest.mark.kernels
@pytest.mark.parametrize(
    ("make", "count"),
    [
        (random_graph, 150),
        (with_equivalent_nodes, 150),
        (with_many_candidates, 12),
        (with_few_links_among_many_candidates, 6),
        (large_and_sparse, 4),
    ],
)
def test_the_pivot_tree_equals_networkx(make, count):
    for seed in range(count):
        edges, k = make(random.Random(seed))
        expected = oracles.in_order(nx.community.k_clique_communities(projection(edges), k))
        assert list(hp.clique_communities(edges, k)) == expected, seed


@pytest.mark.kernels
def test_a_row_of_the_bit_matrix_has_the_links_among_the_earlier_neighbours():
    for density in (0.3, 0.6, 0.97):
        G = nx.gnp_random_graph(260, density, seed=1)
        links = nx.to_scipy_sparse_array(G)
        graph = ordered_graph(from_sizes(np.diff(links.indptr), links.indices))
        G = nx.relabel_nodes(G, {old: new for new, old in enumerate(graph.originals.tolist())})
        for root in range(130, 260):
            earlier = sorted(node for node in G[root] if node < root)
            row = np.empty((len(earlier) + 63) // 64, np.int64)
            _make_row(graph.adjacency, earlier[-1], root, len({x // 64 for x in earlier}), row)
            bits = np.unpackbits(row.view(np.uint8), bitorder="little").nonzero()[0]
            assert [earlier[bit] for bit in bits] == [x for x in earlier if x in G[earlier[-1]]]


@pytest.mark.kernels
@pytest.mark.filterwarnings("ignore:min_weight=.* drops every link")
@pytest.mark.parametrize("engine", ENGINES)
def test_min_weight_drops_the_light_links_first(engine):
    for seed in range(60):
        rng = random.Random(seed)
        edges, k = with_equivalent_nodes(rng)
        weights = [rng.choice([0, 1, 2, 5]) for _ in edges]
        sums = {}
        for edge, weight in zip(edges, weights, strict=True):
            for pair in combinations(sorted(edge), 2):
                sums[pair] = sums.get(pair, 0) + Fraction(weight, len(edge) - 1)
        least = rng.choice(sorted(sums.values()))
        graph = nx.Graph(pair for pair, weight in sums.items() if weight >= least and weight)
        H = hp.EdgeList.from_frame(pd.DataFrame({"who": edges, "w": weights}), node_col="who")
        cover = hp.clique_communities(H, k, engine=engine, min_weight=float(least), weight="w")
        assert list(cover) == oracles.in_order(nx.community.k_clique_communities(graph, k)), seed
        assert hp.clique_communities(H, **cover.parameters) == cover


@pytest.mark.parametrize("engine", ENGINES)
def test_dropping_every_link_gets_the_range_of_the_weights(engine):
    with pytest.warns(UserWarning, match="min_weight=2 drops every link.*from 0.5 to 1.5"):
        assert not hp.clique_communities([[1, 2, 3], [1, 2]], 2, engine=engine, min_weight=2)


def reference_rows():
    path = DATA / "expected" / "cliques.json"
    return json.loads(path.read_text()) if path.exists() else [None]


@cache
def reference_edges(name):
    return hp.read_edges(DATA / name, format="lines")


@pytest.mark.slow
@pytest.mark.parametrize("row", reference_rows(), ids=lambda x: x and f"{x['file']}{x['digest']}")
def test_real_data(data, row):
    cover = hp.clique_communities(reference_edges(row["file"]), **row["parameters"])
    assert oracles.digest(cover) == row["digest"]


@pytest.mark.filterwarnings("ignore:No hyperedge (takes part|of H has two)")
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
    assert hp.clique_communities(edges, 3, max_pairs=10**9).parameters["max_pairs"] == 10**9


def test_only_networkx_is_bound_by_its_list_of_cliques():
    with pytest.raises(hp.LimitError, match='compare.*engine="fast"'):
        hp.clique_communities(MANY_CLIQUES, 8, engine="networkx")
    with pytest.raises(hp.LimitError, match="nodes in them"):
        hp.clique_communities([range(50)], 3, engine="networkx", max_cliques=2)
    assert list(hp.clique_communities(MANY_CLIQUES, 8)) == [set(range(24))]


def test_max_cliques_speaks_of_maximal_cliques_though_the_tree_has_more_leaves():
    edges = [range(30), *([node, node + 1] for node in range(29))]
    assert len(hp.clique_communities(edges, 3, max_cliques=2)) == 1


def test_hopeless_work_is_refused_with_advice_that_fits(monkeypatch):
    monkeypatch.setattr("hnx_percolation.community._detectors.clique.MAX_STEPS", 10)
    with pytest.raises(hp.LimitError, match="8-clique.*10 steps.*a lower one.*min_weight"):
        hp.clique_communities(MANY_CLIQUES, 8)
    with pytest.raises(hp.LimitError, match=r"the limit\. Dropping"):
        hp.clique_communities(MANY_CLIQUES, 3)


@pytest.mark.parametrize(("free", "what"), [(5000, "A projection"), (30_000, "The search")])
def test_work_past_the_free_memory_is_refused(little_memory, free, what):
    little_memory(free)
    with pytest.raises(hp.LimitError, match=f"{what}.*memory"):
        hp.clique_communities(MANY_CLIQUES, 8)


def test_progress_is_shown(capsys):
    hp.clique_communities(MANY_CLIQUES, 3, progress=True)
    assert "100%" in capsys.readouterr().err


def test_many_small_communities():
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
    with pytest.raises(ValueError, match="min_weight must be at least 0"):
        hp.clique_communities([[1, 2]], 2, min_weight=-1)
    assert not hp.clique_communities([[1, 2]], 10**30)
    with pytest.raises(TypeError, match="weighted must be True or False"):
        hp.clique_projection([[1, 2]], weighted="weight")
