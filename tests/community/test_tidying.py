import pickle
import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hnx_percolation as hp
from hnx_percolation.cli import main

from .. import oracles, strategies

DETECTORS = {"large": hp.large_edge_communities, "small": hp.small_edge_communities}
large = strategies.size_and_overlap().map(
    lambda x: ("large", {"min_edge_size": x[0], "min_overlap": x[1]})
)
small = st.tuples(
    st.just("small"),
    st.fixed_dictionaries(
        {
            "max_edge_size": st.integers(3, 30),
            "min_fraction": strategies.fractions,
            "min_edge_size": st.integers(2, 3),
        }
    ),
)
tidying = st.fixed_dictionaries(
    {
        "min_edges": st.integers(1, 4),
        "merge": st.sampled_from([None, 0.05, 0.2, 1 / 3, 0.5, 0.6, 1]),
        "min_nodes": st.sampled_from([1, 1, 4, 7]),
    }
)
# A core of three triples, and two hyperedges that lead into it but are too large to join it.
COPIES = [[1, 2, 3], [2, 3, 4], [3, 4, 5], [1, 2, 6, 7, 8], [4, 5, 9, 10, 11], [20, 21, 22]]


@pytest.mark.filterwarnings("ignore:No hyperedge (takes part|of H has two)")
@pytest.mark.kernels
@given(strategies.hypergraphs, large | small, tidying)
def test_the_cover_and_its_hyperedges_equal_the_definition(edges, setting, options):
    (method, parameters), edges = setting, edges + edges[::3]
    expected = oracles.tidied(
        oracles.percolation_with_makers(edges, method, **parameters), **options
    )
    cover = DETECTORS[method](edges, **parameters, **options)
    assert list(cover) == oracles.in_order(expected)
    assert DETECTORS[method](edges, **cover.parameters) == cover
    assert list(hp.edge_memberships(edges, cover).values()) == [
        tuple(i for i, one in enumerate(cover) if frozenset(edge) in expected[one])
        for edge in edges
    ]


def test_a_hyperedge_across_two_merged_parts_made_neither():
    edges = [[1, 2, 3, 4, 5], [1, 2, 3, 6, 7], [4, 5, 6, 7]]
    options = {"min_edge_size": 4, "rounding": "ceil"}
    cover = hp.small_edge_communities(edges, 5, 0.9, **options, merge=0.4)
    assert list(cover) == [set(range(1, 8))]
    assert list(hp.edge_memberships(edges, cover).values()) == [(0,), (0,), ()]


def test_a_tidied_cover_is_stored_described_and_resampled():
    edges = hp.modular_edges(noise=0.1, seed=1)
    cover = hp.large_edge_communities(edges, 6, 4, min_edges=2, merge=0.5, min_nodes=1)
    assert cover.parameters == {"min_edge_size": 6, "min_overlap": 4, "min_edges": 2, "merge": 0.5}
    hp.write_hif(cover, "cover.json")
    for back in (
        hp.read_cover("cover.json"),
        pickle.loads(pickle.dumps(cover)),
        hp.Cover(cover.to_hypergraph()),
    ):
        assert (back, back.parameters) == (cover, cover.parameters)
    assert hp.community_table(edges, cover)["hyperedges"].min() >= 2
    assert hp.community_stability(edges, cover, repeats=2).between(0, 1).all()


def test_a_sweep_tidies_and_shows_only_the_columns_that_were_asked_for(lesmis):
    assert "merge" not in hp.sweep(lesmis)
    grid = {
        "max_edge_size": [5, 9],
        "min_edge_size": [3],
        "merge": [None, 0.3],
        "min_edges": [1, 2],
    }
    table = hp.sweep(lesmis, "small", grid)
    assert "min_nodes" not in table
    for row in table.itertuples():
        merge = None if row.merge != row.merge else row.merge
        cover = hp.small_edge_communities(
            lesmis, row.max_edge_size, min_edge_size=3, merge=merge, min_edges=row.min_edges
        )
        assert (row.communities, row.modularity) == (
            len(cover),
            pytest.approx(hp.overlapping_modularity(lesmis, cover)),
        )
    assert hp.plot_sweep(table).images[0].get_array().count() == len(table) == 8
    best = hp.sweep(lesmis, grid={"min_edges": [2], "merge": [0.5]})["modularity"].max()
    assert hp.overlapping_modularity(
        lesmis, hp.auto_communities(lesmis, min_edges=2, merge=0.5)
    ) == pytest.approx(best)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"min_edges": 0}, ValueError, "min_edges must be at least 1, got 0"),
        ({"min_nodes": 2.5}, TypeError, "min_nodes must be an int"),
        ({"merge": 0}, ValueError, "above 0 and at most 1, got 0"),
        ({"merge": 50}, ValueError, "above 0 and at most 1, got 50"),
        ({"merge": True}, TypeError, "merge must be a number"),
    ],
)
def test_bad_values(options, error, message):
    for call in (
        lambda: hp.large_edge_percolation(COPIES, 3, **options),
        lambda: hp.small_edge_percolation(COPIES, 3, **options),
        lambda: hp.auto_percolation(COPIES, **options),
        lambda: hp.sweep(COPIES, grid=options),
    ):
        with pytest.raises(error, match=message):
            call()


def test_the_command(capsys):
    with open("edges.txt", "w") as file:
        file.writelines(" ".join(map(str, edge)) + "\n" for edge in COPIES)
    assert main(["edges.txt", "--small", "5", "--min-edges", "2", "--merge", "0.4"]) == 0
    assert capsys.readouterr().out.split() == list(map(str, range(1, 12)))
    assert main(["edges.txt", "--mixture", "--min-nodes", "4"]) == 0
    assert len(capsys.readouterr().out.splitlines()) == 2
    assert main(["edges.txt", "--cliques", "3", "--min-nodes", "3"]) == 2
    assert "--min-nodes needs --large or --small" in capsys.readouterr().err


@pytest.mark.filterwarnings("ignore:Much of this result could be chance")
def test_the_automatic_choice_warns_of_single_hyperedges():
    edges = [[1, 2, 3], [2, 3, 4], [5, 6, 7], [5, 6, 7], [8, 9, 10]]
    with pytest.warns(
        UserWarning, match="2 of these 3 communities .* single hyperedge.*min_edges=2"
    ):
        hp.auto_communities(edges)
    assert len(hp.auto_communities(edges, min_edges=2)) == 1


def test_drug_classes_get_both_warnings_until_they_are_tidied(data):
    edges = hp.read_edges(data / "real" / "NDC-classes.txt.gz")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert hp.auto_communities(edges).sizes[:3].tolist() == [303, 246, 241]
    near_copies, singles = (str(each.message) for each in caught)
    assert "3,247 memberships" in near_copies
    assert "merge=0.5" in near_copies
    assert "178 of these 240" in singles
    cover = hp.auto_communities(edges, min_edges=2, merge=0.5)
    assert cover.sizes[0] < 150
    assert hp.overlapping_modularity(edges, cover) > 0.30
