import random
from collections import Counter
from itertools import combinations, product

import hypernetx as hnx
import numpy as np
import pandas as pd
import pytest
from scipy.stats import chisquare

import hnx_percolation as hp


def by_plain_swaps(edges, seed):
    """The same swaps on lists, for distinct hyperedges that come largest first."""
    rng, edges = np.random.default_rng(seed), [sorted(edge) for edge in edges]
    places = [(edge, at) for edge in edges for at in range(len(edge))]
    for _ in range(10):
        partners = rng.integers(len(places), size=len(places), dtype=np.int32)
        for (a, i), (b, j) in zip(places, (places[x] for x in partners), strict=True):
            if a[i] not in b and b[j] not in a:
                a[i], b[j] = b[j], a[i]
    return list(map(set, edges))


@pytest.mark.kernels
@pytest.mark.parametrize("seed", range(12))
def test_the_hash_tables_agree_with_plain_lists(seed):
    rng = random.Random(seed)
    sizes = sorted(rng.sample([1, 2, 3, 31, 32, 33, 63, 64, 65, 100, 150], 7), reverse=True)
    edges = [rng.sample(range(rng.choice([160, 2000])), size) for size in sizes]
    assert list(hp.shuffle_edges(hp.EdgeList(edges), seed=seed)) == by_plain_swaps(edges, seed)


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


def test_it_is_near_uniform():
    edges = hp.EdgeList([[0, 1, 2], [0, 3], [1, 4]])
    degrees = Counter(node for edge in edges for node in edge)
    choices = (map(frozenset, combinations(range(5), size)) for size in (3, 2, 2))
    possible = [x for x in product(*choices) if Counter(n for e in x for n in e) == degrees]
    seen = Counter(tuple(hp.shuffle_edges(edges, seed=seed)) for seed in range(60 * len(possible)))
    assert set(seen) == set(possible)
    assert chisquare(list(seen.values())).pvalue > 0.01


@pytest.mark.parametrize("edges", [[], [[]], [[1, 2, 3]], [range(n) for n in range(60)]])
def test_data_that_allows_no_swap_stays(edges):
    assert list(hp.shuffle_edges(hp.EdgeList(edges))) == list(map(set, edges))
