from functools import partial

import networkx as nx
import pandas as pd
import pytest

import hnx_percolation as hp


@pytest.mark.parametrize(
    ("H", "detect", "message"),
    [
        (
            nx.path_graph(4).edges,
            partial(hp.large_edge_communities, min_edge_size=4),
            "all pairs.*clique_communities",
        ),
        (
            [[1, 2], [1, 2, 3]],
            partial(hp.large_edge_percolation, min_edge_size=4),
            "4 nodes or more.*sizes are 2, 3",
        ),
        (
            [range(n) for n in range(5, 30)],
            partial(hp.small_edge_communities, max_edge_size=4),
            "2 to 4 nodes.*from 5 to 29",
        ),
        (
            [[1], [2]],
            partial(hp.small_edge_communities, max_edge_size=4),
            "only hyperedges of one node",
        ),
    ],
)
def test_a_percolation_without_hyperedges_says_which_sizes_there_are(H, detect, message):
    with pytest.warns(UserWarning, match=message):
        assert not hp.Cover(detect(H))


def test_sweeps_samples_and_periods_stay_quiet():
    who = [[1, 2, 3], *([node, node + 1] for node in range(15))]
    H = hp.EdgeList.from_frame(pd.DataFrame({"who": who, "t": [1] + [2] * 15}), node_col="who")
    detector = partial(hp.large_edge_communities, min_edge_size=3)
    assert hp.sweep(H, "large", {"min_edge_size": [9]})["communities"].tolist() == [0]
    assert hp.community_stability(H, detector(H), repeats=30)[0] < 1
    assert list(map(len, hp.track_communities(H, "t", detector=detector).covers.values())) == [1, 0]


def test_the_comparison_of_a_graph_says_so_too():
    with pytest.warns(UserWarning, match="all pairs"):
        assert hp.compare_with_projection(nx.complete_graph(3), 3).table["merges"].tolist() == [0]
