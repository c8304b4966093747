"""The null model and the tests that rest on it."""

from functools import partial

import hnx_percolation as hp
from tests.labelled import unlabelled

from .harness import DATA, HEADER, Table, at_most, growth, incidence_matrix, race, real, seconds


def shuffling() -> Table:
    """Shuffling"""
    yield HEADER
    edges = real("threads-math-sx")
    B = incidence_matrix(list(edges))
    times, _ = race(partial(hp.shuffle_edges, edges), lambda: B.T @ B)
    yield (
        "threads-math-sx / SciPy's `B.T @ B`",
        seconds(*times),
        *at_most(times[0] / times[1], 10),
    )
    shapes = {
        "a hub in 200,000 hyperedges": lambda n: [[0, x, x + 1] for x in range(1, n)],
        "a hyperedge of 200,000 nodes": lambda n: [range(n), *([x, x + n] for x in range(n))],
    }
    for name, make in shapes.items():
        sizes = (hp.EdgeList(make(n)) for n in (200_000, 20_000))
        yield growth(f"{name} / 20,000", race(*(partial(hp.shuffle_edges, x) for x in sizes))[0])
    authors = unlabelled(DATA, "sparse/vis-authors")
    cover = hp.large_edge_communities(authors, 3, 2, min_edges=2, merge=0.5)
    times, (q_values,) = race(partial(hp.community_significance, authors, cover))
    passed = f"{(q_values <= 0.05).sum()} of {len(cover)} pass"
    yield ("`community_significance` of the VIS authors", seconds(*times), passed, "")
