"""Random data without communities, from generators that share no code with the shuffle."""

import warnings
from functools import partial
from itertools import combinations

import networkx as nx
import numpy as np

import hnx_percolation as hp

TIDY = {"min_edges": 2, "merge": 0.5}


def random_sets(n_nodes, n_edges, sizes, skew, seed):
    """Distinct hyperedges. Node i is drawn in proportion to (i + 1) ** -skew."""
    rng = np.random.default_rng(seed)
    chances = np.arange(1.0, n_nodes + 1) ** -skew
    edges = {}
    while len(edges) < n_edges:
        members = rng.choice(n_nodes, rng.choice(sizes), p=chances / chances.sum()).tolist()
        if len(set(members)) == len(members):
            edges[frozenset(members)] = None
    return hp.EdgeList(list(edges))


def random_graph(seed):
    return hp.EdgeList(nx.gnp_random_graph(70, 0.45, seed=seed))


NOISE = {
    "sparse": partial(random_sets, 150, 160, (2, 3, 3, 4, 5), 0.5),
    "dense": partial(random_sets, 40, 500, (2, 2, 3, 4, 5), 0.2),
    "dense graph": random_graph,
}


PLANTED_GROUPS = [frozenset(range(start, start + 10)) for start in range(0, 150, 10)]


def planted(seed):
    """The sparse noise, and as many hyperedges again inside 15 groups of 10 nodes."""
    inside = (random_sets(10, 11, (3, 4, 5), 0, [seed, at]) for at in range(15))
    shifted = [[10 * at + x for x in edge] for at, edges in enumerate(inside) for edge in edges]
    return hp.EdgeList([*NOISE["sparse"](seed), *shifted])


def _given(function, sparse, dense, graph):
    """A detector with fixed arguments for each kind of noise, at which it finds something."""
    return {
        kind: partial(function, **arguments)
        for kind, arguments in zip(NOISE, (sparse, dense, graph), strict=True)
        if arguments is not None
    }


def _on_all(function, **arguments):
    return _given(function, arguments, arguments, arguments)


def _grown(H, **options):
    return hp.grow_communities(H, hp.adaptive_communities(H), **options)


DETECTORS = {
    "large-edge, given": _given(
        hp.large_edge_communities, {"min_edge_size": 3}, {"min_edge_size": 4}, None
    ),
    "small-edge, given": _given(
        hp.small_edge_communities,
        {"max_edge_size": 5, "min_edge_size": 3},
        {"max_edge_size": 5, "min_fraction": 0.8, "min_edge_size": 5},
        None,
    ),
    "`auto_communities`": _on_all(hp.auto_communities),
    "`auto_communities`, tidied": _on_all(hp.auto_communities, **TIDY),
    "k-clique, given": _given(hp.clique_communities, {"k": 4}, {"k": 4, "min_weight": 2}, {"k": 7}),
    "k-clique, chosen": _on_all(hp.auto_communities, method="clique"),
    "adaptive, given": _on_all(hp.adaptive_communities, min_overlap=1),
    "adaptive, chosen": _on_all(hp.adaptive_communities),
    "adaptive, grown": _on_all(_grown),
    "adaptive, grown with move=True": _on_all(_grown, move=True),
    "mixture, given": _on_all(hp.mixture_communities, resolution=2),
    "mixture, chosen": _on_all(hp.mixture_communities),
}


def q_values(detect, edges, seed):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        return hp.community_significance(edges, detect(edges), seed=seed)


def passes(detector, kind, seed):
    """Whether any community of this random input has a q-value up to 0.05."""
    return bool((q_values(DETECTORS[detector][kind], NOISE[kind](seed), seed) <= 0.05).any())


def random_blocks(seed, n_blocks=12):
    """Disjoint blocks of 25 nodes and 40 random trios. Each is a community, and has no parts."""
    blocks = (random_sets(25, 40, (3,), 0, [seed, at]) for at in range(n_blocks))
    return hp.EdgeList(
        [[25 * at + x for x in edge] for at, edges in enumerate(blocks) for edge in edges]
    )


def nested_blocks(seed):
    """Many small blocks, and beside them three groups that each have two planted halves."""
    halves = hp.modular_edges(30, 2, sizes=(3,), edges_per_size=60, noise=0.1, seed=seed)
    groups = [[10_000 + 30 * at + x for x in edge] for at in range(3) for edge in halves]
    cliques = [trio for at in range(0, 600, 10) for trio in combinations(range(at, at + 10), 3)]
    return hp.EdgeList(groups + cliques)


def q_values_of_parts(edges, seed):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        finer = hp.split_communities(edges, hp.adaptive_communities(edges))
        parts = finer.properties["parent"].dropna().index
        if parts.empty:
            return np.empty(0)
        return hp.community_significance(edges, finer, seed=seed)[parts].to_numpy()
