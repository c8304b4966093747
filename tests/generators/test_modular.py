from collections import Counter
from hashlib import sha256

import numpy as np
import pytest
from scipy.stats import chisquare

import hnx_percolation as hp


def test_the_papers_model():
    edges = hp.modular_edges(noise=0.4, seed=1)
    planted = Counter((len(e), *{node // 50 for node in e}) for e in edges if len(e) > 5)
    assert planted == {(size, block): 50 for size in (6, 7, 8) for block in range(10)}
    assert Counter(len(e) for e in edges if len(e) <= 5) == {3: 200, 4: 200, 5: 200}
    assert hp.Cover.from_node_property(edges) == hp.Cover(np.arange(500).reshape(10, 50))


@pytest.mark.parametrize("arguments", [{"edges_per_size": 900}, {"sizes": [], "noise": 50}])
def test_members_are_uniform(arguments):
    edges = hp.modular_edges(60, 3, seed=1, **arguments)
    counts = Counter(node for edge in edges for node in edge)
    assert chisquare([counts[node] for node in range(60)]).pvalue > 0.001


def test_uneven_blocks_and_repeats():
    edges = hp.modular_edges(11, 3, sizes=[3], seed=1)
    assert list(hp.Cover.from_node_property(edges)) == [{0, 1, 2, 3}, {4, 5, 6, 7}, {8, 9, 10}]
    assert len(edges) == 11
    assert list(edges).count({8, 9, 10}) == 3


def test_isolated_nodes_stay_and_removed_ones_do_not_come_back():
    H = hp.modular_hypergraph(60, 2, edges_per_size=1, seed=1)
    isolated = set(range(60)) - set(H.nodes)
    cover = hp.large_edge_communities(H, 6, 1)
    assert isolated
    assert cover.unassigned == isolated
    assert hp.Cover.from_node_property(cover.to_hypergraph()).sizes.tolist() == [30, 30]

    kept = set(H.nodes) & set(range(30))
    assert hp.large_edge_communities(H.restrict_to_nodes(kept), 2).nodes == kept
    gone = [min(isolated), min(kept)]
    assert hp.large_edge_communities(H.remove_nodes(gone), 2).nodes == set(range(60)) - set(gone)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"n": 50}, ValueError, "smallest block.* = 5, got 8"),
        ({"n": 5}, ValueError, "n_communities must be at most n = 5"),
        ({"noise": 0.1, "noise_sizes": [501]}, ValueError, "n = 500, got 501"),
        ({"noise": -1}, ValueError, "at least 0"),
        ({"noise": 1e308}, hp.LimitError, "too many hyperedges"),
        ({"edges_per_size": 10**400}, hp.LimitError, "too many hyperedges"),
        ({"n": 10**12}, hp.LimitError, "n must be at most"),
        ({"sizes": 4}, TypeError, "list of sizes"),
        ({"sizes": {3: 0.5}}, TypeError, "mapping"),
        ({"seed": 1.5}, TypeError, "seed must be"),
    ],
)
def test_impossible_arguments(arguments, error, message):
    with pytest.raises(error, match=message):
        hp.modular_edges(**arguments)


@pytest.mark.parametrize(
    ("options", "digest"),
    [({"noise": 0.2}, "2fb2649709d40807"), ({"edges_per_size": 7}, "a09dbc0ed8a938d9")],
)
def test_without_overlap_a_seed_gives_what_release_0_1_gave(options, digest):
    edges = hp.modular_edges(103, 4, overlap=0, seed=5, **options)
    assert sha256(repr(list(map(sorted, edges))).encode()).hexdigest()[:16] == digest


def test_planted_overlap():
    H = hp.modular_hypergraph(200, 5, sizes=(4,), overlap=0.2, seed=1)
    edges, truth = hp.EdgeList(H), hp.Cover.from_node_property(H)
    assert (len(truth), len(truth.overlapping), truth.sizes.sum(), len(edges)) == (5, 40, 240, 240)
    assert all(any(edge <= block for block in truth) for edge in edges)
    assert any(len({node // 40 for node in edge}) > 1 for edge in edges)
    with pytest.raises(ValueError, match="from 0 to 1, got 20"):
        hp.modular_edges(overlap=20)
    with pytest.raises(ValueError, match="second block"):
        hp.modular_edges(50, 1, overlap=0.1)
