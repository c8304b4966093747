"""``compare_covers``."""

from functools import partial

import networkx as nx
import numpy as np
import pytest

import hnx_percolation as hp


@pytest.mark.parametrize("weight", [None, "log-count"])
def test_the_numbers_are_those_of_the_single_functions(lesmis, weight):
    ours = hp.grow_communities(lesmis, hp.adaptive_communities(lesmis, weight=weight))
    cliques = partial(nx.community.k_clique_communities, hp.clique_projection(lesmis), 4)
    theirs = hp.Cover(cliques(), lesmis.nodes)
    known = hp.large_edge_communities(lesmis, 4)
    covers = {"ours": ours.to_hypergraph(), "theirs": cliques(), "some": ours[[0]]}
    table = hp.compare_covers(
        lesmis, covers, known=known, weight=weight, shuffles=2, seed=5, n_jobs=2
    )
    by_chance = hp.trust_table(lesmis, ours, repeats=2, seed=5).attrs["chance_modularity"]
    n = len(lesmis.nodes)
    for name, cover in {"ours": ours, "theirs": theirs}.items():
        right = {
            "communities": len(cover),
            "median_size": np.median(cover.sizes),
            "largest": len(cover[0]) / n,
            "assigned": 1 - len(cover.unassigned) / n,
            "overlapping": len(cover.overlapping) / n,
            "modularity": hp.overlapping_modularity(lesmis, cover, weight=weight),
            "chance_modularity": by_chance if cover is ours else np.nan,
            "nmi": hp.overlapping_nmi(cover, known),
            "f_score": hp.matching_scores(cover, known)["f_score"],
            "nmi_ours": hp.overlapping_nmi(cover, ours),
            "nmi_theirs": hp.overlapping_nmi(cover, theirs),
            "nmi_some": hp.overlapping_nmi(cover, ours[[0]]),
        }
        assert table.columns.tolist() == list(right)
        assert table.loc[name].to_dict() == pytest.approx(right, nan_ok=True)
    assert np.isnan(table.loc["some", "chance_modularity"])


@pytest.mark.parametrize(
    ("covers", "error", "message"),
    [
        ([[{1, 2}]], TypeError, "mapping from names"),
        ({}, ValueError, "at least one"),
        ({1: [], "1": []}, ValueError, "differ as text"),
        ({"odd": [{1, 9}]}, ValueError, r"covers\['odd'\].*such as 9"),
    ],
)
def test_bad_covers(covers, error, message):
    with pytest.raises(error, match=message):
        hp.compare_covers([[1, 2]], covers)


def test_a_weight_that_is_left_out_gets_a_warning(lesmis):
    with pytest.warns(UserWarning, match="scored without"):
        hp.compare_covers(lesmis, {"a": hp.adaptive_communities(lesmis, weight="count")})
