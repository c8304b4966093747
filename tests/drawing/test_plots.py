from collections import Counter

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import hnx_percolation as hp


def texts(artists):
    return [artist.get_text() for artist in artists]


def test_the_heat_map_averages_realisations():
    table = pd.DataFrame(
        {
            "method": "large",
            "min_edge_size": [2, 2, 3, 3],
            "min_overlap": [1, 1, 1, 2],
            "similarity": [0.2, 0.4, 1.0, 0.5],
        }
    )
    ax = hp.plot_sweep(table)
    np.testing.assert_allclose(ax.images[0].get_array().filled(-1), [[0.3, 1], [-1, 0.5]])
    assert texts(ax.texts) == ["0.30", "1.00", "0.50"]
    assert (texts(ax.get_xticklabels()), texts(ax.get_yticklabels())) == (["2", "3"], ["1", "2"])
    with pytest.raises(ValueError, match="'similarity', got 'quality'"):
        hp.plot_sweep(table, "quality")


def test_different_settings_are_never_averaged(lesmis):
    table = hp.sweep(lesmis)
    large, small = hp.plot_sweep(table, "communities").figure.axes[:2]
    for ax, (method, rows) in zip((large, small), table.groupby("method"), strict=True):
        assert sorted(ax.images[0].get_array().compressed()) == sorted(rows["communities"])
        assert ax.get_title() == f"{method}-edge"
    assert (small.get_xlabel(), small.get_ylabel()) == ("max_edge_size", "min_fraction")
    assert large.images[0].get_clim() == small.images[0].get_clim()

    ax = hp.plot_sweep(table, "communities", ax=Figure().add_subplot())
    assert sorted(ax.images[0].get_array().compressed()) == sorted(table["communities"])
    assert texts(ax.get_yticklabels()).count("0.7") == 2
    assert "small, min_edge_size=3" in texts(ax.child_axes[0].get_yticklabels())


def test_distributions_equal_plain_counts():
    edges = hp.modular_edges(60, 2, edges_per_size=3, seed=1)
    for kind, values in {
        "size": list(map(len, edges)),
        "hyperdegree": [sum(node in edge for edge in edges) for node in range(60)],
        "degree": [degree for _, degree in hp.clique_projection(edges).degree],
    }.items():
        ax = hp.plot_distribution(edges, kind)
        expected = {value: count / len(values) for value, count in Counter(values).items()}
        assert dict(ax.lines[0].get_xydata().tolist()) == pytest.approx(expected)
        assert ax.get_xscale() == "linear"


def test_a_wide_range_gets_log_axes_and_shares_for_one_value():
    ax = hp.plot_distribution([range(size) for size in range(1, 201)], "size", label="$a^$")
    ax.figure.canvas.draw()
    assert (ax.get_xscale(), ax.get_yscale()) == ("log", "log")
    assert ax.lines[0].get_ydata() == pytest.approx(1 / 200)


def test_bad_and_huge_input():
    with pytest.raises(ValueError, match="'hyperdegree'.*got 'sizes'"):
        hp.plot_distribution([[1]], "sizes")
    with pytest.raises(hp.LimitError, match="hyperdegree"):
        hp.plot_distribution([range(50_000)], "degree")
    assert len(hp.plot_distribution([], "degree").lines[0].get_xdata()) == 0


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (hp.draw_timeline, "track_communities"),
        (hp.plot_sweep, "sweep returns"),
        (lambda cover: hp.draw_community_tree(cover, cover), "community_tree"),
    ],
)
def test_a_cover_in_place_of_another_result_is_refused(draw, message):
    with pytest.raises(TypeError, match=message):
        draw(hp.Cover([{1, 2}]))
