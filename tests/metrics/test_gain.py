import json

import pytest
from hypothesis import given, settings

import hnx_percolation as hp

from .. import oracles, strategies
from ..labelled import labelled

pytestmark = pytest.mark.kernels


@settings(max_examples=settings().max_examples // 2)
@given(strategies.with_covers)
def test_it_equals_the_definition(case):
    edges, cover = case
    expected = oracles.description_gain(edges, cover)
    assert expected - 1e-9 <= hp.description_gain(edges, cover) <= expected + 1e-4


def test_the_reference_values(data):
    for name, expected in json.loads((data / "expected" / "gain.json").read_text()).items():
        assert hp.description_gain(*labelled(data, name)) == pytest.approx(expected, abs=0.002)


def test_huge_hyperedges_do_not_overflow():
    halves = [range(3000), range(3000, 6000)]
    edges = [set(half) - {half[i]} for half in halves for i in range(10)]
    # Each incidence saves a bit, less the 1% that stray, and each node's ten cost one.
    assert hp.description_gain(edges, halves) == pytest.approx(0.9928 - 0.1, abs=0.001)


def test_a_cover_is_cut_down_to_the_core():
    edges = [[1, 2], [2, 3], [1, 3], [3, 4]]
    assert hp.description_gain(edges, [{4}]) == hp.description_gain([], []) == 0
    assert hp.description_gain(edges, [{1, 2, 9}, {4}]) == hp.description_gain(edges, [{1, 2}]) < 0
    with pytest.raises(ValueError, match="must share nodes"):
        hp.description_gain(edges, [{"1"}])


def test_a_cover_out_of_reach_is_refused(monkeypatch):
    monkeypatch.setattr("hnx_percolation.metrics._gain.MAX_STEPS", 5)
    with pytest.raises(hp.LimitError, match="to_partition"):
        hp.description_gain([[1, 2], [2, 3], [1, 3]], [{1, 2, 3}])
