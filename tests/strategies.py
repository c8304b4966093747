"""Hypergraphs and covers for Hypothesis, in the shapes that take different paths."""

import numpy as np
import pandas as pd
from hypothesis import strategies as st

import hnx_percolation as hp

seeds = st.integers(0, 2**32 - 1)


def _draw(rng, n_nodes, size, weights=None):
    p = None if weights is None else weights / weights.sum()
    return rng.choice(n_nodes, min(size, n_nodes), replace=False, p=p).tolist()


def with_hubs(seed):
    rng = np.random.default_rng(seed)
    n = rng.integers(20, 200)
    weights = np.arange(1.0, n + 1) ** -rng.uniform(0.7, 2)
    return [_draw(rng, n, rng.integers(1, 8), weights) for _ in range(rng.integers(20, 160))]


def huge(seed):
    rng = np.random.default_rng(seed)
    n = rng.integers(30, 90)
    return [_draw(rng, n, rng.integers(10, 30)) for _ in range(rng.integers(5, 50))]


def giants_with_many_seeds(seed):
    """Dense cores, and hyperedges that lead into one but are too large to join it."""
    rng = np.random.default_rng(seed)
    edges, fresh = [], 1000
    for core in range(0, 100 * rng.integers(1, 4), 100):
        edges += [[core + node for node in _draw(rng, 14, 3)] for _ in range(40)]
        for _ in range(rng.integers(3, 12)):
            edges.append(
                [core + node for node in _draw(rng, 14, 2)] + [fresh, fresh + 1, fresh + 2]
            )
            edges += [[fresh, fresh - 1, core], [fresh, fresh + 1, fresh + 3]][: rng.integers(3)]
            fresh += rng.integers(2, 5)
    return [edges[i] for i in rng.permutation(len(edges))]


def is_no_matrix(rows):
    """Rows of one length that repeat their values get a warning, which has its own tests."""
    lengths = {len(row) for row in rows if len(set(row)) > 1}
    return len(lengths) > 1 or all(len(set(row)) == len(row) for row in rows)


tiny = st.lists(st.lists(st.integers(0, 11), max_size=7), max_size=14).filter(is_no_matrix)
hypergraphs = tiny | seeds.map(with_hubs) | seeds.map(huge) | seeds.map(giants_with_many_seeds)
sparse_hypergraphs = tiny | seeds.map(with_hubs)
fractions = st.sampled_from([0.5, 0.58, 0.6, 2 / 3 + 1e-3, 0.75, 0.8, 0.9])


@st.composite
def size_and_overlap(draw):
    size = draw(st.integers(2, 6) | st.integers(7, 16))
    return size, draw(st.integers(1, size - 1))


def covers(n):
    """Few wide communities, or many narrow ones."""
    node = st.integers(0, n - 1)
    wide = st.lists(st.frozensets(node, min_size=1), max_size=5)
    return wide | st.lists(st.frozensets(node, min_size=1, max_size=3), max_size=3 * n)


def planted(seed):
    """Hyperedges in a few overlapping blocks, with noise and strays; and a rough cover of them."""
    rng = np.random.default_rng(seed)
    n = rng.integers(12, 40)
    blocks = [rng.choice(n, rng.integers(4, 12), replace=False) for _ in range(rng.integers(1, 5))]
    edges = [_draw(rng, n, rng.integers(1, 6)) for _ in range(rng.integers(12))]
    for block in blocks:
        for _ in range(rng.integers(3, 14)):
            members = block[_draw(rng, len(block), rng.integers(2, 6))].tolist()
            edges.append(members + _draw(rng, n, int(rng.random() < 0.3)))
    used = set().union(*edges)
    rough = [{*block[: rng.integers(2, 13)].tolist(), *_draw(rng, n, 1)} for block in blocks]
    return edges, [one & used for one in rough]


with_covers = seeds.map(planted)


def weighed(seed):
    """Hyperedges over 0 to n - 1 with weights, some of them 0, and a cover of some nodes."""
    rng, n = np.random.default_rng(seed), 24
    edges = [
        rng.choice(n, rng.integers(1, 5), replace=False).tolist()
        for _ in range(rng.integers(3, 40))
    ]
    weights = rng.random(len(edges)) * (rng.random(len(edges)) < 0.9)
    H = hp.EdgeList.from_frame(
        pd.DataFrame({"who": [*edges, [*range(n)]], "w": [*weights, 0]}), node_col="who"
    )
    cover = hp.Cover(
        [set(rng.choice(n, rng.integers(1, 7)).tolist()) for _ in range(rng.integers(1, 10))],
        range(n),
    )
    return H, edges, weights, cover, n


def with_weights(edges, seed):
    """Equal for an even seed, and otherwise of many sizes, with some of 0."""
    rng = np.random.default_rng(seed)
    weights = rng.lognormal(0, 2, len(edges)) * (rng.random(len(edges)) < 0.9)
    weights = weights if seed % 2 else np.ones(len(edges))
    frame = pd.DataFrame({"who": pd.Series(edges, dtype=object), "w": weights})
    return hp.EdgeList.from_frame(frame, node_col="who"), weights
