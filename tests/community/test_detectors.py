import json
import random
from functools import cache

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hnx_percolation as hp

from .. import oracles, strategies

DETECTORS = {"large": hp.large_edge_communities, "small": hp.small_edge_communities}
read = cache(hp.read_edges)


@pytest.mark.filterwarnings("ignore:No hyperedge (takes part|of H has two)")
@pytest.mark.kernels
@given(strategies.hypergraphs, strategies.size_and_overlap())
def test_large_edge_equals_the_definition(edges, arguments):
    expected = oracles.in_order(oracles.large_edge(edges, *arguments))
    assert list(hp.large_edge_communities(edges, *arguments)) == expected


@pytest.mark.filterwarnings("ignore:No hyperedge (takes part|of H has two)")
@pytest.mark.kernels
@given(
    strategies.hypergraphs,
    st.sampled_from([3, 4, 5, 7, 25]),
    strategies.fractions,
    st.integers(2, 3),
    st.sampled_from(list(oracles.ROUNDINGS)),
)
def test_small_edge_equals_the_definition(edges, largest, fraction, smallest, rounding):
    expected = oracles.in_order(oracles.small_edge(edges, largest, fraction, smallest, rounding))
    cover = hp.small_edge_communities(
        edges, largest, fraction, min_edge_size=smallest, rounding=rounding
    )
    assert list(cover) == expected


@pytest.mark.filterwarnings("ignore:No hyperedge (takes part|of H has two)")
@given(strategies.hypergraphs, st.integers(2, 8))
def test_large_edge_is_clique_percolation_on_the_hyperedges(edges, k):
    theirs = nx.community.k_clique_communities(nx.Graph(), k, cliques=list(map(set, edges)))
    assert set(hp.large_edge_communities(edges, k)) == oracles.maximal(theirs)


@pytest.mark.filterwarnings("ignore:No hyperedge (takes part|of H has two)")
@given(
    strategies.hypergraphs, strategies.size_and_overlap(), strategies.fractions, strategies.seeds
)
def test_labels_order_and_repeats_do_not_matter(edges, arguments, fraction, seed):
    rng = random.Random(seed)
    name = {node: rng.choice([-node, f"n{node}", (node, "x")]) for edge in edges for node in edge}
    other = [[name[node] for node in rng.sample(edge, len(edge))] for edge in edges + edges[::2]]
    rng.shuffle(other)
    for detect in (
        lambda H: hp.large_edge_communities(H, *arguments),
        lambda H: hp.small_edge_communities(H, arguments[0], fraction, min_edge_size=2),
    ):
        renamed = [{name[node] for node in community} for community in detect(edges)]
        assert detect(other) == hp.Cover(renamed, nodes=name.values())


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:No hyperedge (takes part|of H has two)")
@pytest.mark.kernels
@pytest.mark.parametrize("folder", ["real", "paper"])
def test_every_reference_result(data, folder):
    rows = json.loads((data / "expected" / "detectors.json").read_text())
    rows = [row for row in rows if row["file"].startswith(folder)]
    assert len(rows) >= 54
    for row in rows:
        cover = DETECTORS[row["method"]](read(data / row["file"]), **row["parameters"])
        found = len(cover), cover.sizes.max(initial=0), cover.sizes.sum(), oracles.digest(cover)
        assert found == (row["communities"], row["largest"], row["memberships"], row["digest"]), row


@pytest.mark.parametrize(
    ("name", "method", "arguments", "setting", "shape", "sizes"),
    [
        ("tags_math", "large", (5, 3), "k5_Iabs3", (46, 704), [12, 26]),
        ("NDC_classes", "small", (7, 0.8), "K7_Irel0.80", (39, 67), [4, 6, 7, 11, 14]),
    ],
)
def test_the_papers_published_communities(data, name, method, arguments, setting, shape, sizes):
    folder = data / "paper" / "real" / name
    H = hp.read_hypergraph(folder / "edgeList.txt")
    published = read(folder / f"communityDict_{method}EdgeFocus_{setting}.txt")
    assert H.shape == shape
    assert list(DETECTORS[method](H, *arguments)) == oracles.in_order(published)
    assert sorted(map(len, published)) == sizes


@pytest.mark.parametrize(
    ("fraction", "size", "rounding", "needed"),
    [
        (0.58, 50, "floor", 29),
        (0.6499999999999999, 20, "floor", 13),
        (np.float32(0.65), 20, "floor", 13),
        (2 / 3, 6, "floor", 4),
        (0.49999999999999994, 4, "floor", 2),
        (0.99999999, 10, "floor", 9),
        (0.56, 25, "ceil", 14),
        (0.5, 5, "round", 2),
        (0.5, 7, "round", 4),
    ],
)
def test_the_threshold_is_exact(fraction, size, rounding, needed):
    def merges(shared):
        edges = [range(size), range(size - shared, 2 * size - shared)]
        return len(hp.small_edge_communities(edges, size, fraction, rounding=rounding)) == 1

    assert merges(needed)
    assert not merges(needed - 1)


def test_pairs_take_part_with_a_warning_at_the_callers_line():
    edges = [[1, 2, 3], [3, 4], [9]]
    with pytest.warns(UserWarning, match="min_edge_size=3.*min_edge_size=2") as caught:
        C = hp.small_edge_percolation(edges, 3, 0.9)
    assert [warning.filename for warning in caught] == [__file__]
    assert list(hp.Cover(C)) == [{1, 2, 3, 4}]
    assert list(hp.small_edge_communities(edges, 3, min_edge_size=3)) == [{1, 2, 3}]


@pytest.mark.parametrize(
    ("method", "arguments", "error", "message"),
    [
        ("large", {"min_edge_size": 1}, ValueError, "at least 2, got 1"),
        ("large", {"min_edge_size": 3.0}, TypeError, "must be an int, got 3.0"),
        ("large", {"min_edge_size": True}, TypeError, "got True"),
        ("large", {"min_edge_size": 5, "min_overlap": 5}, ValueError, "- 1 = 4, got 5"),
        ("large", {"min_edge_size": 5, "min_overlap": 0}, ValueError, "- 1 = 4, got 0"),
        ("large", {"min_edge_size": 5, "min_overlap": np.True_}, TypeError, "must be an int"),
        ("small", {"max_edge_size": "4"}, TypeError, "got '4'"),
        ("small", {"max_edge_size": 4, "min_fraction": 1}, ValueError, "below 1, got 1"),
        ("small", {"max_edge_size": 4, "min_fraction": 0.49}, ValueError, "at least 0.5"),
        ("small", {"max_edge_size": 4, "min_fraction": np.nan}, ValueError, "finite.*nan"),
        ("small", {"max_edge_size": 4, "min_fraction": True}, TypeError, "must be a number"),
        ("small", {"max_edge_size": 4, "min_edge_size": 5}, ValueError, "= 4, got 5"),
        ("small", {"max_edge_size": 4, "rounding": "up"}, ValueError, "'floor'.*got 'up'"),
    ],
)
def test_bad_arguments(method, arguments, error, message):
    with pytest.raises(error, match=message):
        DETECTORS[method]([[1, 2, 3]], **arguments)


@pytest.mark.filterwarnings("ignore:No hyperedge (takes part|of H has two)")
def test_numpy_and_huge_arguments_are_fine():
    edges = [[1, 2, 3]]
    cover = hp.small_edge_communities(edges, np.uint8(3), np.float64(0.5))
    assert json.dumps(cover.parameters).startswith('{"max_edge_size": 3, "min_fraction": 0.5,')
    assert len(hp.small_edge_communities(edges, 10**30)) == 1
    assert len(hp.large_edge_communities(edges, 10**30)) == 0


@pytest.mark.parametrize("free", [1_000, 2_000_000])
def test_a_cover_too_big_for_memory_is_refused(little_memory, free):
    core = [[i, i + 1, i + 2] for i in range(2000)]
    seeds = [[i, i + 1, *range(-3 * i - 3, -3 * i)] for i in range(0, 2000, 10)]
    little_memory(free)
    with pytest.raises(hp.LimitError, match="memberships.*min_fraction"):
        hp.small_edge_communities(core + seeds, 5)
