"""k-clique percolation as a method that chooses its arguments."""

import networkx as nx
import numpy as np
import pytest

import hnx_percolation as hp
from hnx_percolation.community._sweep import clique as _clique_sweep

from ..labelled import labelled

REAL = (
    "contact-high-school workplace high-school-2012 workplace-2015 football cora-cocitation yeast "
    "amazon house-votes facebook-348 email-eu-core"
)


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_each_row_is_that_of_its_setting_from_one_projection(lesmis, monkeypatch, n_jobs):
    made, project = [], _clique_sweep.projection_of
    monkeypatch.setattr(
        _clique_sweep, "projection_of", lambda *x, **y: made.append(x) or project(*x, **y)
    )
    table = hp.sweep(lesmis, "clique", n_jobs=n_jobs)
    assert len(made) == 1
    assert table["k"].unique().tolist() == [3, 4, 5, 6, 8, 10]
    assert table["min_weight"].nunique() == 7
    for row in table.itertuples():
        cover = hp.clique_communities(lesmis, row.k, min_weight=row.min_weight)
        assert row.communities == len(cover)
        assert row.modularity == pytest.approx(hp.overlapping_modularity(lesmis, cover))
    cover = hp.auto_communities(lesmis, "clique")
    assert hp.overlapping_modularity(lesmis, cover) == pytest.approx(table["modularity"].max())
    assert hp.clique_communities(lesmis, **cover.parameters) == cover
    assert hp.community_stability(lesmis, cover).between(0, 1).all()


def test_a_grid_with_weights_and_its_picture():
    grid = {"k": [3, 4], "min_weight": [None, 3], "weight": [None, "weight"]}
    table = hp.sweep(nx.karate_club_graph(), "clique", grid)
    assert table["communities"].tolist() == [3, 0, 3, 0, 3, 3, 3, 2]
    ax = hp.plot_sweep(table)
    assert (ax.get_xlabel(), ax.get_ylabel(), len(ax.texts)) == ("k", "min_weight", 8)


def test_a_setting_past_the_limit_is_an_error_row(lesmis, monkeypatch):
    def no_steps_for_five(projection, graph, k, max_steps):
        return percolate(projection, graph, k, 0 if k == 5 else max_steps)

    percolate = _clique_sweep.percolate_cliques
    monkeypatch.setattr(_clique_sweep, "percolate_cliques", no_steps_for_five)
    table = hp.sweep(lesmis, "clique", {"k": [5, 4]})
    assert "over 0 steps" in table["error"][0]
    assert table["error"][1] is None
    with pytest.warns(UserWarning, match=r'hit a limit.*sweep\(H, "clique"\)'):
        hp.auto_communities(lesmis, "clique")


def test_bad_arguments(lesmis):
    with pytest.raises(ValueError, match='merge=0.5 tidies.*"clique" has no tidying'):
        hp.auto_communities(lesmis, "clique", merge=0.5)
    with pytest.raises(ValueError, match="'k', 'min_weight', 'weight', got 'min_edges'"):
        hp.sweep(lesmis, "clique", {"min_edges": [2]})
    with pytest.raises(ValueError, match="a list is empty"):
        hp.sweep(lesmis, "clique", {"k": []})


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:Percolation finds next to no structure")
def test_it_finds_known_communities_of_real_data(data):
    sets = [labelled(data, name) for name in REAL.split()]
    scores = [hp.overlapping_nmi(hp.auto_communities(H, "clique"), truth) for H, truth in sets]
    assert np.mean(scores) >= 0.37
