"""The tree of communities, and a given number of them."""

import pickle
import warnings
from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.cluster import hierarchy

import hnx_percolation as hp
from hnx_percolation._algorithms.hierarchy.linkage import mergers
from hnx_percolation._sparse.rows import from_sizes

from .. import oracles, strategies
from ..labelled import expected, labelled, unlabelled
from .test_mixture import toy

quiet = pytest.mark.filterwarnings("ignore:.* nodes stay unassigned")


@pytest.fixture(scope="module")
def with_small_components():
    blocks = hp.modular_edges(sizes=(3, 4), noise=0.3, seed=1)
    triangles = [pair for i in range(1000, 1600, 3) for pair in combinations(range(i, i + 3), 2)]
    return hp.EdgeList([*blocks, *triangles]), list(hp.Cover.from_node_property(blocks))


@pytest.mark.kernels
@given(strategies.seeds)
def test_the_linkage_equals_its_definition(seed):
    H, edges, weights, cover, n = strategies.weighed(seed)
    linkage = hp.community_tree(H, cover, weight="w").linkage
    distance = oracles.distances_between(edges, weights, cover, n)
    clusters = {leaf: [leaf] for leaf in range(len(cover))}
    for new, (a, b, height, size) in enumerate(linkage, len(cover)):
        least = min(distance(*pair) for pair in combinations(clusters.values(), 2))
        a, b = clusters.pop(a), clusters.pop(b)
        clusters[new] = a + b
        assert (distance(a, b), size) == (pytest.approx(least), len(a + b))
        assert height == pytest.approx(least if least < np.inf else linkage[-1, 2])
    assert len(cover) == 1 or (
        hierarchy.is_valid_linkage(linkage) and hierarchy.is_monotonic(linkage)
    )


@quiet
@given(strategies.seeds)
def test_cuts_are_unions_of_leaves_and_nest(seed):
    H, _, _, cover, _ = strategies.weighed(seed)
    tree = hp.community_tree(H, cover, weight="w")
    cuts = [tree.cut(n) for n in range(1, len(cover) + 1)]
    assert (list(map(len, cuts)), cuts[-1]) == (list(range(1, len(cover) + 1)), cover)
    for one in (one for cut in cuts for one in cut):
        assert one == set().union(*(leaf for leaf in cover if leaf <= one))
    for coarse, fine in pairwise(cuts):
        assert (
            sum(not any(one <= other for other in coarse) for one in fine) <= 1
        )  # a new component


def test_small_components_do_not_use_up_a_small_number(with_small_components):
    edges, blocks = with_small_components
    tree = hp.community_tree(edges, hp.mixture_communities(edges, overlap=False))
    for find in (tree.cut, lambda n: hp.mixture_communities(edges, n_communities=n)):
        with pytest.warns(UserWarning, match="600 nodes stay unassigned") as caught:
            assert list(find(10)) == blocks
        assert len(caught) == 1
    assert not tree.cut(210).unassigned


def test_tiny_groups_with_one_link_do_not_use_up_the_number():
    blocks = hp.modular_edges(2000, 4, sizes=(3, 4, 5), noise=0.5, seed=1)
    groups = [range(i, i + 5) for i in range(5000, 5100, 5)]
    inside = [pair for group in groups for pair in combinations(group, 2)]
    edges = [*blocks, *inside, *([group[0], 100 * at] for at, group in enumerate(groups))]
    cover = hp.mixture_communities(edges, n_communities=4, overlap=False)
    assert (cover.sizes.min() > 490, cover.unassigned) == (True, set())


def test_large_unconnected_parts_join_last():
    blocks = hp.modular_edges(seed=1)
    tree = hp.community_tree(blocks, hp.Cover.from_node_property(blocks))
    assert tree.cut(1).sizes.tolist() == [500]
    assert tree.cut(5).sizes.tolist() == [100] * 5
    assert hp.mixture_communities(blocks, n_communities=5).sizes.tolist() == [100] * 5


def test_a_tree_is_immutable_and_pickles(lesmis):
    tree = hp.community_tree(lesmis, hp.mixture_communities(lesmis))
    tree.linkage[:] = 0
    with pytest.raises(AttributeError):
        tree.linkage = None
    back = pickle.loads(pickle.dumps(tree))
    assert (back.cut(3), back.linkage.all(axis=0)[2]) == (tree.cut(3), True)
    assert len(hp.community_table(lesmis, back.cut(3))) == 3
    assert "symbol" in hp.EdgeList(back.cut(3)).node_properties
    with pytest.raises(ValueError, match=f"from 1 to the {len(tree.cover)} leaves"):
        tree.cut(0)


def test_near_copies_of_a_giant_are_refused():
    edges = hp.modular_edges(300, 1, seed=1)
    with pytest.raises(hp.LimitError, match="to_partition"):
        hp.community_tree(edges, [[*range(290), 1000 + i] for i in range(3000)])


@pytest.mark.parametrize("count", [0, 1, 3, 150])
def test_the_dendrogram_shows_the_top_of_the_tree(count):
    blocks = hp.modular_edges(1500, 150, sizes=(3,), noise=0.2, seed=1)
    edges = hp.merge_nodes(blocks, "${}^$".format)
    tree = hp.community_tree(edges, hp.Cover.from_node_property(edges)[:count])
    ax = hp.draw_community_tree(edges, tree)
    ax.figure.canvas.draw()
    if count:
        names = [label.get_text() for label in ax.get_yticklabels()]
        sizes = sorted(int(name.partition("(")[2].partition(")")[0]) for name in names)
        assert sizes == sorted(tree.cut(min(count, 40)).sizes)
    assert ax.get_title() == ("150 communities in 40 groups" if count == 150 else "")


@pytest.mark.slow
@toy
@quiet
@pytest.mark.kernels
@settings(max_examples=settings().max_examples // 2)
@given(strategies.hypergraphs, st.booleans(), st.data())
def test_every_number_in_the_range_can_be_had(edges, overlap, data):
    graph = hp.clique_projection(edges)
    parts = [part for part in nx.connected_components(graph) if len(part) > 1]
    most = sum(map(len, parts))
    with pytest.raises(ValueError, match=f"from 1 to {most},"):
        hp.mixture_communities(edges, n_communities=most + 1)
    if most:
        n = data.draw(st.integers(1, most))
        cover = hp.mixture_communities(edges, n_communities=n, overlap=overlap)
        assert len(cover) == n
        assert overlap or not cover.overlapping
        assert all(
            nx.is_connected(graph.subgraph(one & part))
            for one in cover
            for part in parts
            if one & part
        )


@pytest.mark.slow
@pytest.mark.parametrize("n", [1, 4, 25, 70])
def test_the_parameters_find_a_given_number_again(lesmis, n):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".* nodes stay unassigned")
        cover = hp.mixture_communities(lesmis, n_communities=n, weight="log-count", seed=2)
        assert (len(cover), hp.mixture_communities(lesmis, **cover.parameters)) == (n, cover)


@pytest.mark.parametrize("other", [{"resolution": 2}, {"start": [[1]]}])
def test_a_number_stands_alone(other):
    with pytest.raises(ValueError, match=f"cannot stand beside {next(iter(other))}"):
        hp.mixture_communities([[1, 2]], n_communities=1, **other)


@quiet
@pytest.mark.calibration
def test_the_known_number_on_real_sets(data):
    scores = []
    for name in expected(data, "real")["spectral_given_n"].dropna().index:
        edges, truth = labelled(data, name)
        cover = hp.mixture_communities(edges, n_communities=len(truth), overlap=False)
        scores.append(hp.overlapping_nmi(cover, truth))
    assert np.mean(scores) >= 0.56
    edges, _ = labelled(data, "contact-high-school")
    subjects = unlabelled(data, "labelled/contact-high-school/truth-coarse")
    assert (
        hp.overlapping_nmi(hp.mixture_communities(edges, n_communities=4, overlap=False), subjects)
        >= 0.95
    )


@pytest.mark.kernels
@given(strategies.seeds, st.booleans())
def test_heaps_give_the_mergers_of_the_kernel_also_among_ties(seed, has_ties):
    rng = np.random.default_rng(seed)
    n = rng.integers(2, 40)
    weights = rng.integers(1, 3, (n, n)) if has_ties else rng.random((n, n))
    is_linked = (rng.random((n, n)) < 0.06) | (np.arange(n) < rng.integers(3))[:, None]
    upper = np.triu(weights * is_linked, 1).astype(float)
    links = sp.csr_array(upper + upper.T)
    graph = from_sizes(np.diff(links.indptr), links.indices), links.data, links.sum(axis=1) + 1
    by_kernel, by_heaps = mergers(*graph, steps_per_link=10**6), mergers(*graph, steps_per_link=0)
    assert by_heaps[0].tolist() == by_kernel[0].tolist()
    assert by_heaps[1] == pytest.approx(by_kernel[1])


@pytest.mark.slow
@quiet
@given(strategies.seeds, st.integers(1, 9))
def test_a_cut_with_a_least_size_has_n_such_unions_or_says_how_many_there_are(seed, min_size):
    H, _, _, cover, _ = strategies.weighed(seed)
    cover = hp.Cover(cover.to_partition())
    tree = hp.community_tree(H, cover, weight="w")
    sizes, children = cover.sizes.tolist(), tree.linkage[:, :2].astype(int)
    n_splits, n_components = 0, len(tree._hierarchy.component_sizes)
    for a, b in children[: len(cover) - n_components]:
        sizes.append(sizes[a] + sizes[b])
        n_splits += min(sizes[a], sizes[b]) >= min_size
    most = n_splits + np.sum(tree._hierarchy.component_sizes >= min_size)
    for n in range(1, most + 1):
        cut = tree.cut(n, min_size=min_size)
        assert (len(cut), cut.sizes[-1] >= min_size, cut.overlapping) == (n, True, set())
        assert all(one == set().union(*(leaf for leaf in cover if leaf <= one)) for one in cut)
        assert min_size > 1 or cut == tree.cut(n)
    with pytest.raises(ValueError, match=f"only {most} groups|from 1 to the {most} leaves"):
        tree.cut(int(most) + 1, min_size=min_size)


def test_small_groups_join_the_neighbour_that_they_are_linked_to():
    blocks = hp.modular_edges(300, 3, sizes=(3,), noise=0.3, seed=1)
    small = [range(1000, 1005), range(2000, 2005), range(3000, 3005)]
    inside = [edge for group in small for edge in combinations(group, 3)]
    edges, planted = (
        [*blocks, *inside * 9, [1000, 250], [2000, 150], [3000, 2001]],
        hp.Cover.from_node_property(blocks),
    )
    tree = hp.community_tree(edges, [*planted, *small])
    assert tree.cut(3).sizes[0] == 300
    expected = [
        {*range(100, 200), *small[1], *small[2]},
        {*range(200, 300), *small[0]},
        set(range(100)),
    ]
    for each in (tree, pickle.loads(pickle.dumps(tree))):
        assert list(each.cut(3, min_size=20)) == expected


def test_stability_where_a_sample_has_fewer_nodes_than_communities():
    path = [[i, i + 1] for i in range(16)]
    with pytest.warns(UserWarning, match="no better than chance"):
        cover = hp.mixture_communities(path, n_communities=17, overlap=False)
    assert hp.community_stability(path, cover).tolist() == [1.0] * 17
