"""Each way of joining hyperedges alone, since the detector picks one by cost."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hnx_percolation._algorithms.percolation import overlaps as kernels
from hnx_percolation._algorithms.percolation.overlaps import (
    join_by_counting,
    join_by_search,
    mark_by_search,
)
from hnx_percolation._sparse.rows import rarest_first, transpose

from .. import oracles, strategies
from .test_rows import coded

pytestmark = pytest.mark.kernels
UNLIMITED = 2**60


def prepared(edges):
    rows, n = coded(edges)
    _, members, edges_of_node = rarest_first(transpose(rows, n), rows.n_rows, min_count=2)
    return members, edges_of_node, np.arange(len(edges), dtype=np.int32)


def groups(parent):
    return set(map(frozenset, nx.connected_components(nx.Graph(enumerate(parent.tolist())))))


@given(strategies.hypergraphs, st.integers(1, 8))
def test_search_alone(edges, overlap):
    members, edges_of_node, parent = prepared(edges)
    assert join_by_search(members, edges_of_node, overlap, parent, UNLIMITED)
    assert groups(parent) == oracles.overlap_groups(edges, overlap)


@pytest.mark.parametrize("seed", range(12))
def test_search_in_buckets_too_large_to_compare(seed):
    rng = np.random.default_rng(seed)
    size, overlap = 6 + seed % 3, 4 + seed % 3
    edges = [rng.choice(30, size, replace=False).tolist() for _ in range(500)]
    members, edges_of_node, parent = prepared(edges)
    assert join_by_search(members, edges_of_node, overlap, parent, UNLIMITED)
    assert groups(parent) == oracles.overlap_groups(edges, overlap)


@given(strategies.hypergraphs, st.integers(1, 14), st.sampled_from([0, 30, 1000]))
def test_counting_finishes_what_the_search_began(edges, overlap, budget):
    members, edges_of_node, parent = prepared(edges)
    join_by_search(members, edges_of_node, overlap, parent, budget)
    join_by_counting(members, edges_of_node, overlap, parent)
    assert groups(parent) == oracles.overlap_groups(edges, overlap)


@pytest.mark.parametrize(("budget", "has_room"), [(1000, True), (UNLIMITED, False)])
def test_search_gives_up_without_budget_or_room(monkeypatch, budget, has_room):
    if not has_room:  # for more than the first bucket
        monkeypatch.setattr(
            kernels, "_room", lambda _, edges_of_node, __: edges_of_node.sizes.max() + 1
        )
    rng = np.random.default_rng(0)
    edges = [rng.choice(30, 12, replace=False).tolist() for _ in range(400)]
    members, edges_of_node, parent = prepared(edges)
    assert not join_by_search(members, edges_of_node, 9, parent, budget)
    join_by_counting(members, edges_of_node, 9, parent)
    assert groups(parent) == oracles.overlap_groups(edges, 9)


@given(strategies.hypergraphs, st.integers(1, 8), st.integers(1, 4))
def test_marking(edges, overlap, every):
    members, edges_of_node, _ = prepared(edges)
    is_wanted, is_marked = np.arange(len(edges)) % every == 0, np.zeros(len(edges), np.int32)
    assert mark_by_search(members, edges_of_node, overlap, is_wanted, is_marked, UNLIMITED)
    sets = list(map(set, edges))
    assert is_marked.tolist() == [
        any(len(edge & sets[j]) >= overlap for j in range(0, len(sets), every) if j != i)
        for i, edge in enumerate(sets)
    ]
