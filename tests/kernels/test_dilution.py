"""A node that joins a community enlarges it, which makes its hyperedges less surprising."""

import numpy as np
import pytest

import hnx_percolation as hp
from hnx_percolation._algorithms.mixture.memberships import Nodes, chosen_memberships
from hnx_percolation._algorithms.mixture.model import e_step, make_model
from hnx_percolation._algorithms.mixture.overlap import _costs
from hnx_percolation._sparse.incidences import distinct_incidences
from hnx_percolation._sparse.rows import from_labels, transpose
from hnx_percolation.core._edgelist import as_system

BLOCKS = from_labels(np.arange(300) // 50)


def planted(noise, rate):
    edges = hp.modular_edges(300, 6, sizes=(3,), noise=noise, edges_per_size=200, seed=1)
    data = distinct_incidences(as_system(edges).rows, 300)
    model = make_model(BLOCKS, data.strengths, rate, rate)
    return data, model, e_step(data.edges, data.weights, model)


def test_the_cost_is_the_slope_of_the_likelihood():
    """A hyperedge of three in a community of share π has the ratio π⁻², and so the slope -2 / π."""
    data, model, expected = planted(noise=0, rate=1e-6)
    n_edges = np.bincount(data.edges.indices // 50) / 3
    slopes = 2 * n_edges / (n_edges / n_edges.sum())
    assert _costs(model, expected, 0.4).dilution == pytest.approx(slopes, rel=1e-3)


def test_a_community_that_is_costly_to_dilute_gets_fewer_further_members():
    def size_of_first(share_of_cost):
        data, model, expected = planted(noise=4, rate=0.3)
        nodes = Nodes(transpose(BLOCKS, 6), data.edges_of_node, data.weights, data.strengths)
        costs = _costs(model, expected, min_share=0)
        costs.dilution[0] *= share_of_cost
        chosen = chosen_memberships(nodes, model, expected.responsibilities, costs)
        return np.count_nonzero(chosen.indices == 0)

    assert size_of_first(1) < size_of_first(0)
