"""Who matters, what is typical, and how sure it is."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given

import hnx_percolation as hp

from .. import oracles, strategies


@pytest.mark.kernels
@given(strategies.seeds)
def test_the_node_table_equals_its_definition(monkeypatch, seed):
    monkeypatch.setattr("hnx_percolation.analysis._nodes._FEW_MEMBERS", 1 + seed % 4)
    H, edges, weights, cover, n = strategies.weighed(seed)
    ties = oracles.projection(edges, weights, n) @ oracles.shares(cover, n)
    for node, row in hp.node_table(H, cover, weight="w").iterrows():
        p = ties[node] / (ties[node].sum() or np.nan)
        own = sorted(cover.memberships[node], key=lambda c: -np.nan_to_num(p[c]).round(9))
        assert (row["communities"], row["main"]) == (tuple(own), own[0] if own else pd.NA)
        assert row["degree"] == sum(
            node in e and w > 0 for e, w in zip(edges, weights, strict=True)
        )
        expected = [p[own[0]] if own else np.nan, 1 - (p**2).sum()]
        assert [row["share"], row["bridging"]] == pytest.approx(expected, nan_ok=True, abs=1e-9)


@pytest.mark.kernels
@given(strategies.seeds)
def test_weighted_conductance_and_typical_hyperedges(seed):
    H, edges, weights, cover, n = strategies.weighed(seed)
    A, table = (
        oracles.projection(edges, weights, n),
        hp.community_table(H, cover, weight="w", edge_label=True),
    )
    for one, row in zip(cover, table.itertuples(), strict=True):
        inside = np.isin(range(n), list(one))
        smaller = min(A[inside].sum(), A[~inside].sum()) or np.nan
        assert row.conductance == pytest.approx(
            A[inside][:, ~inside].sum() / smaller, nan_ok=True, abs=1e-6
        )
        present = {f"e{at}": set(e) for at, e in enumerate(edges) if weights[at]}
        links = oracles.links_of_members(present.values(), [1] * len(present), one)
        scores = {
            name: (
                round(sum(np.log(1 + links[x]) for x in e & one) ** 2 / len(e), 9),
                len(one & e) ** 2 / len(e),
            )
            for name, e in present.items()
            if len(e & one) > 1
        }
        by_weight = oracles.links_of_members(edges, weights, one)
        assert row.top == sorted(one, key=lambda node: (-round(by_weight[node], 9), node))[:5]
        assert [scores[label] for label in row.typical] == sorted(scores.values(), reverse=True)[:5]


def test_a_property_names_the_typical_hyperedges():
    papers = pd.DataFrame(
        {"who": [[1, 2, 3], [1, 2, 3], [1, 2], [3, 4], [2, 3]], "title": [*"aabc", None]}
    )
    H = hp.EdgeList.from_frame(papers, node_col="who").to_hypergraph()
    table = hp.community_table(H, [{1, 2, 3}], edge_label="title")
    assert table["typical"].tolist() == [["a", "b"]]  # c has a member outside, and did not make it
    assert table.drop(columns="typical").equals(hp.community_table(H, [{1, 2, 3}]))
    with pytest.raises(ValueError, match=r"edge_label must name .* \['title'\]"):
        hp.community_table(H, [{1}], edge_label="name")


@pytest.mark.parametrize("H", [[], [[1]], [[1, 2]]])
def test_tables_of_next_to_nothing(H):
    assert hp.node_table(H, [])["main"].isna().all()
    assert hp.community_table(H, [], edge_label=True, weight="count").empty


@pytest.mark.slow
@pytest.mark.parametrize(
    "detect",
    [
        partial(hp.mixture_communities, weight="log-count"),
        partial(hp.mixture_communities, n_communities=5),
        partial(hp.large_edge_communities, min_edge_size=6, min_overlap=2),
        partial(hp.clique_communities, k=9, engine="fast"),
        hp.auto_percolation,
    ],
)
def test_planted_blocks_are_stable(detect):
    edges = hp.modular_edges(100, 5, noise=0.1, seed=1)
    stability = hp.community_stability(edges, detect(edges), repeats=3)
    assert (stability.index.tolist(), stability.min() > 0.9) == (list(range(5)), True)


def test_small_edge_blocks_are_stable():
    edges = hp.modular_edges(sizes=(3, 4, 5), noise_sizes=(6, 7, 8), noise=0.1, seed=1)
    assert hp.community_stability(edges, hp.small_edge_communities(edges, 5)).min() > 0.9


def test_the_communities_of_random_data_are_not_stable():
    edges = hp.modular_edges(300, 1, sizes=(2, 3, 4), seed=1)
    with pytest.warns(UserWarning, match="chance"):
        cover = hp.mixture_communities(edges)
    stability = hp.community_stability(edges, cover, repeats=4)
    assert stability.max() < 0.5
    assert stability.equals(hp.community_stability(list(edges)[::-1], cover, repeats=4, n_jobs=2))


def test_stability_needs_a_method():
    with pytest.raises(ValueError, match="its method is None"):
        hp.community_stability([[1, 2]], [{1, 2}])
