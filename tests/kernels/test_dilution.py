"""A node that joins a community enlarges it, which makes its hyperedges less surprising."""

import numpy as np
import pytest

import hnx_percolation as hp
from hnx_percolation._mixture.memberships import Nodes, chosen_memberships
from hnx_percolation._mixture.model import e_step, make_model
from hnx_percolation._mixture.overlap import _costs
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
    _, model, expected = planted(noise=0, rate=1e-6)
    assert _costs(model, expected, 0.4).dilution == pytest.approx([200 * 2 * 6] * 6, rel=1e-3)


def test_it_keeps_nodes_of_disjoint_blocks_from_joining_others():
    def n_memberships(share_of_cost):
        data, model, expected = planted(noise=4, rate=0.3)
        nodes = Nodes(transpose(BLOCKS, 6), data.edges_of_node, data.weights, data.strengths)
        costs = _costs(model, expected, min_share=0)
        costs = costs._replace(dilution=share_of_cost * costs.dilution)
        return len(chosen_memberships(nodes, model, expected.responsibilities, costs).indices)

    assert n_memberships(1) < n_memberships(0)
