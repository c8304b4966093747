import math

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
    with pytest.warns(UserWarning, match="no similarity"):
        result = hp.compare_with_projection(EDGES, 3)
    assert math.isnan(result.similarity)
    assert len(result.clique) == 2
