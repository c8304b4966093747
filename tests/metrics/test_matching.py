"""Matching found communities with known ones."""

import json

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hnx_percolation as hp

from .. import strategies
from ..labelled import labelled

NODES = range(12)


def overlap_score(a, b):
    return len(a & b) ** 2 / (len(a) * len(b))


@given(strategies.covers(12), strategies.covers(12), st.sampled_from([0, 0.2, 0.25, 1]))
def test_the_scores_follow_their_definitions(found, known, threshold):
    found, known = hp.Cover(found, NODES), hp.Cover(known, NODES)
    matches = nx.Graph()
    for i, one in enumerate(found):
        for j, other in enumerate(known):
            if overlap_score(one, other) > threshold:
                matches.add_edge(("found", i), ("known", j), weight=overlap_score(one, other))
    sides = [side for side, _ in matches]
    precision = sides.count("found") / (len(found) or 1)
    recall = sides.count("known") / (len(known) or 1)
    largest = [
        sum(max((len(one & other) for other in b), default=0) for one in a)
        for a, b in ((known, found), (found, known))
    ]
    sensitivity = largest[0] / (sum(map(len, known)) or 1)
    predictive = largest[1] / (sum(len(a & b) for a in found for b in known) or 1)
    matched = sum(matches.edges[pair]["weight"] for pair in nx.max_weight_matching(matches))
    assert hp.matching_scores(found, known, threshold=threshold).tolist() == pytest.approx(
        [
            *(precision, recall, 2 * precision * recall / (precision + recall or 1)),
            *(sensitivity, predictive, (sensitivity * predictive) ** 0.5),
            matched / (len(known) or 1),
        ]
    )
    for one, row in zip(found, hp.match_communities(found, known).itertuples(), strict=True):
        best = max((overlap_score(one, other) for other in known), default=0)
        other = known[row.match] if best else frozenset()
        assert pd.isna(row.match) == (best == 0)
        assert (row.common, row.overlap_score) == (len(one & other), best)
        assert row.jaccard == len(one & other) / len(one | other)


@pytest.mark.parametrize("names", [["small", "large"], [70, 7], [(1, "a"), (2, "b")], ["c1", "c0"]])
def test_the_known_names_are_shown(names):
    known = dict(zip(names, [[5, 6], [1, 2, 3]], strict=True))
    found = hp.Cover([{1, 2, 3, 4}, {5, 6, 7}, {8, 9}, {1}])[[0, 1, 3]]
    for form in (known, hp.EdgeList(known), hp.EdgeList(known).to_hypergraph()):
        table = hp.match_communities(found, form)
        assert table["match"].to_dict() == {"c0": names[1], "c1": names[0], "c3": names[1]}


def test_classes_by_node_and_a_bad_threshold_are_refused():
    for compare in (hp.match_communities, hp.matching_scores):
        with pytest.raises(TypeError, match="from_labels"):
            compare([{1, 2}], {1: "red", 2: "red"})
        with pytest.warns(hp.InputWarning, match="no node in common"):
            compare([{1, 2}], [{"1", "2"}])
    with pytest.raises(ValueError, match="threshold must be from 0 to 1"):
        hp.matching_scores([{1}], [{1}], threshold=25)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_reference_values(data):
    for row in json.loads((data / "expected" / "matching.json").read_text()):
        edges, truth = labelled(data, row["set"])
        scores = hp.matching_scores(hp.adaptive_communities(edges), truth)
        assert scores.to_dict() == pytest.approx(row["scores"], abs=1e-6)


@given(strategies.covers(8), strategies.covers(12))
def test_restricting_prepares_the_known_communities(found, known):
    found, seen = hp.Cover(found, range(8)), frozenset(range(8))
    kept = {x & seen for x in known if len(x & seen) >= max(3, len(x) / 2)}
    right = hp.matching_scores(found, hp.Cover(kept, seen))
    known = hp.Cover(known, NODES)
    assert hp.matching_scores(found, known, restrict=True).tolist() == pytest.approx(right.tolist())
    for one, row in zip(
        found, hp.match_communities(found, known, restrict=True).itertuples(), strict=True
    ):
        best = max((overlap_score(one, other) for other in kept), default=0)
        assert row.overlap_score == pytest.approx(best)
        assert not best or overlap_score(one, known[row.match] & seen) == best


@pytest.mark.parametrize("function", [hp.matching_scores, hp.match_communities])
def test_known_nodes_that_were_never_seen_get_a_warning(function):
    function(hp.Cover([{0, 1}], range(9)), [range(10)])
    with pytest.warns(hp.InputWarning, match="2 of the 10.*restrict=True"):
        function(hp.Cover([{0, 1}], range(8)), [range(10)])
