import math
import random
from collections import Counter
from itertools import combinations, product

import hypernetx as hnx
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.stats import chisquare

import hnx_percolation as hp

from .. import oracles


def by_plain_swaps(edges, seed):
    """The same swaps on lists, for distinct hyperedges that come largest first."""
    rng, edges = np.random.default_rng(seed), [sorted(edge) for edge in edges]
    places = [(edge, at) for edge in edges for at in range(len(edge))]
    rng.integers(2**63, size=len(set().union(*edges)))  # the keys of the fingerprints

    def one_round():
        n_accepted = 0
        partners = rng.integers(len(places), size=len(places), dtype=np.int32)
        for (a, i), (b, j) in zip(places, (places[x] for x in partners), strict=True):
            if a[i] in b or b[j] in a:
                continue
            taken = list(map(set, edges))
            if set(a) ^ {a[i], b[j]} not in taken and set(b) ^ {a[i], b[j]} not in taken:
                a[i], b[j] = b[j], a[i]
                n_accepted += 1
        return n_accepted

    n_accepted = sum(one_round() for _ in range(5))
    for _ in range(5, min(200, math.ceil(20 * len(places) / n_accepted)) if n_accepted else 0):
        one_round()
    return set(map(frozenset, edges))


@pytest.mark.kernels
@pytest.mark.parametrize("seed", range(8))
def test_the_fingerprints_agree_with_plain_sets(seed):
    rng = random.Random(seed)
    edges = oracles.in_order(
        {frozenset(rng.sample(range(9), rng.randint(1, 3))) for _ in range(60)}
    )
    assert set(hp.shuffle_edges(hp.EdgeList(edges), seed=seed)) == by_plain_swaps(edges, seed)


@pytest.mark.kernels
@pytest.mark.parametrize("seed", range(12))
def test_the_hash_tables_agree_with_plain_lists(seed):
    rng = random.Random(seed)
    sizes = sorted(rng.sample([1, 2, 3, 31, 32, 33, 63, 64, 65, 100, 150], 7), reverse=True)
    edges = [rng.sample(range(rng.choice([160, 2000])), size) for size in sizes]
    assert set(hp.shuffle_edges(hp.EdgeList(edges), seed=seed)) == by_plain_swaps(edges, seed)


def test_it_keeps_sizes_ids_properties_degrees_and_repeats(lesmis):
    frame = pd.DataFrame({"who": list(lesmis), "page": range(len(lesmis))})
    edges = hp.EdgeList.from_frame(frame.assign(id=frame["page"] * 2), "id", "who")
    shuffled = hp.shuffle_edges(edges, seed=5)
    assert shuffled.sizes.tolist() == edges.sizes.tolist()
    assert shuffled.edge_properties.equals(edges.edge_properties)
    moved = set(zip(edges, shuffled, strict=True))
    assert len(moved) == len(set(edges)) < len(edges)
    before, after = (Counter(node for pair in moved for node in pair[side]) for side in (0, 1))
    assert before == after
    assert list(shuffled) == list(hp.shuffle_edges(edges, seed=5)) != list(hp.shuffle_edges(edges))
    H = hp.shuffle_edges(edges.to_hypergraph(), seed=5)
    assert isinstance(H, hnx.Hypergraph)
    assert list(hp.EdgeList(H)) == list(shuffled)


@pytest.mark.slow
@pytest.mark.parametrize(
    "edges", [[[0, 1, 2], [0, 3], [1, 4]], [[0, 1], [0, 2], [1, 2], [3, 4]], [[0, 1], [0, 2], [3]]]
)
def test_it_is_near_uniform_over_distinct_hyperedges(edges):
    degrees = Counter(node for edge in edges for node in edge)
    choices = (map(frozenset, combinations(range(5), len(edge))) for edge in edges)
    possible = [
        x
        for x in product(*choices)
        if Counter(n for e in x for n in e) == degrees and len(set(x)) == len(x)
    ]
    edges = hp.EdgeList(edges)
    seen = Counter(tuple(hp.shuffle_edges(edges, seed=seed)) for seed in range(30 * len(possible)))
    assert set(seen) == set(possible)
    assert chisquare(list(seen.values())).pvalue > 0.01


@pytest.mark.parametrize("edges", [[], [[]], [[1, 2, 3]], [range(n) for n in range(60)]])
def test_data_that_allows_no_swap_stays(edges):
    assert list(hp.shuffle_edges(hp.EdgeList(edges))) == list(map(set, edges))


@pytest.mark.kernels
def test_a_dense_graph_keeps_all_its_links():
    G = nx.gnp_random_graph(100, 0.4, seed=0)
    shuffled = nx.Graph(map(tuple, hp.shuffle_edges(hp.EdgeList(G))))
    assert dict(shuffled.degree) == dict(G.degree)
    assert len(nx.intersection(G, shuffled).edges) < 0.45 * len(G.edges)


def test_nearly_full_hyperedges_are_mixed():
    rng = np.random.default_rng(0)
    edges = hp.EdgeList([rng.choice(100, 95, replace=False).tolist() for _ in range(200)])
    # Each hyperedge is held to its best match, so that dealing the sets out anew is not enough.
    shuffled = list(hp.shuffle_edges(edges))
    assert sum(len(a & b) for a, b in zip(edges, shuffled, strict=True)) / 19_000 < 0.957
    assert np.mean([max(len(a & b) for b in shuffled) for a in edges]) < 92.6


def test_weights_move_where_no_member_can():
    G = nx.complete_graph(8)
    nx.set_edge_attributes(G, {link: at for at, link in enumerate(G.edges)}, "weight")
    before = hp.EdgeList(G)
    after = hp.shuffle_edges(before)
    assert set(after) == set(before)
    assert sum(a == b for a, b in zip(before, after, strict=True)) < 6
