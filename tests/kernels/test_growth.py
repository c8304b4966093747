"""Growth with its short cuts forced on, which small inputs would not otherwise reach."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hnx_percolation._algorithms.percolation.detection import thresholds
from hnx_percolation._algorithms.percolation.small_edge import expand, grow_seeds, prepare
from hnx_percolation.core._system import SetSystem
from hnx_percolation.metrics._modularity import Modularity

from .. import oracles, strategies
from .test_rows import coded, lists

pytestmark = pytest.mark.kernels


def grow(edges, fraction, rounding="floor", max_stored=10**9, **tuning):
    rows, n = coded([edge for edge in edges if len(set(edge)) > 1])
    needs = thresholds(rows.sizes, {"min_fraction": fraction, "rounding": rounding})
    return rows, grow_seeds(prepare(rows, n), needs, max_stored, **tuning)


@given(
    strategies.hypergraphs,
    strategies.fractions,
    st.sampled_from(list(oracles.ROUNDINGS)),
    st.sampled_from([1, 4, 10**6]),
    st.sampled_from([1, 20, 10**6]),
)
def test_short_cuts_change_nothing(edges, fraction, rounding, hub_degree, costly_steps):
    rows, grown = grow(edges, fraction, rounding, hub_degree=hub_degree, costly_steps=costly_steps)
    expected = oracles.small_edge(lists(rows), 100, fraction, 2, rounding)
    assert sorted(lists(expand(grown))) == sorted(map(sorted, expected))


def test_a_giant_is_stored_once_for_its_many_seeds():
    core = [[i, i + 1, i + 2] for i in range(2000)]
    seeds = [[i, i + 1, *range(-3 * i - 3, -3 * i)] for i in range(0, 2000, 10)]
    _, grown = grow(core + seeds, 0.75)
    assert grown.sizes.tolist() == [2005] * 200
    assert len(grown.parts.indices) < 4 * 2005


def test_it_stops_when_the_store_is_full():
    assert grow([[1, 2, 3], [4, 5, 6]], 0.75, max_stored=5)[1] is None
    assert grow([[1, 2, 3], [4, 5, 6]], 0.75, max_stored=6)[1] is not None


@given(strategies.hypergraphs, strategies.fractions, st.sampled_from([0, 0.001]), st.booleans())
def test_finding_inert_seeds_changes_nothing(
    monkeypatch, edges, fraction, search_after, may_give_up
):
    monkeypatch.setattr(
        "hnx_percolation._algorithms.percolation.closed_seeds._SETTING_UP",
        0 if may_give_up else -(10**4),
    )
    rows, grown = grow(edges + edges[::3], fraction, search_after=search_after, costly_steps=20)
    expected = oracles.small_edge(lists(rows), 100, fraction)
    assert sorted(lists(expand(grown))) == sorted(map(sorted, expected))


@given(strategies.hypergraphs, strategies.fractions)
def test_the_modularity_of_unlisted_copies(edges, fraction):
    rows, grown = grow(edges, fraction, costly_steps=1)
    n = int(rows.indices.max(initial=-1)) + 1
    modularity, listed = Modularity(SetSystem(rows, np.arange(n))), expand(grown)
    assert modularity.of_grown(grown) == pytest.approx(modularity.of(listed), abs=1e-14)
    assert grown.counts(n).tolist() == np.bincount(listed.indices, minlength=n).tolist()


@given(strategies.hypergraphs, strategies.fractions)
def test_the_quick_bound_is_never_below_the_modularity(edges, fraction):
    rows, grown = grow(edges, fraction, costly_steps=1)
    system = SetSystem(rows, np.arange(int(rows.indices.max(initial=-1)) + 1))
    hopeless = Modularity(system, only_best=True)
    hopeless._best = np.inf
    assert hopeless.of_grown(grown) >= Modularity(system).of(expand(grown)) - 1e-14
