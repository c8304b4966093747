import json

import networkx as nx
import numpy as np
import pytest
from clusim import sim
from clusim.clustering import Clustering
from hypothesis import assume, given
from hypothesis import strategies as st

import hnx_percolation as hp

from .. import oracles, strategies

N = 14
covers = strategies.covers(N)
partitions = st.lists(st.integers(0, 4), min_size=N, max_size=N).map(
    lambda block: [[node for node in range(N) if block[node] == b] for b in set(block)]
)


def test_reference_similarities(data):
    rows = json.loads((data / "expected" / "similarity.json").read_text())
    found = [hp.element_centric_similarity(r["a"], r["b"], nodes=range(r["nodes"])) for r in rows]
    assert found == pytest.approx([row["similarity"] for row in rows], abs=1e-11)


@pytest.mark.kernels
@given(covers | partitions, covers | partitions, st.sampled_from([0.01, 0.5, 0.9, 0.999]))
def test_scores_equal_the_definition(a, b, alpha):
    scores = hp.element_centric_scores(a, b, alpha=alpha, nodes=range(N))
    assert scores.index.tolist() == list(range(N))
    expected = oracles.element_centric_scores(a, b, range(N), alpha)
    assert scores.to_numpy() == pytest.approx(expected, abs=1e-9)


@given(partitions, partitions)
def test_similarity_equals_clusim_on_partitions(a, b):
    theirs = sim.element_sim(*(Clustering().from_cluster_list(each) for each in (a, b)))
    assert hp.element_centric_similarity(a, b) == pytest.approx(theirs)


def test_any_form_of_cover_over_the_nodes_that_either_knows():
    a, b = [{"x", 1, 2}, {2, 3}], [{3, (4,)}, {1, 2}]
    nodes = ["x", 1, 2, 3, (4,), "idle"]
    expected = dict(zip(nodes, oracles.element_centric_scores(a, b, nodes), strict=True))
    C = hp.Cover(a, ["x", 1, 2, 3, "idle"]).to_hypergraph()
    assert hp.element_centric_scores(C, iter(b)).to_dict() == pytest.approx(expected)
    assert hp.element_centric_similarity([], []) == hp.overlapping_nmi([], []) == 1


@given(covers, covers)
def test_nmi_equals_the_definition(a, b):
    assume(any(len(one) < N for one in a + b))
    assert hp.overlapping_nmi(a, b, nodes=range(N)) == pytest.approx(
        oracles.nmi(a, b, N), abs=1e-12
    )


def test_nmi_matches_disjoint_communities_and_works_in_slices(monkeypatch):
    monkeypatch.setattr("hnx_percolation.metrics._nmi._PAIRS_AT_ONCE", 1)
    a, b = [range(60), [70, 71], [72]], [[99], [70, 71, 72]]
    assert oracles.nmi(a[:1], b[:1], 100) > 0
    for x, y in ((a, b), (b, a), (a[:1], b[:1])):
        assert hp.overlapping_nmi(x, y, nodes=range(100)) == pytest.approx(oracles.nmi(x, y, 100))


def test_nmi_agrees_with_clusim_at_the_ends_of_its_range():
    # clusim has Lancichinetti's normalisation, which differs everywhere between.
    halves, alternate = [[0, 1], [2, 3]], [[0, 2], [1, 3]]
    for b, expected in ((halves, 1), (alternate, 0)):
        theirs = sim.onmi(*(Clustering().from_cluster_list(each) for each in (halves, b)))
        assert [hp.overlapping_nmi(halves, b), theirs] == pytest.approx([expected] * 2)


@pytest.mark.kernels
@given(strategies.tiny, strategies.covers(12))
def test_modularity_equals_the_definition(edges, cover):
    H = edges + [[node] for node in range(12)]
    assert hp.overlapping_modularity(H, cover) == pytest.approx(oracles.modularity(H, cover, 12))


@given(strategies.seeds)
def test_modularity_with_hubs_in_many_communities(seed):
    rng = np.random.default_rng(seed)
    edges = [[0, 1, node, *rng.integers(2, 40, rng.integers(3))] for node in range(2, 40)]
    cover = [{0, *rng.integers(0, 6, 2), *rng.integers(6, 35, 2)} for _ in range(40)]
    expected = oracles.modularity(edges, cover, 40)
    assert hp.overlapping_modularity(edges, cover) == pytest.approx(expected)


def test_modularity_equals_networkx_on_a_partition(lesmis):
    partition = hp.large_edge_communities(lesmis, 4).to_partition()
    theirs = nx.community.modularity(hp.clique_projection(lesmis, weighted=True), partition)
    assert hp.overlapping_modularity(lesmis, partition) == pytest.approx(theirs)


def test_many_small_blocks_need_no_large_matrix():
    a = [{i, i + 1} for start in range(0, 60_000, 3) for i in (start, start + 1)]
    b = np.arange(60_000).reshape(-1, 3)
    expected = oracles.element_centric_scores(a[:2], b[:1].tolist(), range(3)).mean()
    assert hp.element_centric_similarity(a, b) == pytest.approx(expected)


def test_scores_out_of_reach_are_refused():
    chain = [{i, i + 1} for i in range(9000)]
    with pytest.raises(hp.LimitError, match="9,000 overlapping communities.*overlapping_nmi"):
        hp.element_centric_similarity(chain, [range(9001)])
    star = hp.Cover([{0, i} for i in range(1, 80_000)])
    with pytest.raises(hp.LimitError, match="steps.*to_partition"):
        hp.overlapping_nmi(star, star)


def test_bad_arguments():
    with pytest.raises(ValueError, match="below 1, got 1"):
        hp.element_centric_similarity([[1]], [[1]], alpha=1)
    with pytest.raises(ValueError, match="must be in nodes.*such as 2"):
        hp.overlapping_nmi([[1, 2]], [[1]], nodes=[1])
    with pytest.raises(ValueError, match="must be in H.*such as '1'"):
        hp.overlapping_modularity([[1, 2]], [["1"]])


@given(strategies.covers(N), strategies.covers(N))
def test_solving_by_panels_changes_nothing(monkeypatch, a, b):
    monkeypatch.setattr("hnx_percolation.metrics._affinities._PANEL", 2)
    found = hp.element_centric_scores(a, b, nodes=range(N))
    assert found.to_numpy() == pytest.approx(oracles.element_centric_scores(a, b, range(N)))
