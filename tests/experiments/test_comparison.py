import math
import pickle
import random
from itertools import combinations, pairwise

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import hnx_percolation as hp

from .. import oracles

# The pair closes a triangle between two hyperedges; 6, 7 and 8 are a clique of pairs alone.
EDGES = [[1, 2, 3], [3, 4, 5], [2, 4], [6, 7], [7, 8], [6, 8]]


@pytest.mark.parametrize("engine", ["networkx", "fast"])
def test_the_table_says_what_is_merged(engine):
    result = hp.compare_with_projection(EDGES, 3, engine=engine)
    assert list(result.hyperedge) == [{1, 2, 3}, {3, 4, 5}]
    assert list(result.clique) == [{1, 2, 3, 4, 5}, {6, 7, 8}]
    assert result.table.to_dict("list") == {
        "size": [5, 3],
        "merges": [2, 0],
        "extra_nodes": [0, 3],
        "hyperedge_communities": [(0, 1), ()],
        "largest_part": [3, 0],
    }
    expected = oracles.element_centric_scores(result.hyperedge, result.clique, range(1, 9))
    assert result.similarity == pytest.approx(expected.mean())


def test_it_prints_briefly_however_large():
    result = hp.compare_with_projection([range(i, i + 3) for i in range(0, 3000, 3)], 3)
    assert len(repr(result).splitlines()) == 13
    assert result._repr_html_().count("<tr>") == 11
    assert "0 from cliques" in repr(hp.compare_with_projection([], 3))


def test_the_covers_outlive_a_similarity_out_of_reach(monkeypatch):
    monkeypatch.setattr("hnx_percolation.metrics._affinities.MAX_BLOCK", 1)
    result = hp.compare_with_projection(EDGES, 3)
    assert f"NMI {hp.overlapping_nmi(result.hyperedge, result.clique):.3f}" in repr(result)
    with pytest.warns(UserWarning, match="no similarity"):  # not before it is asked for
        assert math.isnan(result.similarity)
    assert len(result.clique) == 2


def test_it_can_be_built_from_its_four_fields():
    result = pickle.loads(pickle.dumps(hp.compare_with_projection(EDGES, 3)))
    assert len(result.bridge(0, 1)) == 3
    built = hp.ProjectionComparison(result.hyperedge, result.clique, 0.25, result.table)
    assert (built.similarity, built.nmi, repr(built)) == (0.25, result.nmi, repr(result))
    fields = {name: getattr(result, name) for name in hp.ProjectionComparison.__match_args__}
    assert hp.ProjectionComparison(**fields).similarity == result.similarity
    assert not hasattr(result, "anything")
    with pytest.raises(ValueError, match="Make it with compare_with_projection"):
        built.bridge(0, 1)


def random_case(seed):
    rng = random.Random(seed)
    n_nodes, k = rng.randint(10, 30), rng.randint(3, 5)
    edges = [rng.sample(range(n_nodes), rng.randint(2, k + 1)) for _ in range(n_nodes + 4)]
    return {f"h{at}": set(edge) for at, edge in enumerate(edges)}, k


def graph_of_cliques(H, k):
    """The k-cliques, each linked to those that are adjacent to it."""
    cliques = [x for x in nx.enumerate_all_cliques(hp.clique_projection(H)) if len(x) == k]
    graph = nx.empty_graph(map(frozenset, cliques))
    graph.add_edges_from((a, b) for a, b in combinations(graph, 2) if len(a & b) == k - 1)
    return graph


def cliques_of(H, cover, index, k):
    made = [H[edge] for edge, found in hp.edge_memberships(H, cover).items() if index in found]
    return {frozenset(nodes) for edge in made for nodes in combinations(edge, k)}


@pytest.mark.kernels
@pytest.mark.parametrize("engine", ["networkx", "fast"])
def test_each_community_is_in_the_one_row_that_has_its_cliques(engine):
    # The triangle lies inside the strip by its nodes, and shares no link with it.
    strip = {f"h{at}": {at, at + 1, at + 2} for at in range(9)}
    bent = strip | {"h4": {4, 5}, "h5": {5, 6, 7}, "closing": {4, 6}, "triangle": {0, 5, 10}}
    n_inside_several = 0
    for H, k in [(bent, 3), *map(random_case, range(40))]:
        result, graph = hp.compare_with_projection(H, k, engine=engine), graph_of_cliques(H, k)
        rows = result.table["hyperedge_communities"]
        assert sorted(index for row in rows for index in row) == [*range(len(result.hyperedge))]
        for community, row in zip(result.clique, rows, strict=True):
            for index in row:
                clique = min(cliques_of(H, result.hyperedge, index, k), key=sorted)
                assert set().union(*nx.node_connected_component(graph, clique)) == community
                n_inside_several += sum(result.hyperedge[index] <= x for x in result.clique) > 1
    assert n_inside_several


@pytest.mark.parametrize("is_small", [True, False])
def test_a_bridge_is_a_chain_of_cliques_with_their_sources(monkeypatch, is_small):
    if not is_small:
        monkeypatch.setattr("hnx_percolation._algorithms.cliques.chains.MAX_K_CLIQUES", 0)
    n_bridges = 0
    for seed in range(40):
        H, k = random_case(seed)
        result, graph = hp.compare_with_projection(H, k), graph_of_cliques(H, k)
        for row in result.table.query("merges > 1")["hyperedge_communities"]:
            n_bridges += 1
            table = result.bridge(row[0], f"c{row[-1]}")
            chain = list(map(frozenset, table["nodes"]))
            first, last = (cliques_of(H, result.hyperedge, x, k) for x in (row[0], row[-1]))
            assert chain[0] in first
            assert chain[-1] in last
            assert all(graph.has_edge(*pair) for pair in pairwise(chain))
            if is_small:
                distances = nx.multi_source_dijkstra_path_length(graph, first)
                assert len(chain) == 1 + min(distances[clique] for clique in last)
            for nodes, holder, sources in table.itertuples(index=False):
                assert holder in ([x for x in H if set(nodes) <= H[x]] or [None])
                for pair in combinations(nodes, 2):
                    assert any(set(pair) <= H[source] for source in sources)
    assert n_bridges > 30


@pytest.mark.slow
def test_a_bridge_inside_the_giant_of_the_films(data):
    with pytest.warns(UserWarning, match="another case"):
        films = hp.read_edges(data / "sparse" / "films.csv.gz", node_col="cast", split=";")
    assert hp.compare_with_projection(films, 4).table["merges"].sum() == 6264
    result = hp.compare_with_projection(films, 5)
    merged = result.table.loc[0, "hyperedge_communities"]
    whole = hp.compare_with_projection(films, 4)
    casts = {index: set() for index in whole.table.loc[0, "hyperedge_communities"]}
    for cast, made in zip(films, hp.edge_memberships(films, whole.hyperedge).values(), strict=True):
        for index in casts.keys() & made:
            casts[index].add(cast)
    n_several = sum(len(each) > 1 for each in casts.values())
    assert hp.compare_with_projection(films, 4, min_edges=2).table["merges"][0] == n_several
    chain = list(map(set, result.bridge(merged[0], merged[-1])["nodes"]))
    assert chain[0] <= result.hyperedge[merged[0]]
    assert chain[-1] <= result.hyperedge[merged[-1]]
    assert {len(a & b) for a, b in pairwise(chain)} == {4}
    left, _ = hp.draw_bridge(result, merged[0], merged[-1])
    assert " of " in left.get_legend().get_texts()[0].get_text()


def test_communities_that_have_no_bridge():
    result = hp.compare_with_projection([*EDGES, [10, 11, 12]], 3)
    with pytest.raises(ValueError, match="0 and 2 were not merged.*communities 0 and 2"):
        result.bridge(0, 2)
    with pytest.raises(ValueError, match="must be two communities"):
        result.bridge(0, "c0")
    with pytest.raises(ValueError, match="no community 3"):
        result.bridge(0, 3)


def test_the_picture_marks_the_cause_in_both_panels():
    H = {"left": [1, 2, 3], "right": [3, 4, 5], "$third$": [2, 4], "apart": [7, 8]}
    result, (_, given) = hp.compare_with_projection(H, 3), plt.subplots(1, 2)
    panels = hp.draw_bridge(result, 0, 1, labels={2: "two"}, axes=given)
    left, right = ({each.get_gid(): each for each in ax.collections} for ax in panels)
    assert list(panels) == list(given)
    assert (left["nodes"].get_offsets() == right["nodes"].get_offsets()).all()
    assert len(left["hyperedges"].get_paths()) == 3
    assert len(right["links-one"].get_segments()) == 7
    for ax, parts in zip(panels, (left, right), strict=True):
        (mark,) = parts["unheld"].get_paths()
        assert mark.contains_points(parts["nodes"].get_offsets()).tolist() == [0, 1, 1, 1, 0]
        assert [text.get_text() for text in ax.texts] == ["two"]
        assert "no hyperedge holds" in ax.get_legend().get_texts()[-1].get_text()
    assert panels[0].get_legend().get_texts()[2].get_text() == "other sources: $third$"
    with pytest.raises(TypeError, match="axes must be two"):
        hp.draw_bridge(result, 0, 1, axes=given[0])
    with pytest.raises(TypeError, match="what compare_with_projection gives"):
        hp.draw_bridge(H, 0, 1)


def test_min_edges_leaves_single_hyperedges_out():
    H = [[1, 2, 3], [2, 3, 4], [4, 5, 6], [3, 5], [6, 7, 8], [7, 8, 9], [5, 7]]
    result = hp.compare_with_projection(H, 3, min_edges=2)
    assert result.hyperedge == hp.large_edge_communities(H, 3, min_edges=2)
    assert result.table[["merges", "extra_nodes"]].to_numpy().tolist() == [[2, 1]]
    assert result.bridge(0, 1)["hyperedge"].tolist() == ["e1", None, "e2", None, "e4"]


def test_sources_are_named_by_a_property():
    films = pd.DataFrame({"cast": [[1, 2, 3], [3, 4, 5], [2, 4]], "title": ["A", "B", "$Cause$"]})
    H = hp.EdgeList.from_frame(films, node_col="cast").to_hypergraph()
    left, _ = hp.draw_bridge(hp.compare_with_projection(H, 3), 0, 1, edge_label="title")
    assert left.get_legend().get_texts()[2].get_text() == "other sources: $Cause$"
    with pytest.raises(ValueError, match="edge_label must name a property"):
        hp.draw_bridge(hp.compare_with_projection(H, 3), 0, 1, edge_label="name")


def test_a_huge_hyperedge_has_a_bridge_of_three_rows():
    result = hp.compare_with_projection([range(50_000), [0, -1, -2], [1, -1]], 3)
    assert result.bridge(0, 1)["nodes"].tolist()[1:] == [(-1, 0, 1), (-2, -1, 0)]


def test_the_largest_part_and_the_shuffles(lesmis):
    comparison = hp.compare_with_projection(lesmis, 4, min_edges=2, shuffles=2, seed=3)
    for row in comparison.table.itertuples():
        sizes = [len(comparison.hyperedge[at]) for at in row.hyperedge_communities]
        assert row.largest_part == max(sizes, default=0)
    seeds = np.random.default_rng(3).integers(2**32, size=2).tolist()
    for seed, row in zip(seeds, comparison.chance.itertuples(index=False), strict=True):
        one = hp.compare_with_projection(hp.shuffle_edges(lesmis, seed=seed), 4, min_edges=2)
        assert row == (len(one.hyperedge), len(one.clique), one.table["merges"].max(), one.nmi)
    for text in (repr(comparison), pickle.loads(pickle.dumps(comparison))._repr_html_()):
        assert "largest_part" in text
        assert "In 2 shuffles" in text
    assert one.chance.empty
